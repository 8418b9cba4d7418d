"""An approach's ticks: `predictive` beside warm-started IPOPT, and `lq` with lagging actuators."""

import gc
from time import perf_counter

import numpy as np

from benchmarks.engagements import load
from benchmarks.ipopt_peer import IpoptPeer
from benchmarks.table import Table
from turret_guidance import Guidance, load_scenario, simulate
from turret_guidance.scenario.validation import build_scenario

SOLVES = 40
SECOND_ORDER = {"pursuer.actuator.frequency": 10.0, "turret.actuator.frequency": 20.0}


def run(every=10):
    """Every tick and every solve counts as it came, the operating system's interruptions too."""
    return all([_predictive(every), _lq()])


def _lq():
    scenarios = [load_scenario("paper", values) for values in ({}, SECOND_ORDER)]
    ideal, lagging = (1e6 * np.median(time_ticks(each, ticks_of(each))) for each in scenarios)
    table = Table("A tick of lq in the paper's scenario", "Actuators", "Median (µs)", "Ratio")
    table.row("Ideal", f"{ideal:.0f}", "")
    cells = "Second order", f"{lagging:.0f}", f"{lagging / ideal:.2f}"
    table.row(*cells, target="≤ 4", met=lagging <= 4 * ideal)
    return table.all_met


def _predictive(every):
    """On one case in `every`."""
    ticks, solves = [], []
    for _, values, _ in (load("engagements") + load("limited_mounts"))[::every]:
        log = ticks_of(scenario := build_scenario(values))
        ticks += time_ticks(scenario, log)
        solves += time_solves(scenario, log)
    ticks, peer = 1e3 * np.array(ticks), 1e3 * np.median(solves)
    table = Table(
        f"Predictive ticks ({len(ticks):,}) and IPOPT solves ({len(solves):,})",
        "What",
        "ms",
        "IPOPT / this",
    )
    table.row("IPOPT, warm-started, median", f"{peer:.2f}", "")
    for what, time, least in (
        ("Median tick", np.median(ticks), 20),
        ("Mean tick", ticks.mean(), None),
        ("99th percentile", np.percentile(ticks, 99), None),
        ("99.9th percentile", np.percentile(ticks, 99.9), None),
        ("Slowest tick", ticks.max(), None),
    ):
        goal = {"target": f"≥ {least}", "met": peer / time >= least} if least else {}
        table.row(what, f"{time:.3f}", f"{peer / time:.1f}", **goal)
    return table.all_met


def ticks_of(scenario):
    """Each tick's samples and output, from a run."""
    log = []
    simulate(scenario, observer=lambda samples, output, _: log.append((samples, output)))
    return log


def time_ticks(scenario, log):
    """Seconds for each: its `receive` calls, `step` and the planning."""
    guidance, times = Guidance(scenario), []
    gc.collect()
    gc.freeze()  # As the node does.
    for samples, output in log:
        start = perf_counter()
        for role, sample in samples:
            guidance.receive(role, sample, output.stamp)
        guidance.step(output.stamp)
        guidance.think()
        times.append(perf_counter() - start)
    return times


def time_solves(scenario, log):
    """From its own optimum at the first tick, through the ticks that follow."""
    peer, states = IpoptPeer(scenario), [output.state for _, output in log[: SOLVES + 1]]
    solution, times = peer.best(states[0], scenario.deadline), []
    for tick, state in enumerate(states[1:] if solution else (), 1):
        start = perf_counter()
        if solved := peer.resolve(state, scenario.deadline - tick / scenario.rate, solution):
            times.append(perf_counter() - start)
            solution = solved
    return times
