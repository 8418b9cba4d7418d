"""The only place that knows one law from another."""

from turret_guidance.laws.follow.law import Follow
from turret_guidance.laws.lq.law import LinearQuadratic
from turret_guidance.laws.predictive.law import Predictive
from turret_guidance.laws.protocol import Law
from turret_guidance.scenario.parameters import Scenario


def choose_laws(scenario: Scenario) -> tuple[Law, Law]:
    """A new law to bring the target into view, and one to keep it there; they may be the same.

    `Predictive` finds the cheapest instant of view, for a level vehicle at one speed. Where more is
    asked, the approach is planned as following is.
    """
    follow = Follow(scenario)
    if scenario.law == "lq":
        return LinearQuadratic(scenario), follow
    slowest, fastest = scenario.band or (0.0, 0.0)
    more = (
        scenario.after_capture != "pass",
        slowest < fastest,
        scenario.spatial,
        scenario.tracker.uses_sensor,
        scenario.places.x,
    )
    return follow if any(more) else Predictive(scenario), follow
