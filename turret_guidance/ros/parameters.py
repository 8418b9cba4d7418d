"""The schema as ROS parameters: descriptors, and changes at run time."""

from collections.abc import Callable
from math import isfinite
from typing import Any

from rcl_interfaces.msg import (
    FloatingPointRange,
    IntegerRange,
    ParameterDescriptor,
    SetParametersResult,
)
from rclpy.parameter import Parameter

from turret_guidance.errors import InputError
from turret_guidance.ros.wiring import ScenarioNode
from turret_guidance.scenario.files import ros_values
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.scenario.schema import Spec
from turret_guidance.scenario.validation import SCHEMA, build_scenario, scenario_values


def declare_parameters(node: ScenarioNode, apply: Callable[[], None] | None = None) -> None:
    """Declare every parameter. With `apply`, the live ones may change, and it is told of it."""
    values = ros_values(scenario_values(node.scenario))
    node.declare_parameters(
        "",
        [
            (key, values.get(key), _descriptor(spec, apply is not None and spec.live))
            for key, spec in SCHEMA.items()
        ],
        ignore_override=True,
    )
    if apply is None:
        return

    def changed(parameters: list[Any]) -> Scenario:
        return build_scenario(
            {p.name: p.value for p in parameters if p.name in SCHEMA}, node.scenario
        )

    def tidy(parameters: list[Any]) -> list[Any]:
        return [_tidy(parameter) for parameter in parameters]

    def check(parameters: list[Any]) -> SetParametersResult:
        try:
            changed(parameters)
        except InputError as error:
            node.get_logger().warning(f"refused {error}")
            return SetParametersResult(successful=False, reason=str(error))
        return SetParametersResult(successful=True)

    def commit(parameters: list[Any]) -> None:
        if (scenario := changed(parameters)) != node.scenario:
            node.scenario = scenario
            node.get_logger().info(", ".join(f"{p.name} is now {p.value}" for p in parameters))
            apply()

    node.add_pre_set_parameters_callback(tidy)
    node.add_on_set_parameters_callback(check)
    node.add_post_set_parameters_callback(commit)


def describe(scenario: Scenario) -> str:
    """The effective values of the guidance parameters, for the log."""
    values = ros_values(scenario_values(scenario)).items()
    return ", ".join(f"{key}={value}" for key, value in values if not key.startswith("plant."))


def _tidy(parameter: Any) -> Any:
    """80 for a float is kept as 80.0. A wrong value is left for the check to refuse."""
    try:
        return Parameter(
            parameter.name, value=SCHEMA[parameter.name].parse(parameter.name, parameter.value)
        )
    except (KeyError, InputError):
        return parameter


def _descriptor(spec: Spec, live: bool) -> ParameterDescriptor:
    """Dynamic typing lets the schema, and not rclpy, judge a value and word the refusal."""
    descriptor = ParameterDescriptor(
        description=spec.description + (f" [{spec.unit}]" if spec.unit else ""),
        additional_constraints=spec.rule,
        read_only=not live,
        dynamic_typing=True,
    )
    if type(spec.default) is int:
        descriptor.integer_range = [IntegerRange(from_value=int(spec.low), to_value=int(spec.high))]
    elif isinstance(spec.default, float) and isfinite(spec.default) and not live:
        descriptor.floating_point_range = [
            FloatingPointRange(from_value=spec.low, to_value=spec.high)
        ]
    return descriptor
