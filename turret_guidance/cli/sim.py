"""`sim`: the closed loop in one process."""

from argparse import Namespace
from dataclasses import asdict
from pathlib import Path

from turret_guidance.cli.arguments import assignments
from turret_guidance.cli.console import note, show
from turret_guidance.cli.products import Products, summary_lines
from turret_guidance.errors import InputError
from turret_guidance.progress import progress_bar
from turret_guidance.reports.account import Account
from turret_guidance.reports.findings import findings
from turret_guidance.scenario.files import find_scenario, load_scenario
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sim.loop import Observer, simulate
from turret_guidance.sim.target import TargetMotion
from turret_guidance.sim.world import check_world, hold_time


def run(options: Namespace) -> int:
    """Fly, write and print."""
    scenario = load_scenario(options.scenario, assignments(options.set, "--set"))
    check_world(scenario)
    if options.target_from and scenario.places.x:
        raise InputError(f"--target-from {options.target_from}: a round of places has no subject")
    target = _recorded_target(options)
    products = Products(options, find_scenario(options.scenario), options.target_from)
    result = _record(scenario, target, products.bag) if products.bag else _fly(scenario, target)
    flown, summary = result.run, result.run.summary
    for warning in result.warnings:
        note(f"warning: {warning}")
    written = products.write(result, f"sim {options.scenario}")
    well = summary.succeeded and not summary.too_near and not flown.trace.mount_faults
    why = [] if well else [f"{time:8.2f} s  {text}" for time, text in findings(result)]
    show(options.json, asdict(summary), [*summary_lines(scenario, summary), *why, *written])
    return 0 if summary.succeeded else 1


def _fly(
    scenario: Scenario, target: TargetMotion | None, record: Observer | None = None
) -> Account:
    """The run, with the last of each kind of warning that guidance gave."""
    attempts = max(len(scenario.places.x), 1) * (scenario.deadline + scenario.dwell)
    most = round((attempts + hold_time(scenario)) * scenario.rate)
    warnings: dict[str, str] = {}
    with progress_bar(total=most, unit="tick", delay=3.0) as progress:
        flown = simulate(
            scenario,
            target,
            observer=lambda *tick: (progress.update(), record and record(*tick)),
            warn=warnings.__setitem__,
        )
    return Account(flown, warnings=list(warnings.values()))


def _record(scenario: Scenario, target: TargetMotion | None, folder: Path) -> Account:
    from turret_guidance.bags.sim_recorder import SimRecorder
    from turret_guidance.bags.writer import BagWriter

    with BagWriter(folder) as bag:
        recorder = SimRecorder(bag, scenario)
        result = _fly(scenario, target, recorder)
        recorder.finish(result.run.summary)
    return result


def _recorded_target(options: Namespace) -> TargetMotion | None:
    if options.target_from is None:
        if options.topic:
            raise InputError(f"--topic {options.topic[0]}: needs --target-from")
        return None
    from turret_guidance.bags.roles import parse_topic_flags
    from turret_guidance.bags.track import read_track

    chosen = parse_topic_flags(options.topic)
    return read_track(options.target_from, chosen, lambda text: note(f"warning: {text}"))
