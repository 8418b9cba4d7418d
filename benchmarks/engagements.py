"""The benchmark cases in cases/, and the conditions that they are flown under."""

import csv
from pathlib import Path

from turret_guidance.sweeps.case_file import read_cases

CASES = Path(__file__).parents[1] / "cases"


def load(name):
    """Each case's name, parameters and least effort."""
    with (CASES / f"{name}_optimum.csv").open() as file:
        least = {row["name"]: float(row["effort"]) for row in csv.DictReader(file)}
    return [(*case, least[case.name]) for case in read_cases(CASES / f"{name}.csv")]


def lagging(values, _number=0):
    """First-order lag on both actuators, 1% of the deadline."""
    lag = 0.01 * values["deadline"]
    return values | {"pursuer.actuator.lag": lag, "turret.actuator.lag": lag}


def noisy(values, number):
    """A position-only target at 10 Hz: σ of 1% of the range, 100 ms late, 10% lost."""
    return values | {
        "target.message": "point",
        "plant.seed": number,
        "plant.target.rate": 10.0,
        "plant.target.noise": 0.01 * values["sensor.range"],
        "plant.target.delay": 0.1,
        "plant.target.loss": 0.1,
    }
