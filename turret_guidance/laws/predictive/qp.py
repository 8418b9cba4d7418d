"""A small dense quadratic programme, solved exactly through non-negative least squares."""

import numpy as np
from scipy.optimize import nnls

from turret_guidance.scenario.actuator import Array

MAX_PIVOTS = 250


def solve_qp(
    hessian: Array, slope: Array, rows: Array, floors: Array
) -> tuple[Array, Array] | None:
    """Minimise ½ xᵀ H x + gᵀ x subject to rows · x ≥ floors.

    H is `hessian` for the first variables, and the identity for the rest. Returns x and the
    multipliers, or None if rounding defeats it. With H = L Lᵀ and z = Lᵀ x + L⁻¹ g, this is
    Lawson and Hanson's least-distance problem.
    """
    head = slice(len(hessian))
    try:
        inverse = np.linalg.inv(np.linalg.cholesky(hessian))
    except np.linalg.LinAlgError:
        return None
    free = -slope
    free[head] = inverse @ free[head] @ inverse
    system = np.empty((len(slope) + 1, len(floors)))
    system[:-1] = rows.T
    system[head] = inverse @ system[head]
    system[-1] = floors - rows @ free
    norms = np.sqrt(np.einsum("ij,ij->j", system, system)) + 1e-300
    if not norms.sum() < np.inf:
        return None
    system /= norms
    goal = np.zeros(len(system))
    goal[-1] = 1.0
    try:
        weights = nnls(system, goal, maxiter=MAX_PIVOTS)[0]
    except (RuntimeError, ValueError):
        return None
    reached = system @ weights
    gap = 1.0 - reached[-1]
    if not gap > 1e-13:
        return None
    shift = reached[:-1] / gap
    shift[head] = shift[head] @ inverse
    return free + shift, weights / (gap * norms)
