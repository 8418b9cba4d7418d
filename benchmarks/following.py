"""The time in view, after wandering subjects and real robots' tracks, beside a baseline."""

from pathlib import Path

from benchmarks.table import Table
from benchmarks.trials import follow
from turret_guidance import load_scenario, simulate
from turret_guidance.bags.track import read_track
from turret_guidance.sweeps.workers import local_workers

SEED = 1
RECORDINGS = Path(__file__).parents[2] / "shared" / "recordings"
TRACKS = {
    "Husky": ("robot_localization/test1.bag", "/husky_velocity_controller/odom", 395),
    "TurtleBot": ("evo/nav2_turtlebot.mcap", "/odom", 97),
}


def run(runs=30):
    """`runs` of each vehicle after a wandering subject, and one after each real track."""
    with local_workers() as pool:
        return all([_wanderers(pool, runs), _tracks(pool)])


def _wanderers(pool, runs):
    table = Table("Wandering subjects", "Vehicle", "In view", "Worst", "Too near", "Usual design")
    goals = {"rover": 0.98, "boat": 0.94, "aircraft": 0.86}
    jobs = [
        [pool.submit(follow.trial, family, SEED, runs, usual) for usual in (False, True)]
        for family in goals
    ]
    for (family, goal), both in zip(goals.items(), jobs, strict=True):
        ours, usual = (job.result() for job in both)
        cells = ours["in_view"], ours["worst"], ours["too_near"], usual["in_view"]
        table.row(family, *cells, target=goal, met=ours["in_view"] >= goal and not ours["too_near"])
    return table.all_met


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
