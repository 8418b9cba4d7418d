from cmath import rect

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from test.sim.flying import hold, world_of
from turret_guidance.scenario.plant_parameters import Wind
from turret_guidance.sim.drive import Drive
from turret_guidance.sim.motion.wind import Air

BAND = {"pursuer.slowest": -1, "pursuer.fastest": 2}
GUSTY = {"speed": 0.7, "heading": 2, "gust": 0.3, "gust_period": 3}


@pytest.mark.parametrize("wind", [{}, GUSTY])
def test_speed_and_a_lagging_yaw_rate_against_solve_ivp(wind):
    world = world_of(
        BAND | {"pursuer.max_surge": 3, "pursuer.actuator.lag": 0.2, "plant.wind": wind}
    )
    air, s = Air(Wind(**wind), 0), [0, 0, 0, 0, 2]

    def slope(t, s, surge, yaw_rate):
        velocity = rect(s[4], s[2]) + air.velocity(t)
        return [velocity.real, velocity.imag, s[3], (yaw_rate - s[3]) / 0.2, surge]

    for tick, yaw_rate in enumerate(np.random.default_rng(1).normal(0.5, 1, 40).tolist()):
        speed = 1.9 if tick < 5 else -0.8
        world.advance(Drive(speed=speed, yaw_rate=yaw_rate))
        commands = np.clip((speed - s[4]) * 20, -3, 3), yaw_rate
        span = tick / 20, (tick + 1) / 20
        s = solve_ivp(slope, span, s, args=commands, rtol=1e-11, atol=1e-11).y[:, -1]
    state = world.plant.state
    x, y, course, speed, yaw_rate = state.pursuer
    assert [x, y, state.yaw, yaw_rate] == pytest.approx(s[:4], abs=1e-8)
    assert rect(speed, course) == pytest.approx(rect(-0.8, s[2]) + air.velocity(2.0))
    assert state.wind == air.velocity(2.0)


def test_gusts_have_their_stated_statistics_and_repeat():
    def winds(seed):
        air = Air(Wind(**GUSTY), seed)
        return np.array([air.velocity(time) for time in np.arange(0, 600, 0.37)])

    assert winds(1).mean() == pytest.approx(rect(0.7, 2), abs=0.01)
    assert [winds(1).real.std(), winds(1).imag.std()] == pytest.approx([0.3, 0.3], rel=0.05)
    assert winds(1).tolist() == winds(1).tolist() != winds(2).tolist()


def test_the_speed_is_constant_unless_it_is_guidances_to_change():
    assert hold(world_of({}), Drive(speed=1.0), 5).pursuer.speed == 2
    world = world_of({"after_capture": "stop"})
    assert hold(world, Drive(speed=0.0), 5).pursuer.speed == 2
    assert hold(world, Drive(speed=1.0), 1).pursuer.speed == 1
    assert hold(world, Drive(), 1).pursuer.speed == 1
    assert hold(world, Drive(accel=1.0, speed=0.0, yaw_rate=1.0), 3).pursuer[3:] == (0, 0)


def test_it_turns_on_the_spot_within_its_limits():
    limits = {"pursuer.max_yaw_rate": 1, "pursuer.max_accel": 0.5, "pursuer.speed": 400}
    world = world_of(BAND | limits)
    assert hold(world, Drive(yaw_rate=3.0), 1).pursuer[3:] == (2, 0.25)
    stopped = hold(world, Drive(speed=0.0, yaw_rate=0.0), 1)
    turned = hold(world, Drive(speed=0.0, yaw_rate=3.0), 20)
    assert turned.pursuer[:2] == stopped.pursuer[:2]
    assert turned.yaw - stopped.yaw == pytest.approx(1.0)
    assert world.referee.summary.limit_hits == 21


def test_one_that_cannot_stop_does_not_and_idling_is_no_limit_hit():
    world = world_of({"pursuer": {"slowest": 1.5, "fastest": 5, "max_surge": 0.5}})
    assert hold(world, Drive(speed=0.0), 10).pursuer.speed == pytest.approx(1.75)
    assert hold(world, Drive(speed=0.0), 30).pursuer.speed == 1.5
    assert world.referee.summary.limit_hits == 0
    assert hold(world, Drive(speed=1.0), 3).pursuer.speed == 1.5
    assert world.referee.summary.limit_hits == 3


def test_a_car_turns_no_tighter_than_its_radius():
    world = world_of(BAND | {"pursuer.min_turn_radius": 4})
    assert hold(world, Drive(speed=1.0, yaw_rate=3.0), 2).pursuer.turn_rate == 0.25
    assert hold(world, Drive(speed=0.0, yaw_rate=3.0), 2).pursuer.turn_rate == 0
