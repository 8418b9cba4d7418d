"""The package does its main job after each kind of install, outside the checkout.

`make test` has compiled the messages, and its TURRET_GUIDANCE_BUILD_CACHE gives them to any build
from the same sources.
"""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from test.support import ROOT
from turret_guidance.ros.executables import missing_ros

UV = Path(sys.executable).with_name("uv")
pytestmark = [
    pytest.mark.install,
    pytest.mark.skipif(not UV.exists() or not (ROOT / ".git").exists(), reason="run by make test"),
]
LEAKS = ("_ROS_WHEELS", "LD_LIBRARY_PATH", "PYTHONPATH", "VIRTUAL_ENV", "AMENT_", "UV_COMPILE")


class Machine:
    """An empty virtual environment, and a place for a copy of the working tree."""

    def __init__(self, folder):
        self.folder, self.bin = folder, folder / "venv" / "bin"
        self.source = folder / "src" / "turret_guidance"
        self.run(f"{UV} venv -q --python {sys.executable} venv")

    def copy_source(self):
        listed = subprocess.check_output(
            ["git", "ls-files", "-co", "--exclude-standard"], cwd=ROOT, text=True
        )
        for name in listed.splitlines():
            if (ROOT / name).exists():
                (self.source / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copy(ROOT / name, self.source / name)
        return self.source

    def run(self, script, status=0):
        environment = {k: v for k, v in os.environ.items() if not k.startswith(LEAKS)}
        environment |= {
            "PATH": f"{self.bin}:{os.environ['PATH']}",
            "VIRTUAL_ENV": str(self.bin.parent),
        }
        environment.pop("PYTHONDONTWRITEBYTECODE", None)
        done = subprocess.run(
            ["bash", "-ec", script],
            cwd=self.folder,
            env=environment,
            capture_output=True,
            text=True,
        )
        assert done.returncode == status, done.stdout + done.stderr
        return done

    def install(self, what):
        self.run(f"{UV} pip install -q {what}")

    def assert_captures(self, command):
        shutil.rmtree(self.source)
        result = json.loads(self.run(f"{command} --set rate=20 --json").stdout)
        assert (result["captured"], round(result["time"], 2)) == (True, 7.88)

    def uninstall(self):
        assert os.access(self.bin.parent / "lib" / "turret_guidance" / "guidance_node", os.X_OK)
        self.run(f"{UV} pip uninstall -q turret_guidance")
        self.run("python -c 'import turret_guidance'", status=1)


@pytest.fixture
def machine(tmp_path):
    made = Machine(tmp_path)
    yield made
    shutil.rmtree(made.bin.parent)


def test_without_ros_and_then_a_wheel_a_git_url_and_colcon(machine):
    """They take turns in one environment, as filling it takes longer than any of them."""
    all_that_needs_no_ros_works_without_it(machine)
    if missing_ros():
        pytest.skip("no ROS wheels for this platform")

    wheel_from_the_sdist(machine)
    machine.assert_captures("turret-guidance sil")
    machine.run("turret-guidance sim follow_indoors --set plant.hold=0.1")  # It has its maps.
    machine.uninstall()

    install_build_tools(machine)
    pip_from_a_git_url(machine)
    machine.assert_captures("turret-guidance sil")
    machine.uninstall()

    machine.copy_source()
    machine.run("colcon build --base-paths src; rm -r build")
    machine.assert_captures(
        ". install/setup.bash; install/turret_guidance/lib/turret_guidance/turret-guidance sil"
    )


def wheel_from_the_sdist(machine):
    machine.run(f"{UV} build -q {machine.copy_source()} -o dist")
    machine.install("dist/*.whl")


def pip_from_a_git_url(machine):
    identity, source = "-c user.name=test -c user.email=test@example.org", machine.copy_source()
    machine.run(f"cd {source}; git init -q; git add -A; git {identity} commit -qm test")
    machine.run(f"pip install -q --no-compile --no-build-isolation git+file://{source}")


def install_build_tools(machine):
    build = (ROOT / "pyproject.toml").read_text().partition("requires = [")[2].partition("]")[0]
    tools = " ".join(build.replace('",', '"').split())
    plugins = (f"colcon-{name}" for name in ("ros", "bash", "recursive-crawl", "library-path"))
    machine.install(" ".join(["pip", tools, *plugins]))


def all_that_needs_no_ros_works_without_it(machine):
    machine.install("setuptools")
    machine.install(f"--no-build-isolation {machine.copy_source()}")
    assert "rclpy is not installed" in machine.run("turret-guidance sil", status=2).stderr
    machine.assert_captures("turret-guidance sim --out out")
    assert (machine.folder / "out" / "report.html").exists()
    assert "match the recorded" in machine.run("turret-guidance replay out/bag").stdout
    machine.run(f"{UV} pip uninstall -q turret_guidance")
