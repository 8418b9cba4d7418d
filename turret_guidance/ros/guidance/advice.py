"""Set-ups that are allowed, but seldom what was meant."""

from collections.abc import Iterator

from rclpy.qos import DurabilityPolicy, ReliabilityPolicy

from turret_guidance.interface import topics
from turret_guidance.ros.wiring import ScenarioNode
from turret_guidance.scenario.parameters import Scenario


def on_parameter_files(node: ScenarioNode) -> Iterator[str]:
    """ROS says nothing when a file is keyed to another node."""
    question = f"is it keyed to {node.get_fully_qualified_name()} or /**?"
    for path in node.unused_files:
        yield f"{path} gave this node no parameter: {question}"
    if not node.given:
        yield "all parameters are defaults"


def on_speeds(scenario: Scenario) -> Iterator[str]:
    """Those that would lose the vehicle."""
    slowest, idle = scenario.pursuer.slowest, scenario.cmd_vel.idle_speed
    if scenario.after_capture == "pass" and (scenario.cmd_vel.cruise_speed or scenario.band):
        others = "follow or stop" if scenario.can_stop else "follow"
        yield (
            "after_capture is pass, so after a capture or a miss the vehicle drives straight on "
            f"for ever; to stay with the subject, set it to {others}"
        )
    if idle < slowest:
        yield (
            f"cmd_vel.idle_speed = {idle:g} is below pursuer.slowest = {slowest:g}, and every wait "
            "commands the idle speed; raise it if the vehicle must keep moving"
        )


def on_cmd_vel(node: ScenarioNode) -> Iterator[str]:
    """A subscriber of the other Twist type hears nothing, and is not told."""
    stamped, ours = node.scenario.cmd_vel.stamped, node.types[topics.CMD_VEL]
    theirs = {end.topic_type for end in node.get_subscriptions_info_by_topic(topics.CMD_VEL)}
    if (other := topics.twist_type(not stamped)) in theirs:
        yield (
            f"{node.resolve_topic_name(topics.CMD_VEL)} has a subscriber of type {other}, which "
            f"cannot hear {ours}; set cmd_vel.stamped to {str(not stamped).lower()}"
        )


def on_maps(node: ScenarioNode) -> Iterator[str]:
    """DDS does not link a latched subscriber to a publisher that is not latched."""
    for topic in set(topics.GRIDS) & set(node.types):
        name = node.resolve_topic_name(topic)
        for qos in (end.qos_profile for end in node.get_publishers_info_by_topic(name)):
            volatile = qos.durability == DurabilityPolicy.VOLATILE
            if volatile or qos.reliability == ReliabilityPolicy.BEST_EFFORT:
                yield (
                    f"{name} has a publisher that cannot be heard; "
                    "it must be reliable and transient local, as a map server is"
                )
