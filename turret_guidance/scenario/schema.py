"""How a parameter is described, and how one value is checked against its description."""

from collections.abc import Iterator
from dataclasses import dataclass, field, fields, is_dataclass
from math import inf, isfinite, isnan, radians
from numbers import Real
from typing import Any, TypeVar

from turret_guidance.errors import InputError, shown

Value = bool | int | float | str | tuple[float, ...]
T = TypeVar("T", bound=Value)

FAR = 1e8
"""The largest coordinate, m: room for UTM and Earth-centred frames."""
TURN = 6.2832
"""A full turn, rad, rounded up as people type it."""
MAX_LIST_LENGTH = 256
MAX_TEXT_LENGTH = 4096
_TRUTH = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


@dataclass(frozen=True)
class Spec:
    """One parameter. Its type is that of its default; an infinite default means "no limit"."""

    default: Value
    unit: str
    description: str
    low: float = -inf
    high: float = inf
    exclusive: bool = False
    """Whether `low` and `high` themselves are refused."""
    choices: tuple[str, ...] = ()
    live: bool = False
    """Whether a running guidance node accepts a change."""

    @property
    def rule(self) -> str:
        """What a value must be, in words."""
        if self.choices:
            return "one of " + ", ".join(self.choices)
        if isinstance(self.default, bool):
            return "true or false"
        if isinstance(self.default, str):
            return f"text of {min(len(self.default), 1)} to {MAX_TEXT_LENGTH} characters"
        span = f"{'above' if self.exclusive else 'from'} {self.low:.7g} "
        span += f"{'and below' if self.exclusive else 'to'} {self.high:.7g}"
        if isinstance(self.default, tuple):
            return f"a list of up to {MAX_LIST_LENGTH} numbers {span}"
        return f"{'a whole' if isinstance(self.default, int) else 'a'} number {span}"

    def parse(self, key: str, raw: object) -> Value:
        """The clean value of something from a file, a flag or a ROS parameter."""
        try:
            return self._convert(raw.strip() if isinstance(raw, str) else raw)
        except (ValueError, KeyError, OverflowError):
            unit = f" {self.unit}" if self.unit else ""
            raise InputError(
                f"{key} = {shown(raw)}: must be {self.rule}{unit}{self._degrees_hint(raw)}"
            ) from None

    def _convert(self, raw: object) -> Value:
        if isinstance(self.default, bool):
            return _TRUTH[str(raw).lower()]
        if isinstance(self.default, str):
            return self._text(raw)
        if isinstance(self.default, tuple):
            items = _list_items(raw)
            if len(items) > MAX_LIST_LENGTH:
                raise ValueError
            return tuple(self._number(item) for item in items)
        number = self._number(raw)
        if isinstance(self.default, int):
            if not number.is_integer():
                raise ValueError
            return int(number)
        return number

    def _text(self, raw: object) -> str:
        if not isinstance(raw, str) or len(raw) > MAX_TEXT_LENGTH or (self.default and not raw):
            raise ValueError
        return self.choices[self.choices.index(raw.lower())] if self.choices else raw

    def _number(self, raw: object) -> float:
        number = _as_float(raw)
        if number == self.default:
            return number
        on_edge = self.exclusive and number in (self.low, self.high)
        if isnan(number) or on_edge or not self.low <= number <= self.high:
            raise ValueError
        return number

    def _degrees_hint(self, raw: object) -> str:
        try:
            number = _as_float(raw)
        except (ValueError, OverflowError):
            return ""
        if self.unit == "rad" and isfinite(number) and self.low < radians(number) <= self.high:
            return f"; if that is in degrees, write {radians(number):.6f}"
        return ""


def _as_float(raw: object) -> float:
    if isinstance(raw, str):
        return float(raw.lower().replace(".inf", "inf").replace("\N{MINUS SIGN}", "-"))
    if isinstance(raw, bool) or not isinstance(raw, Real):
        raise ValueError
    return float(raw)


def _list_items(raw: object) -> list[object]:
    """A number, a list, a matrix as a list of equal rows, or any of them as text."""
    if isinstance(raw, str):
        return list(raw.translate(str.maketrans("[](),;", "      ")).split())
    if hasattr(raw, "tolist"):
        raw = raw.tolist()
    if not isinstance(raw, list | tuple):
        return [raw]
    if raw and all(isinstance(row, list | tuple) and len(row) == len(raw[0]) for row in raw):
        return [item for row in raw for item in row]
    return list(raw)


def parameter(
    default: T,
    unit: str,
    description: str,
    low: float = -inf,
    high: float = inf,
    *,
    exclusive: bool = False,
    choices: tuple[str, ...] = (),
    live: bool = False,
) -> T:
    """A dataclass field that carries its `Spec`."""
    spec = Spec(default, unit, description, low, high, exclusive, choices, live)
    return field(default=default, metadata={"spec": spec})


def walk(group: Any, prefix: str = "") -> Iterator[tuple[str, Spec, Value]]:
    """Every dotted key in a tree of parameter groups, with its spec and value."""
    for entry in fields(group):
        value = getattr(group, entry.name)
        if is_dataclass(value):
            yield from walk(value, f"{prefix}{entry.name}.")
        else:
            yield prefix + entry.name, entry.metadata["spec"], value
