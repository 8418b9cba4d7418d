"""A step of Newton's method on one plan, along a few smooth changes to it.

Random variations find the right kind of manoeuvre but leave it rough, and the roughness shows in
the picture. Near a good plan the cost is close to quadratic, so one batch of finite differences
gives its gradient and its Hessian.
"""

from itertools import combinations

import numpy as np

from turret_guidance.laws.follow.cost import Cost
from turret_guidance.laws.rollouts.envelope import STEPS, Batch
from turret_guidance.laws.rollouts.rollout import Rollout

YAW_KNOTS, SPEED_KNOTS = (0, 2, 5, 10, 18, STEPS), (0, 4, 12, STEPS)
"""The steps at which the changes' rates peak."""
YAW_PROBE, SPEED_PROBE = 0.01, 0.02
"""The finite differences, as shares of the greatest yaw rate and of the band of speeds."""
DAMPINGS = np.array([0.0, 0.1, 0.5, 2.0, 8.0])
"""Levenberg's, in the gradient's size per probe. Each gives a step to try."""
FARTHEST = 30.0
"""No step is longer than this many probes."""


def _ramps(knots: tuple[int, ...]) -> Batch:
    """For each knot, a smooth rise from 0 to 1 that is steepest there."""
    rates = np.array([np.interp(np.arange(STEPS), knots, peak) for peak in np.eye(len(knots))])
    ramps: Batch = rates.cumsum(axis=1) / rates.sum(axis=1, keepdims=True)
    return ramps


def _changes() -> Batch:
    """Each is a row of speeds and a row of yaw rates."""
    yaws, speeds = YAW_PROBE * _ramps(YAW_KNOTS), SPEED_PROBE * _ramps(SPEED_KNOTS)
    changes = np.zeros((len(yaws) + len(speeds), 2, STEPS), np.float32)
    changes[: len(yaws), 1], changes[len(yaws) :, 0] = yaws, speeds
    return changes


CHANGES = _changes()
EACH = np.eye(len(CHANGES), dtype=np.float32)
FIRST, SECOND = np.array(list(combinations(range(len(CHANGES)), 2))).T
PROBES = np.concatenate([0.0 * EACH[:1], EACH, -EACH, EACH[FIRST] + EACH[SECOND]])
"""No change; each change, forwards and backwards; and each pair."""


def newton_steps(rollout: Rollout, cost: Cost, speeds: Batch, yaw_rates: Batch) -> Batch:
    """The speeds and the yaw rates of the plan after each step to try."""
    scales = np.array([[rollout.band[1] - rollout.band[0]], [rollout.envelope.spin]], np.float32)
    plan, changes = np.array([speeds, yaw_rates]), CHANGES * scales

    def changed(amounts: Batch) -> Batch:
        plans: Batch = plan + np.tensordot(amounts, changes, 1)
        return plans.swapaxes(0, 1)

    costs = np.nan_to_num(cost(rollout.fly(*changed(PROBES)))[0].astype(float), posinf=0.0)
    ahead, behind, pairs = np.split(costs[1:] - costs[0], [len(EACH), 2 * len(EACH)])
    gradient, hessian = 0.5 * (ahead - behind), np.diag(ahead + behind)
    hessian[SECOND, FIRST] = pairs - ahead[FIRST] - ahead[SECOND]
    curvatures, axes = np.linalg.eigh(hessian)
    dampings = (DAMPINGS[:, None] + 1.0 / FARTHEST) * np.linalg.norm(gradient) + 1e-12
    steps = -(gradient @ axes / (abs(curvatures) + dampings)) @ axes.T
    return changed(steps.astype(np.float32))
