"""The real node for a long time: memory and latency must stay flat."""

from functools import partial

import numpy as np

from benchmarks.driver import Driver, megabytes, private_ros, started
from benchmarks.node import GUIDANCE, ticks_of
from benchmarks.table import Table
from turret_guidance import load_scenario

PARTS = 5
FLAT_MB, FLAT_RATIO = 1.0, 1.25


def run(ticks=500_000):
    """In lock step."""
    return endure(f"{ticks:,} ticks; states to command", partial(_long, ticks), [50], FLAT_MB)


def endure(title, load, percentiles, most_growth=None):
    """The second fifth is compared with the last, at the first of the percentiles."""
    scenario, log = load_scenario("paper"), ticks_of("predictive")
    with private_ros(), started(GUIDANCE, "soak", "-p", "deadline:=500.0") as process:
        memory, *latencies = np.transpose(
            [
                [megabytes(process), *1e6 * np.percentile(part, percentiles)]
                for part in load(Driver("soak", scenario), log)
            ]
        )
    table = Table(title, "What", "In each fifth")
    sizes = ", ".join(f"{size:.1f}" for size in memory)
    goal = {"target": "flat", "met": memory[-1] - memory[1] <= most_growth} if most_growth else {}
    table.row("Resident MB", sizes, **goal)
    for percentile, times in zip(percentiles, latencies, strict=True):
        goal = {"target": "flat", "met": times[-1] <= FLAT_RATIO * times[1]}
        cells = f"p{percentile} (µs)", ", ".join(f"{time:.0f}" for time in times)
        table.row(*cells, **(goal if percentile == percentiles[0] else {}))
    return table.all_met


def _long(ticks, driver, log):
    """One engagement after another."""
    times = []
    for tick in range(ticks):
        number, index = divmod(tick, len(log))
        times.append(driver.round_trip(number + 1, *log[index]))
        if len(times) == ticks // PARTS:
            yield times
            times = []
