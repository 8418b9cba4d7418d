"""A pan joint with friction on a turning base, asked by `Mount.track` to follow a bearing."""

from collections import deque
from dataclasses import dataclass, field
from math import copysign, cos, inf, sin
from random import Random
from types import SimpleNamespace

import numpy as np

from test.support import SECOND, odometry
from turret_guidance import Body, JointSample, load_scenario
from turret_guidance.model.geometry import Geometry
from turret_guidance.model.state import State, clip
from turret_guidance.safety.mount_guard import MountGuard
from turret_guidance.safety.pan_drive import PanDrive
from turret_guidance.sensing.inputs import Inputs

STEP = 0.005
INERTIA, TRAVEL = 0.02, 1.5
TURRET = {"inertia": INERTIA, "max_rate": 1, "min_pan": -TRAVEL, "max_pan": TRAVEL, "pan": 0}


def sweep(time):
    return 0.8 * sin(0.4 * time)


def never(_time):
    return 0


@dataclass
class Bench:
    """Torques are per unit of the stated inertia. The functions take the time."""

    rate: int = 20
    max_torque: float = 5.0
    drive: str = "torque"
    takes_torque: bool = False
    friction: float = 0.0
    damping: float = 0.0
    load: float = 0.0
    heaviness: float = 1.0
    top_speed: float = inf
    deadband: float = 0.0
    stabilised: bool = False
    delay: float = 0.0
    step: float = 0.0
    noise: float = 0.0
    velocity: str = "true"
    """Or "none", or "differenced"."""
    aim: object = sweep
    yaw_rate: object = never
    jammed: object = never
    frozen: object = never
    waiting: object = never
    settings: dict = field(default_factory=dict)

    def run(self, seconds):
        values = {"rate": self.rate, "sensor.half_angle": 0.5, "turret": TURRET}
        values |= {"turret.max_torque": self.max_torque, "turret.drive": self.drive}
        values |= {"turret.stabilised": self.stabilised}
        scenario, warnings = load_scenario("paper", values | self.settings), set()
        inputs = Inputs(scenario, lambda _, text: warnings.add(text))
        drive, guard = PanDrive(scenario, inputs), MountGuard(scenario)
        self.pan = self.pan_rate = self.reading = 0.0
        self.random, in_flight, rows, base = Random(1), deque(), [], Body(0, 0, 0, 0)
        for tick in range(round(seconds * self.rate)):
            time, now = tick / self.rate, SECOND + tick * SECOND // self.rate
            in_flight.append(self.sense(time, now))
            while in_flight and in_flight[0].stamp + self.delay * SECOND <= now:
                inputs.turret.receive(in_flight.popleft(), now)
            if self.yaw_rate is not never:
                base = base.after(1 / self.rate)._replace(turn_rate=self.yaw_rate(time))
                inputs.pursuer.receive(odometry(now, base), now)
            inputs.actuators.advance(now)
            torque = effort = rate = doubted = 0.0
            if inputs.turret.trouble(now):
                drive.release()
                inputs.actuators.commands = (0.0, 0.0)
            else:
                mount = drive.read(now, bool(self.waiting(time)))
                doubted = abs(mount.pan - self.pan) - mount.spread
                torque, mount = self.law(guard, mount, time)
                torque *= not drive.fault
                inputs.actuators.commands = (0.0, torque)
                effort, rate = drive.send(torque, mount, now)
            error = clip(self.aim(time), -TRAVEL, TRAVEL) - self.pan
            row = time, self.pan, self.pan_rate, error, torque, effort / INERTIA, doubted
            rows.append((*row, rate, bool(drive.fault)))
            self.move(time, torque if self.takes_torque else effort / INERTIA, rate)
        names = "time", "pan", "rate", "error", "torque", "effort", "unowned", "sent", "fault"
        columns = dict(zip(names, np.array(rows).T, strict=True))
        return SimpleNamespace(**columns, warnings=warnings)

    def law(self, guard, mount, time):
        if self.waiting(time):
            return guard.limit(guard.mount.brake(mount), mount), mount
        bearing = mount.pan + clip(self.aim(time) - mount.pan, -3, 3)
        bodies = Body(0, 0, 0, 0), Body(cos(bearing), sin(bearing), 0, 0)
        state = State(*bodies, mount.pan, mount.pan_rate, torque_state=mount.torque_state)
        turning = (self.aim(time + 1e-6) - self.aim(time)) / 1e-6
        sight = Geometry(1.0, 0.0, clip(turning, -1, 1), 0.0, bearing - mount.pan)
        return guard.limit(guard.mount.track(state, sight), state), state

    def sense(self, time, now):
        before = self.reading
        if not self.frozen(time):
            pan = self.pan + self.random.gauss(0, self.noise)
            self.reading = self.step * round(pan / self.step) if self.step else pan
        differenced = (self.reading - before) * self.rate
        velocities = {"true": self.pan_rate, "none": None, "differenced": differenced}
        return JointSample(now, self.reading, velocities[self.velocity])

    def move(self, start, effort, rate):
        for step in range(round(1 / self.rate / STEP)):
            time, before = start + step * STEP, self.pan_rate
            free = before - (self.yaw_rate(time + STEP) - self.yaw_rate(time))
            if self.drive == "rate":
                wanted = clip(rate, -self.top_speed, self.top_speed) * (abs(rate) >= self.deadband)
                start_rate = free if self.stabilised else before
                wanted -= self.yaw_rate(time + STEP) * self.stabilised
                after = start_rate + (wanted - start_rate) * STEP / 0.05
            else:
                free += (effort + self.load - self.damping * before) / self.heaviness * STEP
                after = copysign(max(abs(free) - self.friction / self.heaviness * STEP, 0), free)
            self.pan_rate = 0.0 if self.jammed(time) else after
            self.pan += 0.5 * (before + self.pan_rate) * STEP
