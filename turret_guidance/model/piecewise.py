"""Vector-valued piecewise polynomials on [0, ∞).

Unlike scipy's PPoly, each piece has its own scale, so high powers of a short piece stay finite.
"""

from bisect import bisect_right
from collections.abc import Sequence

import numpy as np

from turret_guidance.scenario.actuator import Array


class Piecewise:
    """On piece i the value is Σⱼ coefficients[i, j] uʲ, with u = (t − starts[i]) / widths[i].

    The last piece goes on for ever.
    """

    def __init__(self, starts: Array, widths: Array, coefficients: Array) -> None:
        """`coefficients` has the shape (pieces, degree + 1, columns)."""
        self.starts, self.widths, self.coefficients = starts, widths, coefficients
        self._powers = np.arange(coefficients.shape[1], dtype=float)
        self._starts: list[float] = starts.tolist()
        self._pieces = list(zip(self._starts, widths.tolist(), coefficients, strict=True))

    def at(self, time: float) -> Array:
        """The columns at one time."""
        start, width, coefficients = self._pieces[bisect_right(self._starts, time) - 1]
        values: Array = np.power((time - start) / width, self._powers).dot(coefficients)
        return values

    def over(self, times: Array) -> Array:
        """The columns at many times, a row for each."""
        piece = self.starts.searchsorted(times, "right") - 1
        powers = np.vander(
            (times - self.starts[piece]) / self.widths[piece], len(self._powers), True
        )
        values: Array = (powers[:, None] @ self.coefficients[piece])[:, 0]
        return values

    def with_coefficients(self, coefficients: Array) -> "Piecewise":
        """Another function on the same pieces."""
        return Piecewise(self.starts, self.widths, coefficients)

    def integral(self, initial: float = 0.0) -> "Piecewise":
        """`initial` plus the integral from zero."""
        raised = self.coefficients * (self.widths[:, None] / (self._powers + 1.0))[:, :, None]
        constant = np.full_like(raised[:, :1], initial)
        constant[1:, 0] += raised[:-1].sum(axis=1).cumsum(axis=0)
        return self.with_coefficients(np.concatenate([constant, raised], axis=1))

    def squared(self) -> "Piecewise":
        """The square of a function that has one column."""
        squares = [np.convolve(piece, piece) for piece in self.coefficients[:, :, 0]]
        return self.with_coefficients(np.array(squares)[:, :, None])


def side_by_side(functions: Sequence[Piecewise]) -> Piecewise:
    """The columns of several functions on the same pieces, as one."""
    terms = max(function.coefficients.shape[1] for function in functions)
    padded = [
        np.pad(function.coefficients, ((0, 0), (0, terms - function.coefficients.shape[1]), (0, 0)))
        for function in functions
    ]
    return functions[0].with_coefficients(np.concatenate(padded, axis=2))
