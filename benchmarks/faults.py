"""A rover with faulty sensors, and one within a real stack. Each case states its right result."""

from contextlib import redirect_stdout
from io import StringIO

from benchmarks.table import Table
from benchmarks.trials import faults, stack
from turret_guidance.sweeps.workers import local_workers


def run(seeds=3):
    """The faulty sensors' cases take no seed."""
    trials = {
        "Faulty sensors": (faults, [()]),
        "Within a stack": (stack, [(seed,) for seed in range(seeds)]),
    }
    table = Table("Faults", "Trial", "Right", "Wrong")
    with local_workers() as pool:
        for title, (module, variants) in trials.items():
            jobs = [
                pool.submit(_quietly, module.wrong, [case], *seed)
                for case in module.CASES
                for seed in variants
            ]
            wrong = [name for job in jobs for name in job.result()]
            right = f"{len(jobs) - len(wrong)} of {len(jobs)}"
            table.row(title, right, ", ".join(wrong), target="all", met=not wrong)
    return table.all_met


def _quietly(function, *arguments):
    with redirect_stdout(StringIO()):
        return function(*arguments)
