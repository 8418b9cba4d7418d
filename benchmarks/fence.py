"""A boat in a current and an aircraft in wind, with a fence that cuts their orbit."""

from benchmarks.table import Table
from benchmarks.trials import fence
from turret_guidance.sweeps.workers import local_workers

SEED = 1


def run(runs=12):
    """`runs` of each vehicle."""
    table = Table("Within a fence", "Vehicle", "Runs that left it", "Nearest (m)", "In view")
    with local_workers() as pool:
        jobs = {name: pool.submit(fence.trial, name, SEED, runs) for name in ("boat", "aircraft")}
        for name, job in jobs.items():
            result = job.result()
            cells = name, f"{result['outside']} of {runs}", result["nearest"], result["in_view"]
            table.row(*cells, target="none", met=not result["outside"])
    return table.all_met
