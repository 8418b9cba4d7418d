"""An actuator's time responses, tabulated once so that no tick needs a matrix exponential.

Only e^{At} is approximated, to rounding error, by polynomials on pieces short enough for every
mode that is still alive. All else is exact integration of those. Nothing overflows at long times,
as a block exponential would, and nothing cancels at short ones, as a sum over modes would.
"""

from functools import lru_cache
from operator import mul

import numpy as np
from scipy.linalg import expm, matrix_balance

from turret_guidance.model.piecewise import Piecewise, side_by_side
from turret_guidance.scenario.actuator import Actuator, Array, StateSpace, realise

DEGREE = 14
DEAD = 50.0
"""A mode is dropped once it has decayed by e to this power."""
TAIL_WIDTH = 1e3


class Response:
    """The output y of one actuator, and its integrals.

    With h₁ the response of y to a unit step, h₂ = ∫h₁ and h₃ = ∫h₂; and with F₁ x and F₂ x the
    first and second integral of y when the command is zero and the state is x.
    """

    def __init__(self, model: StateSpace) -> None:
        """Tabulate the model."""
        self.order = order = model.order
        self.gain = model.gain
        transition = _exponential(model.a)
        matrices = transition.coefficients.reshape(
            len(transition.starts), -1, order or 1, order or 1
        )
        matrices = matrices[:, :, :order, :order]
        table = transition.with_coefficients
        impulse = table((model.c @ matrices @ model.b)[:, :, None])
        h1 = impulse.integral(model.d)
        h2 = h1.integral()
        h3 = h2.integral()
        f0 = table(model.c @ matrices)
        f1 = f0.integral()
        f2 = f1.integral()
        self.steps = side_by_side([h1, h2, h3])
        """h₁, h₂, h₃."""
        self.free = side_by_side([f0, f1, f2])
        """C e^{At}, F₁, F₂."""
        self._terms = side_by_side(
            [h1, h2, h1.squared().integral(), h2.squared().integral(), f1, f2]
        )
        driven = table(matrices @ model.b).integral()
        rows = [
            [table(matrices[:, :, i]), table(driven.coefficients[:, :, [i]])] for i in range(order)
        ]
        rows += [[f0, h1], [f1, h2], [f2, h3]]
        self._motion = side_by_side([part for row in rows for part in row])
        self._motion_rows = lru_cache(maxsize=64)(self._rows_at)

        settle = np.linalg.solve(model.a.T, model.c)
        self.rate_offset: list[float] = settle.tolist()
        """C A⁻¹: ∫y falls short of where it will settle by minus this times x."""
        self.angle_offset: list[float] = np.linalg.solve(model.a.T, settle).tolist()
        """C A⁻²."""
        self.delay = float(np.dot(self.angle_offset, model.b)) / self.gain
        """How far the output trails a ramp, s."""
        self.overshoot = _total_fall(h1) / self.gain
        """How much the unit step response falls in all; zero if it only rises."""

    def terms(
        self, time: float, state: tuple[float, ...]
    ) -> tuple[float, float, float, float, float, float]:
        """h₁, h₂, ∫h₁², ∫h₂², F₁ x and F₂ x: all that the paper's law asks of an actuator."""
        h1, h2, h1_energy, h2_energy, *free = self._terms.at(time).tolist()
        once, twice = sum(map(mul, free, state)), sum(map(mul, free[self.order :], state))
        return h1, h2, h1_energy, h2_energy, once, twice

    def hold(
        self, state: tuple[float, ...], command: float, duration: float
    ) -> tuple[tuple[float, ...], float, float, float]:
        """Hold a command. Returns the new state, then y, ∫y and ∫∫y at the end."""
        if not self.order:
            output = self.gain * command
            return (), output, output * duration, 0.5 * output * duration * duration
        given = (*(state or (0.0,) * self.order), command)
        *after, output, once, twice = [
            sum(map(mul, row, given)) for row in self._motion_rows(duration)
        ]
        return tuple(after), output, once, twice

    def _rows_at(self, duration: float) -> list[list[float]]:
        rows: list[list[float]] = self._motion.at(duration).reshape(-1, self.order + 1).tolist()
        return rows


@lru_cache(maxsize=16)
def response_of(actuator: Actuator) -> Response:
    """The tables for an actuator's parameters."""
    return Response(realise(actuator))


def _exponential(a: Array) -> Piecewise:
    """e^{At}, flattened: its Taylor series first, then interpolants, then zero."""
    if not len(a):
        return Piecewise(np.zeros(1), np.array([TAIL_WIDTH]), np.zeros((1, 1, 1)))
    balanced, (scale, _) = matrix_balance(a, permute=False, separate=True)
    poles = np.linalg.eigvals(balanced)
    widths = [0.5 / abs(poles).max()]
    series = [np.eye(len(a))]
    for power in range(1, DEGREE + 1):
        series.append(series[-1] @ balanced * (widths[0] / power))
    pieces = [np.array(series)]

    nodes = 0.5 - 0.5 * np.cos(np.linspace(0.0, np.pi, DEGREE + 1))
    vandermonde = np.vander(nodes, increasing=True)
    while len(alive := poles[poles.real * (start := sum(widths)) > -DEAD]):
        widths.append(min(start, 2.0 / abs(alive).max()))
        values = _expm(balanced * (start + widths[-1] * nodes)[:, None, None])
        fit = np.linalg.solve(vandermonde, values.reshape(DEGREE + 1, -1))
        pieces.append(fit.reshape(values.shape).astype(float))
    pieces.append(np.zeros_like(pieces[0]))

    coefficients = np.array(pieces) * (scale[:, None] / scale)
    return Piecewise(
        np.cumsum([0.0, *widths]),
        np.array([*widths, TAIL_WIDTH]),
        coefficients.reshape(len(pieces), DEGREE + 1, -1),
    )


def _expm(matrices: Array) -> Array:
    """SciPy 1.11 has a formula for 2 × 2 that overflows if they are stiff, so those are padded."""
    size = matrices.shape[-1]
    extra = (0, int(size == 2))
    padded: Array = expm(np.pad(matrices, ((0, 0), extra, extra)))
    return padded[:, :size, :size]


def _total_fall(step: Piecewise) -> float:
    times = step.starts[:, None] + step.widths[:, None] * np.linspace(0.0, 1.0, 32, endpoint=False)
    changes = np.diff(step.over(times.ravel())[:, 0], prepend=0.0)
    return float(-changes[changes < 0.0].sum())
