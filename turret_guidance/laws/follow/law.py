"""The following law in closed loop. Planning is bounded by counts, so a run repeats exactly."""

from math import inf

from turret_guidance.laws.follow.pilot import Pilot
from turret_guidance.laws.follow.proposals import proposals
from turret_guidance.laws.protocol import SEARCHING, Decision, PlannedPath, Prediction
from turret_guidance.model.geometry import Geometry
from turret_guidance.model.mount import Mount
from turret_guidance.model.state import State
from turret_guidance.model.vehicle import Motion, Vehicle
from turret_guidance.safety.guard import Wish
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.samples import NANOSECONDS

OPENING_ROUNDS = 8
"""The first rounds of the search come at every tick."""
ROUND_TICKS, ROUNDS_PER_STEP = 4, 6
"""After that they are at least this many ticks apart, and at most this many to a step."""
LATE = "no plan captures: limited by deadline"


class Follow:
    """Keeps a plan for the vehicle, and flies it while the mount tracks."""

    def __init__(self, scenario: Scenario) -> None:
        """Start with no plan."""
        proposals()  # Drawn once, and not in the first tick.
        self._scenario, self._vehicle, self._mount = scenario, Vehicle(scenario), Mount(scenario)
        self.needs_way = scenario.band is None
        self._pilot: Pilot | None = None
        self._asked: tuple[Pilot, State, Motion, tuple[float, float] | None] | None = None
        self._next_round = 0

    @property
    def path(self) -> PlannedPath | None:
        """The plan being flown."""
        return self._pilot.path if self._pilot else None

    def decide(
        self, state: State, geometry: Geometry, stamp: int, time_left: float, dwell_left: float
    ) -> Decision:
        """The commands now. After the outcome, `time_left` is infinite."""
        scenario, motion, band = self._scenario, self._vehicle.motion(state), self._scenario.band
        # A vehicle that is to stop may slow down on the way, band or no band.
        chooses_speed = band is not None or (scenario.after_capture == "stop" and time_left == inf)
        pilot = self._pilot
        if pilot is None or not pilot.suits(stamp, None if chooses_speed else motion.speed):
            self._pilot = pilot = Pilot(scenario, self._mount, state, motion, stamp)
        speed, yaw_rate = pilot.fly(stamp)
        if stamp >= self._next_round or pilot.rounds < OPENING_ROUNDS:
            band = (band or (0.0, pilot.envelope.top)) if chooses_speed else None
            self._asked = pilot, state, motion, band
            pause = max(ROUND_TICKS - 0.5, pilot.envelope.step * scenario.rate / ROUNDS_PER_STEP)
            self._next_round = stamp + round(pause * NANOSECONDS / scenario.rate)

        wish = Wish(
            torque=self._mount.aim(state, geometry),
            speed=speed if chooses_speed else None,
            yaw_rate=yaw_rate / self._vehicle.gain,
        )
        if pilot.rounds < OPENING_ROUNDS:
            return Decision(wish, reason=SEARCHING)
        late = pilot.time_to_view > max(time_left, 0.0) + pilot.envelope.step
        return Decision(wish, Prediction(time_to_go=pilot.time_to_view), LATE if late else "")

    def think(self) -> None:
        """Play one round of the search, if the last tick asked for one."""
        if self._asked is not None:
            (pilot, state, motion, band), self._asked = self._asked, None
            pilot.replan(state, motion, band)
