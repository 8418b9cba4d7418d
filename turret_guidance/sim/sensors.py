"""What a robot's topics would say of the true state: late, noisy and sometimes not at all."""

from collections import deque
from collections.abc import Callable
from math import cos, sin
from random import Random

from turret_guidance.model.state import Body, State
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.scenario.plant_parameters import Feed
from turret_guidance.sensing.samples import (
    NANOSECONDS,
    ActuatorSample,
    BodySample,
    JointSample,
    Sample,
)

EPOCH = NANOSECONDS
"""The stamp of a run's first tick. In ROS, time zero means "no clock yet"."""


class Topic:
    """One feed, sampled at ticks. Each has its own random stream."""

    def __init__(self, role: str, feed: Feed, seed: int) -> None:
        """The same seed gives the same faults everywhere."""
        self.role, self.feed = role, feed
        self._random = Random(f"{role} {seed}")
        self._period = round(NANOSECONDS / feed.rate) if feed.rate else 1
        self._delay = round(feed.delay * NANOSECONDS)
        self._due = EPOCH
        self._in_flight: deque[Sample] = deque()

    def noise(self, sigma: float) -> float:
        """A normal deviate."""
        return self._random.gauss(0.0, sigma) if sigma else 0.0

    def deliver(self, stamp: int, measure: Callable[[], Sample]) -> list[tuple[str, Sample]]:
        """Measure if it is time to, and hand over what has arrived."""
        feed = self.feed
        if stamp >= self._due:
            self._due = stamp + self._period - (stamp - EPOCH) % self._period
            silent = 0.0 <= (stamp - EPOCH) / NANOSECONDS - feed.outage_start < feed.outage
            if not (silent or (feed.loss and self._random.random() < feed.loss)):
                self._in_flight.append(measure())
        arrived = []
        while self._in_flight and self._in_flight[0].stamp + self._delay <= stamp:
            arrived.append((self.role, self._in_flight.popleft()))
        return arrived


class Sensors:
    """The plant's topics."""

    def __init__(self, scenario: Scenario) -> None:
        """Take the faults from `plant.*`."""
        self._scenario, plant = scenario, scenario.plant
        self._pursuer = Topic("pursuer", plant.pursuer, plant.seed)
        self._target = Topic("target", plant.target, plant.seed)
        self._turret = Topic("turret", plant.turret, plant.seed)

    def sense(self, stamp: int, state: State) -> list[tuple[str, Sample]]:
        """The samples that arrive at this tick, each with its role."""
        kind = self._scenario.target.message
        samples = self._pursuer.deliver(
            stamp, lambda: self._body(self._pursuer, stamp, state.pursuer, "odometry")
        )
        samples += self._target.deliver(
            stamp, lambda: self._body(self._target, stamp, state.target, kind)
        )
        samples += self._turret.deliver(stamp, lambda: self._joint(stamp, state))
        if self._scenario.plant.publish_actuators:
            samples.append(
                ("actuators", ActuatorSample(stamp, state.accel_state, state.torque_state))
            )
        return samples

    def _body(self, topic: Topic, stamp: int, body: Body, kind: str) -> BodySample:
        frame, noise, rate_noise = (
            self._scenario.plant.frame,
            topic.feed.noise,
            topic.feed.rate_noise,
        )
        position = (body.x + topic.noise(noise), body.y + topic.noise(noise), 0.0)
        if kind != "odometry":
            return BodySample(
                stamp, frame, position, (0.0, 0.0, 0.0, 1.0) if kind == "pose" else None
            )
        return BodySample(
            stamp,
            frame,
            position,
            (0.0, 0.0, sin(0.5 * body.heading), cos(0.5 * body.heading)),
            (body.speed + topic.noise(rate_noise), topic.noise(rate_noise), 0.0),
            (0.0, 0.0, body.turn_rate),
            (noise * noise, rate_noise * rate_noise, 0.0),
        )

    def _joint(self, stamp: int, state: State) -> JointSample:
        turret, topic = self._scenario.turret, self._turret
        return JointSample(
            stamp,
            turret.direction * (state.pan - turret.offset) + topic.noise(topic.feed.noise),
            turret.direction * state.pan_rate + topic.noise(topic.feed.rate_noise),
        )
