"""The guard of `sensor.min_range`, in every phase and under every law.

A command passes if, after it, the vehicle could still turn clear or stop short. Otherwise the
vehicle does that now. What is guarded is a circle over the ground, wide enough for both the
vehicle's origin and the camera, whichever way the vehicle faces.
"""

from cmath import exp
from math import copysign, cos, inf, sqrt

from turret_guidance.model.forecast import believed
from turret_guidance.model.ring import over_ground
from turret_guidance.model.sight import camera_offset
from turret_guidance.model.state import State, clip, direction
from turret_guidance.model.vehicle import Motion, Vehicle
from turret_guidance.safety.escape import MAX_TURN, Hazard, arc, closest_pass
from turret_guidance.scenario.parameters import Scenario

SPARE = 1.02
"""The radius that is guarded, in `min_range`s, for a target that is known exactly."""
SIGMAS = 3.0
"""It is wider by this many σ of the target's position."""
LAG_MARGIN, MAX_LAG_MARGIN = 0.15, 0.1
"""And by this share of the travel within the steering's delay, up to this share of `min_range`."""
MAX_GROWTH = 0.25
"""The σ of the target's velocity widens it further, at most by this share of the speed."""
TURN_SHARE = 0.95
"""Of the sharpest turn, what an escape counts on."""
TIGHTEST = 0.5
"""A vehicle with no limits is taken to turn on this share of `min_range`."""
ROUGH = 1.1
"""The margin on a rough bound."""
SLOWER = 0.8
"""Below this share of the vehicle's speed, a hazard can be outrun."""
BRAKING_SHARE = 0.8
CREEPING = 0.5
"""A vehicle that can stop in this many seconds only brakes, and is not made to turn."""
SWING_TIME = 0.5
"""A turn may take the camera up to the radius in no less than this, s, besides the delay."""
WIDE_BERTH = 1.15
"""A vehicle that is only passing by aims at this many radii."""


class MinRangeGuard:
    """Knows nothing of laws or phases: only where things are, and what the vehicle can do."""

    def __init__(self, scenario: Scenario) -> None:
        """Take the range and the limits from the scenario."""
        self._scenario, self._vehicle = scenario, Vehicle(scenario)
        self._tick, own_radius = 1.0 / scenario.rate, scenario.pursuer.radius
        touching = own_radius + scenario.target.radius if own_radius else 0.0
        self._min_range = max(scenario.sensor.min_range, touching)

    @property
    def active(self) -> bool:
        """Whether there is any distance to keep."""
        return self._min_range > 0.0

    def hazards(self, state: State, heading: float) -> list[Hazard]:
        """The target first, then any other places, as seen from the origin along `heading`."""
        pursuer, target, space = state.pursuer, state.target, state.space
        back, here = exp(-1j * heading), complex(pursuer.x, pursuer.y)
        drift, slant = -state.wind * back, SPARE * self._min_range
        slant += min(
            LAG_MARGIN * pursuer.speed * self._vehicle.delay, MAX_LAG_MARGIN * self._min_range
        )
        velocity, turn_rate = believed(state)
        subject = Hazard(
            offset=(complex(target.x, target.y) - here) * back,
            radius=self._radius(state, slant + SIGMAS * state.target_doubt) if slant else 0.0,
            velocity=velocity * back,
            turn_rate=turn_rate,
            drift=drift,
            growth=min(state.target_spread[1], MAX_GROWTH * pursuer.speed),
        )
        others = [
            Hazard(
                offset=(complex(x, y) - here) * back,
                radius=self._radius(state, slant, z - space.target_z if space else 0.0),
                drift=drift,
            )
            for x, y, z in state.others
        ]
        return [subject, *others]

    def escape_rate(self, speed: float) -> float:
        """The yaw rate to command in an escape."""
        vehicle = self._vehicle
        if (most := vehicle.max_yaw_rate(speed)) < inf:
            return most
        return abs(speed) / (TIGHTEST * self._min_range * vehicle.gain)

    def limit(
        self,
        state: State,
        motion: Motion,
        yaw_rate: float,
        speed: float,
        surge: float,
        blind: float = 0.0,
    ) -> tuple[float, float]:
        """The yaw rate and the speed to command, instead of these.

        `surge` is the braking to count on, and `blind` how far the vehicle may have gone without
        its odometry showing it.
        """
        hazards = [each for each in self.hazards(state, motion.heading) if each.radius]
        if self._vehicle.pivots:
            from_camera = _from_the_camera(hazards, state.pivot)
            for hazard in from_camera:
                yaw_rate = self._safe_swing(hazard, state.pivot, yaw_rate)
            ahead = astern = inf
            for hazard in hazards + from_camera:
                if hazard.offset.real > 0.0:
                    ahead = min(ahead, self._safe_speed(hazard, surge, blind))
                elif hazard.offset.real < 0.0:
                    astern = min(astern, self._safe_speed(hazard, surge, blind))
            speed = clip(speed, -astern, ahead)
            if BRAKING_SHARE * motion.speed <= ahead or motion.speed <= surge * CREEPING:
                return yaw_rate, speed
        sharpest = self.escape_rate(motion.speed)
        near = [each for each in hazards if self._matters(each, motion.speed, sharpest)]
        if not near:
            return yaw_rate, speed
        if self._can_escape(near, motion.speed, state.pursuer.turn_rate, yaw_rate, sharpest):
            return yaw_rate, speed
        near, _ = self._carried(near, motion.speed, state.pursuer.turn_rate, self._vehicle.delay)
        room, _, best = max(
            (self._room(near, motion.speed, turn), _aside(near, turn), turn)
            for turn in (sharpest, -sharpest, 0.0)
        )
        bare = self._radius(state, self._min_range)
        inside = min(each.radius for each in near) + room < bare
        towards = any(each.offset.real > 0.0 for each in near)
        return best, 0.0 if inside and towards and self._scenario.can_stop else speed

    def swerve(self, state: State, motion: Motion) -> float:
        """A gentle lateral acceleration that passes well clear; zero if going straight does."""
        if not self._min_range:
            return 0.0
        hazard = min(self.hazards(state, motion.heading), key=lambda each: abs(each.offset))
        distance, clear = abs(hazard.offset), WIDE_BERTH * hazard.radius
        passing = motion.speed - hazard.velocity - hazard.drift
        if not (distance and passing) or distance > 2.0 * self._scenario.sensor.range:
            return 0.0
        path = hazard.offset * abs(passing) / passing  # Along and beside it.
        leverage = passing.real / abs(passing)
        if path.real <= 0.0 or abs(path.imag) >= clear or abs(leverage) < 0.1:
            return 0.0
        # Turn the relative velocity to the circle's tangent in a quarter of the time to reach it.
        closing = abs(passing) * path.real / distance
        time = max(0.25 * (distance - clear) / closing, 2.0 * self._tick, self._vehicle.delay)
        wanted = abs(passing) * (clear - abs(path.imag)) / (max(distance, clear) * time)
        return -copysign(wanted, path.imag) / leverage

    def free_run(self, state: State) -> float:
        """How far, m, the vehicle can go along its nose before it is too near."""
        runs = [
            max(each.offset.real - sqrt(clear * clear - each.offset.imag**2), 0.0)
            for each in self.hazards(state, state.yaw)
            if each.offset.real > 0.0
            and abs(each.offset.imag) < (clear := WIDE_BERTH * each.radius)
        ]
        return min(runs, default=inf)

    def _radius(self, state: State, slant: float, rise: float = 0.0) -> float:
        """The ground range that keeps `slant` from a point that is `rise` above the target.

        Only height by which the whole vehicle is above the point is clearance: whatever is under
        a face or a gauge reaches down to the ground, and so does the vehicle under a mast.
        """
        clearance = 0.0
        if space := state.space:
            _, mast = camera_offset(self._scenario.turret, space.roll, space.pitch)
            clearance = max(space.height - max(mast, 0.0) - rise, 0.0)
        radius = over_ground(slant, clearance)
        return radius + abs(state.pivot) if radius else 0.0

    def _safe_swing(self, hazard: Hazard, pivot: complex, yaw_rate: float) -> float:
        """The nearest yaw rate that does not swing the camera into a hazard, as seen from it."""
        distance = abs(hazard.offset)
        closing = (1j * yaw_rate * pivot * hazard.offset.conjugate()).real / (distance or 1.0)
        allowed = max(distance - hazard.radius, 0.0) / (SWING_TIME + self._vehicle.delay)
        return yaw_rate if closing <= allowed else yaw_rate * allowed / closing

    def _safe_speed(self, hazard: Hazard, surge: float, blind: float) -> float:
        """The speed from which it can stop before the two, closing as they are, are too near."""
        distance = abs(hazard.offset)
        towards = abs(hazard.offset.real) / distance
        coming = max(-((hazard.velocity + hazard.drift) / hazard.offset).real * distance, 0.0)
        braking, delay = BRAKING_SHARE * surge, self._vehicle.delay + 2.0 * self._tick
        gap = distance - hazard.radius - blind - coming * delay
        if gap <= 0.0:
            return 0.0
        slope = towards * delay + coming / braking + 1e-12
        return 2.0 * gap / (slope + sqrt(slope * slope + 2.0 * towards * gap / braking))

    def _matters(self, hazard: Hazard, speed: float, sharpest: float) -> bool:
        """False if a rough bound shows that it can be escaped, as it nearly always does."""
        rate, lead = TURN_SHARE * self._vehicle.gain * sharpest, self._tick + self._vehicle.delay
        if rate <= 0.0 or speed <= 0.0:
            return False
        distance, theirs = abs(hazard.offset), abs(hazard.velocity + hazard.drift) + hazard.growth
        if theirs < SLOWER * speed:
            # Turn until it is abeam. Going on from there, a slower body cannot get much nearer.
            turn = clip(
                MAX_TURN - abs(direction(hazard.offset)) + ROUGH * rate * lead, 0.0, MAX_TURN
            )
            gained = speed * (lead + (1.0 - cos(turn)) / rate) + theirs * (lead + turn / rate)
            left = (distance - gained) * sqrt(1.0 - (theirs / speed) ** 2)
            return left < ROUGH * hazard.radius
        time = lead + MAX_TURN / rate + 2.0 * hazard.radius / speed
        return distance - hazard.radius < (speed + theirs) * time

    def _can_escape(
        self, hazards: list[Hazard], speed: float, present: float, first: float, sharpest: float
    ) -> bool:
        """After its present turn has lasted out the delay, and `first` has had a tick."""
        for rate, duration in (
            (present, self._vehicle.delay),
            (self._vehicle.gain * first, self._tick),
        ):
            hazards, room = self._carried(hazards, speed, rate, duration)
            if room < 0.0:
                return False
        away = copysign(sharpest, _aside(hazards, 1.0))
        return any(self._room(hazards, speed, turn) >= 0.0 for turn in (away, -away, 0.0))

    def _carried(
        self, hazards: list[Hazard], speed: float, turn_rate: float, duration: float
    ) -> tuple[list[Hazard], float]:
        """The hazards after a short arc, and the room at any closest pass within it."""
        if not duration:
            return hazards, inf
        moved, turned, room = arc(speed, turn_rate, duration), turn_rate * duration, inf
        later = [each.after(duration, moved, turned) for each in hazards]
        for before, after in zip(hazards, later, strict=True):
            chord = after.offset * exp(1j * turned) - before.offset
            if chord and 0.0 < (share := -(before.offset / chord).real) < 1.0:
                bulge = 0.125 * abs(turned * moved)
                room = min(room, abs(before.offset + share * chord) - bulge - before.radius)
        return later, room

    def _room(self, hazards: list[Hazard], speed: float, command: float) -> float:
        """Beyond every radius, in an escape at this yaw rate."""
        rate = TURN_SHARE * self._vehicle.gain * command
        return min(closest_pass(each, speed, rate).room for each in hazards)


def _from_the_camera(hazards: list[Hazard], pivot: complex) -> list[Hazard]:
    """Those that are inside the circle already, so that it matters where the camera really is."""
    return [
        each._replace(offset=each.offset - pivot, radius=each.radius - abs(pivot))
        for each in hazards
        if pivot and abs(each.offset) < each.radius
    ]


def _aside(hazards: list[Hazard], turn: float) -> float:
    """Above zero if the turn is away from the nearest hazard."""
    return -turn * min(hazards, key=lambda each: abs(each.offset)).offset.imag
