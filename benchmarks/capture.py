"""Both laws in closed loop: how many captures, at what effort, within which limits."""

from math import radians

import numpy as np

from benchmarks.engagements import fly_past, lagging, load, noisy
from benchmarks.families import FAMILIES, draw
from benchmarks.ipopt_peer import IpoptPeer
from benchmarks.table import Table
from turret_guidance.scenario.files import load_scenario
from turret_guidance.scenario.validation import build_scenario
from turret_guidance.sim.loop import simulate
from turret_guidance.sim.plant import Plant
from turret_guidance.sweeps.workers import local_workers

FRESH_DRAWS = 20
"""Of each family, with a free mount and again with a limited one."""
HARD_FOR_THE_PAPER = {
    "α = 0.999": {"alpha": 0.999},
    "a_T = −30": {"target.accel": -30.0},
    "heading 180°": {"target.heading": radians(180.0)},
    "heading 200°": {"target.heading": radians(200.0)},
}


def run(every=1):
    """Flies one case in `every`. Ratios are over the captures whose least effort exceeds 0.001."""
    free, limited = load("engagements")[::every], load("limited_mounts")[::every]
    columns = "Set", "Law", "Captured", "Effort / least: median, 90%", "Broke an actuator limit"
    table, notes = Table("Capture", *columns, "Inside min_range", "False reports"), []
    with local_workers() as pool:
        drawn = [(k, n, m) for k in FAMILIES for n in range(FRESH_DRAWS) for m in (False, True)]
        fresh = list(filter(None, pool.map(_solved, drawn[::every])))
        for title, cases, change, (share, median, ninetieth) in (
            ("engagements", free, None, (0.98, 1.05, 1.35)),
            ("limited_mounts", limited, None, (0.97, 1.10, 1.35)),
            ("engagements, lagging", free, lagging, (0.95, np.inf, np.inf)),
            ("engagements, noisy", free, noisy, (0.90, np.inf, np.inf)),
            ("fresh draws", fresh, None, (0.97, 1.10, 1.35)),
        ):
            for law in ("lq", "predictive"):
                values = [
                    (change(v, i) if change else v) | {"law": law}
                    for i, (_, v, _) in enumerate(cases)
                ]
                flown = list(pool.map(fly_past, values, chunksize=4))
                summaries, near, false, whys = zip(*flown, strict=True)
                pairs = zip(summaries, cases, strict=True)
                ratios = [
                    s.effort / least for s, (*_, least) in pairs if s.captured and least > 1e-3
                ]
                middle, high = np.percentile(ratios or [np.nan], [50, 90])
                captured, broke = (
                    sum(s.captured for s in summaries),
                    sum(s.limit_hits > 0 for s in summaries),
                )
                cells = title, law, f"{captured} of {len(cases)}", f"{middle:.3f}, {high:.3f}"
                cells += broke, sum(near), sum(false)
                if law == "lq":
                    table.row(*cells, target="none inside", met=not any(near))
                    continue
                met = captured >= share * len(cases) and middle <= median and high <= ninetieth
                met &= not (broke or any(false) or any(near))
                target = f"{share:.0%}" + f", {median:.2f}, {ninetieth:.2f}" * (median < np.inf)
                table.row(*cells, target=target, met=met)
                notes += [
                    f"- {title}: {case[0]}: {why or 'no warning'}"
                    for case, summary, why in zip(cases, summaries, whys, strict=True)
                    if not summary.captured
                ]
    print("\nMissed by predictive:", *(notes or ["none"]), sep="\n")
    return _paper() and table.all_met


def _paper():
    table = Table("The paper's scenario, varied", "Change", "lq", "predictive")
    for title, values in HARD_FOR_THE_PAPER.items():
        both = [
            simulate(load_scenario("paper", values | {"law": law})).summary
            for law in ("lq", "predictive")
        ]
        cells = [
            f"{s.verdict}, effort {s.effort:.5g}" if s.captured else "not captured" for s in both
        ]
        table.row(title, *cells, target="captured", met=both[1].captured)
    return table.all_met


def _solved(arguments):
    values = draw(*arguments)
    scenario = build_scenario(values)
    best = IpoptPeer(scenario).best(Plant(scenario).state, scenario.deadline)
    return best and ("{}-{}-{}".format(*arguments), values, IpoptPeer.effort(best))
