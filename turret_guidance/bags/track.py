"""A target's track, from a file in any of the formats that people have one in."""

from collections.abc import Callable, Mapping
from contextlib import closing
from pathlib import Path

import numpy as np

from turret_guidance.bags.reader import Bag
from turret_guidance.bags.storage.parts import is_bag
from turret_guidance.bags.tracks import FORMATS
from turret_guidance.bags.tracks.from_bag import FrameError, from_bag
from turret_guidance.bags.tracks.from_table import from_table
from turret_guidance.bags.tracks.from_tum import from_tum, is_tum
from turret_guidance.bags.tracks.positions import Positions
from turret_guidance.errors import InputError
from turret_guidance.files.table import MAX_BYTES
from turret_guidance.files.text import read_text
from turret_guidance.scenario.schema import FAR
from turret_guidance.sim.recorded_target import RecordedTarget


def read_track(
    path: Path, chosen: Mapping[str, str], warn: Callable[[str], None]
) -> RecordedTarget:
    """Time counts from the first position. Any that is no later than the last is dropped."""
    try:
        positions = _from_bag(path, chosen, warn) if is_bag(path) else _from_text(path, warn)
    except FrameError:
        raise
    except InputError as error:
        raise InputError(f"{error}. A track may be {FORMATS}") from None
    if positions.dropped:
        warn(f"{path}: dropped {positions.dropped} entries with no time, no fix or no finite place")
    times, x, y = positions.in_metres()
    if np.any(np.abs([x, y]) > FAR):
        raise InputError(f"{path}: the track goes more than {FAR:g} m from the origin")
    later = times > np.maximum.accumulate(np.append(-np.inf, times))[:-1]
    if later.sum() < 2:
        raise InputError(f"{path}: a track needs at least two positions, at rising times")
    if not later.all():
        warn(f"{path}: dropped {(~later).sum()} positions with repeated or earlier times")
    return RecordedTarget(times[later] - times[0], x[later], y[later])


def _from_bag(path: Path, chosen: Mapping[str, str], warn: Callable[[str], None]) -> Positions:
    with closing(Bag(path)) as bag:
        positions = from_bag(bag, chosen)
    for warning in bag.warnings:
        warn(warning)
    return positions


def _from_text(path: Path, warn: Callable[[str], None]) -> Positions:
    """The format is told from the text, and not from the file's name."""
    guesses: list[str] = []
    text = read_text(path, MAX_BYTES, guesses.append)
    if not (is_xml := text.lstrip().startswith("<")) and not is_tum(text):
        return from_table(path, warn)
    for guess in guesses:
        warn(guess)
    if is_xml:
        from turret_guidance.bags.tracks.from_gpx import from_gpx

        return from_gpx(path, text)
    return from_tum(path, text, warn)
