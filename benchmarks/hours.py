"""An hour of following, in the open and with a scan: memory must stay flat."""

from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import psutil

from benchmarks.soak import FLAT_MB, PARTS
from benchmarks.table import Table
from benchmarks.ticks import ROAMING
from turret_guidance import Guidance, load_scenario
from turret_guidance.sim.loop import fly
from turret_guidance.sim.world import World

RUNS = {
    "In the open": ("follow_walker", {}),
    "With a map and a scan": ("follow_indoors", ROAMING),
    "With a scan alone": ("follow_indoors", ROAMING | {"obstacles.map": False}),
}


def run(seconds=3600):
    """Each has a process of its own, which holds the plant too."""
    table = Table(f"{seconds:,} s of following", "Where", "Resident MB after each fifth")
    with ProcessPoolExecutor(len(RUNS), get_context("spawn")) as pool:
        jobs = {title: pool.submit(_sizes, *run, seconds) for title, run in RUNS.items()}
        for title, job in jobs.items():
            sizes = job.result()
            listed = ", ".join(f"{size:.1f}" for size in sizes)
            table.row(title, listed, target="flat", met=sizes[-1] - sizes[1] <= FLAT_MB)
    return table.all_met


def _sizes(name, values, seconds):
    scenario = load_scenario(name, values | {"plant.hold": seconds})
    return [
        psutil.Process().memory_info().rss / 1e6
        for tick, _ in enumerate(fly(World(scenario), Guidance(scenario)), 1)
        if tick % (seconds * scenario.rate // PARTS) == 0
    ]
