"""What happened in a run, in plain words."""

from collections import defaultdict
from collections.abc import Iterator
from math import degrees
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from turret_guidance.guidance.output import Phase
from turret_guidance.laws.protocol import SEARCHING
from turret_guidance.reports.account import RECORDED, SAME, Account
from turret_guidance.scenario.actuator import Array
from turret_guidance.scenario.parameters import Sensor
from turret_guidance.sensing.inputs import INPUT_TOPICS
from turret_guidance.sim.loop import Run

MAX_SPANS = 4
MAX_REASONS = 8
COMMANDS = (("accel", "acceleration", "m/s²"), ("torque", "torque", "rad/s²"))

Span = tuple[float, float]


class Finding(NamedTuple):
    """One sentence or two, and the time to which they first refer."""

    time: float
    text: str


def findings(result: Account) -> list[Finding]:
    """The outcome's cause first, and then the rest by time."""
    run = result.run
    rest = [*_saturation(run), *_gaps(result), *_reasons(run), *_differences(run)]
    return [_closest(run), *sorted(rest)]


def _closest(run: Run) -> Finding:
    """The tick at which the target was nearest to the sector, and the bounds that it broke."""
    trace, sensor, summary = run.trace, run.scenario.sensor, run.summary
    times, distance, error = trace["t"], trace["range"], abs(trace["pointing_error"])
    known = np.isfinite(distance)
    if not known.any():
        return Finding(0.0, "The inputs were never all usable, so there was nothing to guide by.")
    if summary.captured:
        there, off = (np.interp(summary.time, times[known], v[known]) for v in (distance, error))
        return Finding(
            summary.time,
            f"The target came into view at {there:.1f} m, {degrees(off):.1f}° off the axis.",
        )
    beside = np.maximum(error - sensor.half_angle, 0.0) * np.minimum(distance, sensor.range)
    along = np.maximum(np.maximum(distance - sensor.range, sensor.min_range - distance), 0.0)
    best = int(np.nanargmin(np.hypot(along, beside)))
    why = " and ".join(_broken_bounds(sensor, distance[best], error[best]))
    if not why:
        if times[best] >= summary.time:
            but = f"only after the deadline of {run.scenario.deadline:g} s"
        elif run.scenario.dwell:
            but = f"for less than the dwell of {run.scenario.dwell:g} s"
        else:
            but = "only by its measured state, and not its true one"
        why = f"the target was in view, but {but}"
    nearest = int(np.nanargmin(distance))
    least = f"The least range was {distance[nearest]:.1f} m, at {times[nearest]:.2f} s."
    return Finding(times[best], f"Closest to capture: {why}. {least}")


def _broken_bounds(sensor: Sensor, distance: float, error: float) -> Iterator[str]:
    the_range = f"the range, {distance:.1f} m, was"
    if distance > sensor.range:
        yield f"{the_range} beyond sensor.range = {sensor.range:g} m"
    if distance < sensor.min_range:
        yield f"{the_range} under sensor.min_range = {sensor.min_range:g} m"
    if error > sensor.half_angle:
        bound = f"sensor.half_angle = {degrees(sensor.half_angle):.1f}°"
        yield f"the pointing error, {degrees(error):.1f}°, was beyond {bound}"


def _saturation(run: Run) -> Iterator[Finding]:
    times = run.trace["t"]
    approaching = run.trace["phase"] == Phase.APPROACHING
    for column, subject in (
        ("accel_saturated", "The acceleration was at pursuer.max_accel"),
        ("torque_saturated", "The torque was held back by the mount's limits"),
    ):
        if spans := _spans(times, (run.trace[column] > 0.0) & approaching):
            yield Finding(spans[0][0], f"{subject} {_in_words(spans)}.")


def _gaps(result: Account) -> Iterator[Finding]:
    for role, topic in INPUT_TOPICS.items():
        if spans := [(start, end) for whose, start, end in result.gaps if whose == role]:
            yield Finding(spans[0][0], f"Gap: {topic} sent nothing {_in_words(spans)}.")


def _reasons(run: Run) -> Iterator[Finding]:
    """What the status said, stale periods included."""
    times, phases, changes = run.trace["t"], run.trace["phase"], run.trace.reasons
    ends = [time for time, _ in changes[1:]] + [float(times[-1])]
    spans: dict[str, list[Span]] = defaultdict(list)
    for (start, reason), end in zip(changes, ends, strict=False):
        phase = Phase(int(phases[times.searchsorted(start)]))
        if reason and reason != SEARCHING and phase is not Phase.HOLDING:
            spans[f"{phase.name.capitalize()}: {reason}"].append((start, end))
    longest = sorted(spans, key=lambda text: -sum(end - start for start, end in spans[text]))
    for text in longest[:MAX_REASONS]:
        yield Finding(spans[text][0][0], f"{text}, {_in_words(spans[text])}.")


def _differences(run: Run) -> Iterator[Finding]:
    trace, same = run.trace, True
    if RECORDED[0] not in trace.columns:
        return
    times = trace["t"]
    if not np.isfinite(trace[RECORDED[0]]).any():
        yield Finding(
            0.0, "No commands were recorded: the effort and peaks are the recomputed ones."
        )
        return
    for column, name, unit in COMMANDS:
        ours, theirs = trace[f"{column}_command"], trace[f"recorded_{column}"]
        difference = abs(ours - theirs)
        if spans := _spans(times, difference > SAME):
            same, worst = False, int(np.nanargmax(difference))
            yield Finding(
                spans[0][0],
                f"The recomputed {name} differs from the recorded one {_in_words(spans)}; most at "
                f"{times[worst]:.2f} s, by {difference[worst]:.3g} {unit} "
                f"({ours[worst]:.3g} against {theirs[worst]:.3g} recorded).",
            )
    if same:
        yield Finding(
            times[-1], f"The recomputed commands match the recorded ones to {SAME:g} throughout."
        )


def _spans(times: Array, holds: NDArray[np.bool_]) -> list[Span]:
    edges = np.flatnonzero(np.diff(holds, prepend=False, append=False))
    bounds = times[np.minimum(edges, len(times) - 1)].tolist()
    return list(zip(bounds[::2], bounds[1::2], strict=True))


def _in_words(spans: list[Span]) -> str:
    listed = ", ".join(f"from {start:.2f} to {end:.2f} s" for start, end in spans[:MAX_SPANS])
    if len(spans) <= MAX_SPANS:
        return listed
    total = sum(end - start for start, end in spans)
    return f"{listed} and {len(spans) - MAX_SPANS} more times ({total:.2f} s in all)"
