"""Scenarios as ROS 2 parameter files."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path

import yaml

from turret_guidance.errors import InputError, shown
from turret_guidance.files.share import share_directory
from turret_guidance.files.text import read_text
from turret_guidance.files.yaml_text import MAX_BYTES
from turret_guidance.scenario.map_paths import anchored
from turret_guidance.scenario.parameter_file import BLOCK, read_blocks
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.scenario.schema import Value
from turret_guidance.scenario.validation import (
    SCHEMA,
    build_scenario,
    flatten,
    parse_values,
    scenario_values,
    set_once,
)

ROS_KEYS = ("use_sim_time", "qos_overrides", "start_type_description_service")
OUR_NODES = ("guidance_node", "plant_node")


def shipped_scenarios() -> dict[str, Path]:
    """The scenarios that come with the package, by name."""
    return {path.stem: path for path in sorted((share_directory() / "config").glob("*.yaml"))}


def find_scenario(source: str | PathLike[str]) -> Path:
    """The file that a path or a shipped scenario's name stands for."""
    path, shipped = Path(source).expanduser(), shipped_scenarios()
    if path.exists() and not path.is_dir():
        return path
    if (name := str(source).lower().replace("-", "_").removesuffix(".yaml")) in shipped:
        return shipped[name]
    raise InputError(f"{source}: neither a file nor a shipped scenario ({', '.join(shipped)})")


def load_scenario(
    source: str | PathLike[str] = "paper", overrides: Mapping[str, object] | None = None
) -> Scenario:
    """Read a file or a shipped scenario, apply overrides such as {"sensor.range": 80}, and check.

    Raises `InputError`, whose message names the key, the value and the rule.
    """
    path = find_scenario(source)
    values = anchored(scenario_file_values(read_text(path, MAX_BYTES), str(path)), path.parent)
    return build_scenario(values | anchored(parse_values(overrides or {}), Path.cwd()))


def scenario_file_values(text: str, origin: str) -> dict[str, Value]:
    """The values in a scenario's text. A block that names a node overrides a wildcard one."""
    blocks = read_blocks(text, origin)
    if not blocks:
        raise InputError(f"{origin}: holds no parameters; expected '/**:' and then '{BLOCK}:'")
    named = [node for node in blocks if not node.endswith("*")]
    ours = [node for node in named if node.rpartition("/")[2] in OUR_NODES] or named
    try:
        values: dict[str, Value] = {}
        for node in blocks:
            if node not in named:
                values |= parse_values(without_ros_keys(blocks[node]))
        specific: dict[str, Value] = {}
        for node in ours:
            for key, value in parse_values(without_ros_keys(blocks[node])).items():
                if specific.setdefault(key, value) != value:
                    other = f"another node's block has {shown(specific[key])}"
                    raise InputError(f"{key} = {shown(value)} for {node}: {other}; keep one")
    except InputError as error:
        raise InputError(f"{origin}: {error}") from None
    return values | specific


def without_ros_keys(values: Mapping[str, object]) -> dict[str, object]:
    """Dotted keys, less the parameters that every ROS node has of its own."""
    kept: dict[str, object] = {}
    for key, value in flatten(values):
        if key.partition(".")[0] not in ROS_KEYS:
            set_once(kept, key, value, value)
    return kept


def ros_values(values: Mapping[str, object]) -> dict[str, object]:
    """Values as ROS can carry them: it has no tuples, and cannot read an empty list."""
    return {k: list(v) if isinstance(v, tuple) else v for k, v in values.items() if v != ()}


def changed_values(scenario: Scenario) -> dict[str, object]:
    """The parameters that differ from their defaults."""
    values = scenario_values(scenario)
    return ros_values({key: value for key, value in values.items() if value != SCHEMA[key].default})


def dump_scenario(scenario: Scenario) -> str:
    """A parameter file with every value, so that it means the same whatever the defaults become."""
    return yaml.safe_dump({"/**": {BLOCK: ros_values(scenario_values(scenario))}}, sort_keys=False)
