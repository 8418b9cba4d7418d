"""A following tick's time as it comes, in the open and among walls, beside warm-started IPOPT."""

from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import yaml
from PIL import Image

from benchmarks.engagements import load
from benchmarks.planner import ticks_of, time_solves, time_ticks
from benchmarks.table import Table
from benchmarks.trials.obstacles import MAPS
from turret_guidance import load_scenario
from turret_guidance.files.map_file import read_map
from turret_guidance.scenario.map_paths import find_map
from turret_guidance.scenario.validation import build_scenario
from turret_guidance.surroundings.grid import MAX_SIDE

OPEN_RATIO = 0.2
MEAN_MS, RARE_MS, GROWTH = 2.0, 20.0, 1.25
COLUMNS = "Mean, 99.9%, slowest (ms)", "IPOPT, median (ms)", "Mean / IPOPT"
ROAMING = {
    "obstacles.keep_out": False,
    "plant.keep_out": "",
    "plant.wander.leg": 15,
    **{f"plant.waypoints.{key}": [] for key in ("x", "y", "pause")},
}
"""For follow_indoors: the walker goes anywhere, for as long as the run lasts."""
WAREHOUSE = MAPS / "warehouse.yaml"
IN_THE_WAREHOUSE = {
    "pursuer.x": -11, "pursuer.y": 2.2, "pursuer.heading": -1.57, "target.x": -11, "target.y": -1.6
}  # fmt: skip


def run(seconds=240):
    """A tick is its `receive` calls, `step` and the planning. Nothing is repeated or left out."""
    return all([_in_the_open(seconds), _among_walls(seconds)])


def _in_the_open(seconds):
    table = Table("Following in the open", "Scenario", *COLUMNS)
    for name in ("follow_walker", "circle_cyclist"):
        mean, _, peer, cells = _measure(load_scenario(name, {"plant.hold": seconds}))
        table.row(name, *cells, target=f"≤ {OPEN_RATIO}", met=mean <= OPEN_RATIO * peer)
    return table.all_met


def _among_walls(seconds):
    """In the warehouse if it is here, and otherwise in the shipped building."""
    path, start = (WAREHOUSE, IN_THE_WAREHOUSE) if WAREHOUSE.exists() else (find_map("studio"), {})
    values, means = ROAMING | start | {"plant.hold": seconds}, []
    table = Table("Following with a map, a scan and two bystanders", "Map", *COLUMNS)
    with TemporaryDirectory() as folder:
        for title, file in (path.stem, path), ("Ten of it", _tenfold(path, Path(folder))):
            scenario = load_scenario("follow_indoors", values | {"plant.map": str(file)})
            mean, rare, _, cells = _measure(scenario)
            means.append(mean)
            met = mean <= MEAN_MS and rare <= RARE_MS
            table.row(title, *cells, target=f"{MEAN_MS:g} ms, {RARE_MS:g} ms", met=met)
    growth = means[1] / means[0]
    table.row("Their means' ratio", f"{growth:.2f}", "", "", target="flat", met=growth <= GROWTH)
    return table.all_met


def _measure(scenario):
    """The mean tick, the 99.9th percentile and IPOPT's median, ms; and a row's cells."""
    approach = build_scenario(load("engagements")[100][1])
    times = 1e3 * np.array(time_ticks(scenario, ticks_of(scenario)))
    peer = 1e3 * np.median(time_solves(approach, ticks_of(approach)))
    mean, rare = times.mean(), np.percentile(times, 99.9)
    cells = f"{mean:.3f}, {rare:.2f}, {times.max():.1f}", f"{peer:.2f}", f"{mean / peer:.2f}"
    return mean, rare, peer, cells


def _tenfold(path, folder):
    """Writes a map of ten copies of another, of which the first lies where that does."""
    origin, resolution, cells = read_map(path, MAX_SIDE)
    Image.fromarray(np.tile(cells, (2, 5))[::-1].astype(np.uint8)).save(folder / "ten.pgm")
    keys = {"image": "ten.pgm", "mode": "raw", "resolution": resolution, "origin": list(origin)}
    keys |= {"negate": 0, "occupied_thresh": 1, "free_thresh": 0}
    (file := folder / "ten.yaml").write_text(yaml.safe_dump(keys))
    return file
