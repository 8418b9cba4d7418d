"""What a robot's topics would say of the true state: late, noisy and sometimes not at all."""

from collections import deque
from collections.abc import Callable
from math import cos, remainder, sin
from random import Random

from turret_guidance.model.geometry import in_picture, line_of_sight
from turret_guidance.model.state import Body, Space, State
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.scenario.plant_parameters import Feed
from turret_guidance.sensing.samples import (
    NANOSECONDS,
    ActuatorSample,
    BodySample,
    JointSample,
    Sample,
)
from turret_guidance.sim.motion.vehicle import own_speed, takes_speed

EPOCH = NANOSECONDS
"""The stamp of a run's first tick. In ROS, time zero means "no clock yet"."""
LEVEL = Space(height=0.0)

Samples = list[tuple[str, Sample]]
"""Each with its role."""


class Topic:
    """One feed, sampled at ticks. Each has its own random stream."""

    def __init__(self, role: str, feed: Feed, seed: int) -> None:
        """The same seed gives the same faults everywhere."""
        self.feed = feed
        self._random = Random(f"{role} {seed}")
        self._period = round(NANOSECONDS / feed.rate) if feed.rate else 1
        self._delay = round(feed.delay * NANOSECONDS)
        self._due = EPOCH
        self._in_flight: deque[tuple[str, Sample]] = deque()

    def noise(self, sigma: float) -> float:
        """A normal deviate."""
        return self._random.gauss(0.0, sigma) if sigma else 0.0

    def deliver(
        self, stamp: int, state: State, measure: Callable[[int, State], Samples]
    ) -> Samples:
        """Measure if it is time to, and hand over what has arrived."""
        feed = self.feed
        if stamp >= self._due:
            self._due = stamp + self._period - (stamp - EPOCH) % self._period
            silent = 0.0 <= (stamp - EPOCH) / NANOSECONDS - feed.outage_start < feed.outage
            if not (silent or (feed.loss and self._random.random() < feed.loss)):
                self._in_flight.extend(measure(stamp, state))
        arrived = []
        while self._in_flight and self._in_flight[0][1].stamp + self._delay <= stamp:
            arrived.append(self._in_flight.popleft())
        return arrived


class Difference:
    """The rate of a quantity, from one reading to the next."""

    def __init__(self) -> None:
        """The first reading has a rate of zero."""
        self._last: tuple[int, float] | None = None

    def rate(self, stamp: int, value: float) -> float:
        """Take a reading."""
        (then, before), self._last = self._last or (stamp, value), (stamp, value)
        return (value - before) * NANOSECONDS / (stamp - then) if stamp > then else 0.0


class Sensors:
    """The plant's topics."""

    def __init__(self, scenario: Scenario) -> None:
        """Take the faults from `plant.*`."""
        self._scenario, plant = scenario, scenario.plant
        self._pursuer = Topic("pursuer", plant.pursuer, plant.seed)
        self._target = Topic("target", plant.target, plant.seed)
        self._turret = Topic("turret", plant.turret, plant.seed)
        self._roll, self._tilt = Difference(), Difference()
        self._roll_rate = self._tilt_rate = 0.0
        self._counts = {"turret": Difference(), "tilt": Difference()}

    def sense(self, stamp: int, state: State) -> Samples:
        """The samples that arrive at this tick."""
        if state.space is not None:
            self._roll_rate = self._roll.rate(stamp, state.space.roll)
            self._tilt_rate = self._tilt.rate(stamp, state.space.tilt)
        samples = self._pursuer.deliver(stamp, state, self._odometry)
        if not self._scenario.places.x:
            samples += self._target.deliver(stamp, state, self._detection)
        samples += self._turret.deliver(stamp, state, self._joints)
        if self._scenario.plant.publish_actuators:
            lever = own_speed(state) if takes_speed(self._scenario) else 1.0
            accel_state = tuple(lever * each for each in state.accel_state)
            samples.append(("actuators", ActuatorSample(stamp, accel_state, state.torque_state)))
        return samples

    def _odometry(self, stamp: int, state: State) -> Samples:
        space = state.space or LEVEL
        z = space.height + space.target_z
        sample = self._body(self._pursuer, stamp, state.pursuer, z, state.crab)
        if space.roll or self._roll_rate:
            sample = _rolled(sample, space.roll, self._roll_rate)
        return [("pursuer", sample)]

    def _detection(self, stamp: int, state: State) -> Samples:
        scenario, topic, z = self._scenario, self._target, (state.space or LEVEL).target_z
        if scenario.tracker.uses_sensor and not in_picture(line_of_sight(state), scenario.sensor):
            return []
        if scenario.target.message == "odometry":
            return [("target", self._body(topic, stamp, state.target, z))]
        facing = (0.0, 0.0, 0.0, 1.0) if scenario.target.message == "pose" else None
        return [("target", self._point(topic, stamp, state.target, z)._replace(orientation=facing))]

    def _point(self, topic: Topic, stamp: int, body: Body, z: float) -> BodySample:
        noise = topic.feed.noise
        position = (body.x + topic.noise(noise), body.y + topic.noise(noise), z)
        return BodySample(stamp, self._scenario.plant.frame, position)

    def _body(
        self, topic: Topic, stamp: int, body: Body, z: float, crab: float = 0.0
    ) -> BodySample:
        noise, rate_noise, yaw = topic.feed.noise, topic.feed.rate_noise, body.heading + crab
        forward, left = body.speed * cos(crab), -body.speed * sin(crab)
        return BodySample(
            *self._point(topic, stamp, body, z)[:3],
            orientation=(0.0, 0.0, sin(0.5 * yaw), cos(0.5 * yaw)),
            linear=(forward + topic.noise(rate_noise), left + topic.noise(rate_noise), 0.0),
            angular=(0.0, 0.0, body.turn_rate),
            variance=(noise * noise, rate_noise * rate_noise, 0.0),
        )

    def _joints(self, stamp: int, state: State) -> Samples:
        """Both are in one message, so they are late or lost together."""
        turret, tilt = self._scenario.turret, self._scenario.tilt
        axes = [("turret", turret.direction, state.pan - turret.offset, state.pan_rate)]
        if state.space is not None and tilt.driven:
            axes.append(("tilt", tilt.direction, state.space.tilt - tilt.offset, self._tilt_rate))
        return [
            (role, self._joint(role, stamp, sign * angle, sign * rate))
            for role, sign, angle, rate in axes
        ]

    def _joint(self, role: str, stamp: int, position: float, velocity: float) -> JointSample:
        """A driver with a stepped encoder has only its counts to take a velocity from."""
        topic, step = self._turret, self._scenario.plant.mount.encoder_step
        position += topic.noise(topic.feed.noise)
        if step:
            position -= remainder(position, step)
            velocity = self._counts[role].rate(stamp, position)
        return JointSample(stamp, position, velocity + topic.noise(topic.feed.rate_noise))


def _rolled(level: BodySample, roll: float, roll_rate: float) -> BodySample:
    """The same motion, as a body that has rolled reports it."""
    _, _, z, w = level.orientation or (0.0, 0.0, 0.0, 1.0)
    (forward, left, _), (_, _, yaw_rate) = level.linear or (0, 0, 0), level.angular or (0, 0, 0)
    c, s = cos(0.5 * roll), sin(0.5 * roll)
    return level._replace(
        orientation=(w * s, z * s, z * c, w * c),
        linear=(forward, left * cos(roll), -left * sin(roll)),
        angular=(roll_rate, yaw_rate * sin(roll), yaw_rate * cos(roll)),
    )
