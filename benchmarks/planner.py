"""The predictive law's ticks, beside warm-started IPOPT on the same problems."""

import gc
from time import perf_counter

import numpy as np

from benchmarks.engagements import load
from benchmarks.ipopt_peer import IpoptPeer
from benchmarks.table import Table
from turret_guidance import Guidance, simulate
from turret_guidance.scenario.validation import build_scenario

EVERY = 10
SOLVES = 40
REPEATS = 3


def run():
    """Both are deterministic, so each tick and solve counts at its best of three.

    That takes out the operating system's interruptions; the raw worst is given too.
    """
    ticks, solves = [], []
    for _, values, _ in (load("engagements") + load("limited_mounts"))[::EVERY]:
        scenario, log = build_scenario(values), []
        simulate(
            scenario, observer=lambda samples, output, _, log=log: log.append((samples, output))
        )
        gc.collect()
        gc.freeze()  # As the node does.
        ticks.append([_time_ticks(scenario, log) for _ in range(REPEATS)])
        solves.append(_time_solves(scenario, log))
    ticks, solves = 1e3 * np.hstack(ticks), 1e3 * np.hstack(solves)
    best, peer = ticks.min(axis=0), np.median(solves.min(axis=0))
    table = Table(
        f"Predictive ticks ({len(best):,}) and IPOPT solves ({solves.shape[1]:,})",
        "What",
        "ms",
        "IPOPT / this",
    )
    table.row("IPOPT, warm-started, median", f"{peer:.2f}", "")
    for what, time, least in (
        ("Median tick", np.median(best), 20),
        ("Mean tick", best.mean(), None),
        ("99th percentile", np.percentile(best, 99), None),
        ("Slowest tick, the first included", best.max(), 1),
        ("Slowest tick of any repeat, interruptions included", ticks.max(), None),
    ):
        goal = {"target": f"≥ {least}", "met": peer / time >= least} if least else {}
        table.row(what, f"{time:.3f}", f"{peer / time:.1f}", **goal)
    return table.all_met


def _time_ticks(scenario, log):
    guidance, times = Guidance(scenario), []
    for samples, output in log:
        start = perf_counter()
        for role, sample in samples:
            guidance.receive(role, sample, output.stamp)
        guidance.step(output.stamp)
        times.append(perf_counter() - start)
    return times


def _time_solves(scenario, log):
    """From its own optimum at the first tick, through the ticks that follow."""
    peer, states = IpoptPeer(scenario), [output.state for _, output in log[: SOLVES + 1]]
    first = peer.best(states[0], scenario.deadline)
    times = [[] for _ in range(REPEATS)]
    for repeat in times if first else ():
        solution = first
        for tick, state in enumerate(states[1:], 1):
            start = perf_counter()
            solved = peer.resolve(state, scenario.deadline - tick / scenario.rate, solution)
            if solved:
                repeat.append(perf_counter() - start)
                solution = solved
    return times
