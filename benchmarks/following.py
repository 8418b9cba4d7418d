"""Following, on plants that are not the project's own, each beside a baseline."""

from pathlib import Path

import numpy as np

from benchmarks.table import Table
from benchmarks.trials import aircraft, follow, rover
from turret_guidance import load_scenario, simulate
from turret_guidance.bags.track import read_track
from turret_guidance.sweeps.workers import local_workers

SEED, RUNS, WANDERERS = 1, 20, 30
RECORDINGS = Path(__file__).parents[2] / "shared" / "recordings"
TRACKS = {
    "Husky": ("robot_localization/test1.bag", "/husky_velocity_controller/odom", 395),
    "TurtleBot": ("evo/nav2_turtlebot.mcap", "/odom", 97),
}
ROVER_FOLLOWS = {"after_capture": "follow", "pursuer.slowest": 0, "pursuer.fastest": 2}
WIDE = {"sensor.range": 800, "turret.min_pan": -2.5, "turret.max_pan": 2.5}
FOLLOWS, DRIFTS = {"after_capture": "follow"}, {"pursuer.drifts": True}


def run():
    """A fault is a run with a false report, a hit on a stop, or the vehicle too near."""
    with local_workers() as pool:
        return all([_wanderers(pool), _engines(pool), _tracks(pool)])


def _wanderers(pool):
    table = Table("Wandering subjects", "Vehicle", "In view", "Worst", "Too near", "Usual design")
    goals = {"rover": 0.98, "boat": 0.94, "aircraft": 0.86}
    jobs = [
        [pool.submit(follow.trial, family, SEED, WANDERERS, usual) for usual in (False, True)]
        for family in goals
    ]
    for (family, goal), both in zip(goals.items(), jobs, strict=True):
        ours, usual = (job.result() for job in both)
        cells = ours["in_view"], ours["worst"], ours["too_near"], usual["in_view"]
        table.row(family, *cells, target=goal, met=ours["in_view"] >= goal and not ours["too_near"])
    return table.all_met


def drive(number, how, mount, walking, values):
    """One run of the MuJoCo rover."""
    return rover.run((SEED, number), how, mount, walking, rover.SETTINGS | values)


def fly(number, wind, cycling, values):
    """One run of the JSBSim aircraft."""
    return aircraft.run((SEED, number), wind, cycling, aircraft.SETTINGS | values)


def _engines(pool):
    """Each row has its trial and conditions, its settings, its baseline's, and its targets."""
    table = Table("MuJoCo and JSBSim", "Trial", "Captured", "In view", "Faults", "Baseline")
    strong, tilting = {"turret.max_torque": 5}, WIDE | aircraft.TILT
    for title, trial, values, baseline, (captures, share) in (
        ("Rover, walker", (drive, "rate", "geared", True), ROVER_FOLLOWS, {}, (0, 0.98)),
        ("Rover, gimbal by torque", (drive, "torque", "gimbal", False), {}, None, (20, 0)),
        (
            "Rover, geared mount by torque, walker",
            (drive, "torque", "geared", True),
            ROVER_FOLLOWS | strong,
            strong,
            (0, 0.95),
        ),
        (
            "Aircraft, cyclist, wind 0.15",
            (fly, 0.15, True),
            WIDE | FOLLOWS | DRIFTS,
            WIDE,
            (0, 0.95),
        ),
        ("The same with tilt", (fly, 0.15, True), tilting | FOLLOWS | DRIFTS, tilting, (19, 0.95)),
        ("Aircraft, still subject, wind 0.35", (fly, 0.35, False), DRIFTS, {}, (19, 0)),
        ("Aircraft, cyclist, wind 0.35", (fly, 0.35, True), DRIFTS, {}, (19, 0)),
    ):
        captured, in_view, faults = _score(_runs(pool, *trial, values))
        if baseline is None:
            trial, baseline = (drive, "torque", "ideal", False), values
        theirs = "{} captured, {:.3f}".format(*_score(_runs(pool, *trial, baseline)))
        goal = ", ".join(str(each) for each in (captures, share) if each)
        met = captured >= captures and in_view >= share and not faults
        table.row(
            title, f"{captured} of {RUNS}", f"{in_view:.3f}", faults, theirs, target=goal, met=met
        )
    weak = _runs(pool, drive, "torque", "geared", True, ROVER_FOLLOWS)
    (captured, in_view, faults), told = _score(weak), sum(each["mount_fault"] for each in weak)
    cells = f"{captured} of {RUNS}", f"{in_view:.3f}", faults, f"reported in {told}"
    table.row("Rover, mount too weak", *cells, target="reported", met=told == RUNS and not faults)
    return table.all_met


def _runs(pool, trial, *conditions):
    jobs = [pool.submit(trial, number, *conditions) for number in range(RUNS)]
    return [job.result() for job in jobs]


def _score(runs):
    shares = [each["in_view_after"] for each in runs if each["holding"]] or [0.0]
    faults = sum(any(map(each.get, ("false_holding", "too_near", "hit_pan_stop"))) for each in runs)
    return sum(each["captured"] for each in runs), float(np.mean(shares)), faults


def trail(name, values):
    """The shipped rover after a real robot's track, from 10 m off, until the track ends."""
    path, topic, seconds = TRACKS[name]
    track = read_track(RECORDINGS / path, {"target": topic}, lambda text: None)
    x, y, *_ = track.at(0.0)
    start = {"pursuer.x": x - 7, "pursuer.y": y - 7, "plant.hold": seconds}
    return simulate(load_scenario("follow_walker", start | values), track).summary


def _tracks(pool):
    if not RECORDINGS.is_dir():
        print("\nThe real tracks are not here, and are left out.")
        return True
    table = Table(
        "Real tracks", "Subject", "In view", "Longest loss (s)", "Nearest (m)", "Baseline"
    )
    for name in TRACKS:
        ours, passing = pool.map(trail, [name] * 2, [{}, {"after_capture": "pass"}])
        cells = f"{ours.in_view:.3f}", f"{ours.longest_loss:.1f}", f"{ours.nearest:.2f}"
        met = ours.in_view >= 0.98 and not ours.too_near
        table.row(name, *cells, f"{passing.in_view:.3f}", target=0.98, met=met)
    return table.all_met
