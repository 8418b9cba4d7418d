"""The paper's terminal problem: the cheapest point of the box at which to end."""

from turret_guidance.laws.protocol import POINTING_LOWER, POINTING_UPPER, RANGE_LOWER, RANGE_UPPER

Gramian = tuple[float, float, float]
"""G₁₁, G₁₂, G₂₂ of the paper's negative definite G."""


def solve_terminal_qp(
    gramian: Gramian, miss: float, pointing: float, max_miss: float, max_pointing: float
) -> tuple[float, float, float, float, int]:
    """Minimise −(c − z)ᵀ G⁻¹ (c − z) over |c_d| ≤ R and |c_ψ| ≤ δ, exactly.

    Returns c*_d, c*_ψ, the two entries of the costate p = G⁻¹ (c* − z), and the active edges.
    The cases are tried from the fewest active edges up; the first whose KKT conditions hold is
    the minimum, because the problem is convex.
    """
    g11, g12, g22 = gramian
    too_wide, off_axis = abs(miss) > max_miss, abs(pointing) > max_pointing
    if not too_wide and not off_axis:
        return miss, pointing, 0.0, 0.0, 0
    if too_wide:
        aim, edge = (max_miss, RANGE_UPPER) if miss > 0.0 else (-max_miss, RANGE_LOWER)
        costate = (aim - miss) / g11
        if abs(free := pointing + g12 * costate) <= max_pointing:
            return aim, free, costate, 0.0, edge
    if off_axis:
        aim = max_pointing if pointing > 0.0 else -max_pointing
        costate = (aim - pointing) / g22
        if abs(free := miss + g12 * costate) <= max_miss:
            return free, aim, 0.0, costate, POINTING_UPPER if pointing > 0.0 else POINTING_LOWER
    return _best_corner(gramian, miss, pointing, max_miss, max_pointing)


def _best_corner(
    gramian: Gramian, miss: float, pointing: float, max_miss: float, max_pointing: float
) -> tuple[float, float, float, float, int]:
    """The four corner cases, compared by Δ times their cost."""
    g11, g12, g22 = gramian
    least = None
    for aim_miss, range_edge in ((max_miss, RANGE_UPPER), (-max_miss, RANGE_LOWER)):
        e_miss = aim_miss - miss
        # Along one edge the cost is a parabola, so the nearer end to its vertex wins.
        upper = pointing + g12 * e_miss / g11 > 0.0
        aim_pointing = max_pointing if upper else -max_pointing
        e_pointing = aim_pointing - pointing
        p_miss, p_pointing = g22 * e_miss - g12 * e_pointing, g11 * e_pointing - g12 * e_miss
        cost = -(e_miss * p_miss + e_pointing * p_pointing)
        if least is None or cost < least[0]:
            active = range_edge | (POINTING_UPPER if upper else POINTING_LOWER)
            least = cost, aim_miss, aim_pointing, p_miss, p_pointing, active
    assert least is not None
    _, aim_miss, aim_pointing, p_miss, p_pointing, active = least
    determinant = g11 * g22 - g12 * g12
    return aim_miss, aim_pointing, p_miss / determinant, p_pointing / determinant, active
