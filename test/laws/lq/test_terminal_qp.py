import numpy as np
import pytest
from scipy.optimize import lsq_linear

from turret_guidance.laws.lq.terminal_qp import solve_terminal_qp


@pytest.fixture(scope="module")
def problems():
    random, made = np.random.default_rng(1), []
    for _ in range(1500):
        box = 10.0 ** random.uniform([0, -2], [3, 0])
        sizes, correlation = box * 10.0 ** random.uniform(-1, 1, 2), random.uniform(-0.99, 0.99)
        g = -np.outer(sizes, sizes) * [[1, correlation], [correlation, 1]]
        z = box * random.normal(0, 2, 2)
        *solution, active = solve_terminal_qp((g[0, 0], g[0, 1], g[1, 1]), *z, *box)
        made.append((g, z, box, np.array(solution[:2]), np.array(solution[2:]), active))
    return made


def test_all_nine_cases_are_reached(problems):
    assert {active for *_, active in problems} == {0, 1, 2, 4, 8, 5, 6, 9, 10}


def test_agrees_with_a_general_solver(problems):
    for g, z, box, aim, *_ in problems:
        root = np.linalg.cholesky(np.linalg.inv(-g)).T * box
        peer = lsq_linear(root, root @ (z / box), (-1, 1), method="bvls", tol=1e-14)
        assert aim / box == pytest.approx(peer.x, abs=1e-7)


def test_kkt_conditions_hold_and_name_the_active_edges(problems):
    for g, z, box, aim, costate, active in problems:
        assert (g @ costate - (aim - z)) / box == pytest.approx([0, 0], abs=1e-9)
        for axis, (upper, lower) in enumerate([(1, 2), (4, 8)]):
            if active & upper:
                assert (aim[axis], costate[axis] >= 0) == (box[axis], True)
            elif active & lower:
                assert (aim[axis], costate[axis] <= 0) == (-box[axis], True)
            else:
                assert (abs(aim[axis]) <= box[axis], costate[axis]) == (True, 0)
