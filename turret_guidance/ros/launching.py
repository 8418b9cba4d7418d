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
from turret_guidance.ros.simulation.isolation import loopback_environment
from turret_guidance.scenario.schema import Spec

Arguments = dict[str, str]


def description(
    actions: Callable[[Arguments], list[Any]], **arguments: tuple[str | None, str]
) -> LaunchDescription:
    """Declare each argument by its default and description, and build the actions from them."""
    arguments = {"namespace": ("", "Namespace of the nodes and their topics."), **arguments}

    def build(context: Any) -> list[Any]:
        given = {name: context.launch_configurations[name] for name in arguments}
        try:
            built = actions(given)
            if "local" in given and is_true(given, "local"):
                environment = loopback_environment().items()
                return [
                    GroupAction([*(SetEnvironmentVariable(*pair) for pair in environment), *built])
                ]
        except InputError as error:
            raise RuntimeError(str(error)) from None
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
    return Node(
        package="turret_guidance",
        executable=executable,
        name=executable,
        namespace=given["namespace"] or None,
        parameters=[*filter(None, [parameters]), {"use_sim_time": is_true(given, "use_sim_time")}],
        output="screen",
        **options,
    )
