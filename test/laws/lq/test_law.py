from math import cos, inf, isfinite, pi, sin

import numpy as np
import pytest
from scipy.linalg import expm
from scipy.optimize import lsq_linear

from test.support import SECOND, tick
from turret_guidance import (
    Body,
    Guidance,
    InputError,
    Phase,
    State,
    load_scenario,
    open_loop_plan,
    simulate,
)
from turret_guidance.laws.lq.law import LinearQuadratic
from turret_guidance.model.geometry import in_view, line_of_sight
from turret_guidance.scenario.actuator import realise
from turret_guidance.sim.plant import Plant

# α, v_T, a_T, θ_T; then, from a separate implementation at 1 kHz: u₁, u₂, time, effort.
REFERENCE = [
    (0.5, 350.0, 0.0, 2.356194490192, -12.434027, -0.002062167, 7.877, 1314.3),
    (0.001, 350.0, 0.0, 2.356194490192, -7.2555873, -2.4552045e-06, 7.890, 2.4796),
    (0.001, 400.0, 0.0, 2.356194490192, 16.772998, -3.1091392e-06, 7.736, 2.6931),
    (0.999, 400.0, 0.0, 2.356194490192, -0.83385486, -0.02945174, 8.387, 124.22),
    (0.5, 200.0, 0.0, 2.356194490192, -35.352316, -0.0016665242, 9.177, 2786),
    (0.5, 450.0, 0.0, 2.356194490192, 37.263581, -0.003319937, 7.648, 2138.8),
    (0.5, 350.0, -10.0, 2.356194490192, 15.174939, -0.0030131948, 8.712, 1818.1),
    (0.5, 350.0, 20.0, 2.356194490192, -34.513838, -0.0013015983, 7.111, 2033.6),
    (0.5, 350.0, 0.0, 1.570796326795, 29.805977, -0.0028958077, 21.644, 2103.1),
    (0.5, 350.0, 0.0, 2.792526803191, -49.715942, -0.0016254074, 6.979, 4756.9),
]
PAPER = State(Body(0, 0, pi / 4, 400), Body(5000, 0, 3 * pi / 4, 350), pi / 4, 0.0)


def commands(state, **values):
    output = tick(Guidance(load_scenario("paper", values)), SECOND, state)
    assert "internal" not in output.reason
    return output


def reference_scenario(row):
    keys = "alpha", "target.speed", "target.accel", "target.heading"
    return load_scenario("paper", dict(zip(keys, row, strict=False), rate=1000))


@pytest.mark.parametrize("row", REFERENCE)
def test_reference_runs(row):
    """The law alone closes the loop here, which is many times quicker than `Guidance`."""
    scenario, alpha, (accel, torque, time, effort) = reference_scenario(row), row[0], row[4:]
    law, plant, sent = LinearQuadratic(scenario), Plant(scenario), []
    while not in_view(geometry := line_of_sight(plant.state), scenario.sensor) and plant.time < 30:
        sent.append(law.decide(plant.state, geometry, 0, inf, 0.0).setpoint[:2])
        plant.state, _ = plant.after(*sent[-1], 1e-3)
        plant.time += 1e-3
    scaled = np.array(sent) / (scenario.pursuer.accel_scale, scenario.turret.torque_scale)
    assert sent[0] == pytest.approx((accel, torque), rel=1e-6)
    assert plant.time == pytest.approx(time, abs=5e-3)
    assert 0.5e-3 * (scaled**2 @ (alpha, 1 - alpha)).sum() == pytest.approx(effort, rel=0.01)


def test_a_reference_run_through_the_whole_of_guidance():
    _, summary, trace = simulate(reference_scenario(REFERENCE[-1]))
    accel, torque, time, effort = REFERENCE[-1][4:]
    assert trace["accel_command"][0] == pytest.approx(accel, rel=1e-6)
    assert trace["torque_command"][0] == pytest.approx(torque, rel=1e-6)
    assert summary.captured
    assert summary.time == pytest.approx(time, abs=5e-3)
    assert summary.effort == pytest.approx(effort, rel=0.01)


def discretised_optimum(scenario, state, time, steps=600):
    """The paper's linear model with held commands, solved as a bounded least-squares problem."""
    vehicle, turret = realise(scenario.pursuer.actuator), realise(scenario.turret.actuator)
    pursuer, target = state.pursuer, state.target
    k, n = cos(pursuer.heading), 4 + vehicle.order + turret.order
    p, c = slice(4, 4 + vehicle.order), slice(4 + vehicle.order, n)
    a = np.zeros((n + 3, n + 3))  # The state, then u₁, u₂ and a_T.
    a[0, 1] = a[2, 3] = 1
    a[1, p], a[1, n], a[1, n + 2] = -k * vehicle.c, -k * vehicle.d, cos(target.heading)
    a[2, p], a[2, n] = vehicle.c / pursuer.speed, vehicle.d / pursuer.speed
    a[3, c], a[3, n + 1] = turret.c, turret.d
    a[p, p], a[p, n], a[c, c], a[c, n + 1] = vehicle.a, vehicle.b, turret.a, turret.b
    across = target.speed * sin(target.heading) - pursuer.speed * sin(pursuer.heading)
    start = [0, across, state.boresight, state.pan_rate, *state.accel_state, *state.torque_state]
    free = expm(a * time) @ [*start, 0, 0, target.speed * target.turn_rate]
    z = np.array([free[0], across / target.x * time - free[2]])
    step = expm(a * time / steps)
    effects = [step[:n, n : n + 2]]
    for _ in range(steps - 1):
        effects.append(step[:n, :n] @ effects[-1])
    weights = np.array([scenario.pursuer.accel_scale, scenario.turret.torque_scale])
    weights = weights / np.sqrt(np.array([scenario.alpha, 1 - scenario.alpha]) * time / steps)
    matrix = np.hstack([e[[0, 2]] * [[1], [-1]] * weights for e in reversed(effects)])
    box, inverse = (
        np.array([scenario.sensor.range, scenario.sensor.half_angle]),
        np.linalg.pinv(matrix),
    )
    aim = lsq_linear(inverse * box, inverse @ z, (-1, 1), method="bvls", tol=1e-14).x * box
    scaled = inverse @ (aim - z)
    return scaled.reshape(steps, 2) * weights, scaled @ scaled / 2


@pytest.mark.parametrize(
    ("values", "accel_state", "torque_state"),
    [
        ({}, (), ()),
        ({"pursuer.actuator.lag": 0.8, "turret.actuator.lag": 1.5}, (20.0,), (0.02,)),
        (
            {
                "pursuer.actuator": {"frequency": 3, "damping": 0.4},
                "turret.actuator": {"numerator": [0.2, 1, 3], "denominator": [1, 3, 4, 2]},
            },
            (-30.0, 5.0),
            (0.01, -0.01, 0.005),
        ),
    ],
)
@pytest.mark.parametrize("target", [Body(5000, 0, 2.3, 350, 0.03), Body(5000, 0, 2.9, 200, -0.05)])
def test_against_a_discretised_optimal_control_problem(values, accel_state, torque_state, target):
    scenario = load_scenario("paper", values | {"turret.torque_scale": 5e-4})
    state = PAPER._replace(
        target=target, pan_rate=0.01, accel_state=accel_state, torque_state=torque_state
    )
    plan = open_loop_plan(scenario, state)
    time = plan.prediction.time_to_go
    expected, effort = discretised_optimum(scenario, state, time)
    ours = np.array([plan.commands((i + 0.5) * time / len(expected)) for i in range(len(expected))])
    assert (abs(ours - expected) <= 1e-3 * abs(expected).max(axis=0) + 1e-12).all()
    assert plan.effort == pytest.approx(effort, rel=1e-4)
    assert plan.commands(time + 1) == (0, 0)


def test_remark_1_a_dear_turret_leaves_the_work_to_the_vehicle():
    output = commands(PAPER, alpha=1e-9)
    t, miss, pointing, aim_miss, aim_pointing, _ = output.prediction
    expected = (
        -6 * (aim_miss - miss) / (cos(pi / 4) * t * t) + 2 * 400 * (aim_pointing - pointing) / t
    )
    assert output.accel == pytest.approx(expected, rel=1e-6)
    assert abs(output.torque) < 1e-10


def test_remark_2_a_cheap_turret_and_no_range_give_augmented_proportional_navigation():
    state = PAPER._replace(target=Body(5000, 0, 2.0, 350, 0.02))
    output = commands(state, **{"alpha": 1 - 1e-13, "sensor.range": 1e-3})
    closing = 400 * cos(pi / 4) - 350 * cos(2.0)
    sight_rate = (350 * sin(2.0) - 400 * sin(pi / 4)) / 5000
    expected = 3 * (closing * sight_rate + 0.5 * 7 * cos(2.0)) / cos(pi / 4)
    assert output.accel == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("seed", range(20))
def test_invariance_under_rotation_translation_and_mirroring(seed):
    random = np.random.default_rng(seed)
    angle, shift = random.uniform(-pi, pi), complex(*random.uniform(-1e6, 1e6, 2))
    pursuer = Body(0, 0, random.uniform(-1, 1), 400)
    target = Body(5000, 300, random.uniform(-3, 3), 150, random.uniform(-0.05, 0.05))
    state = State(pursuer, target, random.uniform(-3, 3), random.uniform(-0.1, 0.1))

    def moved(body, sign):
        at = complex(body.x, sign * body.y) * np.exp(1j * angle) + shift
        return Body(
            at.real, at.imag, sign * body.heading + angle, body.speed, sign * body.turn_rate
        )

    first = commands(state)
    for sign in (1, -1):
        other = commands(
            State(
                moved(pursuer, sign), moved(target, sign), sign * state.pan, sign * state.pan_rate
            )
        )
        assert (sign * other.accel, sign * other.torque) == pytest.approx(
            (first.accel, first.torque), rel=1e-7
        )


@pytest.mark.parametrize(
    "target",
    [
        Body(-5000, 0, pi, 350),  # Opening.
        Body(0, 5000, -pi / 2, 350),  # A lead angle of 90°.
        Body(1e-5, 0, pi, 350),  # No time to go.
        Body(0, 0, 0, 350),  # No range.
        Body(5000, 100, 0, 0),  # At rest.
        Body(5000, 0, 0, 400),  # No relative motion.
    ],
)
@pytest.mark.parametrize("lag", [0.0, 10.0])
def test_finite_and_clipped_where_the_paper_is_undefined(target, lag):
    state = State(Body(0, 0, 0, 400), target, 3.0, 0.0)
    values = {"pursuer.actuator.lag": lag, "turret.actuator.lag": lag}
    free = commands(state, **values)
    held = commands(state, **values, **{"pursuer.max_accel": 2.0, "turret.max_torque": 1e-3})
    assert isfinite(free.accel + free.torque)
    assert held.accel == np.clip(free.accel, -2, 2)
    assert abs(held.torque) <= 1e-3


def test_turns_towards_a_target_that_is_left_behind():
    state = State(Body(0, 0, 0, 400), Body(-5000, 100, pi, 100), 0.0, 0.0)
    assert commands(state).accel > 0
    with pytest.raises(InputError, match="closing speed"):
        open_loop_plan(load_scenario(), state)


def test_a_pass_without_capture_is_a_miss_and_leaves_nothing_spinning():
    _, summary, trace = simulate(load_scenario("paper", {"alpha": 0.999}))
    assert not summary.captured
    assert (trace["phase"][-1], trace["accel_command"][-1]) == (Phase.MISSED, 0)
    assert abs(trace["pan_rate"][-1]) < 1e-5
