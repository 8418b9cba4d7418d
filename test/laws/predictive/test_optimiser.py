import numpy as np
import pytest
from scipy.optimize import minimize

from benchmarks.families import draw
from turret_guidance.laws.predictive.constraints import Constraints
from turret_guidance.laws.predictive.flight import Flight
from turret_guidance.laws.predictive.plan import Plan
from turret_guidance.laws.predictive.problem import Model, Problem
from turret_guidance.laws.predictive.qp import solve_qp
from turret_guidance.laws.predictive.search import search
from turret_guidance.scenario.validation import build_scenario
from turret_guidance.sim.plant import Plant

LAGS = {"pursuer.actuator": {"frequency": 2, "damping": 0.6}, "turret.actuator.lag": 1.5}
OFF_CENTRE = {"turret.x": 3.0, "turret.y": -2.0}


def planned(values):
    scenario = build_scenario(values)
    plant = Plant(scenario)
    plant.state, _ = plant.after(0.1 * scenario.pursuer.max_accel, 1e-4, 0.2)
    plant.time = 0.2
    state = plant.state._replace(pivot=complex(scenario.turret.x, scenario.turret.y))
    problem = Problem(Model(scenario), state, 0.0, scenario.deadline, scenario.dwell)
    *_, winner = search(lambda: problem)
    for _ in range(10):
        winner.improve(problem)
    return plant, problem, winner


@pytest.mark.parametrize("extra", [{}, LAGS, {"dwell": 6}, LAGS | {"dwell": 6}, OFF_CENTRE])
def test_sensitivities_match_finite_differences(extra):
    _, problem, winner = planned(draw("drone", 1, True) | extra | {"sensor.min_range": 70})
    plan, count = winner.plan, len(winner.plan.steps)

    def constraints(x):
        commands = np.array([x[:count], x[count + 1 :]])
        return Constraints(
            Flight(problem, Plan(plan.grid, 0.0, x[count], plan.dwell, commands))
        ).all

    x = np.r_[plan.commands[0], plan.duration * 1.003, plan.commands[1]]
    steps = np.r_[np.full(count + 1, 1e-5), np.full(count, 1e-7)]
    assert len(constraints(x)) == 6
    for index, constraint in enumerate(constraints(x)):
        changes = [
            constraints(x + step)[index].values - constraints(x - step)[index].values
            for step in np.diag(steps)
        ]
        numeric = np.transpose(changes) / (2 * steps)
        # The min_range and dwell rows leave out small terms; the rest are exact.
        rough = constraint.name == "sensor.min_range" or (plan.dwell and index < 2)
        assert (
            abs(constraint.gradient() - numeric).max()
            <= (2e-2 if rough else 1e-6) * abs(numeric).max()
        )
        if not rough:
            assert constraint.gradient()[:, count] == pytest.approx(
                numeric[:, count], rel=1e-4, abs=1e-9
            )


@pytest.mark.parametrize("extra", [{}, LAGS])
def test_the_plant_flies_a_plan_to_where_the_planner_says(extra):
    plant, problem, winner = planned(draw("drone", 2) | extra)
    for commands, duration in zip(winner.plan.commands.T, winner.plan.steps, strict=True):
        plant.state, _ = plant.after(*commands, duration)
        plant.time += duration
    pursuer, target = plant.state[:2]
    flight = winner.constraints.flight
    assert np.hypot(target.x - pursuer.x, target.y - pursuer.y) == pytest.approx(
        abs(flight.relative[-1]), abs=0.1
    )
    assert plant.state.pan == pytest.approx(flight.turret.twice[-1], abs=1e-9)
    assert pursuer.heading - problem.state.pursuer.heading == pytest.approx(
        flight.heading[-1], abs=1e-9
    )


@pytest.mark.parametrize(("kind", "seed"), [("paper", 3), ("drone", 3), ("boat", 3), ("boat", 4)])
def test_plans_cost_no_more_than_an_independent_solvers(kind, seed):
    """SLSQP from three cold starts, on its own integration of the kinematics."""
    _, problem, winner = planned(draw(kind, seed))
    scenario, (pursuer, target, pan, pan_rate, *_) = problem.model.scenario, problem.state
    alpha, count, fine = scenario.alpha, 12, 20

    def ending(x):
        time = x[-1] * scenario.deadline
        accel, torque = np.repeat(x[:-1].reshape(2, count), fine, axis=1)
        step = time / (count * fine)
        turns = accel * scenario.pursuer.max_accel / pursuer.speed * step
        headings = pursuer.heading + turns.cumsum()
        here = (
            complex(*pursuer[:2]) + pursuer.speed * step * np.exp(1j * (headings - turns / 2)).sum()
        )
        levers = time - step * (np.arange(count * fine) + 0.5)
        look = (
            headings[-1]
            + pan
            + pan_rate * time
            + scenario.turret.max_torque * step * torque @ levers
        )
        seen = (complex(*target.after(time)[:2]) - here) * np.exp(-1j * look) / problem.far
        edge = np.exp(1j * problem.half_angle)
        return [
            1 - abs(seen),
            abs(seen) - problem.near / problem.far,
            (seen * edge).imag,
            (edge / seen).imag,
        ]

    def effort(x):
        power = alpha * x[:count] @ x[:count] + (1 - alpha) * x[count:-1] @ x[count:-1]
        return power * x[-1] * scenario.deadline / (2 * count)

    bounds = [(-1, 1)] * 2 * count + [(0.2, problem.latest / scenario.deadline)]
    starts = [np.r_[np.linspace(turn, 0, count), np.zeros(count), 0.85] for turn in (-0.4, 0, 0.4)]
    constraint = {"type": "ineq", "fun": ending}
    tries = [
        minimize(
            effort, x, bounds=bounds, constraints=constraint, options={"maxiter": 200, "ftol": 1e-9}
        )
        for x in starts
    ]
    best = min(each.fun for each in tries if min(ending(each.x)) > -1e-5)
    assert winner.constraints.met
    assert winner.constraints.flight.effort == pytest.approx(best, rel=0.03)


def test_the_qp_meets_its_kkt_conditions():
    random = np.random.default_rng(0)
    for _ in range(50):
        root, slope, rows = (
            random.normal(size=(4, 4)),
            random.normal(size=7),
            random.normal(size=(20, 7)),
        )
        floors = rows @ random.normal(size=7) - random.uniform(0, 1, 20)
        hessian = np.eye(7)
        hessian[:4, :4] += root @ root.T
        x, multipliers = solve_qp(hessian[:4, :4], slope, rows, floors)
        assert hessian @ x + slope == pytest.approx(multipliers @ rows, abs=1e-8)
        assert min((rows @ x - floors).min(), multipliers.min()) > -1e-9
        assert multipliers @ (rows @ x - floors) == pytest.approx(0, abs=1e-7)
