import tracemalloc

import numpy as np
import pytest
from scipy.spatial.transform import Rotation, Slerp

from test.bags.making import transform
from test.support import SECOND
from turret_guidance import BodySample
from turret_guidance.bags.transforms import TransformTree

PARENTS = {"odom": "map", "base": "odom", "camera": "base", "mast": "map", "eye": "mast"}


def matrix(shift, rotation):
    return np.block([[rotation.as_matrix(), np.reshape(shift, (3, 1))], [np.eye(4)[3:]]])


@pytest.mark.parametrize("seed", range(5))
def test_any_frame_in_any_other_against_scipy(seed):
    draw, tree, in_map = np.random.default_rng(seed), TransformTree(), {"map": np.eye(4)}
    share = round(draw.random(), 6)
    for child, parent in PARENTS.items():
        shifts, turns = draw.normal(size=(2, 3)), Rotation.from_quat(draw.normal(size=(2, 4)))
        static = child in ("camera", "mast")
        for n in (1, 0):  # Out of order. The last static one stands.
            stamp = (n + 1) * SECOND
            tree.add(transform(stamp, f"/{parent}", child, shifts[n], turns[n].as_quat()), static)
        at = 0.0 if static else share
        step = matrix((1 - at) * shifts[0] + at * shifts[1], Slerp([0, 1], turns)(at))
        in_map[child] = in_map[parent] @ step
    turn = Rotation.from_quat(draw.normal(size=4))
    sample = BodySample(0, "", (1.0, 2.0, 3.0), tuple(turn.as_quat()), (4.0, 5.0, 6.0))
    for outer in in_map:
        for inner in in_map:
            moved = tree.lookup(outer, inner, round((1 + share) * SECOND)).carry(sample, outer)
            expected = np.linalg.inv(in_map[outer]) @ in_map[inner] @ matrix(sample.position, turn)
            found = matrix(moved.position, Rotation.from_quat(moved.orientation))
            assert found == pytest.approx(expected, abs=1e-9)
            assert moved.linear == sample.linear


def test_it_never_extrapolates_and_zero_means_the_latest():
    tree = TransformTree()
    for n in (1, 2):
        tree.add(transform(n * SECOND, "map", "base", (n, 0, 0)), static=False)
    assert tree.lookup("map", "base", SECOND - 1) is None
    assert tree.lookup("map", "base", 2 * SECOND + 1) is None
    assert tree.lookup("map", "base", 0).shift[0] == 2
    assert tree.lookup("map", "elsewhere", SECOND) is None


def test_nonsense_and_loops_do_no_harm():
    tree = TransformTree()
    tree.add(transform(1, "map", "a", turn=(0, 0, 0, 0)), static=True)
    tree.add(transform(1, "map", "b", shift=(np.nan, 0, 0)), static=True)
    tree.add(transform(1, "c", "d"), static=True)
    tree.add(transform(1, "d", "c"), static=True)
    assert [tree.lookup("map", frame, 1) for frame in "abcd"] == [None] * 4


def test_time_may_start_again():
    tree = TransformTree()
    for second, x in ((4, 9), (8, 9), (3, 1), (5, 1)):
        tree.add(transform(second * SECOND, "map", "base", (x, 0, 0)), static=False)
    assert tree.lookup("map", "base", 4 * SECOND).shift[0] == 1


@pytest.mark.parametrize("strays", [[17], [5], [0], [1000], [25], [16, 16.1, 16.2], [3, 900]])
def test_stray_stamps_do_not_erase_the_history(strays):
    tree = TransformTree()

    def add(seconds, x):
        tree.add(transform(round(seconds * SECOND), "map", "base", (x, 0, 0)), static=False)

    for tenth in range(120, 260):
        add(tenth / 10, tenth / 10)
        for stray in strays * (tenth == 200):
            add(stray, stray)
        if tenth >= 200:
            then = tenth / 10 - 1.45
            assert tree.lookup("map", "base", round(then * SECOND)).shift[0] == pytest.approx(then)
    assert tree.latest("map", "base") == 25_900_000_000


def test_a_transform_that_seldom_comes_is_taken():
    tree = TransformTree()
    for second in (1, 31, 61, 91):
        tree.add(transform(second * SECOND, "map", "odom", (second, 0, 0)), static=False)
    assert tree.lookup("map", "odom", 0).shift[0] == 91


def test_memory_stays_flat():
    tree, message, sizes = TransformTree(), transform(0, "map", "base"), []
    tracemalloc.start()
    for _ in range(2):
        for _ in range(1000):
            message.header.stamp.sec += 1
            tree.add(message, static=False)
        sizes.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert sizes[1] - sizes[0] < 1000
