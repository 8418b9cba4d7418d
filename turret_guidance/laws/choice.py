"""The only place that knows one law from another."""

from turret_guidance.laws.lq.law import LinearQuadratic
from turret_guidance.laws.predictive.law import Predictive
from turret_guidance.laws.protocol import Law
from turret_guidance.scenario.parameters import Scenario


def approach_law(scenario: Scenario) -> Law:
    """A new law to bring the target into view."""
    return LinearQuadratic(scenario) if scenario.law == "lq" else Predictive(scenario)
