from math import inf

import numpy as np
import pytest

from benchmarks.trials import stack
from test.support import SECOND, odometry, tick
from turret_guidance import Body, Guidance, State, load_scenario, simulate

TICK = SECOND // 20
AT_REST = State(Body(0, 0, 0, 0), Body(30, 0, 0, 0), 0, 0)
FIXED_AND_NARROW = {"turret.min_pan": 0, "turret.max_pan": 0, "sensor.half_angle": 0.25}


def speeds(guidance, state, seconds, start=1):
    ticks = range(start * 20, (start + seconds) * 20)
    outputs = [tick(guidance, step * TICK, state) for step in ticks]
    return np.array([output.speed for output in outputs]), outputs[-1]


@pytest.mark.parametrize(
    ("values", "most"),
    [
        ({"pursuer.fastest": 2}, 3.0),
        ({"pursuer.fastest": 2, "pursuer.min_turn_radius": 2}, 4.0),
        ({"cmd_vel.cruise_speed": 2}, 6.0),
    ],
)
def test_a_vehicle_that_never_seems_to_move_is_driven_only_a_short_way(values, most):
    guidance = Guidance(load_scenario("rover", values | {"pursuer.max_yaw_rate": 1}))
    sent, _ = speeds(guidance, AT_REST, 30)
    assert 1 < sent.sum() / 20 < most
    assert sent[20:].max() <= 0.4
    guidance.restart()
    assert speeds(guidance, AT_REST, 2, start=31)[0].any()


@pytest.mark.parametrize(("ahead", "most"), [(1.0, 0.0), (3.0, 1.5)])
def test_a_start_from_rest_stops_short_of_the_subject(ahead, most):
    guidance = Guidance(load_scenario("rover", {"cmd_vel.cruise_speed": 2}))
    sent, _ = speeds(guidance, AT_REST._replace(target=Body(ahead, 0, 0, 0)), 6)
    assert 0.5 * most <= sent.sum() / 20 <= most


@pytest.mark.parametrize("claim", [0.0, 2.4, 300.0, -2.0])
def test_no_single_message_moves_the_repeated_speed(claim):
    guidance, sent = Guidance(load_scenario("rover")), []
    for step in range(20, 80):
        state = AT_REST._replace(pursuer=Body(0, 0, 0, 2).after(step / 20))
        sample = odometry(step * TICK, state.pursuer._replace(speed=claim if step == 50 else 2))
        sent.append(tick(guidance, step * TICK, state, pursuer=sample).speed)
    assert sent == pytest.approx([2] * 60, abs=0.01)


def test_following_in_a_wind_that_it_does_not_estimate_the_speed_does_not_creep():
    values = {"after_capture": "follow", "plant": {"wind.speed": 4, "hold": 20}, "rate": 10}
    sent = set()
    simulate(load_scenario("camera_drone", values), observer=lambda _, o, __: sent.add(o.speed))
    assert len(sent) == 1


class Standing(stack.Follower):
    """The subject stands out of range, straight ahead."""

    distance, seconds, settled = 18, 20, 17

    def start(self):
        return complex(self.distance, 0.3)

    def walk(self):
        return 0j

    def nearest(self):
        return min(abs(moment.picture) for moment in self.past)


def varied(case, **changes):
    return type(case.__name__, (case,), changes)().run()


class Held(Standing):
    holds, turns_meanwhile = (), False

    def wheels(self, speed, yaw_rate):
        held = any(start <= self.t < end for start, end in self.holds)
        return (0.0, yaw_rate * self.turns_meanwhile) if held else (speed, yaw_rate)


@pytest.mark.parametrize(
    "changes",
    [
        {"holds": [(3, 25)]},
        {"holds": [(0, 25)], "turns_meanwhile": True},
        {"holds": [(3, 25)], "settings": {"pursuer.min_turn_radius": 2}},
        {"holds": [(3, 9), (10, 15), (17, 25)]},
    ],
    ids=["long", "bumper", "car", "often"],
)
def test_a_held_base_resumes_by_itself_without_a_lurch(changes):
    run = varied(Held, seconds=37, settled=36, **changes)
    assert run.follows()
    assert max(moment.output.speed - moment.speed for moment in run.during(18)) < 0.45


class FrozenOdometry(Standing):
    """From 2 s on it repeats its pose, with a zero twist."""

    def sense(self, guidance, tick):
        truth = self.place, self.yaw, self.speed, self.yaw_rate
        if self.t <= 2:
            self.frozen = self.place, self.yaw, 0.0, 0.0
        else:
            self.place, self.yaw, self.speed, self.yaw_rate = self.frozen
        super().sense(guidance, tick)
        self.place, self.yaw, self.speed, self.yaw_rate = truth


def test_frozen_odometry_bounds_the_distance_driven_blind():
    run = varied(FrozenOdometry, seconds=36)
    assert run.driven(2) < 3.5
    assert run.driven(30) == 0
    assert abs(run.yaw) < 0.5


def test_a_blind_vehicle_stops_short_of_the_subject():
    assert varied(FrozenOdometry, distance=4, settings={"sensor.range": 2.5}).nearest() >= 1.5


class Smoothed(Standing):
    """A velocity smoother stands between the command and the wheels."""

    accel = braking = inf
    settings, smoothed, seconds = {"sensor.range": 4}, 0.0, 25

    def wheels(self, speed, yaw_rate):
        self.smoothed += np.clip(speed - self.smoothed, -self.braking / 100, self.accel / 100)
        return self.smoothed, yaw_rate


@pytest.mark.parametrize(("accel", "braking"), [(0.2, 0.2), (0.4, 0.4), (inf, 0.5)])
def test_a_weak_smoother_does_not_let_it_come_too_near(accel, braking):
    run = varied(Smoothed, accel=accel, braking=braking)
    assert run.nearest() >= 1.5
    assert run.follows()


class Deadband(Standing):
    """The subject strolls past a fixed, narrow camera."""

    least_speed = least_yaw_rate = 0.0
    distance, settled, seconds, settings = 7, 5, 30, FIXED_AND_NARROW

    def walk(self):
        return 0.12 + 0.3j

    def wheels(self, speed, yaw_rate):
        turns = abs(yaw_rate) >= self.least_yaw_rate
        return speed * (abs(speed) >= self.least_speed), yaw_rate * turns


@pytest.mark.parametrize("deadband", [{"least_speed": 0.38}, {"least_yaw_rate": 0.4}])
def test_a_base_that_ignores_small_commands_still_follows(deadband):
    run = varied(Deadband, **deadband)
    assert run.follows()
    assert not run.warnings
