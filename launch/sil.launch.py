"""The plant and guidance nodes in closed loop. The launch ends when the run does."""

from pathlib import Path
from time import strftime

from launch import LaunchDescription
from launch.actions import Shutdown

from turret_guidance.files.destination import check_new_bag
from turret_guidance.ros.launching import LIVE_TOPICS, Arguments, description, node
from turret_guidance.scenario.files import changed_values, load_scenario
from turret_guidance.sim.world import check_world


def _actions(given: Arguments) -> list[object]:
    overrides = {"plant.real_time_factor": given["real_time_factor"]}
    scenario = load_scenario(given["scenario"], overrides if given["real_time_factor"] else {})
    check_world(scenario)
    values, bag = changed_values(scenario), _bag(given["record"])
    actions: list[object] = [
        node("guidance_node", given, values),
        node("plant_node", given, values, arguments=["--recorded"] * bool(bag), on_exit=Shutdown()),
    ]
    if bag:
        actions.append(node("recorder_node", given, values, arguments=[bag], on_exit=Shutdown()))
    return actions


def _bag(record: str) -> str:
    if record.lower() in ("", "false"):
        return ""
    name = strftime("turret_guidance_%Y%m%d_%H%M%S") if record.lower() == "true" else record
    check_new_bag(folder := Path(name).expanduser().absolute())
    return str(folder)


def generate_launch_description() -> LaunchDescription:
    """Lock step on this host alone, unless the arguments say otherwise."""
    return description(
        _actions,
        scenario=("paper", "A parameter file, or the name of a shipped scenario."),
        use_sim_time=("true", "Follow the plant's /clock."),
        real_time_factor=("", "Pace the run: 1 is real time. Empty leaves it to the scenario."),
        record=("", "A new folder to record a bag into, or true for one named by the time."),
        local=("true", "Keep DDS on 127.0.0.1, with Fast DDS: no other computer hears it."),
        live_topics=LIVE_TOPICS,
    )
