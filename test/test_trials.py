"""A small sample of the benchmark's trials on other people's physics."""

import pytest

from test.support import needs_recordings

pytest.importorskip("mujoco")
pytest.importorskip("jsbsim")

from benchmarks import following, physics
from benchmarks.physics import DRIFTS, FOLLOWS, ROVER_FOLLOWS, WIDE
from benchmarks.trials.aircraft import TILT


def assert_clean(result, share=0.0):
    assert result["captured"]
    assert not any(map(result.get, ("false_holding", "too_near", "hit_pan_stop")))
    assert result["in_view_after"] >= share


def test_a_mujoco_rover_follows_a_walker():
    """In this run the walker sets off just as the rover comes into range."""
    assert_clean(physics.drive(19, "rate", "geared", True, ROVER_FOLLOWS), 0.98)


def test_a_cessna_circles_a_cyclist_with_pan_and_tilt():
    assert_clean(physics.fly(0, 0.15, True, WIDE | TILT | FOLLOWS | DRIFTS), 0.95)


def test_a_cessna_captures_in_a_strong_wind():
    assert_clean(physics.fly(0, 0.35, False, DRIFTS))


@needs_recordings
def test_a_rover_follows_a_real_robot():
    summary = following.trail("TurtleBot", {})
    assert (summary.in_view >= 0.98, summary.too_near) == (True, False)
