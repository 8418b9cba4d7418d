"""From loose keys and values to a checked `Scenario`."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from difflib import get_close_matches
from itertools import combinations, pairwise
from math import inf
from typing import Any

from turret_guidance.errors import InputError, shown
from turret_guidance.files.yaml_text import MAX_NESTING
from turret_guidance.scenario.actuator import realise
from turret_guidance.scenario.parameters import Fence, Scenario
from turret_guidance.scenario.schema import Spec, Value, walk

MAX_TICKS = 5_000_000

SCHEMA: dict[str, Spec] = {key: spec for key, spec, _ in walk(Scenario())}


def flatten(values: Mapping[Any, object], prefix: str = "") -> Iterator[tuple[str, object]]:
    """Dotted keys from nested, dotted or mixed ones."""
    if prefix.count(".") > MAX_NESTING:
        raise InputError(f"{prefix[:-1]}: keys may nest at most {MAX_NESTING} deep")
    for key, value in values.items():
        if isinstance(value, Mapping):
            yield from flatten(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value


def known_key(key: str, raw: object = None) -> str:
    """The schema's spelling of a key, or an error that suggests one that is near."""
    clean = key.strip().lower().replace(" ", "_")
    if clean in SCHEMA:
        return clean
    near = [name for name in SCHEMA if name.startswith(f"{clean}.")]
    near += get_close_matches(clean, SCHEMA, 1, 0.8)
    near += [name for name in SCHEMA if name.endswith(f".{clean}")]
    leaves = {name.rpartition(".")[2]: name for name in reversed(SCHEMA)}
    near += [leaves[leaf] for leaf in get_close_matches(clean.rpartition(".")[2], leaves, 1, 0.8)]
    name = key if key.isprintable() and len(key) <= 60 else shown(key)
    value = "" if raw is None else f" = {shown(raw)}"
    advice = f"did you mean {near[0]}?" if near else "docs/parameters.md lists them all"
    raise InputError(f"{name}{value}: unknown parameter; {advice}")


def set_once(values: dict[str, Any], key: str, value: object, raw: object) -> None:
    """Add a value, unless the key already has a different one. `raw` is how it was written."""
    if values.setdefault(key, value) != value:
        raise InputError(f"{key} = {shown(raw)}: also given as {shown(values[key])}; keep one")


def parse_values(values: Mapping[Any, object]) -> dict[str, Value]:
    """Check each key and value on its own."""
    clean: dict[str, Value] = {}
    for given, raw in flatten(values):
        key = known_key(given, raw)
        set_once(clean, key, SCHEMA[key].parse(key, raw), raw)
    return clean


def build_scenario(values: Mapping[Any, object], base: Scenario | None = None) -> Scenario:
    """`base`, or the defaults, with `values` applied. Raises `InputError` if any is wrong."""
    scenario = base or Scenario()
    for key, value in parse_values(values).items():
        scenario = _with(scenario, key.split("."), value)
    _check_together(scenario)
    return scenario


def scenario_values(scenario: Scenario) -> dict[str, Value]:
    """Every parameter by its dotted key: the inverse of `build_scenario`."""
    return {key: value for key, _, value in walk(scenario)}


def check_simulation(scenario: Scenario) -> None:
    """The further rules for a scenario that a plant is to fly. A node alone has none of them."""
    turret = scenario.turret
    attempts = max(len(scenario.places.x), 1) * (scenario.deadline + scenario.dwell)
    ticks = (attempts + scenario.plant.hold) * scenario.rate
    _require(
        ticks <= MAX_TICKS,
        f"deadline = {scenario.deadline:g} at rate = {scenario.rate:g}",
        f"a run may have at most {MAX_TICKS:,} ticks, and this has {ticks:,.0f}",
    )
    _require(
        scenario.pursuer.speed >= 1e-3 or scenario.band is not None,
        f"pursuer.speed = {scenario.pursuer.speed:g}",
        "must be at least 0.001 m/s, unless pursuer.fastest lets guidance choose the speed",
    )
    _require(
        turret.min_pan <= turret.pan <= turret.max_pan,
        f"turret.pan = {turret.pan}",
        f"must lie from turret.min_pan = {turret.min_pan} to turret.max_pan = {turret.max_pan}",
    )
    _require(
        abs(turret.pan_rate) <= turret.max_rate,
        f"turret.pan_rate = {turret.pan_rate}",
        f"must be within turret.max_rate = {turret.max_rate}",
    )


def _with(group: Any, path: list[str], value: Value) -> Any:
    name, *rest = path
    return replace(group, **{name: _with(getattr(group, name), rest, value) if rest else value})


def _check_together(scenario: Scenario) -> None:
    sensor, turret, target = scenario.sensor, scenario.turret, scenario.target
    _require(
        sensor.min_range < sensor.range,
        f"sensor.min_range = {sensor.min_range}",
        f"must be below sensor.range = {sensor.range}",
    )
    _require(
        turret.min_pan <= turret.max_pan,
        f"turret.min_pan = {turret.min_pan}",
        f"must not exceed turret.max_pan = {turret.max_pan}",
    )
    _require(turret.direction != 0, "turret.direction = 0", "must be 1 or -1")
    _require(
        len(target.change_accels) == len(target.change_times),
        f"target.change_accels = {shown(target.change_accels)}",
        f"must have one entry for each of the {len(target.change_times)} target.change_times",
    )
    _require(
        all(earlier < later for earlier, later in pairwise(target.change_times)),
        f"target.change_times = {shown(target.change_times)}",
        "must ascend",
    )
    _check_speeds(scenario)
    _check_tilt(scenario)
    _check_places(scenario)
    _check_fence(scenario.fence)
    _check_obstacles(scenario)
    realise(scenario.pursuer.actuator, "pursuer.actuator")
    realise(turret.actuator, "turret.actuator")
    realise(scenario.plant.pursuer_actuator, "plant.pursuer_actuator")
    realise(scenario.plant.turret_actuator, "plant.turret_actuator")


def _check_speeds(scenario: Scenario) -> None:
    slowest, fastest = scenario.pursuer.slowest, scenario.pursuer.fastest
    subject = f"pursuer.slowest = {slowest:g}"
    _require(slowest == -inf or fastest < inf, subject, "needs pursuer.fastest")
    _require(slowest <= fastest, subject, f"must not exceed pursuer.fastest = {fastest:g}")
    why = subject if slowest > 0.0 else f"cmd_vel.idle_speed = {scenario.cmd_vel.idle_speed:g}"
    _require(
        scenario.after_capture != "stop" or scenario.can_stop,
        "after_capture = 'stop'",
        f"the vehicle cannot stop, as {why}; use follow",
    )
    _require(
        scenario.cmd_vel.release == inf or not scenario.cmd_vel.idle_speed,
        f"cmd_vel.release = {scenario.cmd_vel.release:g}",
        f"a vehicle with cmd_vel.idle_speed = {scenario.cmd_vel.idle_speed:g} must always be "
        "commanded; set one or the other (.inf unsets cmd_vel.release)",
    )


def _check_tilt(scenario: Scenario) -> None:
    tilt = scenario.tilt
    _require(
        tilt.min <= tilt.max, f"tilt.min = {tilt.min}", f"must not exceed tilt.max = {tilt.max}"
    )
    _require(tilt.direction != 0, "tilt.direction = 0", "must be 1 or -1")
    _require(
        tilt.joint != scenario.turret.joint,
        f"tilt.joint = {shown(tilt.joint)}",
        "must not be turret.joint, which is the pan joint",
    )


def _check_places(scenario: Scenario) -> None:
    places = scenario.places
    rule = f"must have one entry for each of the {len(places.x)} places.x"
    _require(len(places.y) == len(places.x), f"places.y = {shown(places.y)}", rule)
    _require(len(places.z) in (0, len(places.x)), f"places.z = {shown(places.z)}", rule)


def _check_fence(fence: Fence) -> None:
    """A corner may be given twice in a row, as the first often is at the end."""
    subject = f"fence.x = {shown(fence.x)}"
    rule = f"must have one entry for each of the {len(fence.x)} fence.x"
    _require(len(fence.y) == len(fence.x), f"fence.y = {shown(fence.y)}", rule)
    if not fence.x:
        return
    corners = [corner - fence.corners[0] for corner in fence.corners]
    sides = [(start, end) for start, end in pairwise([*corners, corners[0]]) if start != end]
    _require(len(sides) >= 3, subject, "a fence needs at least 3 different corners")
    for (first, one), (second, other) in combinations(enumerate(sides), 2):
        if second - first not in (1, len(sides) - 1) and _meet(*one, *other):
            rule = f"sides {first} and {second} of the fence cross or touch"
            raise InputError(f"{subject}: {rule}; give the corners in order")
    area = 0.5 * abs(sum(_cross(start, end) for start, end in sides))
    _require(area > 1e-9 * max(map(abs, corners)) ** 2, subject, "the fence encloses no area")


def _cross(one: complex, other: complex) -> float:
    return (one.conjugate() * other).imag


def _meet(a: complex, b: complex, c: complex, d: complex) -> bool:
    """Whether the segments ab and cd, which are not along one line, have a point in common."""
    across = _cross(b - a, d - c)
    if not across:
        return False
    return (
        0.0 <= _cross(c - a, d - c) / across <= 1.0 and 0.0 <= _cross(c - a, b - a) / across <= 1.0
    )


def _check_obstacles(scenario: Scenario) -> None:
    for name, used in vars(scenario.obstacles).items():
        _require(
            not used or scenario.pursuer.radius > 0.0,
            f"obstacles.{name} = true",
            "needs pursuer.radius, the radius of the circle that holds the whole vehicle",
        )


def _require(holds: bool, subject: str, rule: str) -> None:
    if not holds:
        raise InputError(f"{subject}: {rule}")
