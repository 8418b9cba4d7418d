"""YAML as people write it, within stated limits."""

import re
from collections.abc import Iterator
from typing import Any

import yaml

from turret_guidance.errors import InputError, shown

MAX_BYTES = 2**20
MAX_ENTRIES = 20_000
MAX_NESTING = 8


def parse_yaml(text: str, origin: str) -> object:
    """Mappings, lists and strings only: the caller, not YAML, decides what 1e-4 or "on" means."""
    if tabbed := re.search(r"^ *\t[ \t]*[^\s#]", text, re.MULTILINE):
        line = text.count("\n", 0, tabbed.start()) + 1
        raise InputError(f"{origin}, line {line}: YAML must be indented with spaces, not tabs")
    text = (
        re.sub("[\x7f-\x9f\ufffd\u2028\u2029]", "?", text).replace("\xa0", " ").replace("\t", " ")
    )
    try:
        depth = 0
        for count, event in enumerate(yaml.parse(text, yaml.BaseLoader)):
            if count > 2 * MAX_ENTRIES:  # A collection is two events.
                raise InputError(f"may hold at most {MAX_ENTRIES:,} entries")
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
