"""Self-contained HTML pages. Jinja escapes everything, so text from a bag stays text."""

from base64 import b64encode
from collections.abc import Mapping
from io import BytesIO
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from matplotlib.figure import Figure

from turret_guidance.reports.account import Account
from turret_guidance.reports.figures import panel_figure, panels_of
from turret_guidance.reports.findings import findings
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.scenario.validation import SCHEMA, scenario_values


def write_report(result: Account, source: str, path: Path) -> None:
    """The verdict, the findings, the figures and the parameters of one run."""
    run, site = result.run, result.run.trace.site
    write_page(
        "run.html",
        path,
        run.scenario,
        {name: panel_figure(name, {"": run}) for name in panels_of(run)},
        source=source,
        summary=run.summary,
        can_hit=run.summary.hits or site.obstructed or site.keep_out or len(site.fence),
        findings=findings(result),
        warnings=result.warnings,
    )


def write_page(
    template: str, path: Path, scenario: Scenario, figures: Mapping[str, Figure], **values: object
) -> None:
    """Fill a template. Every page ends with its figures and its parameters."""
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=StrictUndefined,
    )
    environment.filters["number"] = _number
    parameters = [
        (
            key,
            list(value) if isinstance(value, tuple) else value,
            SCHEMA[key].unit,
            value != SCHEMA[key].default,
        )
        for key, value in scenario_values(scenario).items()
    ]
    images = {name: _embedded(figure) for name, figure in figures.items()}
    page = environment.get_template(template).render(images=images, parameters=parameters, **values)
    path.write_text(page, encoding="utf-8", errors="replace")


def _embedded(figure: Figure) -> str:
    image = BytesIO()
    figure.savefig(image, format="png", dpi=130)
    return "data:image/png;base64," + b64encode(image.getvalue()).decode()


def _number(value: object) -> object:
    if isinstance(value, float):
        return (
            "–"
            if abs(value) == float("inf")
            else f"{value:,.0f}"
            if abs(value) >= 1e3
            else f"{value:.4g}"
        )
    return "–" if value is None else value
