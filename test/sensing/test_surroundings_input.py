"""Maps and scans that are missing, stale, misplaced or malformed."""

import numpy as np
import pytest

from test.building import SCAN_ONLY, Drive, grid_of, walk
from turret_guidance import Phase, ScanSample

SUBJECT = walk(12 + 4j)
MAP = grid_of([], resolution=0.5)
SCAN = ScanSample(0, "map", (2, 4, 0), -1, 0.1, 0.05, 12, np.ones(20))


def assert_waits(drive, words):
    output = drive.outputs[-1]
    assert (output.phase, output.speed, output.yaw_rate) == (Phase.WAITING, 0, 0)
    assert words in output.reason


def test_it_stops_for_a_stale_scan_and_resumes():
    drive = Drive([], 2 + 4j, 0, SUBJECT, SCAN_ONLY).run(2)
    beams, drive.beams = drive.beams, None
    assert_waits(drive.run(2.5), "scan")
    drive.beams = beams
    assert drive.run(1.5).speed > 0.2


def test_it_waits_for_a_mask_and_for_its_transform():
    drive = Drive([], 2 + 4j, 0, SUBJECT, {"obstacles.keep_out": True})
    assert_waits(drive.run(1), "keep_out")
    drive.guidance.receive("keep_out", MAP._replace(frame="site"), drive.now)
    assert_waits(drive.run(0.5), "keep_out in frame 'site'")
    drive.guidance.receive("keep_out", MAP, drive.now)
    assert drive.run(1.5).speed > 0.2


@pytest.mark.parametrize(
    ("role", "change", "words"),
    [
        ("keep_out", {"resolution": 0}, "resolution"),
        ("keep_out", {"resolution": np.nan}, "resolution"),
        ("keep_out", {"origin": (np.inf, 0, 0)}, "origin"),
        ("keep_out", {"cells": np.zeros(7, np.int8)}, "width and height"),
        ("keep_out", {"cells": np.zeros((0, 0), np.int8)}, "width and height"),
        ("keep_out", {"cells": [[0, 255]]}, "from -1 to 100"),
        ("keep_out", {"cells": [[0, np.nan]]}, "from -1 to 100"),
        ("keep_out", {"cells": np.broadcast_to(0.0, (20_000, 20_000))}, "at most 16,384"),
        ("scan", {"ranges": []}, "ranges"),
        ("scan", {"ranges": np.full(20, np.nan)}, "NaN"),
        ("scan", {"angle_increment": 0}, "angle_increment"),
        ("scan", {"angle_increment": 1}, "radians"),
        ("scan", {"range_max": 0}, "range_max"),
    ],
)
def test_a_malformed_sample_is_not_used_and_the_cause_is_named(role, change, words):
    drive = Drive([], 2 + 4j, 0, SUBJECT, {f"obstacles.{role}": True})
    drive.beams, sample = None, SCAN if role == "scan" else MAP
    drive.guidance.receive(role, sample._replace(stamp=drive.now, **change), drive.now)
    assert_waits(drive.run(0.2), role)
    assert any(words in each for each in drive.warnings)
