"""One frame of the animation: the run from above, what the camera sees, and the time in view."""

from math import floor
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from numpy.typing import NDArray

from turret_guidance.reports.drawing.camera_view import CameraView
from turret_guidance.reports.drawing.paths import CALM, ROUTE, covered, number_places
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
from turret_guidance.sim.loop import Run
from turret_guidance.surroundings.grid import Lengths, Points

VEHICLE, BLIND, FAINT = COLOURS[0], COLOURS[1], "0.9"
FADE = (0.25, 0.45, 0.7, 1.0)
"""The strength of a trail, from all that is old to its newest stretch."""
FADE_FRAMES = 8
"""The length of each newer stretch."""
DART = np.array([1.2, -0.8 + 0.75j, -0.35, -0.8 - 0.75j])
DART_SIZE = 0.017
"""As a share of the map's width."""
WIDTH, HEIGHT = 900, 460
INSET_LEFT, INSET_TOP, INSET_WIDTH, INSET_HEIGHT = 610, 34, 272, 184
"""Pixels."""
SIDE, SIDE_WIDTH = INSET_LEFT / WIDTH, INSET_WIDTH / WIDTH
CIRCLE = np.exp(1j * np.linspace(0.0, 2.0 * np.pi, 25))


class Scene:
    """What stands still is drawn once. The sector is green while the target is in view."""

    def __init__(self, run: Run, track: Track, rows: list[int], speed: float) -> None:
        """`rows` are those of the track that will be shown, at `speed` times real time."""
        self._run, self._track = run, track
        self._stretch = FADE_FRAMES * max(len(track.times) // len(rows), 1)
        self._figure = Figure(figsize=(WIDTH / 100, HEIGHT / 100), dpi=100)
        self._moving: list[Any] = []
        self._view = CameraView(run.scenario, track, INSET_WIDTH, INSET_HEIGHT)
        self._add_movers(self._lay_out_map(rows))
        self._lay_out_side(speed)
        self._lay_out_legend()
        self._lay_out_wind()
        self._lay_out_timeline()
        for artist in self._moving:
            artist.set_animated(True)
        self._canvas: Any = FigureCanvasAgg(self._figure)
        self._canvas.draw()  # type: ignore[no-untyped-call]
        self._background = self._canvas.copy_from_bbox(self._figure.bbox)  # type: ignore[no-untyped-call]

    def frame(self, row: int) -> NDArray[np.uint8]:
        """The picture at one row, as RGB."""
        self._move_map(row)
        self._move_side(row)
        now, end = self._track.times[[row, -1]]
        self._curtain.set_xy([(now, 0), (now, 1), (end, 1), (end, 0)])
        self._canvas.restore_region(self._background)
        for artist in self._moving:
            self._figure.draw_artist(artist)
        frame = np.array(self._canvas.buffer_rgba())[:, :, :3]
        self._paste_view(frame, row)
        return frame

    def _paste_view(self, frame: NDArray[np.uint8], row: int) -> None:
        """In a border of the sector's colour."""
        view = self._view
        top = INSET_TOP + (INSET_HEIGHT - view.height) // 2
        left = INSET_LEFT + (INSET_WIDTH - view.width) // 2
        border = frame[top - 2 : top + view.height + 2, left - 2 : left + view.width + 2]
        border[:] = 255 * np.array(to_rgb(SIGHT if self._sees(row) else BLIND))
        border[2:-2, 2:-2] = view.render(row)

    def _lay_out_map(self, rows: list[int]) -> Axes:
        run, track = self._run, self._track
        axes = self._figure.add_axes((0.065, 0.165, 0.595, 0.81))
        around = np.concatenate([track.pursuer, track.target, *map(track.outline, rows)])
        for places in run.trace.rounds:
            points = np.array(number_places(axes, places, run.scenario.sensor.min_range))
            axes.plot(points.real, points.imag, "s", color=GUIDE, markersize=5)
            around = np.append(around, points)
        box = extent(track, around)
        self._site_keys = draw_site(axes, track, box)
        low, size = box[0], box[1] - box[0]
        shape = axes.bbox.height / axes.bbox.width
        self._width = width = 1.04 * max(size.real, size.imag / shape)
        middle, half = low + 0.5 * size, 0.5 * width * np.array([-1.0, 1.0])
        axes.set(xlim=middle.real + half, ylim=middle.imag + shape * half, axisbelow=True)
        axes.grid(color=FAINT, linewidth=0.7)
        axes.tick_params(length=0, labelsize=8, labelcolor=GUIDE)
        axes.spines[:].set_color(FAINT)
        axes.locator_params(nbins=6)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter("{x:.7g} m")
        return axes

    def _add_movers(self, axes: Axes) -> None:
        """All that moves on the map."""
        run, track = self._run, self._track
        (self._sector,) = axes.fill([0], [0], alpha=0.3, linewidth=0, label=covered(run))
        (self._plan,) = axes.plot([], [], ":", color=VEHICLE, linewidth=1.2)
        (self._route,) = axes.plot([], [], "--", color=ROUTE, linewidth=1.2)
        self._trails = [
            [axes.plot([], [], color=_faded(tint, f), linewidth=0.8 + f)[0] for f in FADE]
            for tint in (TARGET, VEHICLE)
        ]
        (self._sight,) = axes.plot([], [], color=SIGHT, linewidth=0.8)
        (self._subject,) = axes.plot([], [], "o", color=TARGET, markersize=7, mec="white")
        (self._vehicle,) = axes.fill([0], [0], facecolor=VEHICLE, edgecolor="white", linewidth=0.7)
        (self._hull,) = axes.plot([], [], color=VEHICLE, linewidth=0.8)
        (self._hits,) = axes.plot([], [], "X", color=TURRET, markersize=9, mec="white")
        diameter = (
            2.0 * track.site.bystander_radius / self._width * axes.bbox.width * 0.72
        )  # Points.
        (self._crowd,) = axes.plot([], [], "o", color=BYSTANDER, markersize=max(diameter, 5))
        self._moving += [self._sector, self._plan, self._route, *self._trails[0], *self._trails[1]]
        self._moving += [self._sight, self._crowd, self._subject, self._hull, self._vehicle]
        self._moving.append(self._hits)

    def _lay_out_side(self, speed: float) -> None:
        figure, run = self._figure, self._run
        self._clock = figure.text(SIDE + SIDE_WIDTH, 0.45, "", size=11, color=GUIDE, ha="right")
        self._headline = figure.text(SIDE, 0.45, "", size=15, weight="bold")
        self._detail = figure.text(SIDE, 0.405, "", size=9, color=GUIDE)
        self._moving += [self._clock, self._headline, self._detail]

        shake = f"shake {run.summary.shake:.2g} rad/s²"
        pace = (
            "real time" if abs(speed - 1.0) < 0.1 else f"{round(speed, int(speed < 10)):g}× speed"
        )
        figure.text(SIDE, 0.94, "camera view", size=9, color=GUIDE)
        figure.text(SIDE + SIDE_WIDTH, 0.94, shake, size=9, color=GUIDE, ha="right")
        figure.text(SIDE + SIDE_WIDTH, 0.405, pace, size=9, color=GUIDE, ha="right")

    def _lay_out_legend(self) -> None:
        figure, run = self._figure, self._run
        keys: dict[str, Artist] = {
            "vehicle": Line2D([], [], color=VEHICLE, marker=">"),
            "place" if run.trace.rounds else "subject": Line2D([], [], color=TARGET, marker="o"),
            covered(run): Line2D([], [], color=_faded(SIGHT, 0.3), linewidth=8),
        }
        if self._track.site.bystanders:
            keys["bystander"] = Line2D([], [], color=BYSTANDER, marker="o", linestyle="")
        if any(route is not None for _, route in run.trace.routes):
            keys["route"] = Line2D([], [], color=ROUTE, linestyle="--")
        if run.trace.plans and not goes_on(run):
            keys["plan"] = Line2D([], [], color=VEHICLE, linestyle=":")
        if run.summary.hits:
            keys["hit"] = Line2D([], [], color=TURRET, marker="X", linestyle="")
        keys |= self._site_keys
        style: dict[str, Any] = {
            "frameon": False,
            "fontsize": 9,
            "borderpad": 0,
            "handlelength": 1.6,
            "ncols": 2,
            "labelspacing": 0.35,
        }
        figure.legend(
            keys.values(), keys, loc="upper left", bbox_to_anchor=(SIDE - 0.005, 0.385), **style
        )

    def _lay_out_wind(self) -> None:
        figure = self._figure
        dial = figure.add_axes((0.87, 0.11, 0.046, 0.09), xlim=(-1, 1), ylim=(-1, 1))
        dial.set_axis_off()
        arrow = {"arrowstyle": "-|>", "color": GUIDE, "linewidth": 2, "shrinkA": 0, "shrinkB": 0}
        self._arrow = dial.annotate("", (0, 0), (0, 0), arrowprops=arrow)
        self._wind = figure.text(0.922, 0.155, "", size=9, color=GUIDE, va="center")
        self._strongest = abs(self._track.wind).max()
        self._moving += [self._arrow, self._wind] if self._strongest > CALM else []

    def _lay_out_timeline(self) -> None:
        """The whole strip is background, behind a curtain that draws back."""
        times, seen = self._track.times, self._track.seen
        axes = self._figure.add_axes((0.065, 0.06, 0.915, 0.03), yticks=[], ylim=(0, 1))
        axes.set(xlim=(times[0], times[-1] + 1e-6), facecolor=_faded(BLIND, 0.3))
        axes.fill_between(times, seen, step="post", color=SIGHT, linewidth=0)
        axes.set_ylabel("in view", rotation=0, ha="right", va="center", size=8, color=GUIDE)
        axes.xaxis.set_major_formatter("{x:g} s")
        axes.tick_params(length=0, labelsize=8, labelcolor=GUIDE)
        axes.spines[:].set_visible(False)
        (self._curtain,) = axes.fill([times[0]], [0], color=FAINT, linewidth=1.5, clip_on=False)
        self._moving.append(self._curtain)

    def _move_map(self, row: int) -> None:
        track, seen = self._track, self._sees(row)
        here, there, so_far = track.pursuer[row], track.target[row], track.rows_until(row)
        trails = [(self._trails[1], track.pursuer), (self._trails[0], track.target)]
        for lines, points in trails[: 1 if self._run.trace.rounds else 2]:
            for older, line in enumerate(reversed(lines), 1):
                newest = so_far >= row - older * self._stretch
                line.set_data(*_xy(points[so_far[newest | (older == len(lines))]]))
        made = [(time, plan) for time, plan in self._run.trace.plans if time <= track.times[row]]
        ahead = np.zeros(0, complex)
        if made and not goes_on(self._run):
            time, plan = made[-1]
            ahead = (plan.x + 1j * plan.y)[plan.times + time > track.times[row]]
        self._plan.set_data(*_xy(np.append(here, ahead)))
        self._sector.set_xy(np.transpose(_xy(track.outline(row))))
        self._sector.set_color(SIGHT if seen else BLIND)
        self._sight.set_data(*_xy(np.array([track.camera[row], there] if seen else [])))
        self._subject.set_data([there.real], [there.imag])
        dart = here + DART * DART_SIZE * self._width * np.exp(1j * track.yaw[row])
        self._vehicle.set_xy(np.transpose(_xy(dart)))
        self._move_surroundings(row)

    def _move_surroundings(self, row: int) -> None:
        run, track, time = self._run, self._track, self._track.times[row]
        self._hull.set_data(*_xy(track.pursuer[row] + run.scenario.pursuer.radius * CIRCLE))
        self._crowd.set_data(*_xy(np.array(track.site.bystanders_at(time))))
        route = run.trace.routes.at(time)
        self._route.set_data(*_xy(np.zeros(0, complex) if route is None else route))
        hits = [each for each in run.summary.hit_times if each <= time]
        self._hits.set_data(*_xy(track.pursuer[[track.row_at(each) for each in hits]]))

    def _move_side(self, row: int) -> None:
        track, seen = self._track, self._sees(row)
        headline, detail = self._status(row)
        self._clock.set_text(f"{track.times[row]:.{0 if goes_on(self._run) else 1}f} s")
        self._headline.set(text=headline, color=SIGHT if seen else GUIDE)
        self._detail.set_text(detail)
        tip = track.wind[row] / max(self._strongest, CALM) * 0.9
        self._arrow.xy, self._arrow.xyann = (tip.real, tip.imag), (-tip.real, -tip.imag)
        self._wind.set_text(f"wind\n{abs(track.wind[row]):.1f} m/s")

    def _status(self, row: int) -> tuple[str, str]:
        track, summary = self._track, self._run.summary
        time, places = track.times[row], summary.places_captured
        if time < summary.time and row < len(track.times) - 1:
            if places and np.isfinite(track.place[row]):
                return f"place {track.place[row] + 1:.0f} of {len(places)}", ""
            return "approaching", ""
        outcome = "captured" if summary.captured else "missed"
        if not summary.watched:
            count = f"{sum(places)} of {len(places)} places"
            return (
                ("done", f"{count} captured") if places else (outcome, f"at {summary.time:.1f} s")
            )
        share = track.seen[min(track.row_at(summary.time), row) : row + 1].mean()
        since = "the last place" if places else "capture" if summary.captured else "the deadline"
        return (
            f"in view {floor(100 * share)}%",
            f"since {since}",
        )

    def _sees(self, row: int) -> bool:
        """A capture may have come between the last two ticks."""
        ends_in_capture = self._run.summary.captured and not self._run.summary.watched
        return bool(self._track.seen[row]) or (
            ends_in_capture and row == len(self._track.times) - 1
        )


def _xy(points: Points) -> tuple[Lengths, Lengths]:
    return points.real, points.imag


def _faded(colour: str, strength: float) -> tuple[float, float, float]:
    red, green, blue = (1.0 - strength * (1.0 - part) for part in to_rgb(colour))
    return red, green, blue
