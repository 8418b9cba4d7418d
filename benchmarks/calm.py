"""How steady the picture is, beside a soft spring on the same noisy positions."""

from benchmarks.table import Table
from benchmarks.trials import calm
from turret_guidance.sweeps.workers import local_workers

SEED = 1
IN_VIEW = {"rover": 0.985, "boat": 0.95, "aircraft": 0.89}
SHAKE = {"shake": ("rad/s²", 1.25)}
ROVER = SHAKE | {"weave": ("rad/s²", 1.25), "fidget": ("°/s", 1.0), "surge": ("m/s²", 0.5)}
"""Each figure's unit, and the most that it may be over the baseline's."""


def run(runs=30):
    """`runs` of each vehicle."""
    table = Table("A calm picture", "Vehicle", "Figure", "Ours", "Baseline", "Ratio")
    with local_workers() as pool:
        jobs = {
            family: [pool.submit(calm.trial, family, SEED, runs, usual) for usual in (False, True)]
            for family in IN_VIEW
        }
        for family, least in IN_VIEW.items():
            ours, usual = (job.result() for job in jobs[family])
            cells = family, "in view", ours["in_view"], usual["in_view"], ""
            table.row(*cells, target=f"≥ {least}", met=ours["in_view"] >= least)
            for key, (unit, most) in (ROVER if family == "rover" else SHAKE).items():
                ratio = ours[key] / usual[key]
                cells = family, f"{key} ({unit})", ours[key], usual[key], f"{ratio:.2f}"
                table.row(*cells, target=f"≤ {most:g}", met=ratio <= most)
    return table.all_met
