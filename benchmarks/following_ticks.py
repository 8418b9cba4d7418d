"""A following tick's time as it comes, beside warm-started IPOPT; and an hour's memory."""

import numpy as np
import psutil

from benchmarks.engagements import load
from benchmarks.planner import ticks_of, time_solves, time_ticks
from benchmarks.soak import FLAT_MB, PARTS
from benchmarks.table import Table
from turret_guidance import Guidance, load_scenario
from turret_guidance.scenario.validation import build_scenario
from turret_guidance.sim.loop import fly
from turret_guidance.sim.world import World

SCENARIOS = ("follow_walker", "circle_cyclist")
HOUR = 3600


def run():
    """A tick is its `receive` calls, `step` and the planning. Nothing is repeated or left out."""
    table = Table("Following ticks", "Scenario", "Mean, 99.9% (ms)", "IPOPT, median (ms)", "Ratios")
    approach = build_scenario(load("engagements")[100][1])
    for name in SCENARIOS:
        scenario = load_scenario(name, {"plant.hold": 600})
        log = ticks_of(scenario)
        times = 1e3 * np.array(time_ticks(scenario, log))
        peer = 1e3 * np.median(time_solves(approach, ticks_of(approach)))
        mean, rare = times.mean(), np.percentile(times, 99.9)
        cells = f"{mean:.3f}, {rare:.2f}", f"{peer:.2f}", f"{mean / peer:.2f}, {rare / peer:.2f}"
        table.row(name, *cells, target="0.3, 3", met=mean <= 0.3 and rare <= 3.0)
    return _hour() and table.all_met


def _hour():
    scenario, sizes = load_scenario("follow_walker", {"plant.hold": HOUR}), []
    for tick, _ in enumerate(fly(World(scenario), Guidance(scenario)), 1):
        if tick % (HOUR * scenario.rate // PARTS) == 0:
            sizes.append(psutil.Process().memory_info().rss / 1e6)
    table = Table("An hour of following", "What", "In each fifth")
    listed = ", ".join(f"{size:.1f}" for size in sizes)
    table.row("Resident MB", listed, target="flat", met=sizes[-1] - sizes[0] <= FLAT_MB)
    return table.all_met
