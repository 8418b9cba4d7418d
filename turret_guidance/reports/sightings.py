"""Findings on the outcome, each place, losses of view, min_range and hits."""

from collections.abc import Iterator
from math import degrees

import numpy as np
from numpy.typing import NDArray

from turret_guidance.reports.account import RECORDED, Verdict
from turret_guidance.reports.spans import Finding, in_words, length, spans_of
from turret_guidance.scenario.actuator import Array
from turret_guidance.scenario.parameters import Scenario, Sensor
from turret_guidance.sim.loop import Run
from turret_guidance.sim.trace import Trace

CREEP = 0.05
"""A vehicle that nears the target more slowly than this, m/s, is not driving at it."""


class Sightings:
    """The range and the two angles in the picture, at each row of a trace."""

    def __init__(self, trace: Trace) -> None:
        """A planar run is level with its target."""
        self.times, self.range, self.across = trace["t"], trace["range"], trace["pointing_error"]
        self.above = trace.get("elevation_error", np.zeros(len(trace)))
        self.hidden = trace.get("hidden", np.zeros(len(trace))) > 0.0
        self.known = np.isfinite(self.range)

    def outcome(
        self, scenario: Scenario, captured: bool, time: float, rows: NDArray[np.bool_]
    ) -> Finding:
        """Where it came into view, or the one of `rows` nearest to that and what it lacked."""
        if not (rows := rows & self.known).any():
            return Finding(
                time, "The inputs were never all usable, so there was nothing to guide by."
            )
        if captured:
            off = np.hypot(self.across, self.above)
            there, angle = (np.interp(time, self.times[rows], v[rows]) for v in (self.range, off))
            where = f"at {there:.1f} m, {degrees(angle):.1f}° off the axis"
            return Finding(time, f"The target came into view {where}.")
        best = int(np.where(rows, self.shortfall(scenario.sensor), np.inf).argmin())
        why = self.broken_bounds(scenario.sensor, best)
        if not why:
            if self.times[best] >= time:
                but = f"only after the deadline of {scenario.deadline:g} s"
            elif scenario.dwell:
                but = f"for less than the dwell of {scenario.dwell:g} s"
            else:
                but = "only by its measured state, and not its true one"
            why = f"the target was in view, but {but}"
        nearest = int(np.where(rows, self.range, np.inf).argmin())
        least = f"The least range was {self.range[nearest]:.1f} m, at {self.times[nearest]:.2f} s."
        return Finding(self.times[best], f"Closest to capture: {why}. {least}")

    def shortfall(self, sensor: Sensor) -> Array:
        """About how far the target was from being in view, m."""
        distance = self.range
        beside = np.hypot(
            np.maximum(abs(self.across) - sensor.half_angle, 0.0),
            np.maximum(abs(self.above) - sensor.half_vertical, 0.0),
        )
        along = np.maximum(np.maximum(distance - sensor.range, sensor.min_range - distance), 0.0)
        along += distance * self.hidden
        shortfall: Array = np.hypot(along, beside * np.minimum(distance, sensor.range))
        return shortfall

    def broken_bounds(self, sensor: Sensor, row: int) -> str:
        """What kept it out of view at one row; empty if nothing did."""
        distance, broken = (
            self.range[row],
            ["the line of sight was blocked"] * int(self.hidden[row]),
        )
        the_range = f"the range, {distance:.1f} m, was"
        if distance > sensor.range:
            broken.append(f"{the_range} beyond sensor.range = {sensor.range:g} m")
        if distance < sensor.min_range:
            broken.append(f"{the_range} under sensor.min_range = {sensor.min_range:g} m")
        for name, error, key, bound in (
            ("pointing", abs(self.across[row]), "half_angle", sensor.half_angle),
            ("elevation", abs(self.above[row]), "half_height", sensor.half_vertical),
        ):
            if error > bound:
                limit = f"sensor.{key} = {degrees(bound):.1f}°"
                broken.append(f"the {name} error, {degrees(error):.1f}°, was beyond {limit}")
        return " and ".join(broken)


def outcome(run: Run) -> Finding:
    """The cause of the verdict."""
    summary, seen = run.summary, Sightings(run.trace)
    if not seen.known.any():
        return seen.outcome(run.scenario, False, 0.0, seen.known)
    if places := summary.places_captured:
        return Finding(summary.time, f"Places captured: {sum(places)} of {len(places)}.")
    return seen.outcome(run.scenario, summary.captured, summary.time, seen.known)


def each_place(trace: Trace, verdicts: list[Verdict]) -> Iterator[Finding]:
    """How each place of each round went."""
    if "place" not in trace.columns:
        return
    seen, current, start = Sightings(trace), trace["place"], 0.0
    for scenario, summary in verdicts:
        end = summary.time + scenario.dwell + 2.0 / scenario.rate
        during = seen.known & (seen.times >= start) & (seen.times <= end)
        start = summary.time
        places = zip(
            scenario.places.points, summary.places_captured, summary.place_times, strict=False
        )
        for index, ((x, y, _), captured, time) in enumerate(places):
            name = f"Place {index + 1}, at ({x:g}, {y:g}),"
            rows = (
                during
                & (current == index)
                & (abs(trace["target_x"] - x) + abs(trace["target_y"] - y) < 1e-6)
            )
            if captured:
                yield Finding(time, f"{name} was captured.")
            elif rows.any():
                yield Finding(
                    time, f"{name} was missed. {seen.outcome(scenario, False, time, rows).text}"
                )
            else:
                yield Finding(time, f"{name} was never attempted.")


def losses(run: Run) -> Iterator[Finding]:
    """The time in view after the outcome, and the cause of the longest loss."""
    summary, seen = run.summary, Sightings(run.trace)
    if not summary.watched:
        return
    since = "capture" if summary.captured else "the outcome"
    share = f"In view for {summary.in_view:.1%} of the {summary.watched:.1f} s after {since}."
    after = (seen.times > summary.time) & (seen.times <= summary.time + summary.watched)
    spans = spans_of(seen.times, after & (run.trace["in_view"] != 1.0))
    if not (spans and summary.longest_loss):
        yield Finding(summary.time, share)
        return
    start, end = max(spans, key=length)
    row = int(seen.times.searchsorted(0.5 * (start + end), "right")) - 1
    why = seen.broken_bounds(run.scenario.sensor, row) or "the target was not measured"
    longest = f"Midway through the longest loss, of {end - start:.2f} s, {why}."
    lost = "By the measured states, it was lost" if RECORDED[0] in run.trace else "Lost"
    yield Finding(spans[0][0], f"{share} {lost} {in_words(spans)}. {longest}")


def collisions(run: Run) -> Iterator[Finding]:
    """What the vehicle hit, and where it first did."""
    trace, summary = run.trace, run.summary
    if not summary.hits:
        return
    time, known = summary.hit_times[0], np.isfinite(trace["pursuer_x"])
    where = ""
    if known.any():
        x, y = (np.interp(time, trace["t"][known], trace[f"pursuer_{a}"][known]) for a in "xy")
        where = f" It was then at ({x:.1f}, {y:.1f})."
    obstacles = run.scenario.obstacles
    blind = "a wall" in summary.hit_objects and not (obstacles.map or obstacles.scan)
    advice = " Guidance knows of walls only with obstacles.map or obstacles.scan." * blind
    yield Finding(time, f"Collision: {summary.collision}.{where}{advice}")


def too_near(run: Run) -> Iterator[Finding]:
    """When min_range was broken, and whether the vehicle did it."""
    trace, summary, limit = run.trace, run.summary, run.scenario.sensor.min_range
    if not summary.too_near or not np.isfinite(trace["range"]).any():
        return
    offset, distance = _nearest(trace)
    times, inside = trace["t"], distance < limit
    text = f"Too near: sensor.min_range = {limit:g} m was broken, down to {summary.nearest:.4g} m"
    if not (spans := spans_of(times, inside)):
        yield Finding(times[np.nanargmin(distance)], f"{text}.")
        return
    towards = trace["pursuer_speed"] * np.cos(trace["pursuer_heading"] - np.angle(offset))
    moved = "moved" if (towards[inside] > CREEP).any() else "never moved"
    blame = f"In there, the vehicle {moved} towards it."
    yield Finding(spans[0][0], f"{text}, {in_words(spans)}. {blame}")


def _nearest(trace: Trace) -> tuple[NDArray[np.complex128], Array]:
    """The ground offset and the range of the target or, in a round, of the nearest place."""
    pursuer = trace["pursuer_x"] + 1j * trace["pursuer_y"]
    offset, distance = trace["target_x"] + 1j * trace["target_y"] - pursuer, trace["range"]
    for x, y, z in (place for places in trace.rounds for place in places.points):
        rise = trace["pursuer_z"] - z if "pursuer_z" in trace.columns else 0.0
        other = np.hypot(abs(complex(x, y) - pursuer), rise)
        nearer = (other < distance) & np.isfinite(trace["place"])
        offset, distance = (
            np.where(nearer, complex(x, y) - pursuer, offset),
            np.where(nearer, other, distance),
        )
    return offset, distance
