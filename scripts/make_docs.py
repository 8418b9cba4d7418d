"""Writes what in docs/ is generated: the table of parameters, and the pictures."""

from math import isinf
from pathlib import Path

from matplotlib.figure import Figure

from turret_guidance import load_scenario, simulate
from turret_guidance.reports.animation import write_animation
from turret_guidance.reports.figures import draw_paths, engagement_figure
from turret_guidance.reports.studies import studies
from turret_guidance.scenario.validation import SCHEMA
from turret_guidance.sweeps.case_file import read_cases

ROOT = Path(__file__).parents[1]
PAGE = ROOT / "docs" / "parameters.md"
MARK = "<!-- The rest is generated from the schema by `make docs`. -->\n"
GROUPS = {
    "ACTUATOR": (
        "pursuer.actuator",
        "turret.actuator",
        "plant.pursuer_actuator",
        "plant.turret_actuator",
    ),
    "FEED": ("plant.pursuer", "plant.target", "plant.turret"),
}
MISSED_BY_LQ = "drone-002"


def parameter_tables():
    """A table for each group of keys. Groups that repeat are listed once."""
    sections = {}
    for key, spec in SCHEMA.items():
        group, _, name = key.rpartition(".")
        group = next((title for title, members in GROUPS.items() if group in members), group)
        default = f"{spec.default:.7g}" if isinstance(spec.default, float) else str(spec.default)
        if spec.default in ((), "") or (isinstance(spec.default, float) and isinf(spec.default)):
            default = "none"
        allowed = spec.rule.removeprefix("a number ").removeprefix("one of ")
        cells = default.lower(), spec.unit, allowed, "yes" * spec.live, spec.description
        row = f"| `{group}.{name}` | {' | '.join(cells)} |".replace("`.", "`", not group)
        sections.setdefault(group, {})[name] = row
    lines = []
    for group, rows in sections.items():
        lines += ["", f"## {group or 'General'}", ""]
        if group in GROUPS:
            lines += [f"{group} is any of {', '.join(f'`{each}`' for each in GROUPS[group])}.", ""]
        lines += [
            "| Key | Default | Unit | Allowed | Live | Meaning |",
            "|---" * 6 + "|",
            *rows.values(),
        ]
    return "\n".join(lines) + "\n"


def draw_pictures(folder):
    """Every picture in the README and the docs."""
    paper = engagement_figure({"": simulate(load_scenario())}, "The paper's scenario, with its law")
    values = dict(read_cases(ROOT / "cases" / "engagements.csv"))[MISSED_BY_LQ]
    versus = Figure(figsize=(11, 4.8), layout="constrained")
    for law, axes in zip(("lq", "predictive"), versus.subplots(1, 2), strict=True):
        run = simulate(load_scenario("paper", values | {"law": law}))
        draw_paths(axes, {"": run})
        axes.set_title(f"{law}: {run.summary.verdict}")
    for name, figure in {"paper": paper, "lq_and_predictive": versus, **studies({})[0]}.items():
        figure.savefig(folder / f"{name}.png", dpi=80)
    for name in ("follow_indoors", "circle_cyclist", "follow_walker"):
        write_animation(simulate(load_scenario(name)), folder / f"{name}.gif")


if __name__ == "__main__":
    PAGE.write_text(PAGE.read_text("utf-8").partition(MARK)[0] + MARK + parameter_tables(), "utf-8")
    draw_pictures(ROOT / "docs" / "images")
