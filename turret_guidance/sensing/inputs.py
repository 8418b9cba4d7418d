"""The inputs together, brought to one time."""

from heapq import nsmallest
from math import dist
from operator import attrgetter
from typing import NamedTuple

from turret_guidance.model.sight import camera_offset
from turret_guidance.model.state import Body, Space, State, Vector3
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.actuator_input import ActuatorInput
from turret_guidance.sensing.body_input import BodyInput
from turret_guidance.sensing.channel import Warn
from turret_guidance.sensing.joint_input import JointInput, TiltInput
from turret_guidance.sensing.samples import NANOSECONDS
from turret_guidance.sensing.surroundings_input import SurroundingsInput
from turret_guidance.sensing.target_input import TargetInput
from turret_guidance.sensing.wind_estimator import WindEstimator

INPUT_TOPICS = {
    "pursuer": "pursuer/state",
    "target": "target/state",
    "turret": "turret/state",
    "actuators": "actuators/state",
}
"""Each input's role and topic. The last is optional."""
COAST = 2.0
"""How long, s, a lost target is taken to keep its course after its time-out."""
MAX_SIGMA = 0.25
"""Of the target's position, as a share of the sector's depth. More would leave nowhere to be."""
NEARBY = 6
"""How many of a round's other places are kept clear of at a time."""
EXACT = (0.0, 0.0, 0.0)
SUSPECT = attrgetter("suspect")


class MountReading(NamedTuple):
    """The mount alone, which can be stopped when nothing else is known."""

    pan: float
    pan_rate: float
    torque_state: tuple[float, ...]
    spread: float = 0.0
    """How far the true pan may be from `pan`, rad."""
    coupling: float = 0.0


class Inputs:
    """The channels, by role. In a round, the present place stands for the target."""

    def __init__(self, scenario: Scenario, warn: Warn) -> None:
        """Start with no samples."""
        self._warn = warn
        self._warned_of_frame = False
        self.actuators = ActuatorInput(INPUT_TOPICS["actuators"], scenario, warn)
        self.pursuer = BodyInput(INPUT_TOPICS["pursuer"], scenario, warn)
        self.target = TargetInput(INPUT_TOPICS["target"], scenario, warn)
        self.turret = JointInput(INPUT_TOPICS["turret"], scenario, warn, self.actuators)
        self.tilt = (
            TiltInput(INPUT_TOPICS["turret"], scenario, warn) if scenario.tilt.driven else None
        )
        self.channels = (self.pursuer, self.target, self.turret, self.actuators)
        """One for each state topic."""
        self.surroundings = SurroundingsInput(scenario, warn)
        self.wind_estimator = WindEstimator(scenario, self.pursuer)
        self.pursuer.on_accept, self.turret.on_accept = self._note_vehicle, self._note_pan
        if self.tilt:
            self.tilt.on_accept = self._note_tilt
        self.flown_torque: float | None = None
        self.place = 0
        """The index of the present place."""
        self.configure(scenario)

    def configure(self, scenario: Scenario) -> None:
        """Take the parameters that may change at run time."""
        self._scenario, self._spatial = scenario, scenario.spatial
        self.places = scenario.places.points
        self.place = min(self.place, max(len(self.places) - 1, 0))
        self._own = (self.pursuer, self.turret, *filter(None, [self.tilt]))
        self._needed = self._own if self.places else (self.pursuer, self.target, *self._own[1:])
        for channel in (*self._own, self.target, self.actuators):
            channel.configure(scenario)
        self.surroundings.configure(scenario)

    def clear(self) -> None:
        """Forget every sample."""
        for channel in (*self._own, self.target, self.actuators):
            channel.clear()
        self.surroundings.clear()
        self.target.cameras.clear()
        self.wind_estimator.clear()

    def overhear(self, torque: float | None) -> None:
        """In replay, the joints obey the recording: give its torque for the coming tick, or None.

        Without it, nothing can be told from how they move against what they were sent.
        """
        self.flown_torque = torque
        for joint in filter(None, [self.turret, self.tilt]):
            joint.commands_known = torque is not None

    @property
    def suspect(self) -> bool:
        """Whether an input that is in use is in doubt."""
        return any(map(SUSPECT, self._needed))

    def trouble(self, now: int) -> str:
        """Why the inputs cannot be used together, or nothing."""
        for channel in self._needed:
            if now > channel.usable_until:
                return "; ".join(filter(None, (each.trouble(now) for each in self._needed)))
        if self.turret.fault:  # It is still usable for braking the mount.
            return f"{self.turret.name}: {self.turret.fault}"
        return "" if self.places else self._frame_trouble()

    def target_lost(self, now: int) -> bool:
        """Whether the target alone is unusable, and it is known where it last was."""
        if self.places or self.target.stamp is None or now <= self.target.usable_until:
            return False
        return all(now <= each.usable_until for each in self._own) and not self._frame_trouble()

    def lost_for(self, now: int) -> float:
        """How long the target has been stale, s."""
        return max(now - (self.target.stamp or now) - self.target.timeout, 0) / NANOSECONDS

    def state(self, now: int, mount: MountReading) -> State:
        """Everything, carried to one time."""
        pursuer, estimator = self.pursuer.at(now), self.wind_estimator
        if self.places:
            x, y, z = self.places[self.place]
            target, sigmas, sigma = Body(x, y, 0.0, 0.0), EXACT, 0.0
        else:
            z, (target, sigmas, sigma) = self.target.z, self._subject(now)
        pivot, up = camera_offset(self._scenario.turret, self.pursuer.roll, self.pursuer.pitch)
        return State(
            pursuer=pursuer,
            target=target,
            pan=mount.pan,
            pan_rate=mount.pan_rate,
            crab=self.pursuer.crab,
            accel_state=self.actuators.accel_state,
            torque_state=mount.torque_state,
            target_spread=sigmas,
            pan_spread=mount.spread,
            wind=estimator.wind,
            wind_spread=estimator.wind_spread,
            space=self._space(now, self.pursuer.z + up, z) if self._spatial else None,
            target_doubt=sigma,
            others=self._others(pursuer) if self.places else (),
            pivot=pivot,
            pan_coupling=mount.coupling,
        )

    def yaw_rate(self, now: int) -> float:
        """The vehicle's, or zero if that is not known."""
        return self.pursuer.at(now).turn_rate if now <= self.pursuer.usable_until else 0.0

    def complete_since(self, now: int) -> int:
        """Since when all the states have been coming, but no longer ago than the time-out."""
        since = max(channel.since for channel in self._needed)
        return min(max(since, now - self.pursuer.timeout), now)

    def _note_vehicle(self, stamp: int) -> None:
        pursuer, (x, y, course, _, _) = self.pursuer, self.pursuer.at(stamp)
        attitude = course + pursuer.crab, pursuer.pitch, pursuer.roll
        self.target.cameras.add_vehicle(stamp, pursuer.frame, (x, y, pursuer.z), attitude)

    def _note_pan(self, stamp: int) -> None:
        self.target.cameras.pan.add(stamp, [self.turret.at(stamp)[0]])

    def _note_tilt(self, stamp: int) -> None:
        if self.tilt:
            self.target.cameras.tilt.add(stamp, [self.tilt.at(stamp)[0]])

    def _subject(self, now: int) -> tuple[Body, Vector3, float]:
        """Its motion, the tracker's σs, and σ of its position now.

        Once lost, it coasts for a while and is then left there.
        """
        target, sensor = self.target, self._scenario.sensor
        stamp, sigmas, sigma = target.stamp or now, target.sigmas, target.position_sigma
        if sigma:
            placeholder = sigma > sensor.range and not sigmas[0]
            sigma = 0.0 if placeholder else sigma + sigmas[1] * max(now - stamp, 0) / NANOSECONDS
            sigma = min(sigma, MAX_SIGMA * (sensor.range - sensor.min_range))
        if now <= target.usable_until:
            return target.at(now), sigmas, sigma
        end = stamp + target.timeout + round(COAST * NANOSECONDS)
        body = target.at(min(now, end))
        if sigmas[1] > body.speed:  # Its course was never known.
            body, end = target.at(stamp), stamp
        if now > end:
            body, sigmas = body._replace(speed=0.0, turn_rate=0.0), EXACT
        return body, sigmas, sigma

    def _others(self, pursuer: Body) -> tuple[Vector3, ...]:
        others = self.places[: self.place] + self.places[self.place + 1 :]
        return tuple(nsmallest(NEARBY, others, lambda each: dist(each[:2], pursuer[:2])))

    def _space(self, now: int, camera_z: float, target_z: float) -> Space:
        return Space(
            height=camera_z - target_z,
            roll=self.pursuer.roll,
            pitch=self.pursuer.pitch,
            tilt=self.tilt.at(now)[0] if self.tilt else self._scenario.tilt.min,
            tilt_spread=self.tilt.sigma if self.tilt else 0.0,
            target_z=target_z,
            bank=self.wind_estimator.bank,
        )

    def _frame_trouble(self) -> str:
        ours, theirs = self.pursuer.frame, self.target.frame
        if ours == theirs:
            return ""
        frames = f"the pursuer is in frame {ours!r} and the target in frame {theirs!r}"
        if ours and theirs:
            return f"{frames}, with no transform between them"
        if not self._warned_of_frame:
            self._warned_of_frame = True
            self._warn("frames", f"{frames}: taking the unnamed frame to be the other")
        return ""
