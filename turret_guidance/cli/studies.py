"""`studies`: the paper's figures."""

from argparse import Namespace
from dataclasses import asdict

from turret_guidance.cli.arguments import assignments
from turret_guidance.cli.console import show
from turret_guidance.files.destination import prepare_output
from turret_guidance.reports.studies import studies


def run(options: Namespace) -> int:
    """Fly, draw and print."""
    figures, runs = studies(assignments(options.set, "--set"))
    paths = [options.out / f"{name}.png" for name in figures]
    for path, figure in zip(paths, figures.values(), strict=True):
        prepare_output(path)
        figure.savefig(path, dpi=100)
    values = {
        "runs": {label: asdict(flown.summary) for label, flown in runs.items()},
        "figures": [str(path) for path in paths],
    }
    lines = [
        f"{label:16} {each.summary.verdict}, effort {each.summary.effort:.5g}"
        for label, each in runs.items()
    ]
    show(options.json, values, [*lines, *(f"wrote {path}" for path in paths)])
    return 0
