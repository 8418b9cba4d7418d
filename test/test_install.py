"""The package does its main job after each kind of install, outside the checkout."""

import json
import os
import shlex
import shutil
import subprocess
import sys
from importlib.metadata import requires
from pathlib import Path

import pytest

from test.support import ROOT
from turret_guidance.ros.executables import missing_ros

UV = Path(sys.executable).with_name("uv")
pytestmark = [
    pytest.mark.install,
    pytest.mark.skipif(not UV.exists() or not (ROOT / ".git").exists(), reason="run by make test"),
]
needs_wheels = pytest.mark.skipif(bool(missing_ros()), reason="no ROS wheels for this platform")
LEAKS = ("_ROS_WHEELS", "LD_LIBRARY_PATH", "PYTHONPATH", "VIRTUAL_ENV", "AMENT_", "UV_COMPILE")


def dependencies():
    return shlex.join(each for each in requires("turret_guidance") if "extra ==" not in each)


class Machine:
    """An empty virtual environment, and a repository of the working tree beside it."""

    def __init__(self, folder):
        self.folder, self.source, self.bin = (
            folder,
            folder / "src" / "turret_guidance",
            folder / "venv" / "bin",
        )
        listed = subprocess.check_output(
            ["git", "ls-files", "-co", "--exclude-standard"], cwd=ROOT, text=True
        )
        for name in listed.splitlines():
            if (ROOT / name).exists():
                (self.source / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copy(ROOT / name, self.source / name)
        self.run(f"{UV} venv -q --python {sys.executable} venv")

    def run(self, script, status=0):
        environment = {k: v for k, v in os.environ.items() if not k.startswith(LEAKS)}
        environment |= {
            "PATH": f"{self.bin}:{os.environ['PATH']}",
            "VIRTUAL_ENV": str(self.bin.parent),
            "CMAKE_BUILD_TYPE": "None",  # Unoptimised messages compile sooner.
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
        result = json.loads(self.run(f"{command} --set rate=20 --out out --json").stdout)
        assert (result["captured"], round(result["time"], 2)) == (True, 7.88)
        assert (self.folder / "out" / "report.html").exists()


@pytest.fixture
def machine(tmp_path):
    made = Machine(tmp_path)
    yield made
    shutil.rmtree(made.bin.parent)


@needs_wheels
def test_a_wheel_built_from_the_sdist(machine):
    machine.run(f"{UV} build -q {machine.source} -o dist")
    machine.install("dist/*.whl")
    machine.assert_captures("turret-guidance sil")
    assert os.access(machine.bin.parent / "lib" / "turret_guidance" / "guidance_node", os.X_OK)


@needs_wheels
def test_pip_from_a_git_url(machine):
    identity = "-c user.name=test -c user.email=test@example.org"
    machine.run(f"cd {machine.source}; git init -q; git add -A; git {identity} commit -qm test")
    machine.install(f"pip {dependencies()}")  # From uv's cache, for speed.
    machine.run(f"pip install -q git+file://{machine.source}")
    machine.assert_captures("turret-guidance sil")


@needs_wheels
def test_colcon_build(machine):
    build = (ROOT / "pyproject.toml").read_text().partition("requires = [")[2].partition("]")[0]
    tools = " ".join(build.replace('",', '"').split())
    plugins = " ".join(
        f"colcon-{name}" for name in ("ros", "bash", "recursive-crawl", "library-path")
    )
    machine.install(f"{tools} {plugins} {dependencies()}")
    machine.run("colcon build --base-paths src; rm -r build")
    machine.assert_captures(
        ". install/setup.bash; install/turret_guidance/lib/turret_guidance/turret-guidance sil"
    )


def test_without_ros_all_that_needs_none_still_works(machine):
    machine.install("setuptools")
    machine.install(f"--no-build-isolation {machine.source}")
    assert "rclpy is not installed" in machine.run("turret-guidance sil", status=2).stderr
    machine.assert_captures("turret-guidance sim")
    assert "match the recorded" in machine.run("turret-guidance replay out/bag").stdout
