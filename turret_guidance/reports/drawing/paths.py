"""A run seen from above."""

from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Circle
from numpy.typing import ArrayLike

from turret_guidance.model.geometry import sector_outline
from turret_guidance.reports.drawing.site import draw_site, extent
from turret_guidance.reports.drawing.track import (
    BYSTANDER,
    COLOURS,
    GUIDE,
    SIGHT,
    TARGET,
    TURRET,
    Track,
    goes_on,
)
from turret_guidance.scenario.parameters import Places
from turret_guidance.sim.loop import Run

VECTORS = 9
PLANS = 5
OUTLINES = 5
ROUTE = COLOURS[3]
DASHED = {"color": ROUTE, "linestyle": "--", "linewidth": 1}
CALM = 0.01
"""A wind of less than this, m/s, is not drawn."""


class PathPlot:
    """Draws runs over one another, with one entry in the legend for each kind of line."""

    def __init__(self, axes: Axes) -> None:
        """Start empty."""
        self._axes, self._named = axes, set[str]()
        self.keys: dict[str, Artist] = {}
        """For the legend, beyond the labels of the lines."""

    def draw(self, run: Run, label: str, colour: str) -> None:
        """Both paths, and what the sensor saw."""
        if not len((track := Track(run)).times):
            return
        shown = track.rows_until(len(track.times) - 1)
        self._plot(track.pursuer[shown], label, color=colour, marker="o", markevery=[0], zorder=3)
        for places in run.trace.rounds:
            self._places(run, places)
        subject = ~track.is_place[shown]
        if subject.any():
            star = {"marker": "*", "markersize": 10, "markevery": [0]}
            self._plot(track.target[shown][subject], "target", color=TARGET, linewidth=1.2, **star)
        if goes_on(run):
            self._stay(run, track)
        else:
            self._approach(run, track, colour)
        if abs(wind := track.wind.mean()) > CALM:
            self._wind(wind)
        self._surroundings(run, track)

    def _surroundings(self, run: Run, track: Track) -> None:
        """The site, each bystander's walk, the route to each capture, and the hits."""
        (left, bottom), (right, top) = self._axes.dataLim.get_points()
        box = extent(track, np.array([complex(left, bottom), complex(right, top)]))
        self._axes.update_datalim(np.column_stack([box.real, box.imag]))
        self.keys |= draw_site(self._axes, track, box)
        times = track.times[track.rows_until(len(track.times) - 1)]
        for walk in np.transpose([track.site.bystanders_at(time) for time in times]):
            style = {"linewidth": 0.8, "alpha": 0.6, "marker": "o", "markevery": [0]}
            self._plot(walk, "bystander", color=BYSTANDER, markersize=5, **style)
            centre = walk[0].real, walk[0].imag
            self._axes.add_patch(
                Circle(centre, track.site.bystander_radius, color=BYSTANDER, alpha=0.3)
            )
        ends = run.summary.place_times or (run.summary.time,)
        for start, end in pairwise([track.times[0], *ends]):
            routes = (r for t, r in run.trace.routes if r is not None and start < t < end)
            if (route := max(routes, key=len, default=None)) is not None:
                self._plot(route, "route", **DASHED)
        if run.summary.hits:
            hits = np.interp(run.summary.hit_times, track.times, track.pursuer)
            self._plot(hits, "hit", color=TURRET, marker="X", markersize=9, linestyle="", zorder=4)

    def _approach(self, run: Run, track: Track, colour: str) -> None:
        """Line-of-sight and turret vectors, the plans, and the sector at the end."""
        # The very first plan is a guess, from a search that has barely begun.
        if plans := run.trace.plans[1 :: len(run.trace.plans) // PLANS + 1]:
            strokes = np.concatenate([np.append(plan.x + 1j * plan.y, np.nan) for _, plan in plans])
            self._plot(strokes, "plan", color=colour, linestyle=":", linewidth=4, alpha=0.3)
        captured, sensor = run.summary.captured, run.scenario.sensor
        times = np.linspace(
            track.times[0], run.summary.time if captured else track.nearest, VECTORS
        )
        apexes, targets, looks = (
            np.interp(times, track.times, column)
            for column in (track.camera, track.target, track.boresight)
        )
        for name, tint, angles in (
            ("line of sight", SIGHT, np.angle(targets - apexes)),
            ("turret", TURRET, looks),
        ):
            tips = apexes + sensor.range * np.exp(1j * angles)
            vectors = np.stack([apexes, tips, tips * np.nan], axis=1).ravel()
            self._plot(vectors, name, color=tint, linewidth=0.8)
        outline = np.array(sector_outline(sensor, apexes[-1], looks[-1]))
        if run.scenario.spatial or track.site.obstructed:
            outline = track.outline(track.row_at(times[-1]))
        name = f"{covered(run)} at {'capture' if captured else 'least range'}"
        self._plot(outline, name, color=colour, linestyle="--", linewidth=1)
        self._axes.fill(
            outline.real, outline.imag, color=colour, alpha=0.15 * captured, linewidth=0
        )
        self._axes.plot(targets[-1].real, targets[-1].imag, "o", color=TARGET, markersize=4)

    def _stay(self, run: Run, track: Track) -> None:
        """Where the vehicle had the target in view, and a few of its looks and routes."""
        summary, shown = run.summary, track.rows_until(len(track.times) - 1)
        seeing = np.where(track.seen[shown], track.pursuer[shown], np.nan)
        self._plot(seeing, "in view", color=SIGHT, linewidth=6, alpha=0.3)
        for time in summary.place_times or np.linspace(summary.time, track.times[-1], OUTLINES):
            row = track.row_at(time)
            outline, pair = track.outline(row), [track.camera[row], track.target[row]]
            self._plot(outline, covered(run), color=GUIDE, linewidth=0.6)
            self._axes.fill(outline.real, outline.imag, color=GUIDE, alpha=0.08, linewidth=0)
            dotted = {"linestyle": ":", "linewidth": 0.8, "marker": "o", "markersize": 3}
            self._plot(pair, "line of sight", color=TARGET, **dotted)
            if (route := run.trace.routes.at(time)) is not None:
                self._plot(route, "route", **DASHED)

    def _places(self, run: Run, places: Places) -> None:
        points = number_places(self._axes, places, run.scenario.sensor.min_range)
        outcomes = run.summary.places_captured if places == run.scenario.places else ()
        for index, point in enumerate(points):
            name, tint = ("place", GUIDE)
            if outcomes:
                name, tint = ("captured", SIGHT) if outcomes[index] else ("missed", TURRET)
            self._plot([point], name, color=tint, marker="s", linestyle="", zorder=2.5)

    def _wind(self, wind: complex) -> None:
        along = 16.0 * wind / abs(wind)
        box = {"boxstyle": "round", "color": "white", "alpha": 0.7}
        corner: dict[str, Any] = {"xycoords": "axes fraction", "textcoords": "offset points"}
        arrow = {"arrowstyle": "->", "color": GUIDE, "linewidth": 1.5}
        tail = (-2.0 * along.real, -2.0 * along.imag)
        middle = np.array([0.1, 0.1]) + np.array([along.real, along.imag]) / 400.0
        self._axes.annotate("", tuple(middle), tail, arrowprops=arrow, **corner)
        text = f"wind {abs(wind):.1f} m/s"
        self._axes.annotate(text, (0.1, 0.02), (0, 0), ha="center", size=8, bbox=box, **corner)

    def _plot(self, points: ArrayLike, name: str, **style: Any) -> None:
        line = np.asarray(points)
        self._axes.plot(line.real, line.imag, label=None if name in self._named else name, **style)
        self._named.add(name)


def covered(run: Run) -> str:
    """The name of what the sensor covers."""
    return "footprint" if run.scenario.spatial else "sector"


def number_places(axes: Axes, places: Places, min_range: float) -> list[complex]:
    """Write each place's number beside it, ring it at min_range, and return where they are."""
    points = [complex(x, y) for x, y, _ in places.points]
    ring = min_range * np.exp(1j * np.linspace(0.0, 2.0 * np.pi, 49))
    for number, point in enumerate(points, 1):
        at = point.real, point.imag
        axes.annotate(str(number), at, (6, 6), textcoords="offset points", weight="bold")
        axes.plot((point + ring).real, (point + ring).imag, "--", color=GUIDE, linewidth=0.6)
    return points
