"""A bag's states played into a live guidance node. The recorded commands are not published."""

from pathlib import Path

from launch import LaunchDescription
from launch.actions import Shutdown

from turret_guidance.ros.launching import LIVE_TOPICS, Arguments, description, node
from turret_guidance.scenario.files import changed_values


def _actions(given: Arguments) -> list[object]:
    # Here, so that a missing bag library is reported in one line.
    from turret_guidance.bags.recording import Recording
    from turret_guidance.bags.roles import parse_topic_flags

    bag, flags = Path(given["bag"]).expanduser().absolute(), given["topics"].split()
    with Recording(bag, parse_topic_flags(flags)) as recording:
        values = changed_values(recording.scenario(given["scenario"] or None, {}))
    values.pop("autostart", None)  # The recorded goals are not played.
    arguments = [str(bag), "--speed", given["speed"], *(f"--topic={flag}" for flag in flags)]
    return [
        node("guidance_node", given, values),
        node("player_node", given, values, arguments=arguments, on_exit=Shutdown()),
    ]


def generate_launch_description() -> LaunchDescription:
    """With the recorded parameters and on this host alone, unless the arguments say otherwise."""
    return description(
        _actions,
        bag=(None, "A bag: a folder or a file."),
        scenario=("", "Parameters to use instead of the recorded ones."),
        topics=("", "ROLE=NAME pairs, separated by spaces, where the bag is ambiguous."),
        speed=("1.0", "Bag seconds per second."),
        use_sim_time=("true", "Follow the bag's time on /clock."),
        local=("true", "Keep DDS on 127.0.0.1, with Fast DDS: no other computer hears it."),
        live_topics=LIVE_TOPICS,
    )
