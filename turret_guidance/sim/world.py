"""The plant, its sensors and its referee, tick by tick. Both `sim` and the plant node drive it."""

from turret_guidance.errors import InputError, shown
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.scenario.validation import check_simulation
from turret_guidance.sensing.samples import NANOSECONDS
from turret_guidance.sim.drive import Drive
from turret_guidance.sim.judging.attempt import Tick
from turret_guidance.sim.plant import Plant
from turret_guidance.sim.referee import Referee
from turret_guidance.sim.sensors import EPOCH, Samples, Sensors
from turret_guidance.sim.site import Site
from turret_guidance.sim.target import TargetMotion, scripted_target

USUAL_HOLD = 60.0
"""s: long enough to see a vehicle follow or stop."""
GRACE = 5.0
"""How much later than its deadline and dwell guidance may leave each place, s."""


def hold_time(scenario: Scenario) -> float:
    """How long a run goes on after its outcome, s."""
    return scenario.plant.hold or (0.0 if scenario.after_capture == "pass" else USUAL_HOLD)


def check_world(scenario: Scenario) -> None:
    """Raise `InputError` unless the scenario can be flown. This reads its maps."""
    World(scenario)


class World:
    """Everything but the guidance."""

    def __init__(self, scenario: Scenario, target: TargetMotion | None = None) -> None:
        """Raises `InputError` if the scenario cannot be flown."""
        check_simulation(scenario)
        _check_plant(scenario)
        if target is not None and scenario.places.x:
            raise InputError("places.x is set, and a round has no subject to follow a track")
        self._scenario = scenario
        self.site = Site.simulated(scenario)
        self._sensors = Sensors(scenario, self.site)
        self._ticks = 0
        self.plant = Plant(scenario, target or scripted_target(scenario, self.site.walls))
        self.referee = Referee(scenario, self.site)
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

    def sense(self) -> Samples:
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


def _check_plant(scenario: Scenario) -> None:
    plant, obstacles = scenario.plant, scenario.obstacles
    for name, used, file in (
        ("map", obstacles.map, plant.map),
        ("keep_out", obstacles.keep_out, plant.keep_out),
    ):
        if used and not file:
            raise InputError(f"obstacles.{name} = true: a simulation needs plant.{name} as well")
    waypoints, bystanders = plant.waypoints, plant.bystanders
    for group, name, values, x in (
        ("waypoints", "y", waypoints.y, waypoints.x),
        ("waypoints", "pause", waypoints.pause or waypoints.x, waypoints.x),
        ("bystanders", "y", bystanders.y, bystanders.x),
    ):
        if len(values) != len(x):
            raise InputError(
                f"plant.{group}.{name} = {shown(values)}: "
                f"must have one entry for each of the {len(x)} plant.{group}.x"
            )
