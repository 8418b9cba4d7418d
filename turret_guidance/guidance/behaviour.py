"""What the vehicle does in each phase."""

from math import inf

from turret_guidance.guidance.engagement import Engagement
from turret_guidance.guidance.lost_subject import CREEP, LostSubject
from turret_guidance.guidance.output import Phase
from turret_guidance.guidance.resting import sees_from_rest
from turret_guidance.guidance.search_pattern import SearchPattern
from turret_guidance.laws.choice import choose_laws, takes_routes
from turret_guidance.laws.protocol import Decision, Law, PlannedPath
from turret_guidance.model.aim.pan import PanAim
from turret_guidance.model.geometry import Geometry, line_of_sight
from turret_guidance.model.mount import Mount
from turret_guidance.model.ring import height_trouble
from turret_guidance.model.state import State, clip
from turret_guidance.model.vehicle import Vehicle
from turret_guidance.safety.guard import Setpoint
from turret_guidance.safety.min_range import MinRangeGuard
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.target_input import EXACT
from turret_guidance.surroundings.world import Surroundings

OUT_OF_VIEW = "the target has left the view"
SEEKING = 60.0
"""For how long the vehicle drives in search of a lost subject, s."""


class Behaviour:
    """One law until the outcome is known, and then what `after_capture` says."""

    def __init__(self, scenario: Scenario, world: Surroundings | None = None) -> None:
        """Start with no plan. `world` is None in an open field."""
        self._world, self._aim = world, PanAim(scenario)
        self._lost: LostSubject | None = None
        self._scenario, self._mount, self._vehicle = scenario, Mount(scenario), Vehicle(scenario)
        self._min_range_guard = MinRangeGuard(scenario)
        self._search_pattern = SearchPattern(scenario)
        self._approach, self._follow = choose_laws(scenario, world)
        self._flying: Law | None = None
        self.spare = self._approach.spare
        follows = scenario.after_capture == "follow"
        self._circles = follows and not scenario.can_stop
        self.acts_alone = self._circles or scenario.tracker.uses_sensor
        """Whether it circles where it lost the target, or searches for them."""
        self._seeks = follows and scenario.tracker.uses_sensor and takes_routes(scenario)

    @property
    def path(self) -> PlannedPath | None:
        """The plan being flown, if there is one."""
        return self._flying.path if self._flying else None

    def needs_way(self, phase: Phase) -> bool:
        """Whether the vehicle must be moving for this phase to steer it."""
        if phase is Phase.APPROACHING:
            return self._approach.needs_way
        return self._follow.needs_way and self._scenario.after_capture != "stop"

    def think(self) -> None:
        """Let the law that is flying plan."""
        if self._flying is not None:
            self._flying.think()

    def wait(self) -> None:
        """Note that no law is flying."""
        self._flying = None

    def decide(
        self, engagement: Engagement, state: State, geometry: Geometry, now: int
    ) -> Decision:
        """What to do at this tick. A law that gives up ends the approach."""
        self._lost = None
        if engagement.phase is Phase.APPROACHING:
            decision = self._approaching(engagement, state, geometry, now)
            if not decision.gives_up:
                return decision
            engagement.miss(decision.reason)
        self._flying, why = None, ""
        if self._scenario.after_capture == "pass":
            setpoint = self._passing(engagement, state, geometry, now)
        elif self._scenario.after_capture == "stop" and self._stops(engagement, state, now):
            setpoint = Setpoint(
                torque=self._aim.torque(state, geometry, now, 0.0), speed=0.0, yaw_rate=0.0
            )
        else:
            setpoint, _, why, _ = self._following(state, geometry, now)
        if engagement.phase is Phase.MISSED:
            return Decision(setpoint, reason=engagement.why_missed)
        if engagement.view.in_view:
            return Decision(setpoint)
        return Decision(setpoint, reason=f"{OUT_OF_VIEW}: {why}" if why else OUT_OF_VIEW)

    def without_target(self, state: State, now: int, lost_for: float) -> tuple[Setpoint, State]:
        """Circle, or search. The state's target is its last known place.

        Also returns the state that this acts on, in which the target is where it is looked for.
        """
        scenario, self._flying = self._scenario, None
        if self._seeks and self._world is not None and lost_for < SEEKING:
            return self._seeking(self._world, state, now, lost_for)
        geometry = line_of_sight(state)
        setpoint = self._following(state, geometry, now).setpoint if self._circles else Setpoint()
        if not scenario.tracker.uses_sensor:
            return setpoint, state
        aside = self._search_pattern.aside(lost_for)
        if not self._circles and scenario.after_capture != "pass":
            setpoint = self._search_pattern.turn(state, geometry, lost_for)
        return setpoint._replace(torque=self._mount.aim(state, geometry, aside)), state

    def _seeking(
        self, world: Surroundings, state: State, now: int, lost_for: float
    ) -> tuple[Setpoint, State]:
        """Follow the best guess. Without a laser, nothing else would show that they are near."""
        scenario, timeout = self._scenario, self._scenario.target_timeout
        if self._lost is None:
            self._lost = LostSubject(
                scenario, world, state.target.after(-timeout - lost_for), timeout
            )
        guess = self._lost.guess(state, lost_for)
        state = state._replace(target=guess, target_spread=EXACT, target_doubt=0.0)
        setpoint = self._following(state, line_of_sight(state), now).setpoint
        if setpoint.speed and not scenario.obstacles.scan:
            most = self._lost.safe_speed(state, self._vehicle.surge(abs(setpoint.speed)))
            setpoint = setpoint._replace(speed=clip(setpoint.speed, -CREEP, most))
        return setpoint, state

    def _approaching(
        self, engagement: Engagement, state: State, geometry: Geometry, now: int
    ) -> Decision:
        self._flying = law = self._approach
        decision = law.decide(state, geometry, now, engagement.time_left, engagement.dwell_left)
        # A law that turns the mount only in time for capture would lose the target meanwhile.
        if self._scenario.tracker.uses_sensor and law is not self._follow:
            aimed = decision.setpoint._replace(torque=self._aim.torque(state, geometry, now))
            decision = decision._replace(setpoint=aimed)
        if state.space and (trouble := height_trouble(self._scenario, state.space.height)):
            decision = decision._replace(reason=trouble)
        return decision

    def _passing(
        self, engagement: Engagement, state: State, geometry: Geometry, now: int
    ) -> Setpoint:
        """Straight on at the speed that it had, unless that would pass too near."""
        scenario, mount, motion = self._scenario, self._mount, self._vehicle.motion(state)
        if scenario.band and engagement.onward_speed is None:
            engagement.onward_speed = max(motion.speed, 0.0)
        if scenario.tracker.uses_sensor:
            torque = self._aim.torque(state, geometry, now)
        elif engagement.phase is Phase.HOLDING:
            torque = mount.track(state, geometry)
        else:
            torque = mount.brake(state)
        speed = engagement.onward_speed if scenario.band else None
        return Setpoint(
            accel=self._min_range_guard.swerve(state, motion), torque=torque, speed=speed
        )

    def _stops(self, engagement: Engagement, state: State, now: int) -> bool:
        """After a capture it follows until it would see from rest, for a deadline at most."""
        engagement.stopping = (
            engagement.stopping
            or engagement.phase is Phase.MISSED
            or engagement.since_capture(now) > self._scenario.deadline
            or sees_from_rest(self._scenario, state, self._world)
        )
        return engagement.stopping

    def _following(self, state: State, geometry: Geometry, now: int) -> Decision:
        self._flying = self._follow
        return self._follow.decide(state, geometry, now, inf, 0.0)
