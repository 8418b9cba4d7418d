import time
from cmath import rect
from itertools import pairwise
from math import cos, nan, pi, remainder, sin, tan

import pytest
from geometry_msgs.msg import PointStamped, PoseStamped, Quaternion, Vector3
from rclpy.time import Time
from sensor_msgs.msg import JointState
from transforms3d.euler import euler2mat, euler2quat

from test.ros.robot import PURSUER, TARGET, Rover, facing, law, needs_tf2, odometry, stamp_of, tf
from test.support import SECOND
from turret_guidance import Body
from turret_guidance.msg import GuidanceDrive, GuidanceStatus

WAITING = GuidanceStatus.WAITING
EXACTLY = 1e-6


def test_the_reference_of_these_tests_gives_the_papers_first_commands():
    assert law(PURSUER, TARGET, pi / 4, 0.0) == pytest.approx((-12.434027, -0.002062167), EXACTLY)


def test_best_effort_inputs_on_the_wall_clock_at_the_set_rate(make_robot):
    robot = make_robot(best_effort=True)
    robot.start({"rate": 20})
    assert robot.guides()
    robot.until(lambda: len(robot.heard["guidance/command"]) >= 15)
    stamps = [
        Time.from_msg(c.header.stamp).nanoseconds for c in robot.heard["guidance/command"][-15:]
    ]
    assert sorted(b - a for a, b in pairwise(stamps))[7] == pytest.approx(SECOND / 20, rel=0.2)


def test_topics_of_different_ages_on_sim_time_give_the_exact_law(robot):
    robot.use_sim_time()
    source = robot.moving(TARGET)
    robot.sources["target/state"] = lambda now: (source(now - SECOND // 5), now - SECOND // 5)
    robot.start()
    assert robot.follows_the_law(EXACTLY)


def test_a_rolled_and_sliding_vehicle_at_utm_coordinates(robot):
    """It travels as the paper's does, and its sensor looks the same way, but its nose does not."""
    robot.use_sim_time()
    angles, pursuer = (0.3, -0.2, 3.0), odometry(PURSUER)
    w, x, y, z = euler2quat(*angles)
    pursuer.pose.pose.orientation = Quaternion(x=x, y=y, z=z, w=w)
    forward, left, up = (euler2mat(*angles).T @ [400 * cos(pi / 4), 400 * sin(pi / 4), 0]).tolist()
    pursuer.twist.twist.linear = Vector3(x=forward, y=left, z=up)

    def sliding(now):
        place = pursuer.pose.pose.position
        place.x, place.y, *_ = PURSUER._replace(x=500_000, y=5_400_000).after(robot.time(now))
        return pursuer

    mount = robot.mount
    robot.sources |= {
        "pursuer/state": sliding,
        "target/state": robot.moving(TARGET._replace(x=505_000, y=5_400_000)),
        "turret/state": lambda _: JointState(
            name=["turret_pan"], position=[mount.position + pi / 4 - 3.0], velocity=[mount.velocity]
        ),
    }
    robot.listen("cmd_vel")
    robot.start()
    assert robot.follows_the_law(EXACTLY)
    assert robot.tick("cmd_vel").twist.linear.x == pytest.approx(forward)
    guided = {stamp_of(s) for s in robot.heard["guidance/status"] if s.phase != WAITING}
    assert all(m.twist.linear.x < 0 for m in robot.heard["cmd_vel"] if stamp_of(m) in guided)


def test_too_slow_to_steer_and_then_fast_enough(robot):
    rover = Rover(robot)
    robot.sources["pursuer/state"] = lambda _: odometry(rover.body)  # Its brakes are on.
    robot.sources["target/state"] = lambda _: odometry(Body(90, 0, 0, 0))
    rover.start({"cmd_vel.cruise_speed": 3})
    robot.status(WAITING, "cannot steer")
    twist = robot.next("cmd_vel", lambda message: message.twist.linear.x).twist
    assert (twist.linear.x, twist.angular.z) == (3, 0)
    robot.sources["pursuer/state"] = rover.odometry
    assert robot.status()


def test_a_twist_in_the_world_frame_is_noticed_and_a_right_one_is_not(robot):
    robot.use_sim_time(start := 100 * SECOND)

    def wrong(now):
        message = odometry(Body(0, 0, 2.0, 5).after((now - start) / SECOND))
        message.twist.twist.linear = Vector3(x=5 * cos(2.0), y=5 * sin(2.0))
        return message

    robot.sources["pursuer/state"] = wrong
    robot.sources["target/state"] = lambda now: odometry(
        Body(900, 0, 1, 5, 0.3).after((now - start) / SECOND)
    )
    robot.start()
    robot.until(lambda: "pursuer/state: the twist disagrees" in robot.log)
    assert "target/state: the twist" not in robot.log


@pytest.mark.parametrize("kind", ["pose", "point"])
def test_a_target_without_velocity_is_tracked_through_an_outlier(robot, kind):
    robot.use_sim_time(0)
    truth, spike = Body(3000, 0, 2.0, 100, 0.05), []

    def target(now):
        x, y, *_ = truth.after(now / SECOND)
        message = PoseStamped() if kind == "pose" else PointStamped()
        place = message.pose.position if kind == "pose" else message.point
        message.header.frame_id, place.x, place.y = "map", x + (spike.pop() if spike else 0.0), y
        return message

    robot.sources["target/state"] = target
    robot.start({"target.message": kind})
    robot.status()
    robot.wait(2.0)
    spike.append(900.0)
    robot.until(lambda: "outlier" in robot.log)
    status = robot.status()
    there = truth.after(stamp_of(status) / SECOND)
    expected = (
        100 * sin(there.heading - status.bearing) - 400 * sin(pi / 4 - status.bearing)
    ) / status.range
    assert status.bearing_rate == pytest.approx(expected, rel=0.01)


def test_odometry_can_be_smoothed_by_its_covariance(robot):
    robot.use_sim_time()
    signs = [1]

    def jittery(_):
        signs[0] *= -1
        message = odometry(Body(5000, 20 * signs[0], 0, 0))
        message.pose.covariance[0] = message.pose.covariance[7] = 400.0
        return message

    robot.sources["target/state"] = jittery
    robot.start({"tracker.smooth_odometry": True})
    robot.status()
    robot.wait(1.0)
    status = robot.status()
    vehicle = PURSUER.after(robot.time(stamp_of(status)))
    assert abs(vehicle.y + (5000 - vehicle.x) * tan(status.bearing)) < 4


def test_the_joint_is_found_among_others_and_mounted_backwards(robot):
    robot.use_sim_time()
    mount = robot.mount
    mount.inertia = -2.0
    robot.sources["turret/state"] = lambda _: JointState(
        name=["a", "pan", "b"],
        position=[9.0, 0.5 - mount.position, 9.0],
        velocity=[1.0, -mount.velocity, 1.0],
    )
    robot.sources[f"/{robot.name}/turret/state"] = lambda _: JointState(
        name=["wheel"], position=[nan]
    )
    robot.start(
        {
            "turret.joint": "pan",
            "turret.offset": 0.5,
            "turret.direction": -1,
            "turret.inertia": 2,
        }
    )
    robot.status()
    torque = robot.follows_the_law(EXACTLY).torque
    efforts = robot.heard["turret/effort"]
    robot.until(lambda: pytest.approx(-2 * torque, EXACTLY) in [m.data[0] for m in efforts])
    assert "turret/state: dropped" not in robot.log


def test_a_joint_without_velocity_has_its_rate_estimated_across_the_wrap(robot):
    robot.use_sim_time(0)
    robot.sources["turret/state"] = lambda now: JointState(
        name=["turret_pan"], position=[remainder(6.0 * now / SECOND, 2 * pi)]
    )
    robot.listen("guidance/drive", GuidanceDrive)
    robot.start({"turret.max_torque": 1e-6})
    robot.status()
    robot.wait(2.0)
    guided = {stamp_of(s) for s in robot.heard["guidance/status"] if s.phase != WAITING}
    rates = [m.joint_rate for m in robot.heard["guidance/drive"] if stamp_of(m) in guided]
    assert rates[10:70] == pytest.approx([6.0] * 60, rel=1e-3)


def test_bad_messages_are_dropped_counted_and_warned_of_sparingly(robot):
    robot.start()
    robot.status()
    good, zero = odometry(Body(1, 1, 1, 1)), odometry(Body(1, 1, 1, 1))
    zero.pose.pose.orientation.w = zero.pose.pose.orientation.z = 0.0
    for _ in range(5):
        robot.send("target/state", odometry(Body(nan, 0, 0, 1)), time.time_ns())
        robot.send("target/state", odometry(Body(0, 0, 0, float("inf"))), time.time_ns())
        robot.send("target/state", zero, time.time_ns())
        robot.send("target/state", good, time.time_ns() - 5 * SECOND)
        robot.wait(0.05)
    assert robot.guides()

    def dropped(report):
        return {
            v.key: v.value
            for s in report.status
            if s.name.endswith("target/state")
            for v in s.values
        }

    counts = dropped(
        robot.next("/diagnostics", lambda report: dropped(report).get("dropped") == "20")
    )
    assert (counts["dropped: all-zero quaternion"], counts["dropped: stamp out of order"]) == (
        "5",
        "5",
    )
    assert robot.log.count("dropped a message") == 3


def test_a_zero_stamp_means_now_with_one_warning(robot):
    source = robot.sources["target/state"]
    robot.sources["target/state"] = lambda now: (source(now), 0)
    robot.start()
    robot.status()
    robot.wait(0.3)
    assert robot.guides()
    assert robot.log.count("zero stamp") == 1


def test_every_sample_of_a_burst_is_used_even_without_a_stamp(robot):
    source = robot.sources.pop("target/state")
    robot.start({"rate": 2})
    robot.status(WAITING, "target/state is silent")
    robot.send("target/state", source(time.time_ns()), 0)
    robot.wait(0.5)
    robot.next("/diagnostics")
    for _ in range(150):
        robot.send("target/state", source(time.time_ns()), 0)
        robot.spin()
    robot.next("/diagnostics")
    assert (" zero stamp" in robot.log, "dropped" in robot.log) == (True, False)


def test_odometry_at_a_kilohertz_gives_the_exact_law_and_a_cut_message_does_no_harm(robot):
    robot.use_sim_time()
    source = robot.sources["pursuer/state"]

    def burst(now):
        for stamp in range(now - 9 * SECOND // 1000, now, SECOND // 1000):
            robot.send("pursuer/state", source(stamp), stamp)
        return source(now)

    robot.sources["pursuer/state"] = burst
    robot.start()
    assert robot.follows_the_law(EXACTLY)
    robot.send_bytes("pursuer/state", b"\0\1\0\0" + bytes(16))
    robot.wait(0.6)
    assert robot.follows_the_law(EXACTLY)
    assert "dropped a message:" not in robot.log


def test_time_jumping_back_starts_afresh_and_a_stopped_clock_zeroes_the_commands(robot):
    robot.use_sim_time()
    robot.start()
    before = robot.status().engagement
    robot.sim_time = 5 * SECOND
    assert (
        robot.next("guidance/status", lambda s: s.header.stamp.sec < 50 and s.phase == 1).engagement
        == before + 1
    )
    robot.follows_the_law(EXACTLY)
    robot.sources.clear()
    robot.use_sim_time(step=None)
    robot.status(WAITING, "/clock")
    assert robot.last("guidance/command", lambda c: (c.lateral_acceleration, c.torque) == (0, 0))


def test_different_frames_are_refused_by_name(robot):
    robot.sources["target/state"] = robot.moving(TARGET, "utm")
    robot.start()
    assert "'utm'" in robot.status(WAITING, "'map'").reason
    assert robot.commands(WAITING, "'map'") == (0, 0)


@needs_tf2
@pytest.mark.parametrize(("topic", "delay"), [("/tf", 0), ("tf", SECOND // 10)])
def test_tf2_brings_the_target_into_the_pursuers_frame(robot, topic, delay):
    """The robot's own tf is right, whatever another robot says on the global topic."""
    robot.use_sim_time()
    robot.sources["/tf"] = lambda now: tf(now, "map", "odom", -900)
    robot.sources |= {
        topic: lambda now: tf(now - delay, "map", "odom", 4000, 0, facing(pi / 2)),
        "target/state": robot.moving(Body(0, -1000, pi / 4, 350), "odom"),
    }
    robot.start()

    def is_right(status):
        time = robot.time(stamp_of(status))
        apart = complex(5000 - 750 * cos(pi / 4) * time, -50 * sin(pi / 4) * time)
        return abs(rect(status.range, status.bearing) - apart) < 1

    status = robot.next("guidance/status", is_right)
    assert status.closing_speed == pytest.approx(750 * cos(pi / 4), rel=0.02)
    robot.wait(0.5)
    assert is_right(robot.status())
