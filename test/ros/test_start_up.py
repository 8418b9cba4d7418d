"""DDS links each topic in its own time. Here the test decides which link comes last."""

import signal
import socket
import struct
import subprocess

import pytest
from nav_msgs.msg import Odometry
from std_msgs.msg import String

from test.ros.robot import stamp_of
from test.support import FIXTURES, NODE, ROVER
from turret_guidance.msg import GuidanceStatus, PlantStep
from turret_guidance.ros.simulation.isolation import private_domain
from turret_guidance.sim.sensors import EPOCH

SHORT = {"pursuer.x": -11, "pursuer.y": -2, "plant.target.delay": 0.12}
BUILTIN_ENDPOINT_SET = struct.pack("<HH", 0x58, 4)
"""The id and length of that parameter in an RTPS announcement."""
DISCOVERY_ENDPOINTS, TYPE_LOOKUP_ENDPOINTS = 0x003F, 0xF000


@pytest.fixture
def bystander(robot):
    robot.sources.clear()
    robot.listen("pursuer/state", Odometry)
    return robot


def sign_on_as_the_recorder(robot):
    """Subscribe as the recorder does, and give the plant time to start if it is going to."""
    robot.listen("plant/step", PlantStep)
    summary = robot.listen("plant/summary", String)
    robot.until(summary.get_publisher_count)
    robot.wait(1.0)


def test_the_plant_does_not_take_the_recorder_for_the_guidance_node(bystander):
    plant = bystander.start({"plant.patience": 2}, "plant_node", arguments=["--recorded"])
    bystander.listen("plant/step", PlantStep)
    bystander.listen("plant/summary", String)
    bystander.until(lambda: plant.poll() is not None)
    assert "the guidance node never came" in bystander.log
    assert not bystander.heard["pursuer/state"]


def test_no_state_is_sent_before_a_held_up_node_has_the_first_step(bystander):
    guidance = bystander.start()
    bystander.start(executable="plant_node", arguments=["--recorded"])
    bystander.until(lambda: bystander.node.count_subscribers("guidance/drive"))
    bystander.wait(0.3)
    guidance.send_signal(signal.SIGSTOP)
    sign_on_as_the_recorder(bystander)
    assert not bystander.heard["pursuer/state"]
    guidance.send_signal(signal.SIGCONT)
    assert stamp_of(bystander.status()) == EPOCH


def test_ticks_from_before_lock_step_stay_out_of_the_bag(bystander, cli, tmp_path):
    """The node gets its steps by way of the test, once it has ticked on a state by itself."""
    relay = bystander.node.create_publisher(PlantStep, "late/step", 10)

    def pass_on(step):
        if any(status.input_stamps[0] for status in bystander.heard["guidance/status"]):
            relay.publish(step)

    bystander.node.create_subscription(PlantStep, "plant/step", pass_on, 10)
    bystander.start(SHORT, scenario=ROVER, flags=["-r", "plant/step:=late/step"])
    recorder = bystander.start(SHORT, "recorder_node", ROVER, arguments=[tmp_path / "bag"])
    plant = bystander.start(SHORT, "plant_node", ROVER, arguments=["--recorded"])
    bystander.until(lambda: plant.poll() is not None)
    recorder.terminate()
    assert (plant.returncode, recorder.wait(30)) == (0, 0), bystander.log
    replayed = cli("replay", tmp_path / "bag", "--json").json
    assert replayed["warnings"] == []
    assert (replayed["max_accel_difference"], replayed["max_torque_difference"]) == (0, 0)


def test_the_player_waits_until_it_hears_the_guidance_node(bystander):
    status = bystander.node.create_publisher(GuidanceStatus, "guidance/status", 10)
    bystander.start(executable="player_node", arguments=[FIXTURES / "release_0.1" / "bag"])
    bystander.until(lambda: bystander.node.count_publishers("pursuer/state"))
    bystander.wait(1.0)
    assert not bystander.heard["pursuer/state"]
    status.publish(GuidanceStatus())
    assert bystander.next("pursuer/state")


def test_no_link_of_a_simulation_depends_on_type_lookup():
    """A lookup that fails is never tried again. This reads what the node announces on the wire."""
    command = [*NODE, "guidance_node"]
    with private_domain() as environment, socket.socket(type=socket.SOCK_DGRAM) as second_peer:
        second_peer.bind(("127.0.0.1", 7412 + 250 * int(environment["ROS_DOMAIN_ID"])))
        second_peer.settimeout(60)
        with subprocess.Popen(command, env=environment) as node:
            try:
                announcement = second_peer.recv(65536)
            finally:
                node.kill()
    (endpoints,) = struct.unpack_from("<I", announcement.rpartition(BUILTIN_ENDPOINT_SET)[2])
    assert endpoints & (DISCOVERY_ENDPOINTS | TYPE_LOOKUP_ENDPOINTS) == DISCOVERY_ENDPOINTS
