"""Starts a node in a process of its own, forked from one that has already imported its libraries.

Importing them is most of what a short test would cost.
"""

import os
import subprocess
import sys
from multiprocessing import forkserver, get_context

import pytest

from test.support import NODE, ROOT
from turret_guidance.ros import executables

NODES = (
    "guidance.node", "simulation.plant_node", "simulation.player_node", "simulation.recorder_node",
)  # fmt: skip
MESSAGES = "nav_msgs.msg", "sensor_msgs.msg", "turret_guidance.msg"


def start_server():
    """Its nodes check the type of every field that they fill."""
    nodes = [f"turret_guidance.ros.{name}" for name in NODES]
    forkserver.set_forkserver_preload([__name__, *nodes, *MESSAGES])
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


class Nodes:
    """The package's nodes, in one namespace and with one log."""

    def __init__(self, name, folder):
        self.name, self._folder, self._processes = name, folder, []

    def start(
        self,
        values=None,
        executable="guidance_node",
        scenario=ROOT / "config" / "paper.yaml",
        flags=(),
        arguments=(),
        afresh=False,
    ):
        """`afresh` is for a test of what the node imports, or of its environment."""
        flags = [
            *flags,
            *(part for key, value in (values or {}).items() for part in ("-p", f"{key}:={value}")),
        ]
        flags += ["-r", f"__ns:=/{self.name}", "--disable-external-lib-logs"]
        command = [executable, *arguments, "--ros-args", "--params-file", scenario, *flags]
        with (self._folder / f"{self.name}.log").open("a") as log:
            if afresh:
                process = subprocess.Popen([*NODE, *command], stdout=log, stderr=log)
            else:
                process = Forked(list(map(str, command)), log.name)
        self._processes.append(process)
        return process

    @property
    def log(self):
        return (self._folder / f"{self.name}.log").read_text()

    def close(self):
        for process in self._processes:
            process.kill()
            process.wait()
