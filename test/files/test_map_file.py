import struct
import zlib

import numpy as np
import pytest
import yaml
from PIL import Image

from test.support import MAPS, needs_maps
from turret_guidance import InputError
from turret_guidance.files.map_file import read_map
from turret_guidance.surroundings.grid import MAX_SIDE

GREYS = np.array([[0, 100, 205], [254, 255, 50]], np.uint8)
TRINARY = [[0, 0, 100], [100, -1, -1]]
"""The image's last row is the grid's first."""
KEYS = {"image": "map.img", "resolution": 0.05, "origin": [1, -2.5, 0.3], "negate": 0}
KEYS |= {"occupied_thresh": 0.65, "free_thresh": 0.196}


def load(folder, picture=None, **keys):
    picture = Image.fromarray(GREYS) if picture is None else picture
    if isinstance(picture, bytes):
        (folder / "map.img").write_bytes(picture)
    else:
        picture.save(folder / "map.img", "PNG")
    given = {key: value for key, value in (KEYS | keys).items() if value is not None}
    (folder / "map.yaml").write_text(yaml.safe_dump(given))
    return read_map(folder / "map.yaml", MAX_SIDE)


@pytest.mark.parametrize(
    "picture",
    [
        *(Image.fromarray(GREYS).convert(mode) for mode in ("L", "LA", "P", "RGB", "RGBA")),
        Image.fromarray(GREYS.astype(np.uint16) * 257),
        b"P5\n# CREATOR: map_saver\n3 2\n255\n" + GREYS.tobytes(),
        b"P5 3 2 65535\n" + (GREYS.astype(int) * 257).astype(">u2").tobytes(),
        b"P5 3 2 1020\n" + (GREYS.astype(int) * 4).astype(">u2").tobytes(),
        b"P2\r\n3 2\r\n255\r\n0 100 205 # a row\r\n254 255 50",
        b"P2 3 2 100 0 39 80 99 100 20",
    ],
    ids=lambda picture: getattr(picture, "mode", None) or repr(picture[:13]),
)
def test_every_kind_of_image_gives_the_same_grid(tmp_path, picture):
    origin, resolution, cells = load(tmp_path, picture)
    assert (origin, resolution, cells.dtype) == ((1.0, -2.5, 0.3), 0.05, np.int8)
    assert cells.tolist() == TRINARY


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"negate": 1}, [[100, 100, -1], [0, -1, 100]]),
        ({"negate": False, "mode": "Trinary"}, TRINARY),
        ({"mode": "scale"}, [[0, 0, 100], [100, 91, 0]]),
        ({"mode": "scale", "free_thresh": 0, "occupied_thresh": 1}, [[0, 0, 80], [100, 61, 20]]),
        ({"mode": "raw", "negate": 1}, [[-1, -1, 50], [0, 100, -1]]),
    ],
)
def test_negate_and_modes(tmp_path, keys, expected):
    assert load(tmp_path, **keys).cells.tolist() == expected


@pytest.mark.parametrize(("mode", "expected"), [("trinary", -1), ("scale", -1), ("raw", 0)])
def test_what_is_transparent_is_unknown(tmp_path, mode, expected):
    keyed = Image.new("L", (1, 1))
    keyed.info["transparency"] = 0
    for picture in (Image.new("RGBA", (1, 1), (0, 0, 0, 254)), keyed):
        assert load(tmp_path, picture, mode=mode).cells.tolist() == [[expected]]


def test_a_tall_map_keeps_its_rows_in_order(tmp_path):
    greys = np.random.default_rng(1).integers(0, 101, (MAX_SIDE, 3), np.uint8)
    assert (load(tmp_path, Image.fromarray(greys), mode="raw").cells == greys[::-1]).all()


def png_header(width, height):
    chunks = [b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 0, 0, 0, 0), b"IDAT"]
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        for chunk in chunks
    )


@pytest.mark.parametrize(
    ("picture", "keys", "message"),
    [
        (b"P5 16385 2 255\n", {}, "16,385 by 2 cells; a map may be at most 16,384"),
        (png_header(10**6, 10**6), {}, "at most 16,384"),
        (b"P6 10001 10000 255\n", {}, "save it as 8-bit grey"),
        (png_header(3, 2), {}, "damaged or cut short"),
        (b"P5 3 2 255\n\0\0", {}, "damaged or cut short"),
        (b"P2 3 2 255\n0 0 x", {}, "damaged or cut short"),
        (b"P5 0 0 255\n", {}, "damaged or cut short"),
        (b"", {}, "not a PGM, PNG"),
        (None, {"image": "gone.pgm"}, "gone.pgm: No such file"),
        (None, {"image": ["a"]}, "must be a file's name"),
        (None, {"resolution": None, "negate": None}, "must give resolution, negate"),
        (None, {"resolution": 0}, "resolution = '0': must be above zero"),
        (None, {"resolution": "0,05"}, "resolution = '0,05': must be a finite number"),
        (None, {"origin": [0, 0]}, r"must be \[x, y, yaw\]"),
        (None, {"origin": [0, 0, "-nan"]}, "origin = '-nan'"),
        (None, {"mode": "binary"}, "trinary, scale, raw"),
        (None, {"negate": "maybe"}, "must be 0 or 1"),
        (None, {"free_thresh": 0.7}, "free_thresh the smaller"),
        (None, {"occupied_thresh": 65}, "from 0 to 1"),
    ],
)
def test_a_malformed_map_is_refused_by_name(tmp_path, picture, keys, message):
    with pytest.raises(InputError, match=f"map.yaml: .*{message}"):
        load(tmp_path, picture, **keys)


def test_the_image_in_place_of_its_yaml_file_is_refused(tmp_path):
    with pytest.raises(InputError, match="give the YAML file"):
        read_map(tmp_path / "floor.PGM", MAX_SIDE)


@needs_maps
@pytest.mark.parametrize("name", ["depot", "depot_keepout", "house", "office", "warehouse"])
def test_other_peoples_maps(name):
    keys = yaml.safe_load((MAPS / f"{name}.yaml").read_text())
    dark = 1 - np.asarray(Image.open(MAPS / keys["image"]))[::-1] / 255
    origin, resolution, cells = read_map(MAPS / f"{name}.yaml", MAX_SIDE)
    assert (list(origin), resolution) == (keys["origin"], keys["resolution"])
    assert ((cells == 100) == (dark > keys["occupied_thresh"])).all()
    assert ((cells == 0) == (dark < keys["free_thresh"])).all()
