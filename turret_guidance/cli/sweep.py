"""`sweep`: many runs."""

import re
from argparse import Namespace
from collections.abc import Iterator

from turret_guidance.cli.arguments import assignments
from turret_guidance.cli.console import note, show
from turret_guidance.errors import InputError
from turret_guidance.files.destination import prepare_output
from turret_guidance.progress import progress_bar
from turret_guidance.scenario.files import find_scenario, load_scenario
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.scenario.schema import Value
from turret_guidance.scenario.validation import (
    SCHEMA,
    build_scenario,
    known_key,
    parse_values,
)
from turret_guidance.sim.world import check_world
from turret_guidance.sweeps.case_file import read_cases
from turret_guidance.sweeps.cases import Case, Cases, expand
from turret_guidance.sweeps.results import ResultsFile
from turret_guidance.sweeps.tally import tally
from turret_guidance.sweeps.workers import Result, cluster_workers, local_workers, run_cases

DEFAULT_RUNS = 100
MAX_LISTED = 24


def run(options: Namespace) -> int:
    """Fly, write and print. The status is 0 however many capture."""
    overrides = parse_values(assignments(options.set, "--set"))
    scenario, cases = load_scenario(options.scenario, overrides), _cases(options, overrides)
    _check_one_can_fly(scenario, cases)
    outputs = [path for path in (options.csv, options.report) if path]
    for path in outputs:
        prepare_output(path, find_scenario(options.scenario), options.cases)
    results = _fly(options, scenario, cases)
    rows = [{"name": name, **values, **results[i]} for i, (name, values) in enumerate(cases)]
    if options.report:
        from turret_guidance.reports.sweep_report import write_sweep_report

        write_sweep_report(rows, scenario, f"sweep {options.scenario}", options.report)
    lines = [*_lines(rows), *(f"wrote {path}" for path in outputs)]
    show(options.json, tally(rows)._asdict() | {"cases": rows}, lines)
    return 0


def _cases(options: Namespace, overrides: dict[str, Value]) -> Cases:
    for flag, number in (("--runs", options.runs), ("--jobs", options.jobs)):
        if number is not None and number < 1:
            raise InputError(f"{flag} = {number}: must be at least 1")
    given = (
        read_cases(options.cases, lambda text: note(f"warning: {text}")) if options.cases else ()
    )

    def overridden(index: int) -> Case:
        name, values = given[index]
        return Case(name, {key: overrides.get(key, value) for key, value in values.items()})

    varied, ranges = {}, {}
    for flag, text in assignments(options.vary, "--vary").items():
        key, items = known_key(flag, text), re.split(r",(?![^\[]*\])", text)
        varied[key] = [SCHEMA[key].parse(key, item) for item in items]
    for flag, text in assignments(options.draw, "--draw").items():
        key = known_key(flag, text)
        ranges[key] = _range(key, text)
    runs = options.runs or DEFAULT_RUNS * bool(ranges)
    return expand(Cases(len(given), overridden), varied, ranges, runs, options.seed)


def _range(key: str, text: str) -> tuple[float, float]:
    ends = [SCHEMA[key].parse(key, end) for end in text.split(":")] if text.count(":") == 1 else []
    numbers = [
        float(end) for end in ends if isinstance(end, int | float) and not isinstance(end, bool)
    ]
    if len(numbers) != 2 or not 0.0 <= numbers[1] - numbers[0] < float("inf"):
        raise InputError(f"--draw {key} = {text!r}: must be LOW:HIGH, two finite numbers in order")
    return numbers[0], numbers[1]


def _check_one_can_fly(scenario: Scenario, cases: Cases) -> None:
    """A bad case among good ones is recorded as failed. If all are bad, the input is."""
    first = ""
    for name, values in cases:
        try:
            return check_world(build_scenario(values, scenario))
        except InputError as error:
            first = first or f"{name}: {error}"
    raise InputError(first)


def _fly(options: Namespace, scenario: Scenario, cases: Cases) -> dict[int, Result]:
    if options.scheduler:
        workers = cluster_workers(options.scheduler)
    else:
        workers = local_workers(options.jobs, len(cases))
    with workers as executor:
        file = ResultsFile(options.csv, scenario, cases) if options.csv else None
        results = file.resume(note) if file else {}
        remaining = ((index, cases[index]) for index in range(len(cases)) if index not in results)
        finished = run_cases(executor, scenario, remaining)
        for index, result in progress_bar(
            finished, total=len(cases), initial=len(results), unit="run"
        ):
            results[index] = result
            if file:
                file.append(index, result)
    if file:
        file.rewrite(results)
    return results


def _lines(rows: list[Result]) -> Iterator[str]:
    """Every run of a small sweep; of a large one, the first that failed, hit or came too near."""
    notable = [row for row in rows if row["error"] or row["too_near"] or row["hits"]]
    listed = rows if len(rows) <= MAX_LISTED else notable[:MAX_LISTED]
    width = max((len(row["name"]) for row in listed), default=0)
    for row in listed:
        yield f"{row['name']:{width}}  " + "  ".join(_cells(row))
    total = tally(rows)
    low, high = total.capture_rate_interval
    yield (
        f"captured {total.captured} of {total.runs}: {total.capture_rate:.1%} "
        f"(95% confidence: {low:.1%} to {high:.1%})"
        + f"; {total.failed} failed"
        * bool(total.failed)
    )
    if total.in_view is not None:
        yield f"in view {total.in_view:.1%} of the time; longest loss {total.longest_loss:.1f} s"
    if total.shake is not None:
        yield f"mean shake {total.shake:.3g} rad/s²"
    if total.hit:
        yield f"the vehicle hit something in {total.hit} of {total.runs} runs"
    if total.too_near:
        yield f"min_range was broken in {total.too_near} of {total.runs} runs"


def _cells(row: Result) -> Iterator[str]:
    if row["error"]:
        yield f"failed: {row['error']}"
        return
    yield f"{'captured' if row['captured'] else 'not captured':12}"
    yield f"{row['time']:8.3f} s  effort {row['effort']:.5g}"
    if places := row["places_captured"]:
        yield f"{sum(places)} of {len(places)} places"
    if row["watched"]:
        yield f"in view {row['in_view']:.1%}  longest loss {row['longest_loss']:.1f} s"
    yield f"shake {row['shake']:.3g}"
    if row["hits"]:
        yield f"hit {row['hit_objects']}"
    if row["too_near"]:
        yield f"too near: {row['nearest']:.4g} m"
