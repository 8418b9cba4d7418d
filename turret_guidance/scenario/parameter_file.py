"""The YAML of a ROS 2 parameter file, within stated limits."""

from collections.abc import Iterator

from turret_guidance.errors import InputError, shown
from turret_guidance.files.yaml_text import parse_yaml

BLOCK = "ros__parameters"


def read_blocks(text: str, origin: str) -> dict[str, dict[str, object]]:
    """Each node's parameters, by its name or pattern, with their values still text."""
    document = parse_yaml(text, origin)
    try:
        return dict(_blocks(document))
    except InputError as error:
        raise InputError(f"{origin}: {error}") from None


def _blocks(document: object, node: str = "") -> Iterator[tuple[str, dict[str, object]]]:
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
            yield from _blocks(value, f"{node}/{key.strip('/')}")
        elif key != BLOCK or value:
            raise InputError(f"{shown(key)} = {shown(value)}: must be indented under {BLOCK}")


def _holds_block(document: dict[str, object]) -> bool:
    return BLOCK in document or any(
        isinstance(v, dict) and _holds_block(v) for v in document.values()
    )
