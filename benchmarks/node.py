"""The guidance node's latency and CPU beside a bare rclpy node's, and each node's memory."""

from contextlib import ExitStack
from time import sleep

import numpy as np

from benchmarks.driver import Driver, megabytes, private_ros, started
from benchmarks.table import Table
from turret_guidance import Phase, load_scenario, simulate
from turret_guidance.interface import topics
from turret_guidance.ros.wiring import message_class, take_waiting
from turret_guidance.sensing.inputs import INPUT_TOPICS

GUIDANCE = "turret_guidance.ros guidance_node"
LATENCY_RATIO, CPU_RATIO = 1.1, 0.6
INPUT_RATE = 500
WARM_UP = 0.5
"""Seconds of the approach that are left out of the CPU's count."""


def ticks_of(law):
    """Each stamp and its samples, from the paper's scenario flown with a law."""
    log, scenario = [], load_scenario("paper", {"law": law})
    simulate(scenario, observer=lambda samples, output, _: log.append((output.stamp, samples)))
    return log


def run(rounds=4):
    """The latency is taken over `rounds` of the paper's engagement, after one to warm up."""
    return all([latency_and_memory(rounds), processor_time()])


def processor_time():
    """Both nodes hear the same states at the same time, through the paper's approach."""
    scenario = load_scenario("paper", {"rate": INPUT_RATE})
    shared = [part for t in INPUT_TOPICS.values() for part in ("-r", f"{t}:=/guided/{t}")]
    with private_ros(), ExitStack() as stack:
        processes = {
            "plain rclpy node": stack.enter_context(
                started("benchmarks.bare_node --timer", "plain", *shared)
            ),
            "guidance_node, predictive": stack.enter_context(started(GUIDANCE, "guided")),
        }
        driver = Driver("guided", scenario)
        plain = [
            driver.node.create_subscription(message_class(driver.types[t]), f"/plain/{t}", print, 9)
            for t in (topics.COMMAND, topics.STATUS)  # As for the other: a listener costs.
        ]
        while not plain[0].get_publisher_count():
            sleep(0.1)
        statuses, before, sent, phases = driver.listen(topics.STATUS), None, 0, []
        for time in driver.fly(scenario, most_late=0.02):
            heard = [status.phase for status, _ in take_waiting(statuses)]
            if time >= WARM_UP:
                before, sent = before or _cpu_seconds(processes), sent + 1
                phases += heard
        seconds = time - WARM_UP
        shares = (np.array(_cpu_seconds(processes)) - before) / seconds
    assert phases.count(Phase.APPROACHING) > 0.9 * len(phases), "the node was not guiding"
    title = f"Three inputs at {sent / seconds:.0f} Hz, and ticks at {len(phases) / seconds:.0f} Hz"
    table = Table(title, "Node", "Share of a core", "Ratio")
    for name, share in zip(processes, shares, strict=True):
        ratio = share / shares[0]
        goal = {} if "plain" in name else {"target": f"≤ {CPU_RATIO}", "met": ratio <= CPU_RATIO}
        table.row(name, f"{share:.1%}", f"{ratio:.2f}", **goal)
    return table.all_met


def _cpu_seconds(processes):
    return [sum(process.cpu_times()[:2]) for process in processes.values()]


def latency_and_memory(rounds):
    """The nodes take turns, tick by tick, so that the machine's moods fall on all alike."""
    scenario = load_scenario("paper")
    logs = {
        name: ticks_of(law)
        for name, law in (("bare", "lq"), ("lq", "lq"), ("predictive", "predictive"))
    }
    with private_ros(), ExitStack() as stack:
        processes = {
            "bare": stack.enter_context(started("benchmarks.bare_node", "bare")),
            "lq": stack.enter_context(started(GUIDANCE, "lq", "-p", "law:=lq")),
            "predictive": stack.enter_context(started(GUIDANCE, "predictive")),
        }
        drivers = {name: Driver(name, scenario) for name in processes}
        times = {name: [] for name in processes}
        for number in range(rounds + 1):
            for index in range(len(logs["lq"])):
                for name, driver in drivers.items():
                    took = driver.round_trip(number + 1, *logs[name][index])
                    times[name] += [took] * (number > 0)
                    sleep(0.001)
        memory = {
            f"guidance_node, {name}": megabytes(processes[name]) for name in ("lq", "predictive")
        }
        memory["bare rclpy node"] = megabytes(processes["bare"])
        lag = "-p", "pursuer.actuator.frequency:=5.0"
        with started(GUIDANCE, "lagging", *lag) as process:
            driver = Driver("lagging", scenario)
            for tick in logs["predictive"]:
                driver.round_trip(1, *tick)
            memory["guidance_node, predictive, lagging actuator"] = megabytes(process)
        paced = "-p", "plant.real_time_factor:=1.0"
        with started("turret_guidance.ros plant_node", "lq", *paced) as plant:
            sleep(5.0)
            memory["plant_node"] = megabytes(plant)

    table = Table("States to command, over DDS", "Node", "p50, p99 (µs)", "Ratios")
    floor = np.percentile(times["bare"], [50, 99])
    for name, taken in times.items():
        p50, p99 = both = np.percentile(taken, [50, 99])
        goal = {"target": f"≤ {LATENCY_RATIO}", "met": max(both / floor) <= LATENCY_RATIO}
        table.row(
            name,
            f"{1e6 * p50:.0f}, {1e6 * p99:.0f}",
            "{:.2f}, {:.2f}".format(*both / floor),
            **({} if name == "bare" else goal),
        )
    sizes = Table("Memory", "Process", "Resident (MB)")
    for name, size in memory.items():
        sizes.row(
            name,
            f"{size:.0f}",
            **({} if "bare" in name else {"target": "< 170", "met": size < 170}),
        )
    return table.all_met and sizes.all_met
