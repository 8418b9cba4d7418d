"""Feeds one input from a known path, through a fault, and notes what it makes of each sample."""

from cmath import rect
from math import cos, sin
from random import Random
from typing import NamedTuple

import numpy as np

from test.support import SECOND
from turret_guidance import BodySample, load_scenario
from turret_guidance.sensing.body_input import BodyInput
from turret_guidance.sensing.target_input import TargetInput

ROLES = {"pursuer": BodyInput, "target": TargetInput}


class Truth(NamedTuple):
    t: float
    place: complex
    yaw: float
    velocity: complex
    yaw_rate: float

    def sample(self):
        own, facing = (
            self.velocity * rect(1, -self.yaw),
            (0, 0, sin(self.yaw / 2), cos(self.yaw / 2)),
        )
        return BodySample(
            SECOND + round(self.t * SECOND), "map", (self.place.real, self.place.imag, 0.0), facing,
            (own.real, own.imag, 0.0), (0.0, 0.0, self.yaw_rate),
        )  # fmt: skip


def weave(t):
    """From rest to about 2 m/s, turning one way and then the other."""
    return min(1.5 * t, 2.0 + 0.3 * sin(t)), 0.4 * cos(0.4 * t)


def path(motion=weave, seconds=12, rate=50, wind=0j):
    place, yaw, steps = 5 + 3j, 0.9, max(200 // rate, 1)
    for index in range(seconds * rate):
        speed, yaw_rate = motion(index / rate)
        yield Truth(index / rate, place, yaw, rect(speed, yaw) + wind, yaw_rate)
        for step in range(steps):
            dt = 1 / (rate * steps)
            speed, yaw_rate = motion(index / rate + (step + 0.5) * dt)
            place += (rect(speed, yaw + 0.5 * yaw_rate * dt) + wind) * dt
            yaw += yaw_rate * dt


def shifted(sample, offset):
    x, y, z = sample.position
    return sample._replace(position=(x + offset.real, y + offset.imag, z))


def noisy(sigma, of_twist=0.0, stated=False, seed=0):
    random = Random(seed)

    def spoil(truth):
        def noise(size):
            return complex(random.gauss(0, size), random.gauss(0, size))

        sample = truth._replace(
            place=truth.place + noise(sigma),
            velocity=truth.velocity + noise(of_twist),
            yaw=truth.yaw + 0.05 * noise(min(sigma, 0.4)).real,
            yaw_rate=truth.yaw_rate + 0.2 * noise(of_twist).real,
        ).sample()
        return sample._replace(variance=(sigma**2, of_twist**2, 0.0)) if stated else sample

    return spoil


def bare(sample):
    return BodySample(*sample[:3])


class Fed:
    """`spoil` turns a `Truth` into a sample or a list of them."""

    def __init__(self, role, spoil=Truth.sample, truths=None, **values):
        self.warnings, self.reasons, rows = [], set(), []
        self.input = channel = ROLES[role](
            role, load_scenario("rover", values), lambda _, text: self.warnings.append(text)
        )
        for truth in truths or path():
            now, made = truth.sample().stamp, spoil(truth)
            for sample in made if isinstance(made, list) else [made]:
                channel.receive(sample, now)
            body, usable = channel.at(now), now <= channel.usable_until
            assert usable != bool(channel.trouble(now))
            self.reasons |= {channel.trouble(now)} - {""}
            rows.append((
                truth.t, usable, channel.suspect, abs(complex(body.x, body.y) - truth.place),
                abs(rect(body.speed, body.heading) - truth.velocity),
                abs(body.turn_rate - truth.yaw_rate),
                abs(channel.forward_speed - (truth.velocity * rect(1, -truth.yaw)).real),
            ))  # fmt: skip
        self.t, usable, suspect, *errors = np.array(rows).T
        self.usable, self.suspect = usable > 0, suspect > 0
        self.position_error, self.velocity_error, self.turn_error, self.forward_error = errors

    def during(self, start, end=np.inf):
        return (self.t >= start) & (self.t < end)

    def said(self, *words):
        return any(all(word in text for word in words) for text in self.warnings)
