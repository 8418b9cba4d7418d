"""An actuator's parameters, and their state-space model: ẋ = A x + B u, y = C x + d u."""

from dataclasses import dataclass
from functools import lru_cache
from math import isqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from turret_guidance.errors import InputError, shown
from turret_guidance.scenario.schema import parameter

Array = NDArray[np.float64]

MAX_ORDER = 8
MIN_DAMPING = 0.0199
POLE_RANGE = (1e-4, 1e6)
"""The slowest and fastest pole, rad/s."""


@dataclass(frozen=True)
class Actuator:
    """Linear dynamics from a command to its effect, in one of four forms. Ideal if none is set."""

    lag: float = parameter(0.0, "s", "Time constant of a first-order lag.", 0.0, 1e3)
    frequency: float = parameter(0.0, "rad/s", "Natural frequency of a second-order lag.", 0.0, 1e5)
    damping: float = parameter(1.0, "", "Damping ratio of the second-order lag.", 0.02, 100.0)
    numerator: tuple[float, ...] = parameter(
        (), "", "Transfer function's numerator, highest power first.", -1e30, 1e30
    )
    denominator: tuple[float, ...] = parameter(
        (), "", "Transfer function's denominator, highest power first.", -1e30, 1e30
    )
    a: tuple[float, ...] = parameter((), "", "State matrix A, row by row.", -1e30, 1e30)
    b: tuple[float, ...] = parameter((), "", "Input matrix B.", -1e30, 1e30)
    c: tuple[float, ...] = parameter((), "", "Output matrix C.", -1e30, 1e30)
    d: float = parameter(0.0, "", "Feedthrough d.", -1e6, 1e6)


class StateSpace(NamedTuple):
    """A stable single-input, single-output model. The ideal actuator has order zero and d = 1."""

    a: Array
    b: Array
    c: Array
    d: float

    @property
    def order(self) -> int:
        """The number of states."""
        return len(self.b)

    @property
    def gain(self) -> float:
        """The steady output for a unit command."""
        return self.d - float(self.c @ np.linalg.solve(self.a, self.b))


@lru_cache(maxsize=64)
def realise(actuator: Actuator, key: str = "actuator") -> StateSpace:
    """The model that the parameters describe. `key` names them in errors."""
    forms = {
        "lag": (actuator.lag, _first_order),
        "frequency": (actuator.frequency, _second_order),
        "denominator": (actuator.numerator or actuator.denominator, _transfer_function),
        "a": (actuator.a or actuator.b or actuator.c or actuator.d, _matrices),
    }
    used = [name for name, (given, _) in forms.items() if given]
    if len(used) > 1:
        raise _refusal(actuator, key, used[0], f"cannot be combined with {key}.{used[1]}")
    if actuator.damping != Actuator.damping and not actuator.frequency:
        raise _refusal(actuator, key, "damping", f"needs {key}.frequency")
    if not used:
        return StateSpace(np.zeros((0, 0)), np.zeros(0), np.zeros(0), 1.0)
    model = forms[used[0]][1](actuator, key)
    if fault := _fault(model):
        raise _refusal(actuator, key, used[0], fault)
    return model


def _first_order(actuator: Actuator, _key: str) -> StateSpace:
    """The state is the output."""
    pole = 1.0 / actuator.lag
    return StateSpace(np.array([[-pole]]), np.array([pole]), np.ones(1), 0.0)


def _second_order(actuator: Actuator, _key: str) -> StateSpace:
    """The states are the output and its rate."""
    frequency = actuator.frequency
    a = np.array([[0.0, 1.0], [-(frequency**2), -2.0 * actuator.damping * frequency]])
    return StateSpace(a, np.array([0.0, frequency**2]), np.array([1.0, 0.0]), 0.0)


def _transfer_function(actuator: Actuator, key: str) -> StateSpace:
    """Controller canonical form, as scipy.signal.tf2ss gives; that import would cost 30 MB."""
    numerator = np.trim_zeros(np.array(actuator.numerator), "f")
    denominator = np.trim_zeros(np.array(actuator.denominator), "f")
    for name, coefficients in (("numerator", numerator), ("denominator", denominator)):
        if not len(coefficients):
            raise _refusal(actuator, key, name, "must have a coefficient that is not zero")
    order = len(denominator) - 1
    if len(numerator) > len(denominator):
        rule = f"the transfer function is improper: its degree may be at most {order}"
        raise _refusal(actuator, key, "numerator", f"{rule}, that of the denominator")
    with np.errstate(over="ignore", invalid="ignore"):
        numerator = np.pad(numerator, (order + 1 - len(numerator), 0)) / denominator[0]
        feedback = denominator[1:] / denominator[0]
        c = numerator[1:] - numerator[0] * feedback
    a = np.eye(order, k=-1)
    a[:1] = -feedback
    return StateSpace(a, np.eye(1, order)[0], c, float(numerator[0]))


def _matrices(actuator: Actuator, key: str) -> StateSpace:
    order = isqrt(len(actuator.a))
    if order * order != len(actuator.a):
        raise _refusal(actuator, key, "a", "must be a square matrix, row by row")
    for name in ("b", "c"):
        if len(getattr(actuator, name)) != order:
            rule = f"must have {order} entries to match the {order}×{order} matrix {key}.a"
            raise _refusal(actuator, key, name, rule)
    a = np.array(actuator.a).reshape(order, order)
    return StateSpace(a, np.array(actuator.b), np.array(actuator.c), actuator.d)


def _fault(model: StateSpace) -> str:
    """The rule that the model breaks, if any."""
    if model.order > MAX_ORDER:
        return f"the order is {model.order} and may be at most {MAX_ORDER}"
    if not (np.isfinite(model.a).all() and np.isfinite(model.c).all()):
        return "the coefficients overflow"
    slowest, fastest = POLE_RANGE
    for pole in np.linalg.eigvals(model.a):
        if pole.real >= 0.0:
            return f"the actuator must be stable, and has a pole at {pole:.4g}"
        if not slowest <= abs(pole) <= fastest:
            return f"poles must lie from {slowest:g} to {fastest:g} rad/s, not at {abs(pole):.4g}"
        if -pole.real < MIN_DAMPING * abs(pole):
            return f"the pole at {pole:.4g} needs a damping ratio of at least {MIN_DAMPING:.1g}"
    if not 1e-6 <= model.gain <= 1e6:
        return f"the steady-state gain must be positive, from 1e-06 to 1e+06, not {model.gain:.4g}"
    return ""


def _refusal(actuator: Actuator, key: str, name: str, rule: str) -> InputError:
    return InputError(f"{key}.{name} = {shown(getattr(actuator, name))}: {rule}")
