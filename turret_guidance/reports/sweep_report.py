"""A sweep's page: capture rate, time in view, shake and effort over each varied parameter."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from turret_guidance.reports.drawing.track import COLOURS, SIGHT
from turret_guidance.reports.report import write_page
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.scenario.validation import SCHEMA, scenario_values
from turret_guidance.sweeps.tally import tally
from turret_guidance.sweeps.workers import Result

MAX_GROUPS = 8
MAX_FIGURES = 24
MAX_MISSES = 200


def write_sweep_report(rows: Sequence[Result], scenario: Scenario, source: str, path: Path) -> None:
    """`rows` hold each run's name, parameters and summary."""
    figures: dict[str, Figure] = {}
    base = scenario_values(scenario)
    for key in dict.fromkeys(key for row in rows for key in row if key in SCHEMA):
        values = [row.get(key, base[key]) for row in rows]
        if key != "plant.seed" and len(set(values)) > 1 and len(figures) < MAX_FIGURES:
            figures[key] = _figure(key, _groups(values, rows))
    misses = [row for row in rows if not row["captured"]][:MAX_MISSES]
    breaches = [row for row in rows if row["too_near"]][:MAX_MISSES]
    figures = figures or {"all runs": _figure("", {"all runs": list(rows)})}
    write_page(
        "sweep.html",
        path,
        scenario,
        figures,
        source=source,
        tally=tally(rows),
        misses=misses,
        breaches=breaches,
        collisions=[row for row in rows if row["hits"]][:MAX_MISSES],
    )


def _groups(values: list[Any], rows: Sequence[Result]) -> dict[str, list[Result]]:
    """The runs by value or, if there are many values, in equal bins named by their middles."""
    if len(set(values)) > MAX_GROUPS and all(
        isinstance(v, float) and np.isfinite(v) for v in values
    ):
        edges = np.histogram_bin_edges(values, MAX_GROUPS)
        values = (0.5 * (edges[1:] + edges[:-1]))[np.digitize(values, edges[1:-1])].tolist()
    groups = defaultdict(list)
    for value, row in zip(values, rows, strict=True):
        groups[value].append(row)
    order = sorted(groups)[: 4 * MAX_GROUPS]
    for digits in range(3, 18):
        names = [
            f"{v:.{digits}g}" if isinstance(v, float) else str(v).replace("$", r"\$") for v in order
        ]
        if len(set(names)) == len(names):
            break
    return {name: groups[value] for name, value in zip(names, order, strict=True)}


def _figure(key: str, groups: dict[str, list[Result]]) -> Figure:
    tallies, places = [tally(rows) for rows in groups.values()], np.arange(len(groups))
    watched = any(t.in_view is not None for t in tallies)
    figure = Figure(figsize=(5, 7.8 if watched else 4.2), layout="constrained")
    top, *middle, bottom = panels = figure.subplots(5 if watched else 2, sharex=True)
    if middle:
        shares, losses, shakes = np.array(
            [(t.in_view, t.longest_loss, t.shake) for t in tallies], float
        ).T
        middle[0].plot(places, 100 * shares, "o", color=SIGHT)
        middle[0].set(ylabel="in view (%)", ylim=(-5, 105))
        middle[1].plot(places, losses, "o", color=COLOURS[2])
        middle[1].set(ylabel="longest loss (s)")
        middle[2].plot(places, shakes, "o", color=COLOURS[3])
        middle[2].set(ylabel="mean shake\n(rad/s²)")
    top.vlines(
        places,
        *100 * np.array([t.capture_rate_interval for t in tallies]).T,
        color=COLOURS[0],
        alpha=0.4,
    )
    top.plot(places, [100 * t.capture_rate for t in tallies], "o", color=COLOURS[0])
    top.set(ylabel="captured (%)\nwith 95% interval", ylim=(-5, 105))
    efforts = np.array([t.median_effort for t in tallies], float)
    bottom.plot(places, efforts, "o", color=COLOURS[1])
    known = efforts[np.isfinite(efforts)]
    if len(known) and 0.0 < 30.0 * known.min() < known.max():
        bottom.set_yscale("log")
    unit = f" ({SCHEMA[key].unit})" if key and SCHEMA[key].unit else ""
    bottom.set(
        ylabel="median effort\nof captures", xlabel=key + unit, xlim=(-0.5, len(groups) - 0.5)
    )
    bottom.set_xticks(places, list(groups), fontsize=8)
    for axes in panels:
        axes.grid(alpha=0.25)
    return figure
