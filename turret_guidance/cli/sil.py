"""`sil`: the two nodes over DDS."""

from argparse import Namespace
from dataclasses import asdict
from pathlib import Path
from tempfile import TemporaryDirectory

from turret_guidance.cli.arguments import assignments
from turret_guidance.cli.console import note, show
from turret_guidance.cli.products import Products, summary_lines
from turret_guidance.errors import InputError
from turret_guidance.ros.executables import missing_ros
from turret_guidance.ros.simulation.sil import run_sil
from turret_guidance.scenario.files import find_scenario, load_scenario
from turret_guidance.sim.world import check_world


def run(options: Namespace) -> int:
    """Fly. Any files that were asked for are then made from a recording."""
    scenario = load_scenario(options.scenario, assignments(options.set, "--set"))
    check_world(scenario)
    if missing := missing_ros():
        raise InputError(f"sil needs ROS 2, and {missing}")
    products = Products(options, find_scenario(options.scenario))
    with TemporaryDirectory() as scratch:
        bag = products.bag or (Path(scratch, "bag") if products.paths else None)
        summary, cut_short = run_sil(scenario, bag, options.verbose)
        explained = bag and not cut_short and _explain(products, bag, f"sil {options.scenario}")
    lines = [*summary_lines(scenario, summary, cut_short), *(explained or ())]
    show(options.json, asdict(summary), lines)
    if cut_short and options.json:
        note(f"the run was cut short: {cut_short}")
    return 130 if cut_short == "interrupted" else 0 if summary.succeeded else 1


def _explain(products: Products, bag: Path, source: str) -> list[str]:
    from turret_guidance.bags.recording import Recording
    from turret_guidance.reports.replay import replay

    with Recording(bag, {}) as recording:
        return products.write(replay(recording, None, {}), source)
