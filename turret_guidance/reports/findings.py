"""What happened in a run, in plain words."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from turret_guidance.guidance.output import Phase
from turret_guidance.interface.topics import ROLE_TOPICS
from turret_guidance.laws.protocol import SEARCHING
from turret_guidance.reports.account import RECORDED, SAME, Account, Verdict
from turret_guidance.reports.sightings import collisions, each_place, losses, outcome, too_near
from turret_guidance.reports.spans import Finding, Span, in_words, length, spans_of
from turret_guidance.sim.loop import Run

MAX_REASONS = 8
COMMANDS = (
    ("accel", "acceleration", "m/s²"),
    ("torque", "torque", "rad/s²"),
    ("speed", "speed", "m/s"),
)


def findings(result: Account) -> list[Finding]:
    """The outcome's cause first, then hits and coming too near, and then the rest by time."""
    run = result.run
    rest = [
        *each_place(run.trace, result.verdicts or [Verdict(run.scenario, run.summary)]),
        *_goals(result),
        *losses(run),
        *_saturation(run),
        *_mount_faults(run),
        *_gaps(result),
        *_reasons(run),
        *_differences(run),
    ]
    return [outcome(run), *collisions(run), *too_near(run), *sorted(rest)]


def _saturation(run: Run) -> Iterator[Finding]:
    times = run.trace["t"]
    approaching = run.trace["phase"] == Phase.APPROACHING
    for column, subject in (
        ("accel_saturated", "The acceleration was at pursuer.max_accel"),
        ("torque_saturated", "The torque was held back by the mount's limits"),
    ):
        if spans := spans_of(times, (run.trace[column] > 0.0) & approaching):
            yield Finding(spans[0][0], f"{subject} {in_words(spans)}.")


def _goals(result: Account) -> Iterator[Finding]:
    for goal, start, end in result.goals:
        text = f"{goal.action.capitalize()} goal {goal.number} ran {in_words([(start, end)])}"
        if not goal.ended:
            text += ", and had not ended"
        elif goal.action == "follow":
            text += f", with the subject in view for {goal.in_view:.1%} of it"
        yield Finding(start, f"{text}: {goal.reason}." if goal.reason else f"{text}.")


def _gaps(result: Account) -> Iterator[Finding]:
    for role, topic in ROLE_TOPICS.items():
        if role != "tilt" and (
            spans := [(start, end) for whose, start, end in result.gaps if whose == role]
        ):
            yield Finding(spans[0][0], f"Gap: {topic} sent nothing {in_words(spans)}.")


def _reasons(run: Run) -> Iterator[Finding]:
    """What the status said, stale periods included."""
    times, phases, said = run.trace["t"], run.trace["phase"], []
    needless = {"", SEARCHING, *(fault for _, fault in run.trace.mount_faults)}
    for start, reason in run.trace.reasons:
        phase = Phase(int(phases[times.searchsorted(start)]))
        notable = reason not in needless and phase is not Phase.HOLDING
        said.append((start, f"{phase.name.capitalize()}: {reason}" if notable else ""))
    return _longest(said, float(times[-1]))


def _mount_faults(run: Run) -> Iterator[Finding]:
    said = [(start, fault and f"Mount fault: {fault}") for start, fault in run.trace.mount_faults]
    return _longest(said, float(run.trace["t"][-1]))


def _longest(changes: list[tuple[float, str]], last: float) -> Iterator[Finding]:
    """The texts that held for longest, each from its time to the next change."""
    ends = [time for time, _ in changes[1:]] + [last]
    spans: dict[str, list[Span]] = defaultdict(list)
    for (start, text), end in zip(changes, ends, strict=False):
        if text:
            spans[text].append((start, end))
    for text in sorted(spans, key=lambda text: -sum(map(length, spans[text])))[:MAX_REASONS]:
        yield Finding(spans[text][0][0], f"{text}, {in_words(spans[text])}.")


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
        if spans := spans_of(times, difference > SAME):
            same, worst = False, int(np.nanargmax(difference))
            yield Finding(
                spans[0][0],
                f"The recomputed {name} differs from the recorded one {in_words(spans)}; most at "
                f"{times[worst]:.2f} s, by {difference[worst]:.3g} {unit} "
                f"({ours[worst]:.3g} against {theirs[worst]:.3g} recorded).",
            )
    if same:
        yield Finding(
            times[-1], f"The recomputed commands match the recorded ones to {SAME:g} throughout."
        )
