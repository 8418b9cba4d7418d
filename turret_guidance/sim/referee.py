"""Judges a whole run: the subject or each place in turn, and then the time in view."""

from dataclasses import replace

from turret_guidance.model.state import Vector3
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sim.judging.attempt import Attempt, Tick
from turret_guidance.sim.judging.collisions import Collisions
from turret_guidance.sim.judging.shake import Shake
from turret_guidance.sim.judging.summary import Summary
from turret_guidance.sim.judging.watch import Watch
from turret_guidance.sim.site import Site
from turret_guidance.sim.target import looking_at

__all__ = ["Referee", "Summary"]

INSTANT = 1e-9
"""s. A dwell that ends this soon after guidance moves on has only met rounding error."""


class Referee:
    """Follows a run tick by tick."""

    def __init__(self, scenario: Scenario, site: Site | None = None) -> None:
        """Start at time zero. Without a site, there is only the scenario's fence."""
        self._scenario, self._places = scenario, scenario.places.points
        self._site = site or Site(scenario)
        self._collisions, self._shake = Collisions(scenario, self._site), Shake()
        self._attempt = Attempt(scenario, self._site, self._places, Summary())
        self._earlier: list[Summary] = []
        """The outcome of each place before the present one."""
        self._watch: Watch | None = None

    @property
    def outcome(self) -> Summary | None:
        """That of the subject or the last place, once it is known."""
        return self._attempt.outcome if len(self._earlier) + 1 >= len(self._places) else None

    @property
    def summary(self) -> Summary:
        """The result so far. A place that was never reached counts as missed."""
        total, watch = self._attempt.total, self._watch or Watch(0.0)
        outcomes = [*self._earlier, self._attempt.outcome or total]
        outcomes += [total] * (len(self._places) - len(outcomes))
        places = outcomes if self._places else []
        return replace(
            outcomes[-1],
            captured=all(each.captured for each in outcomes),
            watched=watch.duration,
            in_view=watch.share,
            longest_loss=watch.longest_loss,
            nearest=total.min_range,
            too_near=total.min_range < self._scenario.sensor.min_range,
            places_captured=tuple(each.captured for each in places),
            place_times=tuple(each.time for each in places),
            shake=self._shake.rms,
            hits=self._collisions.count,
            hit_times=tuple(self._collisions.times),
            hit_objects=", ".join(self._collisions.objects),
        )

    def follow(self, tick: Tick, place: int = 0) -> None:
        """Take one tick, through which guidance was looking at that place of a round."""
        while len(self._earlier) < min(place, len(self._places) - 1):
            self._move_on(tick)
        tick = self._at_the_place(tick)
        if self.outcome is not None:
            duration = tick.end - tick.start
            self.watch(duration, self._attempt.sees(tick, tick.last, duration))
        self._attempt.follow(tick)
        self._collisions.follow(tick)
        self._shake.follow(tick)

    def move_places(self, points: list[Vector3]) -> None:
        """Judge the same places at new positions from now on, as after a correction of the map."""
        self._places[:] = points

    def watch(self, duration: float, seen: bool) -> None:
        """Count some time as in view or not, if the outcome is known."""
        if (outcome := self.outcome) is None:
            return
        if self._watch is None:
            self._watch = Watch(self._scenario.dwell * outcome.captured)
            if not self._places:
                self._shake = Shake()
        self._watch.add(duration, seen)

    def _move_on(self, tick: Tick) -> None:
        """A last look first: guidance may be done with a place in the tick that it turns to it."""
        attempt, time, state = self._attempt, tick.start, tick.first
        instant = Tick(time, time + INSTANT, state, state, lambda _: state, hidden=tick.hidden)
        attempt.follow(self._at_the_place(instant))
        so_far = replace(attempt.total, time=time)
        self._earlier.append(attempt.outcome or so_far)
        self._attempt = Attempt(self._scenario, self._site, self._places, so_far)

    def _at_the_place(self, tick: Tick) -> Tick:
        if not self._places:
            return tick
        place = self._places[len(self._earlier)]
        return tick._replace(
            first=looking_at(tick.first, place),
            last=looking_at(tick.last, place),
            between=lambda offset: looking_at(tick.between(offset), place),
        )
