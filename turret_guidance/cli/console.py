"""What goes to the terminal. Results go to standard output, and all else to standard error."""

import json
import sys
from collections.abc import Iterable, Mapping
from math import isfinite
from typing import TextIO


def note(text: str) -> None:
    """One line of progress, warning or error."""
    _print(text, sys.stderr)


def show(as_json: bool, values: Mapping[str, object], lines: Iterable[str]) -> None:
    """A verb's result: the values as JSON, or the lines."""
    if as_json:
        print(json.dumps(_finite(values)))
    else:
        for line in lines:
            _print(line, sys.stdout)


def _print(text: str, stream: TextIO) -> None:
    """Text from a file can neither break the line nor steer the terminal."""
    text = "".join(character if character.isprintable() else "?" for character in text)
    encoding = stream.encoding or "utf-8"
    print(text.encode(encoding, "replace").decode(encoding), file=stream)


def _finite(value: object) -> object:
    if isinstance(value, Mapping):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not isfinite(value) else value
