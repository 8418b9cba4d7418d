"""Figures in the paper's manner. Each panel draws one run, or several over one another."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike, NDArray

from turret_guidance.guidance.output import Phase
from turret_guidance.laws.predictive.flight import Complex
from turret_guidance.model.geometry import sector_outline
from turret_guidance.reports.account import RECORDED, SAME
from turret_guidance.scenario.actuator import Array
from turret_guidance.sim.loop import Run

Runs = Mapping[str, Run]
"""By their labels in a legend."""

COLOURS = ("#1f5fbf", "#d9730d", "#8e44ad", "#0b8f8f")
SIGHT, TURRET, TARGET, GUIDE = "#2e9e44", "#d62728", "black", "0.45"
MAX_POINTS = 2000
VECTORS = 9
PLANS = 5


class Track(NamedTuple):
    """The rows of a trace in which the state is known. Positions are x + iy."""

    times: Array
    pursuer: Complex
    target: Complex
    boresight: Array

    @classmethod
    def of(cls, run: Run) -> "Track":
        """From a run."""
        trace = run.trace
        known = np.isfinite(trace["range"])
        pursuer, target = (
            trace[f"{who}_x"] + 1j * trace[f"{who}_y"] for who in ("pursuer", "target")
        )
        boresight = np.unwrap((trace["bearing"] - trace["pointing_error"])[known])
        return cls(trace["t"][known], pursuer[known], target[known], boresight)

    @property
    def nearest(self) -> float:
        """The time of the least range."""
        return float(self.times[abs(self.target - self.pursuer).argmin()])

    def rows_until(self, last: int) -> NDArray[np.intp]:
        """Enough rows for a smooth line, ending with `last`."""
        return np.append(np.arange(0, last, len(self.times) // MAX_POINTS + 1), last)


def draw_paths(axes: Axes, runs: Runs) -> None:
    """Both paths, line-of-sight and turret vectors, the plans, and the sector at the end."""
    named: set[str] = set()

    def plot(points: ArrayLike, name: str, **style: Any) -> None:
        line = np.asarray(points)
        axes.plot(line.real, line.imag, label=None if name in named else name, **style)
        named.add(name)

    for colour, (label, run) in zip(COLOURS, runs.items(), strict=False):
        if not len((track := Track.of(run)).times):
            continue
        shown = track.rows_until(len(track.times) - 1)
        plot(
            track.pursuer[shown],
            label or "vehicle",
            color=colour,
            marker="o",
            markevery=[0],
            zorder=3,
        )
        plot(
            track.target[shown],
            "target",
            color=TARGET,
            marker="*",
            markersize=10,
            markevery=[0],
            linewidth=1.2,
        )
        # The very first plan is a guess, from a search that has barely begun.
        if plans := run.trace.plans[1 :: len(run.trace.plans) // PLANS + 1]:
            strokes = np.concatenate([np.append(plan.x + 1j * plan.y, np.nan) for _, plan in plans])
            plot(strokes, "plan", color=colour, linestyle=":", linewidth=4, alpha=0.3)

        captured, sensor = run.summary.captured, run.scenario.sensor
        times = np.linspace(
            track.times[0], run.summary.time if captured else track.nearest, VECTORS
        )
        apexes, targets, looks = (np.interp(times, track.times, column) for column in track[1:4])
        for name, tint, angles in (
            ("line of sight", SIGHT, np.angle(targets - apexes)),
            ("turret", TURRET, looks),
        ):
            tips = apexes + sensor.range * np.exp(1j * angles)
            plot(
                np.stack([apexes, tips, tips * np.nan], axis=1).ravel(),
                name,
                color=tint,
                linewidth=0.8,
            )
        outline = np.array(sector_outline(sensor, apexes[-1], looks[-1]))
        moment = "capture" if captured else "least range"
        plot(outline, f"sector at {moment}", color=colour, linestyle="--", linewidth=1)
        axes.fill(outline.real, outline.imag, color=colour, alpha=0.15 * captured, linewidth=0)
        axes.plot(targets[-1].real, targets[-1].imag, "o", color=TARGET, markersize=4)
    axes.set_aspect("equal", adjustable="datalim")
    _finish(axes, "Paths", "y (m)", "x (m)")


def draw_acceleration(axes: Axes, runs: Runs) -> None:
    """u₁."""
    _draw_command(axes, runs, "accel")
    _finish(axes, "Lateral acceleration", "m/s²")


def draw_torque(axes: Axes, runs: Runs) -> None:
    """u₂."""
    _draw_command(axes, runs, "torque")
    _finish(axes, "Turret torque", "rad/s²")


def draw_errors(axes: Axes, runs: Runs) -> None:
    """Range and pointing over their bounds. Capture is both within ±1."""
    for number, (label, run) in enumerate(runs.items()):
        trace, sensor, prefix = run.trace, run.scenario.sensor, f"{label}: " if label else ""
        for name, values, style in (
            ("r / R", trace["range"] / sensor.range, "-"),
            ("(γ − ψ) / δ", trace["pointing_error"] / sensor.half_angle, "-."),
        ):
            axes.plot(*_thin(trace["t"], values), style, color=COLOURS[number], label=prefix + name)
    axes.axhspan(-1.0, 1.0, color=SIGHT, alpha=0.1, linewidth=0)
    for bound in (-1.0, 1.0):
        axes.axhline(bound, color=GUIDE, linestyle="--", linewidth=0.8)
    _finish(axes, "Normalised range and pointing", "")


def draw_capture_time(axes: Axes, runs: Runs) -> None:
    """T + t_go."""
    longest = 0.0
    for number, (label, run) in enumerate(runs.items()):
        times, to_go = run.trace["t"], run.trace["time_to_go"]
        predicted = np.where(to_go > 0.0, times + to_go, np.nan)
        axes.plot(*_thin(times, predicted), color=COLOURS[number], label=label or None)
        longest = max(longest, times[-1], run.scenario.deadline)
    low, high = axes.get_ylim()
    if high > 1.5 * longest:  # r / v_c has a pole where the range stops closing.
        low, high = 0.0, 1.5 * longest
    slack = max(0.05 * high - (high - low), 0.0) / 2.0
    axes.set_ylim(low - slack, high + slack)
    _finish(axes, "Predicted intercept time", "t + t_go (s)")


PANELS: dict[str, Callable[[Axes, Runs], None]] = {
    "paths": draw_paths,
    "acceleration": draw_acceleration,
    "torque": draw_torque,
    "errors": draw_errors,
    "intercept time": draw_capture_time,
}


def engagement_figure(runs: Runs, title: str) -> Figure:
    """All five panels on one page."""
    figure = Figure(figsize=(13, 6), layout="constrained")
    layout = [["paths", "acceleration", "torque"], ["paths", "errors", "intercept time"]]
    for name, axes in figure.subplot_mosaic(layout, width_ratios=[1.7, 1, 1]).items():  # type: ignore[arg-type]
        PANELS[str(name)](axes, runs)
    figure.suptitle(title)
    return figure


def panel_figure(name: str, runs: Runs) -> Figure:
    """One panel alone, for a page that must fit any width."""
    figure = Figure(figsize=(7, 5.2) if name == "paths" else (5, 3.2), layout="constrained")
    PANELS[name](figure.subplots(), runs)
    return figure


def _draw_command(axes: Axes, runs: Runs, name: str) -> None:
    """Up to capture: what the mount does to hold the target would dwarf the rest."""
    for number, (label, run) in enumerate(runs.items()):
        trace = run.trace
        flown = trace["phase"] != Phase.HOLDING
        flown[0] = True
        times, ours = trace["t"], trace[f"{name}_command"]
        if RECORDED[0] in trace.columns and (abs(trace[f"recorded_{name}"] - ours) > SAME).any():
            flown |= times <= run.summary.time
            theirs = np.where(flown, trace[f"recorded_{name}"], np.nan)
            axes.plot(*_thin(times, theirs), color=GUIDE, label="recorded")
            label = "recomputed"
        axes.plot(
            *_thin(times, np.where(flown, ours, np.nan)), color=COLOURS[number], label=label or None
        )


def _thin(times: Array, values: Array) -> tuple[Array, Array]:
    """At most a few thousand points, with every peak kept."""
    stride = len(times) // MAX_POINTS + 1
    if stride == 1:
        return times, values
    starts = np.arange(0, len(times), stride)
    extremes = np.stack(
        [np.fmin.reduceat(values, starts), np.fmax.reduceat(values, starts)], axis=1
    )
    return times[starts].repeat(2), extremes.ravel()


def _finish(axes: Axes, title: str, y_label: str, x_label: str = "t (s)") -> None:
    axes.set_title(title, fontsize=11)
    axes.set(xlabel=x_label, ylabel=y_label)
    axes.grid(alpha=0.25)
    axes.spines[["top", "right"]].set_visible(False)
    entries = sorted(
        zip(*axes.get_legend_handles_labels(), strict=True), key=lambda e: -e[0].get_zorder()
    )
    if entries:
        axes.legend(*zip(*entries, strict=True), fontsize=8, framealpha=0.7)
