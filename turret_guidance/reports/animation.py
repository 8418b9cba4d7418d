"""A run as a GIF."""

from math import ceil
from pathlib import Path

import numpy as np
from PIL import Image

from turret_guidance.errors import InputError
from turret_guidance.progress import progress_bar
from turret_guidance.reports.drawing.scene import Scene
from turret_guidance.reports.drawing.track import Track, goes_on
from turret_guidance.sim.loop import Run

APPROACH_FRAMES, MOST_FRAMES = 80, 330
"""At most, for a run that ends with its capture and for one that goes on."""
FRAME_TIME = 0.07
"""s. A run is shown in real time if its frames allow, and else faster."""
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
    # Frames are a whole number of ticks apart, or the camera would seem to judder.
    count, tick = len(track.times), float(np.median(np.diff(track.times, prepend=0.0))) or 1.0
    most = MOST_FRAMES if goes_on(run) else APPROACH_FRAMES
    stride = max(ceil(count / most), round(FRAME_TIME / tick))
    rows = [*range(0, count - 1, stride), count - 1]
    frame_ms = 10 * round(100 * (FRAME_TIME if stride * tick > 0.1 else stride * tick))
    scene = Scene(run, track, rows, speed=1000 * stride * tick / frame_ms)
    samples = np.vstack([scene.frame(row) for row in rows[:: -(len(rows) // SAMPLES + 1)]])
    palette = Image.fromarray(samples).quantize(SHADES, Image.Quantize.FASTOCTREE)
    frames = [
        Image.fromarray(scene.frame(row)).quantize(palette=palette, dither=Image.Dither.NONE)
        for row in progress_bar(rows, unit="frame", delay=2.0)
    ]
    durations = [frame_ms] * (len(frames) - 1) + [LAST_FRAME_MS]
    frames[0].save(path, "GIF", save_all=True, append_images=frames[1:], duration=durations, loop=0)
