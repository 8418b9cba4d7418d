"""An engagement as a GIF."""

from pathlib import Path

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from turret_guidance.errors import InputError
from turret_guidance.model.geometry import Geometry, in_view, sector_outline
from turret_guidance.progress import progress_bar
from turret_guidance.reports.figures import COLOURS, SIGHT, TARGET, Track
from turret_guidance.sim.loop import Run

FRAMES = 60
FRAME_MS = 80
LAST_FRAME_MS = 1500


def write_animation(run: Run, path: Path) -> None:
    """The vehicle, its plan, the target and the sector, which turns green when it sees."""
    trace, sensor = run.trace, run.scenario.sensor
    times, pursuer, target, boresight = track = Track.of(run)
    if not len(times):
        raise InputError(
            f"{path}: there is nothing to animate, as the inputs were never all usable"
        )

    figure = Figure(figsize=(6, 4), dpi=90, layout="constrained")
    canvas, axes = FigureCanvasAgg(figure), figure.subplots()
    around = np.concatenate([target, *(pursuer + sensor.range * 1j**turn for turn in range(4))])
    axes.update_datalim(
        [(around.real.min(), around.imag.min()), (around.real.max(), around.imag.max())]
    )
    axes.set(xlabel="x (m)", ylabel="y (m)")
    axes.set_aspect("equal", adjustable="datalim")
    axes.autoscale_view()
    (plan,) = axes.plot([], [], ":", color=COLOURS[0], label="plan" if trace.plans else None)
    (ours,) = axes.plot([], [], color=COLOURS[0], marker="o", markevery=[-1], label="vehicle")
    (theirs,) = axes.plot(
        [], [], color=TARGET, marker="*", markersize=9, markevery=[-1], label="target"
    )
    (sector,) = axes.fill([pursuer[0].real], [pursuer[0].imag], alpha=0.4, linewidth=0)
    axes.legend(loc="upper left", fontsize=8)

    frames = []
    rows = np.unique(np.linspace(0, len(times) - 1, FRAMES).astype(int))
    for row in progress_bar(rows, unit="frame", delay=2.0):
        so_far = track.rows_until(row)
        ours.set_data(pursuer[so_far].real, pursuer[so_far].imag)
        theirs.set_data(target[so_far].real, target[so_far].imag)
        made = [(time, each) for time, each in trace.plans if time <= times[row]]
        if made:
            time, latest = made[-1]
            ahead = latest.times + time > times[row]
            line = np.append(pursuer[row], (latest.x + 1j * latest.y)[ahead])
            plan.set_data(line.real, line.imag)
        outline = np.array(sector_outline(sensor, pursuer[row], boresight[row]))
        sector.set_xy(np.column_stack([outline.real, outline.imag]))
        last = row == rows[-1]
        offset = (target[row] - pursuer[row]) * np.exp(-1j * boresight[row])
        seen = in_view(Geometry(abs(offset), 0.0, 0.0, 0.0, np.angle(offset)), sensor)
        sector.set_color(SIGHT if seen or (last and run.summary.captured) else COLOURS[1])
        axes.set_title(run.summary.verdict if last else f"t = {times[row]:.1f} s")
        canvas.draw()  # type: ignore[no-untyped-call]
        figure.set_layout_engine("none")
        picture = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")  # type: ignore[no-untyped-call]
        frames.append(picture.quantize(32, Image.Quantize.FASTOCTREE))
    durations = [FRAME_MS] * (len(frames) - 1) + [LAST_FRAME_MS]
    frames[0].save(path, "GIF", save_all=True, append_images=frames[1:], duration=durations, loop=0)
