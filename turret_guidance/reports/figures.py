"""Figures in the paper's manner. Each panel draws one run, or several over one another."""

from collections.abc import Callable, Mapping
from typing import Any, Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from turret_guidance.guidance.output import Phase
from turret_guidance.reports.account import RECORDED, SAME
from turret_guidance.reports.drawing.paths import PathPlot
from turret_guidance.reports.drawing.track import (
    COLOURS,
    GUIDE,
    MAX_POINTS,
    SIGHT,
    TURRET,
    Track,
    goes_on,
)
from turret_guidance.reports.spans import spans_of
from turret_guidance.scenario.actuator import Array
from turret_guidance.sim.loop import Run

Runs = Mapping[str, Run]
"""By their labels in a legend."""

MAX_ERROR = 2.5
"""How far out the errors of a run that goes on are shown, in units of their bounds."""


def draw_paths(axes: Axes, runs: Runs) -> None:
    """From above."""
    drawing = PathPlot(axes)
    for colour, (label, run) in zip(COLOURS, runs.items(), strict=False):
        drawing.draw(run, label or "vehicle", colour)
    axes.set_aspect("equal", adjustable="datalim")
    _finish(axes, "Paths", "y (m)", "x (m)")
    if drawing.keys or any(run.trace.site.obstructed for run in runs.values()):
        axes.set_adjustable("box")
        axes.set_axisbelow(True)
        lines, labels = axes.get_legend_handles_labels()
        keys = dict(zip(labels, lines, strict=True)) | drawing.keys
        below: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "ncols": 4}
        axes.legend(
            keys.values(), keys, fontsize=8, frameon=False, borderaxespad=4.5, **below
        )  # Off the walls.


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
        lines = [
            ("r / R", trace["range"] / sensor.range, "-"),
            ("(γ − ψ) / δ", trace["pointing_error"] / sensor.half_angle, "-."),
        ]
        if run.scenario.spatial:
            lines.append(("elevation", trace["elevation_error"] / sensor.half_vertical, ":"))
        crowded = len(runs) == 1 and goes_on(run)
        for index, (name, values, style) in enumerate(lines):
            style, colour = ("-", COLOURS[index]) if crowded else (style, COLOURS[number])
            axes.plot(*_thin(trace["t"], values), style, color=colour, label=prefix + name)
        if sensor.min_range:
            least, key = sensor.min_range / sensor.range, None if number else "min_range"
            axes.axhline(least, color=TURRET, linewidth=0.8, label=key)
    if shaded := _shade_view(axes, runs):
        axes.set_ylim(-MAX_ERROR, MAX_ERROR)
    else:
        axes.axhspan(-1.0, 1.0, color=SIGHT, alpha=0.1, linewidth=0)
    for bound in (-1.0, 1.0):
        axes.axhline(bound, color=GUIDE, linestyle="--", linewidth=0.8)
    _finish(
        axes,
        "Range and pointing; green is in view" if shaded else "Normalised range and pointing",
        "",
        columns=1 + shaded,
    )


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


def draw_speed(axes: Axes, runs: Runs) -> None:
    """The command, which is through the air or water, beside the speed over the ground."""
    for number, (label, run) in enumerate(runs.items()):
        trace, prefix = run.trace, f"{label}: " if label else ""
        over_the_ground = np.copysign(trace["pursuer_speed"], np.cos(trace["crab"]))
        for name, values, style, colour in (
            ("commanded", trace["speed_command"], "--", COLOURS[number]),
            ("over the ground", over_the_ground, "-", COLOURS[number]),
            ("target", trace["target_speed"], "-", GUIDE),
        ):
            axes.plot(*_thin(trace["t"], values), style, color=colour, label=prefix + name)
    _shade_view(axes, runs)
    low, high = axes.get_ylim()
    axes.set_ylim(low, high + 0.25 * (high - low))  # Room for the legend.
    _finish(axes, "Speed", "m/s", columns=2, corner="upper center")


def draw_picture(axes: Axes, runs: Runs) -> None:
    """The target's track across the picture as the camera has it, from the outcome on."""
    for number, (label, run) in enumerate(runs.items()):
        sensor, track = run.scenario.sensor, Track(run)
        wide, high = np.degrees([sensor.half_angle, sensor.half_vertical])
        frame = [-wide, wide, wide, -wide], [-high, -high, high, high]
        axes.fill(*frame, facecolor=(SIGHT + "1a"), edgecolor=GUIDE, linestyle="--")
        if len(track.times):
            rows = track.rows_until(len(track.times) - 1)
            first = track.row_at(min(run.summary.place_times or [run.summary.time]))
            for name, part, colour in (
                ("approach", rows[rows <= first], "0.7"),
                (label or "afterwards", rows[rows >= first], COLOURS[number]),
            ):
                line = track.picture[part]
                line[1:][abs(np.diff(line)) > np.pi] = np.nan  # It has gone round the back.
                axes.plot(
                    *np.degrees([line.real, line.imag]), linewidth=1, label=name, color=colour
                )
            axes.plot(*np.degrees([track.picture[first].real, track.picture[first].imag]), "ko")
        axes.set(xlim=(1.4 * wide, -1.4 * wide), ylim=(-1.4 * high, 1.4 * high), aspect="equal")
    _finish(axes, "Across the picture", "above the axis (°)", "left of the axis (°)")


def draw_framing(axes: Axes, runs: Runs) -> None:
    """The target's place in the picture over time, between the picture's edges."""
    for number, (label, run) in enumerate(runs.items()):
        trace, sensor, prefix = run.trace, run.scenario.sensor, f"{label}: " if label else ""
        lines = [("left of the middle", trace["pointing_error"] / sensor.half_angle)]
        if run.scenario.spatial:
            lines.append(("above it", trace["elevation_error"] / sensor.half_vertical))
        for index, (name, values) in enumerate(lines):
            key = prefix + name if run.scenario.spatial else label or None
            axes.plot(*_thin(trace["t"], values), color=COLOURS[(number + index) % 4], label=key)
    _shade_view(axes, runs)
    for edge in (-1.0, 1.0):
        axes.axhline(edge, color=GUIDE, linestyle="--", linewidth=0.8)
    spatial = any(run.scenario.spatial for run in runs.values())
    edges = ["right,\nbottom", "middle", "left,\ntop"] if spatial else ["right", "middle", "left"]
    axes.set_yticks([-1, 0, 1], edges)
    axes.set_ylim(-1.5, 1.5)
    _finish(axes, "Place in the picture", "", columns=2)


def draw_camera_rate(axes: Axes, runs: Runs) -> None:
    """How fast the camera turns over the ground. The shake is the rms of this line's slope."""
    for number, (label, run) in enumerate(runs.items()):
        trace, prefix = run.trace, f"{label}: " if label else ""
        yaw_rate = np.degrees(trace["pursuer_turn_rate"])
        camera = yaw_rate + np.degrees(trace["pan_rate"])
        if len(runs) == 1:
            axes.plot(*_thin(trace["t"], yaw_rate), color="0.7", linewidth=0.8, label="vehicle")
        axes.plot(*_thin(trace["t"], camera), color=COLOURS[number], label=prefix + "camera")
    shakes = ", ".join(f"{run.summary.shake:.2g}" for run in runs.values())
    _finish(axes, f"Turn rate; shake {shakes} rad/s²", "°/s", columns=2)


PANELS: dict[str, Callable[[Axes, Runs], None]] = {
    "paths": draw_paths,
    "acceleration": draw_acceleration,
    "torque": draw_torque,
    "errors": draw_errors,
    "intercept time": draw_capture_time,
    "speed": draw_speed,
    "picture": draw_picture,
    "place in the picture": draw_framing,
    "turn rate": draw_camera_rate,
}


def panels_of(run: Run, brief: bool = False) -> list[str]:
    """The names of those that say something about a run, with the paths first.

    If `brief`, those on the footage are left out of a run that ends with its capture.
    """
    names = ["paths", "acceleration", "torque", "errors"]
    names += [] if goes_on(run) else ["intercept time"]
    names += ["speed"] if goes_on(run) or run.scenario.band else []
    names += ["place in the picture", "turn rate"] if goes_on(run) or not brief else []
    return names + ["picture"] * run.scenario.spatial


def engagement_figure(runs: Runs, title: str) -> Figure:
    """All the panels on one page."""
    paths, *rest = panels_of(next(iter(runs.values())), brief=True)
    rest += rest[-1:] * (len(rest) % 2)
    layout = [[paths, *rest[start : start + 2]] for start in range(0, len(rest), 2)]
    figure = Figure(figsize=(13, 2 + 2 * len(layout)), layout="constrained")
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
    """Of an approach, only up to capture: holding the target through a dwell would dwarf it."""
    for number, (label, run) in enumerate(runs.items()):
        trace = run.trace
        flown = (trace["phase"] != Phase.HOLDING) | goes_on(run)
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
    _shade_view(axes, runs)


def _shade_view(axes: Axes, runs: Runs) -> bool:
    """Shade the time in view, if this is one run that goes on. Returns whether it is."""
    run, *others = runs.values()
    if others or not goes_on(run):
        return False
    spans = spans_of(run.trace["t"], run.trace["in_view"] > 0.0)
    bars = [(start, end - start) for start, end in spans]
    axes.broken_barh(
        bars, (0, 1), transform=axes.get_xaxis_transform(), color=SIGHT, alpha=0.12, linewidth=0
    )
    return True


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


def _finish(
    axes: Axes,
    title: str,
    y_label: str,
    x_label: str = "t (s)",
    columns: int = 1,
    corner: Literal["best", "upper center"] = "best",
) -> None:
    axes.set_title(title, fontsize=11)
    axes.set(xlabel=x_label, ylabel=y_label)
    axes.grid(alpha=0.25)
    axes.spines[["top", "right"]].set_visible(False)
    entries = sorted(
        zip(*axes.get_legend_handles_labels(), strict=True), key=lambda e: -e[0].get_zorder()
    )
    if entries:
        axes.legend(
            *zip(*entries, strict=True), fontsize=8, framealpha=0.7, ncols=columns, loc=corner
        )
