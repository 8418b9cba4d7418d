"""Entry points. They take over the signals first, and import the heavy libraries after."""

import gc
import os
import signal
import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.metadata import PackageNotFoundError, version
from importlib.util import find_spec

from turret_guidance.errors import InputError
from turret_guidance.libraries import import_advice

JAZZY, KILTED = 7, 9
"""The major versions of their rclpy."""
OLDER_DISTROS = ("dashing", "eloquent", "foxy", "galactic", "humble", "iron")
ROS_PACKAGES = ("_msgs", "_srvs", "_interfaces", "tf2_ros", "tf2_py")
"""How the names end of those that rosdep installs, and pip does not."""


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


def rclpy_major() -> int | None:
    """The first number of rclpy's version, if the install records it."""
    try:
        return int(version("rclpy").split(".")[0])
    except (PackageNotFoundError, ValueError):
        return None


def missing_library(error: ImportError) -> str:
    """One line for a failed import."""
    name = error.name or ""
    if name.startswith("rclpy."):
        return f"this rclpy has no {name}; the nodes need ROS 2 Jazzy or later"
    if name.startswith(("turret_guidance.msg", "turret_guidance.action")):
        return f"{name} is out of date; build and install the package again"
    if (package := name.partition(".")[0]).endswith(ROS_PACKAGES):
        return f"the ROS package {package} is not installed; docs/testing.md says how to get it"
    return import_advice(error)


def missing_ros() -> str:
    """What is missing for the nodes to run, or nothing."""
    distro, major = os.environ.get("ROS_DISTRO", ""), rclpy_major()
    if distro in OLDER_DISTROS or (major is not None and major < JAZZY):
        found = f"ROS_DISTRO is {distro}" if distro in OLDER_DISTROS else f"this rclpy is {major}.x"
        return f"{found}, but the nodes need ROS 2 Jazzy or later"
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
    except ImportError as error:
        print(f"{name}: {missing_library(error)}", file=sys.stderr)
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
