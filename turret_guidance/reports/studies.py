"""The paper's two numerical studies, redrawn."""

from collections.abc import Mapping
from math import radians

from matplotlib.figure import Figure

from turret_guidance.reports import figures
from turret_guidance.scenario.files import load_scenario
from turret_guidance.sim.loop import Run, simulate

# The α study starts on the collision course, which takes a target as fast as the vehicle.
ALPHA = {f"α = {alpha}": {"alpha": alpha, "target.speed": 400.0} for alpha in (0.001, 0.999)}
TARGET: dict[str, dict[str, dict[str, float]]] = {
    "speed": {f"v_T = {v} m/s": {"target.speed": v} for v in (200, 350, 450)},
    "acceleration": {f"a_T = {a} m/s²": {"target.accel": a} for a in (-10, 0, 20)},
    "heading": {f"θ_T = {h}°": {"target.heading": radians(h)} for h in (90, 135, 160)},
}


def studies(overrides: Mapping[str, object]) -> tuple[dict[str, Figure], dict[str, Run]]:
    """Both figures by name, and every run by its label."""
    flown: dict[str, Run] = {}

    def fly(cases: Mapping[str, Mapping[str, object]]) -> dict[str, Run]:
        runs = {
            label: simulate(load_scenario("paper", {**overrides, **values}))
            for label, values in cases.items()
        }
        flown.update(runs)
        return runs

    by_alpha, runs = Figure(figsize=(11, 8), layout="constrained"), fly(ALPHA)
    for name, axes in zip(figures.PANELS, by_alpha.subplots(2, 2).flat, strict=False):
        figures.PANELS[name](axes, runs)
    by_alpha.suptitle("Who does the work: the vehicle (α → 0) or the turret (α → 1)")

    by_target = Figure(figsize=(14, 8), layout="constrained")
    columns = by_target.subplots(2, 3, height_ratios=[3, 2]).T
    for (name, cases), (top, bottom) in zip(TARGET.items(), columns, strict=True):
        runs = fly(cases)
        figures.draw_paths(top, runs)
        figures.draw_capture_time(bottom, runs)
        top.set_title(f"Target {name}")
    return {"study_alpha": by_alpha, "study_target": by_target}, flown
