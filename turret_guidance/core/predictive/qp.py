"""A small dense quadratic programme, solved exactly through non-negative least squares."""

import numpy as np
from scipy.linalg.lapack import dpotrf, dtrtri
from scipy.optimize import nnls

from turret_guidance.core.actuator import Array

MAX_PIVOTS = 250


def solve_qp(
    hessian: Array, slope: Array, rows: Array, floors: Array
) -> tuple[Array, Array] | None:
    """Minimise ½ xᵀ H x + gᵀ x subject to rows · x ≥ floors.

    Returns x and the multipliers, or None if rounding defeats it. With H = L Lᵀ and
    z = Lᵀ x + L⁻¹ g this is Lawson and Hanson's least-distance problem.
    """
    factor, failed = dpotrf(hessian, lower=True)
    if failed:
        return None
    inverse = dtrtri(factor, lower=True)[0]
    free = -(inverse @ slope) @ inverse
    system = np.empty((len(slope) + 1, len(floors)))
    np.matmul(inverse, rows.T, out=system[:-1])
    system[-1] = floors - rows @ free
    norms = np.sqrt(np.einsum("ij,ij->j", system, system)) + 1e-300
    system /= norms
    goal = np.zeros(len(system))
    goal[-1] = 1.0
    try:
        weights, _ = nnls(system, goal, maxiter=MAX_PIVOTS)
    except (RuntimeError, ValueError):
        return None
    reached = system @ weights
    gap = 1.0 - reached[-1]
    if not gap > 1e-13:
        return None
    return free + (reached[:-1] / gap) @ inverse, weights / (gap * norms)
