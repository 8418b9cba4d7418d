"""The actuators' internal states: from their topic while it is fresh, else from the commands."""

from collections import deque
from itertools import chain
from math import hypot

from turret_guidance.model.response import response_of
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.channel import Channel, Warn
from turret_guidance.sensing.samples import NANOSECONDS, ActuatorSample

HISTORY = 1024
"""Ticks of torque kept for carrying a late joint sample forward."""


class ActuatorInput(Channel):
    """x_P and x_C, and the torque that the mount has lately received."""

    def __init__(self, name: str, scenario: Scenario, warn: Warn) -> None:
        """Start with both actuators at rest."""
        super().__init__(name, scenario.timeout, warn)
        self._vehicle = response_of(scenario.pursuer.actuator)
        self._turret = response_of(scenario.turret.actuator)
        self._torques: deque[tuple[int, int, float]] = deque(maxlen=HISTORY)
        self.clear()

    def clear(self) -> None:
        """Put both actuators at rest."""
        super().clear()
        self.accel_state: tuple[float, ...] = ()
        self.torque_state: tuple[float, ...] = ()
        self.commands = (0.0, 0.0)
        """The acceleration and torque being held."""
        self._time: int | None = None
        self._unused: ActuatorSample | None = None
        self._torques.clear()

    def receive(self, sample: ActuatorSample, now: int) -> None:
        """Use the sample at the next tick, or drop it and say why."""
        stamp = self.admit(sample.stamp, hypot(*sample.pursuer, *sample.turret), now)
        if stamp is None:
            return
        orders = self._vehicle.order, self._turret.order
        if (len(sample.pursuer), len(sample.turret)) != orders:
            self.drop("the models have {} and {} states".format(*orders))
            return
        self.accept(stamp)
        self._unused = sample

    def replace_torque(self, torque: float) -> None:
        """The mount is being given this instead of the law's."""
        self.commands = (self.commands[0], torque)

    def advance(self, now: int) -> None:
        """Hold the last commands until `now`."""
        start, self._time = self._time, now
        accel, torque = self.commands
        if start is not None and now > start:
            duration, mean = (now - start) / NANOSECONDS, self._turret.gain * torque
            if self._turret.order:
                self.torque_state, _, rate, _ = self._turret.hold(
                    self.torque_state, torque, duration
                )
                mean = rate / duration
            if self._vehicle.order and (accel or self.accel_state):
                self.accel_state = self._vehicle.hold(self.accel_state, accel, duration)[0]
            self._torques.append((start, now, mean))
        if self._unused is not None:
            sample, self._unused = self._unused, None
            if self.stamp is not None and self.fresh(now):
                age = max(now - self.stamp, 0) / NANOSECONDS
                self.accel_state = self._vehicle.hold(sample.pursuer, accel, age)[0]
                self.torque_state = self._turret.hold(sample.turret, torque, age)[0]

    def swing(self, start: int, end: int) -> tuple[float, float]:
        """What the torque between two times adds to the pan and to its rate."""
        pan = rate = 0.0
        for begin, finish, torque in chain(self._held(end), reversed(self._torques)):
            if finish <= start:
                break
            first, last = begin if begin > start else start, finish if finish < end else end
            if last > first:
                impulse = torque * (last - first) / NANOSECONDS
                rate += impulse
                pan += impulse * 0.5 * (2 * end - first - last) / NANOSECONDS
        return pan, rate

    def _held(self, end: int) -> list[tuple[int, int, float]]:
        """The mean torque from the last tick until `end`, as an entry of the history."""
        if self._time is None or end <= self._time:
            return []
        duration = (end - self._time) / NANOSECONDS
        impulse = self._turret.hold(self.torque_state, self.commands[1], duration)[2]
        return [(self._time, end, impulse / duration)]
