"""What `sil`, `sim` and `replay` print and write about one run."""

from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

from turret_guidance.errors import InputError
from turret_guidance.files.destination import check_new_bag, prepare_output
from turret_guidance.files.table import write_table
from turret_guidance.reports.account import Account
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sim.referee import Summary

FIGURE_TYPES = (".png", ".pdf", ".svg", ".jpg", ".jpeg")


def summary_lines(scenario: Scenario, summary: Summary, cut_short: str = "") -> Iterator[str]:
    """The verdict and the figures. A follow that begins in view has none for an approach."""
    yield summary.verdict_line(cut_short)
    flown = summary.min_range < float("inf")
    if flown and (summary.time or not summary.watched):
        yield f"  effort             {summary.effort:.6g}"
        yield f"  least range        {summary.min_range:.1f} m"
        yield f"  peak acceleration  {summary.peak_accel:.4g} m/s²"
        yield f"  peak torque        {summary.peak_torque:.4g} rad/s²"
    if summary.watched:
        yield f"  in view            {summary.in_view:.1%} of the next {summary.watched:.0f} s"
        yield f"  longest loss       {summary.longest_loss:.1f} s"
        yield f"  nearest of all     {summary.nearest:.1f} m"
    if flown:
        yield f"  shake              {summary.shake:.3g} rad/s²"
    if summary.hits or scenario.plant.map or scenario.obstacles.map or scenario.fence.x:
        yield f"  hits               {summary.hits}"
    outcomes = zip(summary.places_captured, summary.place_times, strict=True)
    for number, (captured, time) in enumerate(outcomes, 1):
        yield f"  place {number:<12} {'captured' if captured else 'missed'} at {time:.1f} s"


def _caption(summary: Summary) -> str:
    view = f"in view {summary.in_view:.1%}, longest loss {summary.longest_loss:.1f} s"
    parts = [f"{summary.verdict}, effort {summary.effort:.4g}", view * bool(summary.watched)]
    return "; ".join(filter(None, [*parts, summary.collision, summary.breach]))


class Products:
    """The files that the flags ask for. They are checked now, and written after the run."""

    def __init__(self, options: Namespace, *inputs: Path | None) -> None:
        """None of them may be, or lie in, one of the inputs."""
        out: Path | None = getattr(options, "out", None)
        self.bag = out / "bag" if out else None
        defaults = {"report": out / "report.html", "figure": out / "figure.png"} if out else {}
        self.paths: dict[str, Path] = {
            name: path
            for name in ("csv", "report", "figure", "animate")
            if (path := getattr(options, name, None) or defaults.get(name))
        }
        if "figure" in self.paths and self.paths["figure"].suffix.lower() not in FIGURE_TYPES:
            raise InputError(
                f"--figure {self.paths['figure']}: must end in one of {', '.join(FIGURE_TYPES)}"
            )
        if self.bag:
            check_new_bag(self.bag)
        for path in self.paths.values():
            prepare_output(path, *inputs)

    def write(self, result: Account, source: str) -> list[str]:
        """Write them, and return lines that say where. Matplotlib is loaded only if needed."""
        run, paths = result.run, self.paths
        if "csv" in paths:
            write_table(paths["csv"], run.trace.columns, run.trace.rows())
        if "report" in paths:
            from turret_guidance.reports.report import write_report

            write_report(result, source, paths["report"])
        if "figure" in paths:
            from turret_guidance.reports.figures import engagement_figure

            title = f"{run.scenario.law}: {_caption(run.summary)}"
            engagement_figure({"": run}, title).savefig(paths["figure"], dpi=110)
        if "animate" in paths:
            from turret_guidance.reports.animation import write_animation

            write_animation(run, paths["animate"])
        return [f"wrote {path}" for path in (self.bag, *paths.values()) if path]
