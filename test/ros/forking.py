"""Starts a node in a process of its own, forked from one that has already imported its libraries.

Importing them is most of what a short test would cost.
"""

import os
import sys
from multiprocessing import forkserver, get_context

import pytest

from turret_guidance.ros import executables

MODULES = (
    "guidance.node", "simulation.plant_node", "simulation.player_node", "simulation.recorder_node",
)  # fmt: skip


def start_server():
    """Its nodes check the type of every field that they fill."""
    forkserver.set_forkserver_preload([__name__, *(f"turret_guidance.ros.{m}" for m in MODULES)])
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("ROS_PYTHON_CHECK_FIELDS", "1")
        patch.setenv("PYTHONPATH", os.pathsep.join(sys.path))
        forkserver.ensure_running()


def _run(arguments, log):
    descriptor = os.open(log, os.O_WRONLY | os.O_APPEND)
    for stream in (1, 2):
        os.dup2(descriptor, stream)
    sys.argv = arguments
    sys.exit(getattr(executables, arguments[0].removesuffix("_node"))())


class Forked:
    """What the tests use of `subprocess.Popen`."""

    def __init__(self, arguments, log):
        self._process = get_context("forkserver").Process(target=_run, args=(arguments, log))
        self._process.start()
        self.pid, self.kill = self._process.pid, self._process.kill
        self.terminate = self._process.terminate

    def poll(self):
        return self._process.exitcode

    returncode = property(poll)

    def wait(self, timeout=None):
        self._process.join(timeout)
        return self.poll()

    def send_signal(self, number):
        if self.poll() is None:
            os.kill(self.pid, number)
