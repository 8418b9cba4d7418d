"""The map and the keep-out mask, by way of a child process.

rclpy holds Python's interpreter lock while it takes a message, which for a large map lasts several
ticks. Reading a pipe does not hold it, so the ticks go on while a map comes in from `map_relay`.
"""

import pickle
import sys
from collections.abc import Iterator, Mapping
from contextlib import suppress
from subprocess import PIPE, Popen, TimeoutExpired
from threading import Event, Thread

from rclpy.node import Node

from turret_guidance.interface.decode import grid_sample
from turret_guidance.ros import map_relay
from turret_guidance.sensing.samples import GridSample

RESTART_DELAY = 1.0
"""Seconds after which a child that has died is started again."""
GRACE = 2.0
"""Seconds that it has to leave DDS in good order."""


class MapReader:
    """The node's end of the pipe."""

    def __init__(self, node: Node, wanted: Mapping[str, str]) -> None:
        """`wanted` has the topic of each role. With none, there is no child."""
        self._node, self._wanted, self._closed = node, wanted, Event()
        self._newest: dict[str, GridSample] = {}
        self._child = self._start() if wanted else None
        Thread(target=self._listen, daemon=True).start()

    def take(self) -> Iterator[tuple[str, GridSample]]:
        """The newest grid of each role, if one has come since the last call."""
        for role in list(self._newest):
            yield role, self._newest.pop(role)

    def close(self) -> None:
        """End the child. It also ends by itself if this process is killed."""
        self._closed.set()
        if self._child is not None:
            self._child.terminate()
            with suppress(TimeoutExpired):
                self._child.wait(GRACE)
            self._child.kill()

    def _start(self) -> Popen[bytes]:
        """With this process's import path, and in a session of its own, out of Ctrl-C's reach."""
        node = self._node
        names = {role: node.resolve_topic_name(topic) for role, topic in self._wanted.items()}
        arguments = f"{node.get_name()}_maps", node.get_namespace(), _enclave(node), names
        code = f"import sys; sys.path[:] = {sys.path}; from {map_relay.__name__} import relay"
        command = [sys.executable, "-c", f"{code}; relay{arguments}"]
        return Popen(command, stdin=PIPE, stdout=PIPE, start_new_session=True)

    def _listen(self) -> None:
        while (child := self._child) and child.stdout:
            with child, suppress(EOFError, pickle.UnpicklingError):
                while True:
                    role, message = pickle.load(child.stdout)
                    self._newest[role] = grid_sample(message)
            if self._closed.wait(RESTART_DELAY):
                return
            self._node.get_logger().error(
                f"the process that receives the maps died (status {child.returncode}); "
                "starting it again"
            )
            self._child = self._start()


def _enclave(node: Node) -> str:
    """Under SROS 2, the child needs the node's own permissions."""
    nodes = node.get_node_names_and_namespaces_with_enclaves()
    own = node.get_name(), node.get_namespace()
    return next((str(enclave) for *name, enclave in nodes if tuple(name) == own), "/")
