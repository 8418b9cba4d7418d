import numpy as np
import pytest
from PIL import Image

from test.reports.test_findings import coast
from turret_guidance.reports.animation import write_animation
from turret_guidance.reports.drawing.track import Track
from turret_guidance.reports.figures import engagement_figure

DOWN = {"pursuer.z": 4, "tilt": {"min": np.pi / 2, "max": np.pi / 2}, "target.y": 0.5}


def panels(run):
    return {axes.get_title(): axes for axes in engagement_figure({"": run}, "").axes}


def test_a_run_in_space_shows_its_footprint_its_picture_and_its_time_in_view():
    run = coast(DOWN | {"plant.hold": 6, "plant.wind.speed": 1}).run
    outline, drawn = Track(run).outline(0), panels(run)
    assert np.maximum(abs(outline.real), abs(outline.imag)) == pytest.approx(4)
    (shaded,) = drawn["Speed"].collections[0].get_paths()
    assert shaded.get_extents().intervalx == pytest.approx([6.01 / 3, 14.01 / 3], abs=0.05)
    assert drawn["Across the picture"].lines[1].get_xdata()[0] == pytest.approx(-45, abs=1.5)
    assert "wind 1.0 m/s" in [text.get_text() for text in drawn["Paths"].texts]


def test_a_round_is_numbered_and_animated(tmp_path):
    values = {"places": {"x": [10, 20], "y": [3, -3]}, "deadline": 6}
    run = coast(values, lambda time: {"place": int(time >= 5)}).run
    paths = panels(run)["Paths"]
    assert [(text.get_text(), text.xy) for text in paths.texts] == [("1", (10, 3)), ("2", (20, -3))]
    assert {"captured", "missed"} < set(paths.get_legend_handles_labels()[1])
    write_animation(run, tmp_path / "round.gif")
    with Image.open(tmp_path / "round.gif") as moving:
        assert moving.n_frames == 60
