"""The guidance node's latency beside a bare rclpy node's, and each node's memory."""

from contextlib import ExitStack
from time import sleep

import numpy as np

from benchmarks.driver import Driver, megabytes, private_ros, started
from benchmarks.table import Table
from turret_guidance import load_scenario, simulate

ROUNDS = 6
GUIDANCE = "turret_guidance.ros guidance_node"


def ticks_of(law):
    """Each stamp and its samples, from the paper's scenario flown with a law."""
    log, scenario = [], load_scenario("paper", {"law": law})
    simulate(scenario, observer=lambda samples, output, _: log.append((output.stamp, samples)))
    return log


def run():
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
        for number in range(ROUNDS + 1):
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
        goal = {"target": "≤ 1.25", "met": max(both / floor) <= 1.25} if name == "lq" else {}
        table.row(
            name,
            f"{1e6 * p50:.0f}, {1e6 * p99:.0f}",
            "{:.2f}, {:.2f}".format(*both / floor),
            **goal,
        )
    sizes = Table("Memory", "Process", "Resident (MB)")
    for name, size in memory.items():
        sizes.row(
            name,
            f"{size:.0f}",
            **({} if "bare" in name else {"target": "< 170", "met": size < 170}),
        )
    return table.all_met and sizes.all_met
