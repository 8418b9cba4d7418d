"""Scenarios as ROS 2 parameter files."""

import re
from collections.abc import Iterator, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import yaml

from turret_guidance.core.errors import InputError
from turret_guidance.core.parameters import Scenario
from turret_guidance.core.schema import Value, shown
from turret_guidance.core.validation import (
    MAX_NESTING,
    SCHEMA,
    build_scenario,
    flatten,
    parse_values,
    scenario_values,
)
from turret_guidance.files.share import share_directory
from turret_guidance.files.text import read_text

MAX_BYTES = 2**20
MAX_ENTRIES = 20_000
BLOCK = "ros__parameters"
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
    values = scenario_file_values(read_text(path, MAX_BYTES), str(path))
    return build_scenario(values | parse_values(overrides or {}))


def scenario_file_values(text: str, origin: str) -> dict[str, Value]:
    """The values in a scenario's text. A block that names a node overrides a wildcard one."""
    blocks = dict(parameter_blocks(parse_yaml(text, origin)))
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
        own = key.partition(".")[0] in (
            "use_sim_time",
            "qos_overrides",
            "start_type_description_service",
        )
        if not own and kept.setdefault(key, value) != value:
            raise InputError(f"{key} = {shown(value)}: also given as {shown(kept[key])}; keep one")
    return kept


def parameter_blocks(document: object, node: str = "") -> Iterator[tuple[str, dict[str, object]]]:
    """Each node's name and parameters. Parameters with no block round them are for every node."""
    if not isinstance(document, dict) or not document:
        return
    if not node and not _holds_block(document):
        yield "/**", document
        return
    for key, value in document.items():
        if key == BLOCK and isinstance(value, dict):
            yield node or "/**", value
        elif isinstance(value, dict) and _holds_block(value):
            yield from parameter_blocks(value, f"{node}/{key.strip('/')}")
        elif key != BLOCK or value:
            raise InputError(f"{shown(key)} = {shown(value)}: must be indented under {BLOCK}")


def _holds_block(document: dict[str, object]) -> bool:
    return BLOCK in document or any(
        isinstance(v, dict) and _holds_block(v) for v in document.values()
    )


def parse_yaml(text: str, origin: str) -> object:
    """Mappings, lists and strings only: the schema, not YAML, decides what 1e-4 or "on" means."""
    text = (
        re.sub("[\x7f-\x9f\ufffd\u2028\u2029]", "?", text).replace("\xa0", " ").replace("\t", " ")
    )
    try:
        depth = 0
        for event in yaml.parse(text, yaml.BaseLoader):
            depth += isinstance(event, yaml.CollectionStartEvent)
            depth -= isinstance(event, yaml.CollectionEndEvent)
            if depth > MAX_NESTING:
                raise InputError(f"may nest at most {MAX_NESTING} deep")
        root = yaml.compose(text, yaml.BaseLoader)
        return None if root is None else _plain(root, iter(range(MAX_ENTRIES)), 0)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise InputError(f"{origin}, line {line}: not valid YAML: {error.problem}") from None
    except (yaml.YAMLError, InputError) as error:
        raise InputError(f"{origin}: {' '.join(str(error).split())}") from None


def _plain(node: yaml.Node, budget: Iterator[int], depth: int) -> object:
    """Aliases are expanded, within a budget. A key given twice is refused, not silently lost."""
    if next(budget, None) is None or depth > MAX_NESTING:
        raise InputError(f"may hold at most {MAX_ENTRIES:,} entries, nested {MAX_NESTING} deep")
    if isinstance(node, yaml.ScalarNode):
        return node.value
    if isinstance(node, yaml.SequenceNode):
        return [_plain(item, budget, depth + 1) for item in node.value]
    mapping: dict[str, Any] = {}
    for key_node, value_node in node.value:
        key, value = str(_plain(key_node, budget, depth)), _plain(value_node, budget, depth + 1)
        if mapping.setdefault(key, value) != value:
            line = key_node.start_mark.line + 1
            raise InputError(f"{key} = {shown(value)} on line {line}: the key is given twice")
    merged = mapping.pop("<<", {})
    return merged | mapping if isinstance(merged, dict) else mapping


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
