"""The guidance node's child, which receives its maps. It imports little, so as to start quickly."""

import os
import pickle
import sys
from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from threading import Thread
from types import SimpleNamespace
from typing import IO, Any

import rclpy
from nav_msgs.msg import OccupancyGrid
from rclpy.executors import ExternalShutdownException
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile

LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
"""As Nav2's map server publishes."""


def relay(name: str, namespace: str, enclave: str, topics: Mapping[str, str]) -> None:
    """Pickle each role's grids to standard output, until standard input is closed."""
    pipe = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # DDS logs to standard output.
    rclpy.init(args=["--ros-args", "--enclave", enclave, "--disable-external-lib-logs"])
    node = Node(name, namespace=namespace, enable_rosout=False, start_parameter_services=False)
    for role, topic in topics.items():
        node.create_subscription(OccupancyGrid, topic, partial(_send, pipe, role), LATCHED)
    Thread(target=_end_with_parent, daemon=True).start()
    with suppress(ExternalShutdownException, BrokenPipeError), pipe:
        while rclpy.ok():
            try:
                rclpy.spin(node)
            except (RuntimeError, ValueError):
                if rclpy.ok():
                    node.get_logger().warning("dropped a map that is unreadable")


def _send(pipe: IO[bytes], role: str, grid: Any) -> None:
    """As a buffer, the cells are read straight into their place, and never copied."""
    fields = SimpleNamespace(
        header=grid.header, info=grid.info, data=pickle.PickleBuffer(grid.data)
    )
    pickle.dump((role, fields), pipe, protocol=5)
    pipe.flush()


def _end_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)
    rclpy.try_shutdown()
