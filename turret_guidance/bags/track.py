"""A target's track, from a file in any of the formats that people have one in."""

from collections.abc import Callable, Mapping
from contextlib import closing
from pathlib import Path

from turret_guidance.bags.reader import Bag
from turret_guidance.bags.storage.parts import is_bag
from turret_guidance.bags.tracks import FORMATS
from turret_guidance.bags.tracks.from_bag import FrameError, from_bag
from turret_guidance.bags.tracks.from_gpx import from_gpx
from turret_guidance.bags.tracks.from_table import from_table
from turret_guidance.bags.tracks.from_tum import from_tum, is_tum
from turret_guidance.bags.tracks.positions import Positions
from turret_guidance.errors import InputError
from turret_guidance.files.table import MAX_BYTES
from turret_guidance.files.text import TextFile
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
    if dropped := positions.drop_unknown():
        warn(f"{path}: dropped {dropped} entries with no time, no fix or no finite place")
    out_of_order = positions.drop_out_of_order()
    times, x, y = positions.in_metres()
    if len(times) < 2:
        raise InputError(f"{path}: a track needs at least two positions, at rising times")
    if max(abs(x).max(), abs(y).max()) > FAR:
        raise InputError(f"{path}: the track goes more than {FAR:g} m from the origin")
    if out_of_order:
        warn(f"{path}: dropped {out_of_order} positions with repeated or earlier times")
    times -= times[0]
    return RecordedTarget(times, x, y)


def _from_bag(path: Path, chosen: Mapping[str, str], warn: Callable[[str], None]) -> Positions:
    with closing(Bag(path)) as bag:
        positions = from_bag(bag, chosen)
    for warning in bag.warnings:
        warn(warning)
    return positions


def _from_text(path: Path, warn: Callable[[str], None]) -> Positions:
    """The format is told from the text, and not from the file's name."""
    text = TextFile(path, MAX_BYTES, warn)
    starts = (piece.strip() for piece in text.pieces())
    first = next((start for start in starts if start and not start.startswith("#")), "")
    if first.startswith("<"):
        return from_gpx(text)
    return from_tum(text, warn) if is_tum(first) else from_table(text, warn)
