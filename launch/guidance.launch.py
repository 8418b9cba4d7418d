"""The guidance node alone, for a real vehicle or another simulator."""

from launch import LaunchDescription

from turret_guidance.ros.launching import Arguments, description, node
from turret_guidance.scenario.files import find_scenario


def _actions(given: Arguments) -> list[object]:
    return [node("guidance_node", given, str(find_scenario(given["scenario"])))]


def generate_launch_description() -> LaunchDescription:
    """The node gets the file as it is, so its blocks may be keyed by namespace and node."""
    return description(
        _actions,
        scenario=("paper", "A parameter file, or the name of a shipped scenario."),
        use_sim_time=("false", "Follow /clock."),
    )
