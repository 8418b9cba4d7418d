"""The following law on a bare kinematic rover, without the sensing that makes a whole run slow."""

from cmath import rect
from math import inf, pi
from types import SimpleNamespace

import numpy as np

from test.support import SECOND
from turret_guidance import Body, State, load_scenario
from turret_guidance.laws.follow.law import Follow
from turret_guidance.model.geometry import in_view, line_of_sight
from turret_guidance.model.state import clip, direction
from turret_guidance.model.vehicle import Vehicle
from turret_guidance.safety.mount_guard import MountGuard

FIXED = {"turret.min_pan": 0, "turret.max_pan": 0}


def drive(values, start, velocity, seconds):
    """The subject moves at `velocity(time)`, and their estimate wanders by a few centimetres."""
    scenario = load_scenario("follow_walker", values)
    law, vehicle, mount = Follow(scenario), Vehicle(scenario), MountGuard(scenario)
    random, dt, rows = np.random.default_rng(0), 1 / scenario.rate, []
    here, subject, noise, captured = 0j, start, 0j, False
    yaw = speed = yaw_rate = pan = pan_rate = 0.0
    for tick in range(round(seconds / dt)):
        noise = 0.9 * noise + complex(*random.normal(0, 0.015, 2))
        place, moving, astern = subject + noise, velocity(tick * dt) + noise, pi * (speed < 0)
        own = Body(here.real, here.imag, yaw + astern, abs(speed), yaw_rate)
        target = Body(place.real, place.imag, direction(moving), abs(moving))
        state = State(own, target, pan, pan_rate, -astern, target_spread=(0.04, 0.04, 0.0))
        geometry = line_of_sight(state)
        captured |= (seen := in_view(geometry, scenario.sensor))
        rows.append((geometry.range, geometry.pointing_error, seen, speed, pan_rate, yaw_rate))

        stamp, time_left = round(tick * dt * SECOND), inf if captured else 60.0
        setpoint = law.decide(state, geometry, stamp, time_left, 0.0).setpoint
        law.think()
        most = vehicle.max_yaw_rate(speed)
        speed, yaw_rate = setpoint.speed, clip(setpoint.yaw_rate, -most, most)
        change = mount.limit(setpoint.torque, state) * dt
        here, yaw = here + rect(speed * dt, yaw + yaw_rate * dt / 2), yaw + yaw_rate * dt
        pan, pan_rate = pan + (pan_rate + change / 2) * dt, pan_rate + change
        subject += velocity(tick * dt) * dt
    names = "range", "error", "seen", "speed", "pan_rate", "yaw_rate"
    return SimpleNamespace(**dict(zip(names, np.array(rows).T, strict=True)))
