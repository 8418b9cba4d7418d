"""`replay`: guidance again on a bag, and what happened."""

from argparse import Namespace
from dataclasses import asdict

from turret_guidance.bags.recording import Recording
from turret_guidance.bags.roles import parse_topic_flags
from turret_guidance.cli.arguments import assignments
from turret_guidance.cli.console import note, show
from turret_guidance.cli.products import Products, summary_lines
from turret_guidance.reports.findings import findings
from turret_guidance.reports.replay import replay
from turret_guidance.scenario.files import find_scenario


def run(options: Namespace) -> int:
    """Replay, write and print. The status is 0 whether or not the bag holds a capture."""
    overrides = assignments(options.set, "--set")
    with Recording(options.bag, parse_topic_flags(options.topic)) as recording:
        scenario_file = find_scenario(options.scenario) if options.scenario else None
        products = Products(options, recording.bag.home, scenario_file)
        result = replay(recording, options.scenario, overrides)
    for warning in result.warnings:
        note(f"warning: {warning}")
    source = " ".join([f"replay {options.bag}", *(f"--set {flag}" for flag in options.set)])
    written, found, summary = products.write(result, source), findings(result), result.run.summary
    values = asdict(summary) | result.differences()
    values |= {"findings": [each._asdict() for each in found], "warnings": result.warnings}
    told = [f"{time:8.2f} s  {text}" for time, text in found]
    show(options.json, values, [*summary_lines(result.run.scenario, summary), *told, *written])
    return 0
