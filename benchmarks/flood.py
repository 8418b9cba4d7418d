"""The real node with inputs at ten times its tick rate: no backlog may build up."""

from time import perf_counter, sleep, time_ns

from benchmarks.soak import PARTS, endure
from turret_guidance.interface import topics
from turret_guidance.interface.decode import nanoseconds
from turret_guidance.ros.wiring import message_class

FLOOD_SECONDS = 250


def run():
    """A backlog would raise every percentile; a busy machine raises mostly the upper ones."""
    title = f"Inputs at 1 kHz and ticks at 100 Hz for {FLOOD_SECONDS} s; age of the state used"
    return endure(title, _flood, [10, 50, 99])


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
        if sent % 3 == 0:
            driver.executor.spin_once(0.0)
        sleep(max(start + sent / 1000 - perf_counter(), 0.0))
        if sent % per_part == 0:
            yield ages
            ages.clear()
