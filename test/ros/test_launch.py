"""The launch files, under the real `ros2 launch`."""

import os
import signal
import subprocess
import sys
from importlib.util import find_spec

import pytest

from test.ros.robot import TARGET, needs_tf2, tf
from test.support import FIXTURES, eventually
from turret_guidance import load_scenario
from turret_guidance.scenario.files import dump_scenario

psutil = pytest.importorskip("psutil")
pytestmark = pytest.mark.skipif(
    not (find_spec("launch_ros") and find_spec("ros2launch")),
    reason="launch_ros and ros2launch are not installed",
)


@pytest.fixture
def launch(ros, tmp_path):
    started = []

    def start(file, environment=None, **arguments):
        command = [sys.executable, "-c", "from ros2cli.cli import main; exit(main())", "launch"]
        command += [
            "turret_guidance",
            f"{file}.launch.py",
            *(f"{k}:={v}" for k, v in arguments.items()),
        ]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
        started.append(
            subprocess.Popen(
                command, cwd=tmp_path, env=environment, start_new_session=True, **pipes
            )
        )
        return started[-1]

    yield start
    for process in started:
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()
        process.stdout.close()


def test_sil_runs_to_capture_and_records(launch, cli, tmp_path):
    out = launch("sil", scenario="rover", namespace="one", record="bag").communicate(timeout=120)[0]
    assert cli("sim", "rover").out.splitlines()[0] in out
    assert "Traceback" not in out
    assert cli("replay", tmp_path / "bag", "--json").json["max_accel_difference"] == 0
    assert "never overwritten" in launch("sil", record="bag").communicate(timeout=60)[0]


def test_sil_stays_on_this_host_and_survives_ctrl_c_twice(launch, robot):
    robot.sources.clear()
    plain = {k: v for k, v in os.environ.items() if not k.startswith(("FAST", "ROS_AUTO"))}
    # Were the launch file to fail at this, the discovery range still keeps the traffic here.
    process = launch(
        "sil",
        plain | {"ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST"},
        namespace=robot.name,
        real_time_factor=0.5,
    )
    robot.status()
    children = psutil.Process(process.pid).children(recursive=True)
    bound = {
        c.laddr.ip
        for child in children
        for c in child.net_connections("udp")
        if 7400 <= c.laddr.port < 32768
    }
    assert bound == {"127.0.0.1"}
    for _ in range(2):
        os.killpg(process.pid, signal.SIGINT)
    assert "Traceback" not in process.communicate(timeout=60)[0]
    assert eventually(lambda: not any(child.is_running() for child in children))


@pytest.mark.parametrize("live", [False, True])
def test_sil_keeps_the_drive_topics_from_a_robot_unless_told_otherwise(launch, robot, live):
    robot.sources.clear()
    robot.listen("cmd_vel")
    robot.listen("sim/cmd_vel")
    arguments = {"live_topics": "true"} if live else {}
    launch("sil", namespace=robot.name, real_time_factor=0.5, **arguments)
    used, unused = ("", "sim/") if live else ("sim/", "")
    robot.next(f"{used}cmd_vel", lambda message: message.twist.linear.x > 399)
    for topic in ("cmd_vel", "turret/effort", "turret/rate", "turret/tilt_rate", "plant/step"):
        robot.until(lambda topic=topic: robot.node.count_publishers(used + topic))
        assert not robot.node.count_publishers(unused + topic)


def test_guidance_alone(launch, robot):
    process = launch("guidance", scenario="paper", namespace=robot.name)
    assert robot.guides()
    os.killpg(process.pid, signal.SIGINT)
    assert robot.status(0, "shut down")


@needs_tf2
@pytest.mark.parametrize("topic", ["/tf", "tf"])
def test_guidance_hears_tf_on_the_global_topic_or_in_its_namespace(launch, robot, topic):
    robot.sources[topic] = lambda now: tf(now, "map", "beacon", 4000)
    robot.sources["target/state"] = robot.moving(TARGET._replace(x=1000), "beacon")
    launch("guidance", scenario="paper", namespace=robot.name)
    assert robot.guides()


def test_sil_among_walls_and_within_a_fence_ends_as_sim_does(launch, cli, tmp_path):
    values = {"places": {"x": [7.0], "y": [2.0]}, "fence": {"x": [0, 30, 0], "y": [0, 0, 20]}}
    scenario = load_scenario("inspect_indoors", values | {"plant.hold": 1})
    (path := tmp_path / "short.yaml").write_text(dump_scenario(scenario))
    out = launch("sil", scenario=path).communicate(timeout=120)[0]
    assert cli("sim", path).out.splitlines()[0] in out
    assert "Traceback" not in out


def test_replay_drives_a_live_node_and_keeps_the_recorded_commands_off(launch, robot, tmp_path):
    robot.sources.clear()
    robot.listen("sim/cmd_vel")
    (scenario := tmp_path / "gentle.yaml").write_text("law: lq\nrate: 10\npursuer.max_accel: 5\n")
    process = launch(
        "replay",
        bag=FIXTURES / "release_0.1" / "bag",
        scenario=scenario,
        namespace=robot.name,
        speed=3,
    )
    robot.until(lambda: process.poll() is not None, 60)
    assert (bool(robot.heard["sim/cmd_vel"]), robot.heard["turret/effort"]) == (True, [])
    assert "played 80 ticks" in process.communicate()[0]
    assert min(c.lateral_acceleration for c in robot.heard["guidance/command"]) == -5
    assert max(c.header.stamp.sec for c in robot.heard["guidance/command"]) == 8
