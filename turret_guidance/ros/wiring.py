"""What the nodes share: message classes, quality of service, and reading their scenario."""

from collections.abc import Iterator
from importlib import import_module
from typing import Any

from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.event_handler import PublisherEventCallbacks, SubscriptionEventCallbacks
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile

from turret_guidance.interface import topics
from turret_guidance.ros.session import take_file_marks
from turret_guidance.scenario.files import without_ros_keys
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.scenario.validation import build_scenario

DISCOVERY = 6.0
"""The longest, s, that a busy computer may take to link a topic: DDS tries again after 3 s."""


def message_class(message_type: str) -> Any:
    """The class of, say, nav_msgs/msg/Odometry."""
    package, _, name = message_type.split("/")
    return getattr(import_module(f"{package}.msg"), name)


def new_message(message_type: str) -> Any:
    """A blank message."""
    return message_class(message_type)()


def reliable(topic: str, depth: int = 100) -> QoSProfile:
    """The quality of service of everything that the nodes publish."""
    if topic in topics.LATCHED:
        return QoSProfile(depth=depth, durability=DurabilityPolicy.TRANSIENT_LOCAL)
    return QoSProfile(depth=depth)


def take_waiting(subscription: Any, raw: bool = False) -> Iterator[tuple[Any, Any]]:
    """Up to a queueful of messages, each with its info, without an executor's wait for each."""
    with subscription.handle:
        for _ in range(subscription.qos_profile.depth):
            if (taken := subscription.handle.take_message(subscription.msg_type, raw)) is None:
                return
            yield taken


class Gate(ReentrantCallbackGroup):  # type: ignore[misc]
    """A callback group that the executor waits on only while it is open."""

    open = False

    def can_execute(self, _entity: Any) -> bool:
        """What the executor asks before each wait."""
        return self.open


class ScenarioNode(Node):  # type: ignore[misc]
    """A node whose parameters are a scenario. Raises `InputError` if they are not a valid one."""

    def __init__(self, name: str) -> None:
        """Read the parameters given on the command line or in files."""
        super().__init__(name)
        overrides = {key: given.value for key, given in self._parameter_overrides.items()}
        self.unused_files = take_file_marks(overrides)
        """The parameter files that gave this node nothing."""
        self.given = without_ros_keys(overrides)
        self.scenario: Scenario = build_scenario(self.given)
        self.types = topics.topic_types(self.scenario)

    # Each default event handler would add to the cost of every wait.
    def publisher(self, topic: str) -> Any:
        """A reliable publisher of one of the package's topics."""
        quiet = PublisherEventCallbacks(use_default_callbacks=False)
        qos = reliable(topic, 1) if topic in topics.LATCHED else reliable(topic)
        return self.create_publisher(
            message_class(self.types[topic]), topic, qos, event_callbacks=quiet
        )

    def subscription(self, topic: str, callback: Any, qos: QoSProfile, **options: Any) -> Any:
        """A subscription to one of them."""
        quiet = SubscriptionEventCallbacks(use_default_callbacks=False)
        return self.create_subscription(
            message_class(self.types[topic]), topic, callback, qos, event_callbacks=quiet, **options
        )
