"""A map_server YAML file and its image, read by the rules of Nav2's `map_io.cpp`."""

import math
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import BinaryIO, NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from PIL.BmpImagePlugin import BmpImageFile
from PIL.JpegImagePlugin import JpegImageFile
from PIL.PngImagePlugin import PngImageFile
from PIL.PpmImagePlugin import PpmImageFile

from turret_guidance.errors import InputError, shown
from turret_guidance.files.text import read_text
from turret_guidance.files.yaml_text import MAX_BYTES, parse_yaml

Cells = NDArray[np.int8]

MODES = ("trinary", "scale", "raw")
MAX_COLOUR_CELLS = 10_000**2
"""Pillow holds a pixel in one byte only if it is grey, of 8 bits and opaque, or from a palette."""
_IMAGE_SUFFIXES = (".pgm", ".png", ".bmp", ".jpg", ".jpeg")
_REQUIRED = ("image", "resolution", "origin", "negate", "occupied_thresh", "free_thresh")
_FLAGS = dict.fromkeys(("0", "false", "no", "off"), False)
_FLAGS |= dict.fromkeys(("1", "true", "yes", "on"), True)
_FORMATS: dict[bytes, Callable[[BinaryIO], Image.Image]] = {
    b"\x89PNG": PngImageFile,
    b"P": PpmImageFile,
    b"BM": BmpImageFile,
    b"\xff\xd8": JpegImageFile,
}
"""By first bytes. `Image.open` would refuse a large map, by a limit that is global."""
_BAND = 16
"""Rows converted at a time."""


class MapFile(NamedTuple):
    """The contents of a nav_msgs/OccupancyGrid."""

    origin: tuple[float, float, float]
    """The x, y and yaw of the outer corner of cell [0, 0], the image's lower left."""
    resolution: float
    cells: Cells
    """By [row, column]: from 0 (free) to 100 (occupied), or -1 (unknown)."""


def read_map(path: Path, max_side: int) -> MapFile:
    """Read a map. One of over `max_side` cells either way is refused from its header."""
    if path.suffix.lower() in _IMAGE_SUFFIXES:
        raise InputError(f"{path}: is a map's image; give the YAML file that names it")
    keys = parse_yaml(read_text(path, MAX_BYTES), str(path))
    try:
        if not isinstance(keys, dict):
            raise InputError(f"not a map_server YAML file, which gives {', '.join(_REQUIRED)}")
        if missing := [key for key in _REQUIRED if keys.get(key, "") == ""]:
            raise InputError(f"a map_server YAML file must give {', '.join(missing)}")
        if (resolution := _number("resolution", keys["resolution"])) <= 0.0:
            raise InputError(f"resolution = {shown(keys['resolution'])}: must be above zero")
        if not isinstance(origin := keys["origin"], list) or len(origin) != 3:
            raise InputError(f"origin = {shown(origin)}: must be [x, y, yaw]")
        x, y, yaw = (_number("origin", value) for value in origin)
        if not isinstance(image := keys["image"], str) or not image.isprintable():
            raise InputError(f"image = {shown(image)}: must be a file's name")
        mode = str(keys.get("mode", "trinary")).lower()
        cells = _read_cells(path.parent / image, _cell_by_grey(keys, mode), mode != "raw", max_side)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return MapFile((x, y, yaw), resolution, cells)


def _number(key: str, text: object) -> float:
    try:
        if math.isfinite(value := float(str(text))):
            return value
    except ValueError:
        pass
    raise InputError(f"{key} = {shown(text)}: must be a finite number")


def _cell_by_grey(keys: dict[str, object], mode: str) -> Cells:
    """The cell that each of the 256 greys stands for."""
    if mode not in MODES:
        raise InputError(f"mode = {shown(keys['mode'])}: must be one of {', '.join(MODES)}")
    if (negate := _FLAGS.get(str(keys["negate"]).lower())) is None:
        raise InputError(f"negate = {shown(keys['negate'])}: must be 0 or 1")
    free, occupied = (_number(key, keys[key]) for key in ("free_thresh", "occupied_thresh"))
    grey = np.arange(256)
    if mode == "raw":
        return np.where(grey <= 100, grey, -1).astype(np.int8)
    if not 0.0 <= free < occupied <= 1.0:
        raise InputError(
            f"free_thresh = {free:g} and occupied_thresh = {occupied:g}: "
            "must be from 0 to 1, and free_thresh the smaller"
        )
    occupancy = (grey if negate else 255 - grey) / 255
    between = np.rint(100 * (occupancy - free) / (occupied - free)) if mode == "scale" else -1
    return np.select([occupancy >= occupied, occupancy <= free], [100, 0], between).astype(np.int8)


def _read_cells(path: Path, cell_by_grey: Cells, uses_alpha: bool, max_side: int) -> Cells:
    try:
        with path.open("rb") as file:
            image = _open_image(file, max_side)
            # The cells wait compressed until the image is freed, which halves the memory needed.
            bands = [
                zlib.compress(band.data, 1) for band in _bands(image, cell_by_grey, uses_alpha)
            ]
            image.close()
    except InputError as error:
        raise InputError(f"its image {path} {error}") from None
    except (OSError, SyntaxError, ValueError) as error:  # Pillow raises each for a damaged file.
        cause = getattr(error, "strerror", None) or f"damaged or cut short ({error})"
        raise InputError(f"its image {path}: {cause}") from None
    cells = np.empty((image.height, image.width), np.int8)
    for top, band in zip(range(0, image.height, _BAND), bands, strict=True):
        rows = np.frombuffer(zlib.decompress(band), np.int8).reshape(-1, image.width)
        cells[::-1][top : top + _BAND] = rows
    return cells


def _open_image(file: BinaryIO, max_side: int) -> Image.Image:
    """Reads only the header."""
    start = file.read(4)
    file.seek(0)
    kind = next((kind for mark, kind in _FORMATS.items() if start.startswith(mark)), None)
    if kind is None:
        raise InputError("is not a PGM, PNG, BMP or JPEG file")
    image = kind(file)
    size = f"{image.width:,} by {image.height:,} cells"
    if max(image.size) > max_side:
        raise InputError(f"is {size}; a map may be at most {max_side:,} a side")
    if image.mode not in ("1", "L", "P") and image.width * image.height > MAX_COLOUR_CELLS:
        raise InputError(f"is {size}; above {MAX_COLOUR_CELLS:,} cells, save it as 8-bit grey")
    return image


def _bands(image: Image.Image, cell_by_grey: Cells, uses_alpha: bool) -> Iterator[Cells]:
    """The cells, from the image's top down. What is at all transparent is unknown."""
    for top in range(0, image.height, _BAND):
        band = image.crop((0, top, image.width, min(top + _BAND, image.height)))
        if band.mode.startswith("I"):  # 16 bits, which Pillow would clip to 8 and not scale.
            shades = np.asarray(band).astype(np.int32)
            grey, opaque = (shades + 128) // 257, shades != band.info.get("transparency")
        else:
            band = band.convert("RGBA").convert("LA")
            grey, opaque = np.asarray(band.getchannel("L")), np.asarray(band.getchannel("A")) == 255
        cells = cell_by_grey[grey]
        yield np.where(opaque, cells, np.int8(-1)) if uses_alpha else cells
