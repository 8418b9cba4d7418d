import numpy as np
import pytest
from matplotlib.colors import to_rgb
from PIL import Image

from test.reports.test_findings import coast
from test.sim.flying import room
from turret_guidance.reports.animation import write_animation
from turret_guidance.reports.drawing.camera_view import COLOURS, CameraView
from turret_guidance.reports.drawing.track import Track
from turret_guidance.reports.figures import engagement_figure
from turret_guidance.sim.site import Site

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


def test_a_round_is_numbered_and_animated(tmp_path, monkeypatch):
    monkeypatch.setattr("turret_guidance.reports.animation.MOST_FRAMES", 5)
    values = {"places": {"x": [10, 20], "y": [3, -3]}, "deadline": 6}
    run = coast(values, lambda time: {"place": int(time >= 5)}).run
    paths = panels(run)["Paths"]
    assert [(text.get_text(), text.xy) for text in paths.texts] == [("1", (10, 3)), ("2", (20, -3))]
    assert {"captured", "missed"} < set(paths.get_legend_handles_labels()[1])
    write_animation(run, tmp_path / "round.gif")
    with Image.open(tmp_path / "round.gif") as moving:
        assert moving.n_frames == 6


def pixels_of(picture, name):
    """The columns and rows that have one of the inset's colours."""
    colour = np.rint(255 * np.array(to_rgb(COLOURS[name])))
    return np.nonzero((picture == colour).all(axis=2))[::-1]


def test_walls_are_drawn_in_place_and_cut_the_sector_and_the_picture(tmp_path):
    """The camera rides 1 m to the left, past a pillar that hides the subject from x = 3.5."""
    values = {"plant.map": room(tmp_path, (4, 2, 6, 3)), "turret.y": 1, "plant.hold": 3}
    run = coast(values | {"target.x": 5, "target.y": 4, "sensor.half_angle": 1}).run
    run.trace.site = Site.simulated(run.scenario)
    track, paths = Track(run), panels(run)["Paths"]
    behind = track.row_at(2.5)
    outline = track.outline(behind)
    assert outline.imag[abs(outline.real - 5) < 0.5].max() == pytest.approx(2, abs=0.06)
    (image,) = paths.images
    to_cells = (image.get_transform() - paths.transData).inverted()
    cells = to_cells.transform([(5, 2.5), (5, 3.5)]).astype(int)
    assert [image.get_array()[row, column, 3] for column, row in cells] == [255, 0]

    view = CameraView(run.scenario, track, 200, 100)
    assert not len(pixels_of(view.render(behind), "subject")[0])
    columns, _ = pixels_of(view.render(track.row_at(0.5)), "subject")
    assert columns.mean() == pytest.approx(99.5 + 100 * (4 / 3) / np.tan(1), abs=1)


def test_the_inset_puts_a_place_where_the_trace_has_it():
    tilted = {"pursuer.z": 3, "tilt": {"min": 0.6, "max": 0.6}, "places": {"x": 1, "y": 4}}
    run = coast(tilted | {"sensor.half_height": 0.4, "deadline": 1, "plant.hold": 1}).run
    track = Track(run)
    view = CameraView(run.scenario, track, 200, 200)
    columns, rows = pixels_of(view.render(0), "subject")
    focal = 100 / np.tan(run.scenario.sensor.half_angle)
    assert view.height == round(2 * focal * np.tan(0.4))
    left, up = np.tan([run.trace["pointing_error"][0], run.trace["elevation_error"][0]])
    middle = (view.width - 1) / 2 - focal * left, (view.height - 1) / 2 - focal * up
    assert (columns.mean(), rows.mean()) == pytest.approx(middle, abs=0.5)
    (line, *_) = panels(run)["Place in the picture"].lines
    assert line.get_ydata()[0] == pytest.approx(np.arctan(left) / run.scenario.sensor.half_angle)
