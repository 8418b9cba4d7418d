"""Entry points. They take over the signals first, and import the heavy libraries after."""

import gc
import os
import signal
import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.util import find_spec

from turret_guidance.errors import InputError


class Stop:
    """True once the process has been asked to end. Asking again changes nothing."""

    def __init__(self) -> None:
        """Take over the signals: `ros2 launch` delivers Ctrl-C twice, which would cut clean-up."""
        self.requested = False
        names = ("SIGINT", "SIGTERM", "SIGHUP")
        numbers = [getattr(signal, name) for name in names if hasattr(signal, name)]
        self._before = {number: signal.signal(number, self._request) for number in numbers}

    def __bool__(self) -> bool:
        """Whether to end."""
        return self.requested

    def ignore(self) -> None:
        """For the last moments, when Python would put the default handlers back."""
        for number in self._before:
            signal.signal(number, signal.SIG_IGN)

    def release(self) -> None:
        """Give the signals back, unless the process is already ending."""
        for number, handler in self._before.items():
            signal.signal(number, signal.SIG_IGN if self.requested else handler)

    def _request(self, *_: object) -> None:
        self.requested = True


def missing_ros() -> str:
    """What is missing for the nodes to run, or nothing."""
    if find_spec("rclpy") is None:
        missing = "rclpy is not installed"
    elif find_spec("turret_guidance.msg") is None:
        missing = "this install was built without ROS, so it has no messages"
    else:
        return ""
    return (
        f"{missing}. ROS wheels exist only for Linux on x86_64; elsewhere, source ROS 2 and build "
        "with colcon. 'turret-guidance sim' runs the same loop without ROS"
    )


def _execute(name: str, module: str, arguments: Sequence[str]) -> int:
    stop = Stop()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # The matrices are tiny.
    try:
        if missing := missing_ros():
            raise InputError(missing)
        main = import_module(f"turret_guidance.ros.{module}").main
        gc.freeze()  # Else a full collection walks every module, and costs several ticks.
        with import_module("turret_guidance.ros.session").session(arguments) as own_arguments:
            return int(main(stop, own_arguments))
    except InputError as error:
        print(f"{name}: {error}", file=sys.stderr)
        return 2
    finally:
        stop.ignore()


def guidance() -> int:
    """The `guidance_node` executable."""
    return _execute("guidance_node", "guidance.node", sys.argv)


def plant() -> int:
    """The `plant_node` executable."""
    return _execute("plant_node", "simulation.plant_node", sys.argv)


def recorder() -> int:
    """The `recorder_node` executable."""
    return _execute("recorder_node", "simulation.recorder_node", sys.argv)


def player() -> int:
    """The `player_node` executable."""
    return _execute("player_node", "simulation.player_node", sys.argv)
