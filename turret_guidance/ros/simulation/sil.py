"""Software in the loop: the executables as child processes. Imports no ROS itself."""

import ctypes
import json
import signal
import subprocess
import sys
from contextlib import ExitStack, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from turret_guidance.ros.executables import Stop
from turret_guidance.ros.simulation.isolation import private_domain
from turret_guidance.scenario.files import dump_scenario
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sim.referee import Summary

GRACE = 8.0
"""Seconds that a child has to end by itself."""
PR_SET_PDEATHSIG = 1


def run_sil(scenario: Scenario, bag: Path | None, verbose: bool) -> tuple[Summary, str]:
    """Fly one engagement over DDS. Returns the result, and why it was cut short if it was."""
    stop = Stop()
    with ExitStack() as stack:
        stack.callback(stop.release)
        environment = stack.enter_context(private_domain())
        folder = Path(stack.enter_context(TemporaryDirectory()))
        (folder / "scenario.yaml").write_text(dump_scenario(scenario), encoding="utf-8")
        common = ["--ros-args", "--params-file", str(folder / "scenario.yaml")]
        common += ["--log-level", "info" if verbose else "warn", "--disable-external-lib-logs"]
        # In lock step the time comes with each step, and listening to /clock would only cost.
        common += ["-p", "use_sim_time:=true"] * bool(scenario.plant.real_time_factor)

        def start(*arguments: str, stdout: int = 2) -> subprocess.Popen[bytes]:
            child = subprocess.Popen(
                [sys.executable, "-m", "turret_guidance.ros", *arguments, *common],
                env=environment,
                cwd=folder,  # So that nothing in the user's folder shadows a module.
                stdin=subprocess.DEVNULL,
                stdout=stdout,
                start_new_session=True,  # Ctrl-C reaches only the parent, which ends them in order.
                preexec_fn=_end_with_parent if sys.platform == "linux" else None,
            )
            stack.callback(_end, child)
            return child

        others = {"the recorder": start("recorder_node", str(bag.absolute()))} if bag else {}
        others["the guidance node"] = start("guidance_node")
        plant = start("plant_node", "--json", *["--recorded"] * bool(bag), stdout=subprocess.PIPE)
        cut_short = _supervise(plant, others, stop)
        _end(plant)
        printed = plant.communicate()[0].splitlines()
    if bag and others["the recorder"].returncode == 2:
        raise SystemExit(2)  # It has said why, in one line.
    if not printed:
        return Summary(), cut_short or f"the plant node died (status {plant.returncode})"
    result = json.loads(printed[-1])
    reason = result.pop("cut_short")
    return Summary(**result), cut_short or reason


def _supervise(
    plant: subprocess.Popen[bytes], others: dict[str, subprocess.Popen[bytes]], stop: Stop
) -> str:
    while not stop:
        with suppress(subprocess.TimeoutExpired):
            plant.wait(0.05)
            return ""
        for name, child in others.items():
            if child.poll() is not None:
                return f"{name} died (status {child.returncode})"
    return "interrupted"


def _end(child: subprocess.Popen[bytes]) -> None:
    child.terminate()
    try:
        child.wait(GRACE)
    except subprocess.TimeoutExpired:
        child.kill()
        child.wait()


def _end_with_parent() -> None:
    ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGTERM)
