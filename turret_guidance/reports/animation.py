"""A run as a GIF."""

from pathlib import Path

import numpy as np
from PIL import Image

from turret_guidance.errors import InputError
from turret_guidance.progress import progress_bar
from turret_guidance.reports.drawing.scene import Scene
from turret_guidance.reports.drawing.track import Track, goes_on
from turret_guidance.sim.loop import Run

FRAMES, MOST_FRAMES = 60, 300
FRAMES_PER_SECOND = 4.0
"""Of a run that goes on after capture, between those bounds."""
FRAME_MS = 60
LAST_FRAME_MS = 1500
SHADES = 64
SAMPLES = 6
"""The frames from which the one palette is taken."""


def write_animation(run: Run, path: Path) -> None:
    """One palette for all frames and a view that stands still keep the file small."""
    track = Track(run)
    if not len(track.times):
        raise InputError(
            f"{path}: there is nothing to animate, as the inputs were never all usable"
        )
    count = FRAMES_PER_SECOND * (track.times[-1] - track.times[0]) * goes_on(run)
    count = int(np.clip(count, FRAMES, MOST_FRAMES))
    rows = np.unique(np.linspace(0, len(track.times) - 1, count).astype(int)).tolist()
    scene = Scene(run, track, rows)
    samples = np.vstack([scene.frame(row) for row in rows[:: -(len(rows) // SAMPLES + 1)]])
    palette = Image.fromarray(samples).quantize(SHADES, Image.Quantize.FASTOCTREE)
    frames = [
        Image.fromarray(scene.frame(row)).quantize(palette=palette, dither=Image.Dither.NONE)
        for row in progress_bar(rows, unit="frame", delay=2.0)
    ]
    durations = [FRAME_MS] * (len(frames) - 1) + [LAST_FRAME_MS]
    frames[0].save(path, "GIF", save_all=True, append_images=frames[1:], duration=durations, loop=0)
