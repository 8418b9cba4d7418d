"""The plant, its sensors and its referee, tick by tick. Both `sim` and the plant node drive it."""

from turret_guidance.errors import InputError
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.scenario.validation import check_simulation
from turret_guidance.sensing.samples import NANOSECONDS, Sample
from turret_guidance.sim.drive import Drive
from turret_guidance.sim.judging.attempt import Tick
from turret_guidance.sim.plant import Plant
from turret_guidance.sim.referee import Referee
from turret_guidance.sim.sensors import EPOCH, Sensors
from turret_guidance.sim.target import TargetMotion

USUAL_HOLD = 60.0
"""s: long enough to see a vehicle follow or stop."""
GRACE = 5.0
"""How much later than its deadline and dwell guidance may leave each place, s."""


def hold_time(scenario: Scenario) -> float:
    """How long a run goes on after its outcome, s."""
    return scenario.plant.hold or (0.0 if scenario.after_capture == "pass" else USUAL_HOLD)


class World:
    """Everything but the guidance."""

    def __init__(self, scenario: Scenario, target: TargetMotion | None = None) -> None:
        """Raises `InputError` if the scenario cannot be flown."""
        check_simulation(scenario)
        if target is not None and scenario.places.x:
            raise InputError("places.x is set, and a round has no subject to follow a track")
        self._scenario = scenario
        self._sensors = Sensors(scenario)
        self._ticks = 0
        self.plant = Plant(scenario, target)
        self.referee = Referee(scenario)
        self.stamp = EPOCH

    @property
    def finished(self) -> bool:
        """Whether the present tick is the run's last."""
        outcome, scenario, time = self.referee.outcome, self._scenario, self.plant.time
        if outcome is None:
            allowed = scenario.deadline + scenario.dwell + GRACE + 2.0 / scenario.rate
            return time >= (self.plant.place + 1) * allowed
        if outcome.captured:
            return time >= outcome.time + scenario.dwell + hold_time(scenario)
        return scenario.after_capture == "pass" or time >= outcome.time + hold_time(scenario)

    def sense(self) -> list[tuple[str, Sample]]:
        """The samples that arrive at the present tick. Call once for each."""
        return self._sensors.sense(self.stamp, self.plant.state)

    def advance(self, drive: Drive) -> None:
        """Hold the commands until the next tick."""
        plant = self.plant
        drive = plant.heed(drive)
        self._ticks += 1
        stamp = EPOCH + round(self._ticks * NANOSECONDS / self._scenario.rate)
        time = (stamp - EPOCH) / NANOSECONDS
        state, hit_limit = plant.under(drive, (stamp - self.stamp) / NANOSECONDS)
        tick = Tick(
            start=plant.time,
            end=time,
            first=plant.state,
            last=state,
            between=lambda offset: plant.under(drive, offset)[0],
            commands=(drive.accel, drive.torque),
            hit_limit=hit_limit,
        )
        self.referee.follow(tick, plant.place)
        self.stamp, plant.time, plant.state = stamp, time, state
