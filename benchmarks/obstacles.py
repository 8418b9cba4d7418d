"""A rover in other people's maps, beside a usual design that knows every wall and has no noise."""

from math import inf

from benchmarks.table import Table
from benchmarks.trials.obstacles import MAPS, arguments, trial
from turret_guidance.sweeps.workers import local_workers

FOLLOWS = {
    "--sees beacon": ("--sees beacon", 0.96, 0.7),
    "--sees camera": ("--sees camera", 0.90, 0.7),
    "--sees beacon --knows scan": ("--sees beacon", 0.92, inf),
    "--crowd 3 --knows both": ("--crowd 3", 0.92, inf),
}
"""By the trial's flags: the baseline's flags, the least share in view, and the most rms surge."""
ROUND, SLOWER = "--round", 1.15


def run(runs=3, maps=()):
    """`runs` on each of the maps, which are by default those in ../shared/maps."""
    if not (maps or MAPS.is_dir()):
        print("\nThe maps are not here, so the trial among obstacles is left out.")
        return True
    with local_workers() as pool:

        def start(flags):
            return pool.submit(trial, arguments([*flags.split(), f"--runs={runs}", *maps]))

        ours = {flags: start(flags) for flags in (*FOLLOWS, ROUND)}
        baselines = {ROUND, *(flags for flags, _, _ in FOLLOWS.values())}
        usual = {flags: start(f"{flags} --baseline") for flags in baselines}
        return all([_follows(ours, usual), _round(ours[ROUND].result(), usual[ROUND].result())])


def _follows(our_jobs, usual_jobs):
    columns = "Runs with a hit", "In view", "Worst", "Rms surge (m/s²)", "Usual: in view, surge"
    table = Table("Following among obstacles", "Trial", *columns)
    for flags, (baseline, least, most) in FOLLOWS.items():
        ours, usual = our_jobs[flags].result(), usual_jobs[baseline].result()
        table.row(
            f"`{flags}`",
            "{hit} of {runs}".format(**ours),
            *(ours[key] for key in ("in_view", "worst", "rms_surge")),
            "{in_view}, {rms_surge}".format(**usual),
            target=f"{least}" + f", {most}" * (most < inf),
            met=not ours["hit"] and ours["in_view"] >= least and ours["rms_surge"] <= most,
        )
    return table.all_met


def _round(ours, usual):
    columns = "Runs with a hit", "Places seen", "Time (s)", "Usual (s)", "Ratio"
    table, ratio = Table("A round of four places", *columns), ours["seconds"] / usual["seconds"]
    cells = "{hit} of {runs}".format(**ours), f"{ours['found']:.0%}", ours["seconds"]
    met = not ours["hit"] and ours["found"] == 1.0 and ratio <= SLOWER
    table.row(*cells, usual["seconds"], f"{ratio:.2f}", target=f"all, ≤ {SLOWER}", met=met)
    return table.all_met
