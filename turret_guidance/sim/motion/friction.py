"""A real pan joint: J (ω̇ + k ṙ) = τ − b ω − c sign ω, on a base that yaws at r."""

from collections.abc import Callable
from math import ceil, copysign, expm1, log1p

from turret_guidance.model.state import State, clip
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sim.drive import Drive
from turret_guidance.sim.motion.mount import TOLERANCE, IdealPan, Slew

MAX_STEP = 0.01
"""The longest interval, s, over which the motor's torque and the base's swing count as steady."""
MOST_STEPS = 50
UNDAMPED = 1e-6
"""A step of fewer time constants than this is taken without viscous friction."""


class RealPan(IdealPan):
    """Driven by the joint's effort, or by its rate through a servo of its own.

    A stabilised gimbal cancels its base's turn, and its servo holds a rate in the world.
    Torques in here are per unit of the true inertia.
    """

    def __init__(self, scenario: Scenario) -> None:
        """Take the joint from `plant.mount`."""
        super().__init__(scenario)
        joint = scenario.plant.mount
        inertia = joint.inertia or self._turret.inertia
        self._lightness, self._stall = self._turret.inertia / inertia, joint.stall_torque / inertia
        self._coulomb, self._viscous = joint.friction / inertia, joint.damping / inertia
        self._coupling, self._tick = joint.coupling, 1.0 / scenario.rate
        if self._turret.stabilised:
            self._coupling = 1.0

    def after(
        self, state: State, drive: Drive, duration: float, yaw_rate_at: Callable[[float], float]
    ) -> Slew:
        """In steps, each solved exactly."""
        turret = self._turret
        if turret.min_pan == turret.max_pan or not duration:
            return Slew(state.pan, state.pan_rate, state.torque_state, hit_limit=False)
        torque, goal, hit = self._commands(drive)
        pan, rate, lagging, yaw_rate = state.pan, state.pan_rate, state.torque_state, yaw_rate_at(0)
        if goal is None or turret.stabilised:
            # A base that steers without lag is gone before friction can act.
            rate -= self._coupling * (yaw_rate - state.pursuer.turn_rate)
        steps = min(ceil(duration / MAX_STEP - TOLERANCE), MOST_STEPS) or 1
        step = duration / steps
        for done in range(1, steps + 1):
            before, yaw_rate = yaw_rate, yaw_rate_at(done * step) if self._coupling else 0.0
            swing = self._coupling * (before - yaw_rate) / step
            lagging, _, impulse, _ = self.motor.hold(lagging, torque, step)
            if goal is None:
                motor = clip(self._lightness * impulse / step, -self._stall, self._stall)
                turn, rate = self._slide(rate, motor + swing, step)
            else:
                share = min(done * step / self._tick, 1.0)
                wanted = state.pan_rate + (goal - state.pan_rate) * share
                if turret.stabilised:
                    wanted += state.pursuer.turn_rate * (1.0 - share) - yaw_rate
                turn, rate = self._servo(rate, wanted, swing, step)
            pan += clip(turn, -turret.max_rate * step, turret.max_rate * step)
            overstep = max(turret.min_pan - pan, pan - turret.max_pan)
            hit |= max(overstep, abs(rate) - turret.max_rate) > TOLERANCE
            pan = clip(pan, turret.min_pan, turret.max_pan)
            rate = 0.0 if overstep > TOLERANCE else clip(rate, -turret.max_rate, turret.max_rate)
        return Slew(pan, rate, lagging, hit)

    def _commands(self, drive: Drive) -> tuple[float, float | None, bool]:
        """The torque per nominal inertia, the rate if that drives, and whether one was too much."""
        turret, torque = self._turret, drive.torque
        if turret.drive == "rate" and drive.joint_rate is not None:
            if turret.stabilised:  # max_rate binds the joint, and not the rate in the world.
                return torque, turret.direction * drive.joint_rate, False
            goal = clip(turret.direction * drive.joint_rate, -turret.max_rate, turret.max_rate)
            return torque, goal, abs(drive.joint_rate) > turret.max_rate + TOLERANCE
        if drive.joint_effort is not None:
            torque = turret.direction * drive.joint_effort / turret.inertia
        most = turret.max_torque
        return clip(torque, -most, most), None, abs(torque) > most * (1.0 + TOLERANCE)

    def _servo(self, rate: float, wanted: float, swing: float, step: float) -> tuple[float, float]:
        """The turn and the new rate: the one wanted, if the motor is strong enough."""
        mean = 0.5 * (rate + wanted)
        friction = self._viscous * mean + (copysign(self._coulomb, mean) if mean else 0.0)
        needed = (wanted - rate) / step + friction - swing
        if abs(needed) <= self._stall:
            return mean * step, wanted
        return self._slide(rate, copysign(self._stall, needed) + swing, step)

    def _slide(self, rate: float, push: float, duration: float) -> tuple[float, float]:
        """The turn and the new rate under a steady torque. It may stop, and stick or go back."""
        if not rate and abs(push) <= self._coulomb:
            return 0.0, 0.0
        net = push - copysign(self._coulomb, rate or push)
        turn, after = _glide(rate, net, self._viscous, duration)
        if rate * after >= 0.0 or not net:
            return turn, after
        stop = -rate / net
        if self._viscous:
            stop = log1p(self._viscous * stop) / self._viscous
        back, after = self._slide(0.0, push, max(duration - stop, 0.0))
        return _glide(rate, net, self._viscous, stop)[0] + back, after


def _glide(rate: float, net: float, viscous: float, duration: float) -> tuple[float, float]:
    """The turn and the new rate under ω̇ = net − viscous ω."""
    if viscous * duration < UNDAMPED:
        return (rate + 0.5 * net * duration) * duration, rate + net * duration
    final, taken_up = net / viscous, -expm1(-viscous * duration)
    return final * duration + (rate - final) * taken_up / viscous, rate + (final - rate) * taken_up
