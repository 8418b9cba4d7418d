"""The only place that knows one law from another."""

from turret_guidance.laws.follow.law import Follow
from turret_guidance.laws.lq.law import LinearQuadratic
from turret_guidance.laws.predictive.law import Predictive
from turret_guidance.laws.protocol import Law
from turret_guidance.laws.route.law import Route
from turret_guidance.safety.obstacles.braking import stops_in_place
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.surroundings.world import Surroundings


def takes_routes(scenario: Scenario) -> bool:
    """Whether the vehicle is one to thread its way among obstacles, and not only to avoid them."""
    obstacles = scenario.obstacles
    confined = obstacles.map or obstacles.scan or obstacles.keep_out or scenario.places.x
    has_speed = scenario.band or scenario.cmd_vel.cruise_speed
    return bool(confined and has_speed and stops_in_place(scenario))


def choose_laws(scenario: Scenario, world: Surroundings | None = None) -> tuple[Law, Law]:
    """A new law to bring the target into view, and one to keep it there; they may be the same.

    `Predictive` finds the cheapest instant of view, for a level vehicle at one speed. Where more is
    asked, the approach is planned as following is. Neither it nor the paper's law can find a
    way through a building.
    """
    if world and takes_routes(scenario):
        route = Route(scenario, world)
        return route, route
    follow = Follow(scenario, world)
    if scenario.law == "lq":
        return LinearQuadratic(scenario), follow
    slowest, fastest = scenario.band or (0.0, 0.0)
    more = (
        scenario.after_capture != "pass",
        slowest < fastest,
        scenario.spatial,
        scenario.tracker.uses_sensor,
        scenario.places.x,
        world,
    )
    return follow if any(more) else Predictive(scenario), follow
