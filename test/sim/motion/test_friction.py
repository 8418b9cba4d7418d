import numpy as np
import pytest
from scipy.integrate import solve_ivp

from test.sim.flying import hold, world_of
from turret_guidance.sim.drive import Drive

GEARED = {"turret.inertia": 0.02, "plant.mount.friction": 0.03}


def test_against_solve_ivp():
    joint = {"friction": 0.003, "damping": 0.01, "inertia": 0.04, "coupling": 1}
    lags = {"pursuer.actuator.lag": 0.3, "turret.actuator.lag": 0.1}
    world = world_of({"plant.mount": joint, "turret": {"inertia": 0.02, "direction": -1}} | lags)

    def slope(t, s, effort, accel):
        _, rate, torque, yaw_rate = s
        swing = (accel / 2 - yaw_rate) / 0.3
        rubbing = 0.003 * np.tanh(rate / 1e-5) + 0.01 * rate
        return [rate, (torque - rubbing) / 0.04 - swing, (-effort - torque) / 0.1, swing]

    s, rates = np.zeros(4), []
    for effort, accel in [(0.02, 0.0), (-0.05, 0.3), (0.0, 1.0), (0.01, -1.0)]:
        state = hold(world, Drive(accel=accel, torque=99.0, joint_effort=effort), 10)
        s = solve_ivp(slope, (0, 0.5), s, "LSODA", args=(effort, accel), rtol=1e-8, atol=1e-10)
        s = s.y[:, -1]
        assert (state.pan, state.pan_rate) == pytest.approx(s[:2], abs=2e-4)
        rates.append(state.pan_rate)
    assert min(rates) < -0.1 < 0.1 < max(rates)


def test_it_sticks_below_its_friction_and_coasts_to_rest():
    world = world_of(GEARED)
    assert hold(world, Drive(joint_effort=0.029), 20).pan == 0
    assert hold(world, Drive(joint_effort=0.05), 20)[2:4] == pytest.approx((0.5, 1.0))
    assert hold(world, Drive(joint_effort=0.0), 20)[2:4] == (pytest.approx(0.5 + 1 / 3), 0)


def test_a_free_bearing_keeps_its_direction_until_it_meets_the_stop():
    world = world_of({"plant.mount.coupling": 1, "turret.min_pan": -0.6})
    assert hold(world, Drive(accel=1.0), 20).boresight == pytest.approx(0, abs=1e-12)
    assert world.referee.summary.limit_hits == 0
    assert hold(world, Drive(accel=1.0), 20)[2:4] == (-0.6, 0)
    assert world.referee.summary.limit_hits > 0


@pytest.mark.parametrize(("stall", "pan"), [(np.inf, 0.4875), (0.035, 0.125), (0.02, 0.0)])
def test_a_rate_servo_follows_as_far_as_it_is_strong_enough(stall, pan):
    world = world_of(GEARED | {"turret.drive": "rate", "plant.mount.stall_torque": stall})
    assert hold(world, Drive(joint_effort=-1.0, joint_rate=0.5), 20).pan == pytest.approx(pan)
