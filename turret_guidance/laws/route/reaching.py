"""The objective for a place: the time still needed to drive to a viewpoint and to face it."""

from math import pi

import numpy as np

from turret_guidance.laws.rollouts.envelope import Batch, Envelope
from turret_guidance.laws.route.cost import Steps
from turret_guidance.surroundings.navigator import Navigator

HASTE = 2.0
"""The cost of each second that is left."""


def time_to_place(envelope: Envelope, navigator: Navigator, steps: Steps) -> Batch:
    """On the way, a half turn is set aside for facing the place, so that arriving always pays."""
    guide = navigator.guide(steps.path, steps.noses)
    turn = np.where(guide.arrived, steps.sight.astray, guide.heading_error + pi)
    seconds = guide.cost_to_go / envelope.top + turn / envelope.spin
    costs: Batch = HASTE * (seconds - seconds[:, 0].min()) @ steps.weights
    return costs
