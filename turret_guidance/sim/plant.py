"""The true state: a vehicle, its mount and the target, behind linear actuators and hard limits."""

from math import atan

from turret_guidance.model.sight import GRAVITY, camera_offset
from turret_guidance.model.state import Space, State, clip
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.scenario.plant_parameters import Joint
from turret_guidance.sim.drive import Drive
from turret_guidance.sim.motion.friction import RealPan
from turret_guidance.sim.motion.mount import IdealPan, tilt_after
from turret_guidance.sim.motion.vehicle import TrueVehicle
from turret_guidance.sim.target import TargetMotion, looking_at, scripted_target


class Plant:
    """Commands are held between ticks."""

    def __init__(self, scenario: Scenario, target: TargetMotion | None = None) -> None:
        """Start from the scenario's initial state; `target` replaces its scripted target."""
        self._tilt, self._places = scenario.tilt, scenario.places.points
        self._turret, self._z = scenario.turret, scenario.pursuer.z
        self._vehicle = TrueVehicle(scenario)
        ideal = scenario.plant.mount == Joint() and not scenario.turret.stabilised
        self._pan = (IdealPan if ideal else RealPan)(scenario)
        self._target = target or scripted_target(scenario)
        self._commanded = scenario.band is not None
        self.place = 0
        """In a round, the index of the place that is the target."""
        self.time = 0.0
        travel = self._vehicle.start()
        self.state = State(
            pursuer=travel.body,
            target=self._target.at(0.0),
            pan=scenario.turret.pan,
            pan_rate=scenario.turret.pan_rate,
            crab=travel.crab,
            accel_state=travel.accel_state,
            torque_state=(0.0,) * self._pan.motor.order,
            wind=travel.wind,
            space=_initial_space(scenario) if scenario.spatial else None,
            pivot=complex(scenario.turret.x, scenario.turret.y),
        )
        if self._places:
            self.state = looking_at(self.state, self._places[0])

    def heed(self, drive: Drive) -> Drive:
        """Take a tick's commands, and return those that count.

        A round only moves forward. Without a band the vehicle is handed over under way, so a
        speed of zero counts only after some other.
        """
        if self.place < (place := min(drive.place, len(self._places) - 1)):
            self.place, self.state = place, looking_at(self.state, self._places[place])
        self._commanded |= bool(drive.speed)
        return drive if self._commanded else drive._replace(speed=None)

    def after(self, accel: float, torque: float, duration: float) -> tuple[State, bool]:
        """`under` the paper's two commands alone."""
        return self.under(Drive(accel, torque), duration)

    def under(self, drive: Drive, duration: float) -> tuple[State, bool]:
        """The state that the commands lead to, and whether the hardware had to enforce a limit."""
        state, space, pivot, tilt_hit = self.state, self.state.space, self.state.pivot, False
        travel = self._vehicle.after(state, self.time, drive, duration)
        slew = self._pan.after(state, drive, duration, travel.yaw_rate_at)
        if space is not None:
            tilt, tilt_hit = tilt_after(self._tilt, space.tilt, drive.tilt_rate, duration)
            roll = -space.bank * atan(travel.lateral / GRAVITY)
            pivot, up = camera_offset(self._turret, roll, 0.0)
            space = space._replace(height=self._z + up - space.target_z, tilt=tilt, roll=roll)
        after = State(
            pursuer=travel.body,
            target=state.target if self._places else self._target.at(self.time + duration),
            pan=slew.pan,
            pan_rate=slew.rate,
            crab=travel.crab,
            accel_state=travel.accel_state,
            torque_state=slew.torque_state,
            wind=travel.wind,
            space=space,
            pivot=pivot,
        )
        return after, travel.hit_limit or slew.hit_limit or tilt_hit


def _initial_space(scenario: Scenario) -> Space:
    tilt, target_z = scenario.tilt, scenario.target.z
    return Space(
        height=scenario.pursuer.z + scenario.turret.z - target_z,
        tilt=clip(tilt.angle, tilt.min, tilt.max),
        target_z=target_z,
        bank=float(scenario.plant.banks),
    )
