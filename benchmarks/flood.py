"""The real node with inputs at ten times its tick rate: no backlog may build up."""

from functools import partial

from benchmarks.soak import PARTS, endure
from turret_guidance import load_scenario
from turret_guidance.interface import topics
from turret_guidance.interface.decode import nanoseconds
from turret_guidance.ros.wiring import take_waiting

LONG_APPROACH = {"rate": 1000, "target.x": 180_000, "deadline": 500}
"""It outlasts the flood."""


def run(seconds=250):
    """Judged on the median. It takes minutes for the pools of DDS to reach their size."""
    title = f"Inputs at 1 kHz and ticks at 100 Hz for {seconds} s; age of the state used"
    return endure(title, partial(_flood, seconds), [50, 99])


def _flood(seconds, driver, _log):
    """The ages in each part of one approach, in closed loop on the wall clock."""
    statuses, ages, part = driver.listen(topics.STATUS), [], 1
    for time in driver.fly(load_scenario("paper", LONG_APPROACH), most_late=0.001):
        for status, _ in take_waiting(statuses):
            if used := int(status.input_stamps[0]):
                ages.append(1e-9 * (nanoseconds(status.header.stamp) - used))
        if time >= part * seconds / PARTS:
            yield ages
            if part == PARTS:
                return
            ages, part = [], part + 1
    raise AssertionError("the approach ended before the flood")
