"""One step of the paper's law, beside OSQP on the terminal QP alone."""

from time import perf_counter

import numpy as np
import osqp
from scipy import sparse

from benchmarks.table import Table
from turret_guidance import Guidance, load_scenario, open_loop_plan, simulate
from turret_guidance.laws.lq.law import LinearQuadratic
from turret_guidance.model.geometry import line_of_sight

ROUNDS = 31
SECOND_ORDER = {"pursuer.actuator.frequency": 10.0, "turret.actuator.frequency": 20.0}


def run():
    """All are timed in turn over the ticks of the paper's engagement; the median round counts."""
    ideal, lagging = _recorded({}), _recorded(SECOND_ORDER)
    timers = [_osqp(*ideal), _law(*ideal), _law(*lagging), _whole(*ideal), _whole(*lagging)]
    peer, law, law_lagging, *whole = 1e6 * np.median(
        [np.hstack([timer() for timer in timers]) for _ in range(ROUNDS)], axis=0
    )
    step, intake, step_lagging, _ = whole
    table = Table("One step of lq", "What", "µs", "Ratio")
    table.row("OSQP: update and solve the terminal QP", f"{peer:.1f}", "")
    for what, time, base, name, most in (
        ("The law alone", law, peer, "OSQP", 0.5),
        ("`Guidance.step`: common time, phases, the law, limits", step, peer, "OSQP", 0.6),
        ("The same, with the three `receive` calls before it", step + intake, peer, "OSQP", None),
        ("The law alone, second-order actuators", law_lagging, law, "ideal", 4),
        ("`Guidance.step`, second-order actuators", step_lagging, step, "ideal", 4),
    ):
        goal = {"target": f"≤ {most}", "met": time <= most * base} if most else {}
        table.row(what, f"{time:.1f}", f"{time / base:.2f} × {name}", **goal)
    return table.all_met


def _recorded(overrides):
    scenario, ticks = load_scenario("paper", overrides), []
    simulate(scenario, observer=lambda samples, output, _: ticks.append((samples, output)))
    return scenario, ticks[:-1]


def _whole(scenario, ticks):
    inputs = [(samples, output.stamp) for samples, output in ticks]

    def timer():
        guidance, stepping = Guidance(scenario), 0.0
        start = perf_counter()
        for samples, now in inputs:
            for role, sample in samples:
                guidance.receive(role, sample, now)
            before = perf_counter()
            guidance.step(now)
            stepping += perf_counter() - before
        return stepping / len(ticks), (perf_counter() - start - stepping) / len(ticks)

    return timer


def _law(scenario, ticks):
    states, law = [output.state for _, output in ticks], LinearQuadratic(scenario)

    def timer():
        start = perf_counter()
        for state in states:
            law.decide(state, line_of_sight(state), 0, 1.0, 0.0)
        return (perf_counter() - start) / len(ticks)

    return timer


def _osqp(scenario, ticks):
    """OSQP gets each problem ready made and well scaled, at its default, looser tolerance."""
    box, problems = np.array([scenario.sensor.range, scenario.sensor.half_angle]), []
    for _, output in ticks:
        plan = open_loop_plan(scenario, output.state)
        g11, g12, g22 = plan.gramian
        hessian = -np.linalg.inv([[g11, g12], [g12, g22]]) * np.outer(box, box)
        hessian /= hessian.trace()
        problems.append((hessian[np.triu_indices(2)], -hessian @ (plan.prediction[1:3] / box)))
    solver, ones = osqp.OSQP(), np.ones(2)
    pattern = sparse.csc_matrix([[1.0, 0.1], [0.0, 1.0]])
    solver.setup(pattern, ones, sparse.eye(2, format="csc"), -ones, ones, verbose=False)

    def timer():
        start = perf_counter()
        for upper, slope in problems:
            solver.update(Px=upper, q=slope)
            solver.solve(raise_error=True)
        return (perf_counter() - start) / len(ticks)

    return timer
