"""A MuJoCo rover and a JSBSim aircraft, each beside a baseline."""

import numpy as np

from benchmarks.table import Table
from benchmarks.trials import aircraft, rover
from turret_guidance.sweeps.workers import local_workers

SEED = 1
ROVER_FOLLOWS = {"after_capture": "follow", "pursuer.slowest": 0, "pursuer.fastest": 2}
WIDE = {"sensor.range": 800, "turret.min_pan": -2.5, "turret.max_pan": 2.5}
FOLLOWS, DRIFTS = {"after_capture": "follow"}, {"pursuer.drifts": True}


def run(runs=20):
    """A fault is a run with a false report, a hit on a stop, or the vehicle too near."""
    with local_workers() as pool:

        def flown(trial, *conditions):
            jobs = [pool.submit(trial, number, *conditions) for number in range(runs)]
            return [job.result() for job in jobs]

        return _table(flown, runs)


def drive(number, how, mount, walking, values):
    """One run of the MuJoCo rover."""
    return rover.run((SEED, number), how, mount, walking, rover.SETTINGS | values)


def fly(number, wind, cycling, values):
    """One run of the JSBSim aircraft."""
    return aircraft.run((SEED, number), wind, cycling, aircraft.SETTINGS | values)


def _table(flown, runs):
    """Each row has its trial and conditions, its settings, its baseline's, and its targets."""
    table = Table("MuJoCo and JSBSim", "Trial", "Captured", "In view", "Faults", "Baseline")
    strong, tilting = {"turret.max_torque": 5}, WIDE | aircraft.TILT
    for title, trial, values, baseline, (captures, share) in (
        ("Rover, walker", (drive, "rate", "geared", True), ROVER_FOLLOWS, {}, (0, 0.98)),
        ("Rover, gimbal by torque", (drive, "torque", "gimbal", False), {}, None, (1, 0)),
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
        (
            "The same with tilt",
            (fly, 0.15, True),
            tilting | FOLLOWS | DRIFTS,
            tilting,
            (0.95, 0.95),
        ),
        ("Aircraft, still subject, wind 0.35", (fly, 0.35, False), DRIFTS, {}, (0.95, 0)),
        ("Aircraft, cyclist, wind 0.35", (fly, 0.35, True), DRIFTS, {}, (0.95, 0)),
    ):
        captured, in_view, faults = _score(flown(*trial, values))
        if baseline is None:
            trial, baseline = (drive, "torque", "ideal", False), values
        theirs = "{} captured, {:.3f}".format(*_score(flown(*trial, baseline)))
        goal = ", ".join([f"{captures:.0%} captured"] * bool(captures) + [str(share)] * bool(share))
        met = captured >= captures * runs and in_view >= share and not faults
        table.row(
            title, f"{captured} of {runs}", f"{in_view:.3f}", faults, theirs, target=goal, met=met
        )
    weak = flown(drive, "torque", "geared", True, ROVER_FOLLOWS)
    (captured, in_view, faults), told = _score(weak), sum(each["mount_fault"] for each in weak)
    cells = f"{captured} of {runs}", f"{in_view:.3f}", faults, f"reported in {told}"
    table.row("Rover, mount too weak", *cells, target="reported", met=told == runs and not faults)
    return table.all_met


def _score(runs):
    shares = [each["in_view_after"] for each in runs if each["holding"]] or [0.0]
    faults = sum(any(map(each.get, ("false_holding", "too_near", "hit_pan_stop"))) for each in runs)
    return sum(each["captured"] for each in runs), float(np.mean(shares)), faults
