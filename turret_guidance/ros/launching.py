"""What the launch files share."""

from collections.abc import Callable
from typing import Any

from launch import LaunchDescription
from launch.actions import (
    DeclareLaunchArgument,
    GroupAction,
    OpaqueFunction,
    SetEnvironmentVariable,
)
from launch_ros.actions import Node

from turret_guidance.errors import InputError
from turret_guidance.interface import topics
from turret_guidance.ros.executables import missing_library, missing_ros
from turret_guidance.ros.simulation.isolation import loopback_environment
from turret_guidance.scenario.schema import Spec

Arguments = dict[str, str]

LIVE_TOPICS = ("false", "Publish the drive topics under their live names, and not under sim/.")
"""The default and the description of the argument `live_topics`."""
KEPT_APART = (*topics.HARDWARE, topics.DRIVE, topics.STEP)
"""What moves a robot, and what could make its own guidance node follow a simulation."""


def description(
    actions: Callable[[Arguments], list[Any]], **arguments: tuple[str | None, str]
) -> LaunchDescription:
    """Declare each argument by its default and description, and build the actions from them."""
    arguments = {"namespace": ("", "Namespace of the nodes and their topics."), **arguments}

    def build(context: Any) -> list[Any]:
        given = {name: context.launch_configurations[name] for name in arguments}
        try:
            if missing := missing_ros():
                raise InputError(missing)
            built = actions(given)
            if "local" in given and is_true(given, "local"):
                environment = loopback_environment().items()
                return [
                    GroupAction([*(SetEnvironmentVariable(*pair) for pair in environment), *built])
                ]
        except InputError as error:
            raise RuntimeError(str(error)) from None
        except ImportError as error:
            raise RuntimeError(missing_library(error)) from None
        return built

    declared = [
        DeclareLaunchArgument(name, default_value=default, description=text)
        for name, (default, text) in arguments.items()
    ]
    return LaunchDescription([*declared, OpaqueFunction(function=build)])


def is_true(arguments: Arguments, name: str) -> bool:
    """A boolean argument."""
    return bool(Spec(False, "", "").parse(name, arguments[name]))


def node(executable: str, given: Arguments, parameters: object, **options: Any) -> Node:
    """One of the package's nodes. `parameters` is a file's path or a dictionary."""
    apart = "live_topics" in given and not is_true(given, "live_topics")
    return Node(
        package="turret_guidance",
        executable=executable,
        name=executable,
        namespace=given["namespace"] or None,
        parameters=[*filter(None, [parameters]), {"use_sim_time": is_true(given, "use_sim_time")}],
        remappings=[(topic, f"sim/{topic}") for topic in KEPT_APART if apart],
        output="screen",
        **options,
    )
