"""What a robot's topics would say of the true state: late, noisy and sometimes not at all."""

from math import cos, remainder, sin

from turret_guidance.model.state import Body, State
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.samples import (
    NANOSECONDS,
    ActuatorSample,
    BodySample,
    GridSample,
    JointSample,
)
from turret_guidance.sim.instruments.detector import LEVEL, Detector
from turret_guidance.sim.instruments.gps import fix_of
from turret_guidance.sim.instruments.laser import Laser
from turret_guidance.sim.instruments.topic import EPOCH, Samples, Topic
from turret_guidance.sim.motion.vehicle import own_speed, takes_speed
from turret_guidance.sim.site import Site

__all__ = ["EPOCH", "Samples", "Sensors"]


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

    def __init__(self, scenario: Scenario, site: Site | None = None) -> None:
        """Take the faults from `plant.*`. Without a site, the field is empty."""
        site, obstacles = site or Site(scenario), scenario.obstacles
        self._detector = Detector(scenario, site)
        self._laser = Laser(scenario, site) if obstacles.scan else None
        self._unsent = {
            "map": site.walls if obstacles.map else None,
            "keep_out": site.keep_out if obstacles.keep_out else None,
        }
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
        if samples and self._unsent:
            samples += self._maps(stamp)
        if not self._scenario.places.x:
            self._detector.record(stamp, state)
            samples += self._target.deliver(stamp, state, self._detection)
        samples += self._turret.deliver(stamp, state, self._joints)
        if self._scenario.plant.publish_actuators:
            lever = own_speed(state) if takes_speed(self._scenario) else 1.0
            accel_state = tuple(lever * each for each in state.accel_state)
            samples.append(("actuators", ActuatorSample(stamp, accel_state, state.torque_state)))
        return samples

    def _maps(self, stamp: int) -> Samples:
        """They are latched, and so sent once."""
        grids, self._unsent, frame = self._unsent, {}, self._scenario.plant.frame
        return [
            (role, GridSample(stamp, frame, grid.origin, grid.resolution, grid.cells))
            for role, grid in grids.items()
            if grid is not None
        ]

    def _odometry(self, stamp: int, state: State) -> Samples:
        """A scan, and the vehicle's own fix, go with the odometry of the same stamp."""
        space = state.space or LEVEL
        z = self._scenario.pursuer.z if state.space else 0.0
        sample = self._body(self._pursuer, stamp, state.pursuer, z, state.crab)
        if space.roll or self._roll_rate:
            sample = _rolled(sample, space.roll, self._roll_rate)
        samples: Samples = [("pursuer", sample)]
        if self._laser:
            samples += self._laser.scan(state, sample)
        if self._scenario.target.message == "navsat":
            samples.append(("fix", fix_of(sample, "base_link", self._pursuer.feed.noise)))
        return samples

    def _detection(self, stamp: int, state: State) -> Samples:
        scenario, topic = self._scenario, self._target
        if (found := self._detector.detect()) is None:
            return []
        target, z = found
        if scenario.target.message == "odometry":
            return [("target", self._body(topic, stamp, target, z))]
        point = self._point(topic, stamp, target, z)
        if scenario.target.message == "navsat":
            return [("target", fix_of(point, "beacon", topic.feed.noise))]
        facing = (0.0, 0.0, 0.0, 1.0) if scenario.target.message == "pose" else None
        return [("target", point._replace(orientation=facing))]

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
