"""The real node for a long time, and under a flood: memory and latency must stay flat."""

from time import perf_counter, sleep, time_ns

import numpy as np

from benchmarks.driver import Driver, megabytes, private_ros, started
from benchmarks.node import GUIDANCE, ticks_of
from benchmarks.table import Table
from turret_guidance import load_scenario
from turret_guidance.interface import topics
from turret_guidance.interface.decode import nanoseconds
from turret_guidance.ros.wiring import message_class

TICKS = 500_000
FLOOD_SECONDS = 60
PARTS = 5
FLAT_MB, FLAT_RATIO = 1.0, 1.25


def run():
    """The second fifth is compared with the last: the first holds the warm-up."""
    scenario, log = load_scenario("paper"), ticks_of("predictive")
    table = Table("Soak", "Load", "Resident MB in each fifth", "Median latency in each fifth (µs)")
    with private_ros():
        for title, namespace, load in (
            (f"{TICKS:,} ticks in lock step; states to command", "long", _long),
            (
                f"Inputs at 1 kHz, ticks at 100 Hz, {FLOOD_SECONDS} s; age of the state used",
                "flood",
                _flood,
            ),
        ):
            with started(GUIDANCE, namespace, "-p", "deadline:=100.0") as process:
                parts = [
                    (megabytes(process), 1e6 * np.median(part))
                    for part in load(Driver(namespace, scenario), log)
                ]
            memory, latency = zip(*parts, strict=True)
            met = memory[-1] - memory[1] <= FLAT_MB and latency[-1] <= FLAT_RATIO * latency[1]
            cells = (
                ", ".join(f"{size:.1f}" for size in memory),
                ", ".join(f"{t:.0f}" for t in latency),
            )
            table.row(title, *cells, target="flat", met=met)
    return table.all_met


def _long(driver, log):
    """One engagement after another."""
    times = []
    for tick in range(TICKS):
        number, index = divmod(tick, len(log))
        times.append(driver.round_trip(number + 1, *log[index]))
        if len(times) == TICKS // PARTS:
            yield times
            times = []


def _flood(driver, log):
    """The first tick's states again and again, on the wall clock."""
    ages = []

    def hear(status):
        if status.input_stamps[0]:
            ages.append(1e-9 * (nanoseconds(status.header.stamp) - int(status.input_stamps[0])))

    driver.node.create_subscription(
        message_class(driver.types[topics.STATUS]), topics.STATUS, hear, 10
    )
    start, per_part = perf_counter(), 1000 * FLOOD_SECONDS // PARTS
    for sent in range(1, PARTS * per_part + 1):
        driver.publish([(role, sample._replace(stamp=time_ns())) for role, sample in log[0][1]])
        if sent % 4 == 0:
            driver.executor.spin_once(0.0)
        sleep(max(start + sent / 1000 - perf_counter(), 0.0))
        if sent % per_part == 0:
            yield ages
            ages.clear()
