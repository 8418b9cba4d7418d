"""SciPy's non-negative least squares, without the rest of scipy.optimize.

Importing that package costs 45 MB, which would take the guidance node past 120 MB. Its compiled
solver stands alone, so it is loaded by itself where this SciPy has it in the expected form, and
through the public function where not.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec
from pathlib import Path

import numpy as np

from turret_guidance.core.actuator import Array

Solver = Callable[[Array, Array, int], Array | None]
"""Minimises |A x − b| over x ≥ 0, from A, b and the most iterations. None if they run out."""


@lru_cache
def solver() -> Solver:
    """The compiled solver alone if it passes a trial, or else the public one."""
    with suppress(Exception):
        alone = _compiled_alone()
        trial = alone(np.array([[2.0, 1.0], [0.0, 1.0], [0.0, 0.0]]), np.array([4.0, -1.0, 3.0]), 9)
        if trial is not None and np.allclose(trial, [2.0, 0.0]):
            return alone
    return public_solver


def public_solver(matrix: Array, goal: Array, iterations: int) -> Array | None:
    """Through scipy.optimize."""
    from scipy.optimize import nnls

    with suppress(RuntimeError, ValueError):
        return np.asarray(nnls(matrix, goal, maxiter=iterations)[0])
    return None


def _compiled_alone() -> Solver:
    scipy = find_spec("scipy")
    assert scipy is not None
    assert scipy.origin is not None
    spec = PathFinder.find_spec("_slsqplib", [str(Path(scipy.origin).with_name("optimize"))])
    assert spec is not None
    assert spec.loader is not None
    spec.loader.exec_module(module := module_from_spec(spec))

    def alone(matrix: Array, goal: Array, iterations: int) -> Array | None:
        weights, _, status = module.nnls(matrix, goal, iterations)
        return None if status == 3 else np.asarray(weights)

    return alone
