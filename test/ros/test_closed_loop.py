import json
import os
import re
import shutil
import signal
import subprocess
import time
from contextlib import closing
from dataclasses import asdict
from math import ceil
from xml.etree import ElementTree

import pytest
from nav_msgs.msg import Odometry
from rosbags.highlevel import AnyReader
from rosgraph_msgs.msg import Clock

from test.reports.test_replay import MESS
from test.ros.robot import stamp_of
from test.support import COMMAND, NODE, ROOT, ROVER, SECOND, eventually, sets
from turret_guidance import load_scenario, simulate
from turret_guidance.bags.reader import Bag
from turret_guidance.bags.sim_recorder import SimRecorder
from turret_guidance.bags.writer import BagWriter
from turret_guidance.msg import GuidanceCommand, GuidanceStatus, PlantStep
from turret_guidance.ros.simulation.isolation import private_domain
from turret_guidance.scenario.files import dump_scenario
from turret_guidance.sim.sensors import EPOCH

psutil = pytest.importorskip("psutil")
PACED = {"plant.real_time_factor": 1.0, "use_sim_time": True, "rate": 20}


def sil(*arguments, **options):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([*COMMAND, "sil", *map(str, arguments)], **pipes, **options)


def alive(processes):
    return [each for each in processes if each.is_running() and each.status() != "zombie"]


def under_way(*arguments):
    """A paced run and its nodes, once the vehicle is guided."""
    run = sil("--set=plant.real_time_factor=1", "--verbose", *arguments, start_new_session=True)
    assert any("approaching" in line for line in run.stderr)
    return run, psutil.Process(run.pid).children(recursive=True)


def replays_exactly(cli, bag):
    replayed = cli("replay", bag, "--json").json
    return (replayed["max_accel_difference"], replayed["max_torque_difference"]) == (0, 0)


def test_sil_gives_exactly_what_sim_gives_indoors_while_another_run_misses(cli, tmp_path):
    values = {"plant.hold": 0.5, "target.message": "navsat", "plant.pursuer.noise": 0.01}
    indoors = ["follow_indoors", *sets(values | {"sensor.range": 9})]
    missing = ["paper", "--set=deadline=0.5"]
    runs = sil(*indoors, "--json", "--out", tmp_path), sil(*missing, "--json")
    for status, (flags, run) in enumerate(zip((indoors, missing), runs, strict=True)):
        out, err = run.communicate(timeout=120)
        assert (run.returncode, "Traceback" in err) == (status, False), err
        assert json.loads(out) == cli("sim", *flags, "--json").json
    assert replays_exactly(cli, tmp_path / "bag")
    assert (tmp_path / "report.html").exists()
    with AnyReader([tmp_path / "bag"]) as reader:
        decoded = {
            c.topic for c, _, data in reader.messages() if reader.deserialize(data, c.msgtype)
        }
    assert decoded >= {"/clock", "/cmd_vel", "/turret/effort", "/guidance/plan", "/scan", "/map"}
    assert decoded >= {"/keep_out", "/pursuer/fix", "/guidance/inputs", "/guidance/parameters"}


class Loop:
    """The three nodes of `sil`, without its start-up and its pictures."""

    def __init__(self, nodes, folder, source, values):
        self.scenario, self.bag, self._nodes = load_scenario(source, values), folder / "bag", nodes
        (file := folder / "scenario.yaml").write_text(dump_scenario(self.scenario))
        clock = {"use_sim_time": bool(self.scenario.plant.real_time_factor)}
        self.recorder = nodes.start(clock, "recorder_node", file, arguments=[self.bag])
        nodes.start(clock, "guidance_node", file)
        self._plant = nodes.start(clock, "plant_node", file, arguments=["--recorded", "--json"])

    def summary(self):
        assert self._plant.wait(120) == 0, self._nodes.log
        self.recorder.terminate()
        assert (self.recorder.wait(30), "Traceback" in self._nodes.log) == (0, False)
        return json.loads(re.search(r'{"captured".*}', self._nodes.log)[0])

    def ends_as_sim_does(self):
        expected = asdict(simulate(self.scenario).summary) | {"cut_short": ""}
        assert self.summary() == json.loads(json.dumps(expected))
        return True


NEAR = {"pursuer.x": -11, "pursuer.y": -2}
ROUND = {"places.x": [-18, -13], "places.y": [-22, -17], "places.z": [1, 0], "pursuer.z": 3}
TILT = {"tilt.joint": "nod", "tilt.max_rate": 1, "sensor.half_height": 0.3}
REAL = {"pursuer.fastest": 3, "pursuer.max_surge": 1, "plant.mount.friction": 0.01}
WINDY = {"rate": 10, "plant.wind.speed": 0.3, "plant.publish_actuators": True}


def test_so_do_speed_tilt_and_places(cli, nodes, tmp_path):
    loop = Loop(nodes, tmp_path, "rover", TILT | REAL | ROUND | WINDY)
    assert loop.ends_as_sim_does()
    assert replays_exactly(cli, loop.bag)
    with closing(Bag(loop.bag)) as bag:
        recorded = {name.removeprefix(f"/{nodes.name}/") for name in bag.topics}
    assert recorded >= {"guidance/view", "guidance/drive", "turret/tilt_rate"}


def test_so_do_bad_sensors_and_a_starved_recorder_loses_nothing(cli, nodes, tmp_path):
    loop = Loop(nodes, tmp_path, "rover", MESS | {"pursuer.x": -20, "pursuer.y": -6})
    file, own = loop.bag / "bag_0.mcap", f"/{nodes.name}"
    eventually(lambda: file.exists() and file.stat().st_size > 60_000)
    loop.recorder.send_signal(signal.SIGSTOP)
    time.sleep(1.5)  # Long enough for the plant to ask again.
    assert "captured" not in nodes.log
    loop.recorder.send_signal(signal.SIGCONT)
    assert loop.ends_as_sim_does()
    assert replays_exactly(cli, loop.bag)
    with closing(Bag(loop.bag)) as bag:
        counts = {bag.topics[name].messages for name in ("/clock", f"{own}/pursuer/state")}
        commands = {stamp_of(m) for *_, m in bag.messages({f"{own}/guidance/command": "command"})}
    ticks = ceil(20 * loop.summary()["time"]) + 1
    assert counts == {ticks}
    assert commands >= {EPOCH + tick * SECOND // 20 for tick in range(ticks)}


def test_a_paced_run_replays_exactly_too(cli, nodes, tmp_path):
    loop = Loop(nodes, tmp_path, "rover", MESS | NEAR | {"plant.real_time_factor": 1})
    assert loop.summary()["captured"]
    assert replays_exactly(cli, loop.bag)


def test_the_player_feeds_a_node_its_states_map_and_scans(cli, robot, tmp_path):
    robot.sources.clear()
    scenario = ROOT / "config" / "follow_indoors.yaml"
    indoors = load_scenario(scenario, {"plant.hold": 3})
    with BagWriter(tmp_path / "bag") as bag:
        simulate(indoors, observer=SimRecorder(bag, indoors))
    robot.start({"use_sim_time": True}, scenario=scenario)
    robot.status(GuidanceStatus.WAITING, "/clock")  # The bag is over sooner than DDS may link.
    player = robot.start({}, "player_node", scenario, arguments=[tmp_path / "bag", "--speed=4"])
    assert robot.status(GuidanceStatus.HOLDING)
    assert (player.wait(30), "Traceback" in robot.log) == (0, False)


def test_the_plant_flies_the_command_alone_of_another_guidance_node(robot):
    robot.sources.clear()
    robot.listen("pursuer/state", Odometry)
    commands = robot.node.create_publisher(GuidanceCommand, "guidance/command", 10)

    def answer(step):
        commands.publish(GuidanceCommand(header=step.header, lateral_acceleration=8.0))

    robot.node.create_subscription(PlantStep, "plant/step", answer, 10)
    plant = robot.start({"rate": 10, "deadline": 1}, "plant_node")
    robot.until(lambda: plant.poll() is not None)
    assert "not captured after 1.0" in robot.log
    assert robot.heard["pursuer/state"][-1].twist.twist.angular.z == pytest.approx(8 / 400)


def test_a_node_on_live_inputs_ignores_a_plant_until_they_have_gone(robot):
    robot.listen("cmd_vel")
    robot.start()
    engagement = robot.status().engagement
    plant = robot.start({"pursuer.speed": 900, "rate": 10, "deadline": 1}, "plant_node")
    robot.until(lambda: "ignored plant/step" in robot.log)
    robot.wait(1.2)
    assert robot.guides()
    assert robot.status().engagement == engagement
    assert max(message.twist.linear.x for message in robot.heard["cmd_vel"]) < 401
    assert "dropped" not in robot.log
    robot.sources.clear()
    robot.until(lambda: plant.poll() is not None)
    assert "not captured after 1.0" in robot.log


def test_it_stays_on_loopback_and_ctrl_c_twice_ends_all_cleanly(cli, tmp_path):
    run, children = under_way("--out", tmp_path)
    addresses = {
        c.laddr.ip
        for child in children
        for c in child.net_connections("udp")
        if 7400 <= c.laddr.port < 32768
    }
    assert (len(children), addresses) == (3, {"127.0.0.1"})
    for _ in range(2):
        os.killpg(run.pid, signal.SIGINT)
    out, err = run.communicate(timeout=60)
    assert ("interrupted" in out, "Traceback" in err, alive(children)) == (True, False, [])
    assert cli("replay", tmp_path, "--json").json["warnings"] == []


def test_after_kill_9_nothing_is_orphaned():
    run, children = under_way()
    run.kill()
    eventually(lambda: not alive(children))
    assert "Traceback" not in run.communicate()[1]


def test_a_killed_recorder_loses_at_most_the_last_second(cli, robot, tmp_path):
    robot.sources.clear()
    robot.listen("/clock", Clock)
    recorder = robot.start({}, "recorder_node", arguments=[tmp_path / "bag"])
    eventually((tmp_path / "bag" / "metadata.yaml").exists)
    robot.start(PACED)
    robot.start(PACED, "plant_node", arguments=["--recorded"])
    now = robot.next("/clock", lambda message: message.clock.sec >= 3).clock
    recorder.kill()
    recorder.wait()
    assert "truncated" in cli("replay", tmp_path / "bag").err
    with closing(Bag(tmp_path / "bag")) as bag:
        *_, (_, last_logged, _) = bag.messages({"/clock": "clock"})
    assert last_logged >= (now.sec - 1) * SECOND


def test_a_dead_guidance_node_is_reported():
    run, children = under_way()
    next(child for child in children if "guidance_node" in child.cmdline()).kill()
    assert "the guidance node died" in run.communicate(timeout=60)[0]
    assert (run.returncode, alive(children)) == (1, [])


def test_a_full_disk_is_a_clear_error(tmp_path):
    if subprocess.run(
        ["unshare", "-m", "mount", "-t", "tmpfs", "none", tmp_path], capture_output=True
    ).returncode:
        pytest.skip("no right to mount a small disk")
    script = 'mount -t tmpfs -o size=100k none "$0" && exec "$@" sil --out "$0"'
    done = subprocess.run(
        ["unshare", "-m", "sh", "-c", script, tmp_path, *COMMAND], capture_output=True, text=True
    )
    assert (done.returncode, "No space left" in done.stderr, "Traceback" in done.stderr) == (
        2,
        True,
        False,
    )


def test_the_plant_says_when_guidance_never_comes(nodes):
    assert nodes.start({"plant.patience": 0.2}, "plant_node").wait(30) == 1
    assert "not captured after 0.000 s: the guidance node never came" in nodes.log


@pytest.mark.parametrize("values", [PACED, {"rate": 30}, PACED | {"use_sim_time": False}])
def test_guidance_can_be_killed_and_restarted(robot, values):
    robot.sources.clear()
    robot.listen("pursuer/state", Odometry)
    guidance, plant = robot.start(values), robot.start(values | {"target.x": 4500}, "plant_node")
    robot.next("pursuer/state", lambda message: message.twist.twist.angular.z)
    guidance.kill()
    if "use_sim_time" in values:
        robot.next("pursuer/state", lambda message: not message.twist.twist.angular.z)
        assert robot.until(lambda: "guidance node is silent" in robot.log)
    robot.start(values)
    robot.status()
    if "use_sim_time" in values:
        assert robot.next("pursuer/state", lambda message: message.twist.twist.angular.z)
    else:
        assert plant.wait(90) == 0


@pytest.mark.parametrize("values", [PACED, {"rate": 20}])
def test_the_plant_can_be_killed_and_restarted(cli, robot, values):
    robot.sources.clear()
    robot.start(values)
    plant = robot.start(values | {"target.x": 5e5, "deadline": 1e3}, "plant_node")
    # Past the first tick, or the node's zeros would have the stamp of the next run's first answer.
    robot.next("guidance/status", lambda status: status.range and stamp_of(status) > EPOCH)
    plant.kill()
    robot.status(0, "silent")
    assert robot.last("guidance/command", lambda c: (c.lateral_acceleration, c.torque) == (0, 0))
    assert (
        robot.start(
            {"rate": values["rate"], "use_sim_time": True, "target.x": 3500}, "plant_node"
        ).wait(90)
        == 0
    )
    assert (
        cli("sim", f"--set=rate={values['rate']}", "--set=target.x=3500").out.splitlines()[0]
        in robot.log
    )


def test_private_domains_differ():
    with private_domain() as one, private_domain() as other:
        assert one["ROS_DOMAIN_ID"] != other["ROS_DOMAIN_ID"]


def test_both_profiles_confine_dds_alike():
    profiles = [
        ElementTree.parse(ROOT / "config" / name).getroot()
        for name in ("loopback.xml", "loopback_kilted.xml")
    ]
    common, newer = ([ElementTree.tostring(part).split() for part in each] for each in profiles)
    assert newer[:-1] == common


@pytest.fixture
def two_hosts():
    """Two network namespaces that reach each other, and nothing else."""
    names = [f"turret_{os.getpid()}_{side}" for side in "ab"]

    def ip(*words, check=True):
        return subprocess.run(["ip", *words], check=check, capture_output=True, text=True)

    if not shutil.which("ip") or ip("netns", "add", names[0], check=False).returncode:
        pytest.skip("no right to make network namespaces")
    try:
        ip("netns", "add", names[1])
        ip(
            "-n",
            names[0],
            "link",
            "add",
            "wire",
            "type",
            "veth",
            "peer",
            "name",
            "wire",
            "netns",
            names[1],
        )
        for number, name in enumerate(names, 1):
            ip("-n", name, "address", "add", f"192.0.2.{number}/24", "dev", "wire")
            ip("-n", name, "link", "set", "lo", "up")
            ip("-n", name, "link", "set", "wire", "up")
        for name in names:  # DDS uses only the interfaces that are running when it starts.
            eventually(
                lambda name=name: "state UP" in ip("-n", name, "link", "show", "wire").stdout
            )
        yield (
            names,
            lambda: json.loads(ip("-n", names[0], "-s", "-j", "link", "show", "wire").stdout)[0][
                "stats64"
            ],
        )
    finally:
        for name in names:
            ip("netns", "delete", name, check=False)


def test_capture_across_a_network(two_hosts):
    (first, second), counters = two_hosts
    environment = {k: v for k, v in os.environ.items() if not k.startswith(("FAST", "ROS_"))}
    environment["FASTDDS_BUILTIN_TRANSPORTS"] = "UDPv4"  # Shared memory would bypass the wire.

    def node(host, executable):
        command = ["ip", "netns", "exec", host, *NODE, executable]
        command += [
            "--ros-args",
            "--params-file",
            ROVER,
            "-p",
            "pursuer.y:=0",
            "-p",
            "pursuer.x:=-14",
        ]
        return subprocess.Popen(command, env=environment)

    with node(first, "guidance_node") as guidance, node(second, "plant_node") as plant:
        try:
            assert plant.wait(90) == 0
        finally:
            guidance.kill()
            plant.kill()
    assert counters()["rx"]["packets"] > 200
