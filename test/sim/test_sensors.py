from cmath import rect
from math import atan, radians

import pytest
from scipy.spatial.transform import Rotation

from test.sim.flying import hold, world_of
from turret_guidance import load_scenario, simulate
from turret_guidance.sim.drive import Drive

TILT = {"tilt": {"joint": "tilt", "min": 0.1, "max": 0.5, "max_rate": 0.2, "direction": -1}}


def test_odometry_of_a_banked_turn_in_wind_against_scipy():
    flight = {"pursuer.speed": 20, "pursuer.z": 100, "target.z": 3, "plant.banks": True}
    world = world_of(TILT | flight | {"plant.wind": {"speed": 6, "heading": 1}})
    state = hold(world, Drive(accel=5.0), 60)
    samples = dict(world.sense())
    odometry, attitude = samples["pursuer"], Rotation.from_quat(samples["pursuer"].orientation)
    velocity = rect(20, 0.75) + rect(6, 1)
    assert attitude.as_euler("ZYX") == pytest.approx([0.75, 0, -atan(5 / 9.81)])
    assert attitude.apply(odometry.linear) == pytest.approx([velocity.real, velocity.imag, 0])
    assert attitude.apply(odometry.angular) == pytest.approx([0, 0, 0.25])
    assert (odometry.position[2], samples["target"].position[2], state.space.height) == (100, 3, 97)


def test_the_tilt_joint_keeps_its_limits_and_its_own_sign():
    world = world_of(TILT | {"tilt.offset": 0.05})
    assert dict(world.sense())["tilt"][1:] == pytest.approx((-0.05, 0))
    assert hold(world, Drive(tilt_rate=-1.0), 20).space.tilt == pytest.approx(0.3)
    assert dict(world.sense())["tilt"][1:] == pytest.approx((-0.25, -0.2))
    assert hold(world, Drive(tilt_rate=-0.2), 30).space.tilt == 0.5
    assert world.referee.summary.limit_hits == 30
    assert "tilt" not in dict(world_of({"tilt": {"min": 0.3, "max": 0.3}}).sense())


def test_an_encoder_gives_steps_and_the_velocity_of_its_counts():
    world, step = world_of({"plant.mount.encoder_step": radians(1), "turret.pan_rate": 0.1}), 0.0
    for _ in range(40):
        joint, before = dict(world.sense())["turret"], step
        step = radians(round(world.plant.state.pan / radians(1)))
        assert joint[1:] == pytest.approx((step, (step - before) * 20), abs=1e-12)
        world.advance(Drive())
    assert step == radians(11)


def test_a_camera_detects_only_what_is_in_its_picture_at_any_range():
    world = world_of({"tracker.uses_sensor": True, "turret.pan_rate": 1, "sensor.half_angle": 0.52})
    seen = []
    for _ in range(20):
        seen.append("target" in dict(world.sense()))
        world.advance(Drive())
    assert seen == [True] * 11 + [False] * 9


@pytest.mark.parametrize("uses_sensor", [False, True])
def test_a_late_stamp_gives_an_old_picture_placed_by_the_present_pose(uses_sensor):
    subject = {"x": 10, "y": 0, "speed": 1, "heading": 0, "message": "point"}
    late = {"plant.stamp_lag": 0.25, "tracker.uses_sensor": uses_sensor, "turret.pan_rate": 0.4}
    world = world_of(late | {"target": subject, "turret.x": 1})
    for _ in range(5):
        assert "target" not in dict(world.sense())
        world.advance(Drive())
    detection = dict(world.sense())["target"]
    expected = 1.5 + rect(9, 0.1) if uses_sensor else 10
    assert complex(*detection.position[:2]) == pytest.approx(expected)
    assert detection.stamp == world.stamp


@pytest.mark.parametrize("lag", [0, 0.2])
@pytest.mark.parametrize("drive", ["rate", "torque"])
def test_a_stabilised_gimbal_holds_its_heading_and_reports_pan_from_the_nose(drive, lag):
    world = world_of({"turret": {"stabilised": True, "drive": drive}, "pursuer.actuator.lag": lag})
    state = hold(world, Drive(accel=1.0, joint_rate=0.0, joint_effort=0.0), 40)
    assert state.yaw > 0.8
    assert dict(world.sense())["turret"].position == pytest.approx(-state.yaw, abs=1e-3)
    assert world.referee.summary.shake == pytest.approx(0, abs=1e-6)
    turned = hold(world, Drive(joint_rate=0.1, joint_effort=0.0), 20).boresight
    assert turned == pytest.approx(0.0975 * (drive == "rate"), abs=1e-3)


def test_a_gps_beacon_is_placed_where_the_subject_is():
    values = {"target.message": "navsat", "plant.target.noise": 0, "plant.hold": 0.1}
    outputs = []
    run = simulate(
        load_scenario("follow_walker", values | {"target.x": 4, "target.y": 6, "deadline": 1}),
        observer=lambda samples, output, guidance: outputs.append(output),
    )
    target = outputs[-1].state.target
    assert target[:2] == pytest.approx(
        (run.trace["target_x"][-1], run.trace["target_y"][-1]), abs=0.05
    )
