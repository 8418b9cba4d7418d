"""The benchmark cases in cases/, and the conditions that they are flown under."""

import csv
from pathlib import Path
from typing import NamedTuple

from turret_guidance import Guidance, Phase
from turret_guidance.model.geometry import line_of_sight
from turret_guidance.scenario.validation import build_scenario
from turret_guidance.sim.drive import Drive
from turret_guidance.sim.referee import Summary
from turret_guidance.sim.world import World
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


class Flown(NamedTuple):
    """One case's result."""

    summary: Summary
    too_near: bool
    false_report: bool
    warning: str
    """The last that the law gave of having no plan."""


def fly_past(values):
    """Fly a case to its outcome, and on until the range opens."""
    scenario = build_scenario(values)
    world, guidance = World(scenario), Guidance(scenario)
    nearest, false_report, warning = float("inf"), False, ""
    while True:
        for role, sample in world.sense():
            guidance.receive(role, sample, world.stamp)
        output, truth = guidance.step(world.stamp), line_of_sight(world.plant.state)
        nearest = min(nearest, truth.range)
        false_report |= output.phase is Phase.HOLDING and not world.referee.summary.captured
        warning = output.reason if output.reason.startswith("no plan") else warning
        if world.finished and truth.closing_speed <= 0.0:
            summary = world.referee.summary
            too_near = min(nearest, summary.nearest) < scenario.sensor.min_range
            return Flown(summary, too_near, false_report, warning)
        world.advance(Drive.of(output))
