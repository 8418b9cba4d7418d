"""Where to stop."""

from math import isfinite

from turret_guidance.model.geometry import over_the_ground
from turret_guidance.model.ring import ring
from turret_guidance.model.state import State
from turret_guidance.model.vehicle import Vehicle
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.surroundings.layers import Disc
from turret_guidance.surroundings.world import Surroundings

NEAREST, FARTHEST = 0.15, 0.75
"""The ranges at which to come to rest, as shares of the way across the ring."""
OFF_CENTRE = 0.5
"""The share of the half angle that the mount may be unable to make up."""


def sees_from_rest(scenario: Scenario, state: State, world: Surroundings | None) -> bool:
    """Whether braking now, in a straight line, would leave the target well in view."""
    pursuer, turret = state.pursuer, scenario.turret
    top = scenario.band[1] if scenario.band else scenario.cmd_vel.cruise_speed or pursuer.speed
    time = pursuer.speed / Vehicle(scenario).surge(top)
    travel = turret.max_pan - turret.min_pan
    at_rest = state._replace(
        pursuer=pursuer._replace(turn_rate=0.0).after(0.5 * time),
        target=state.target.after(time),
        pan=turret.min_pan + 0.5 * travel if isfinite(travel) else 0.0,
    )
    geometry = over_the_ground(at_rest)
    near, far = ring(scenario, state.space.height if state.space else 0.0)
    reach = 0.5 * travel + OFF_CENTRE * scenario.sensor.half_angle
    within = NEAREST * (far - near) <= geometry.range - near <= FARTHEST * (far - near)
    if not (within and abs(geometry.pointing_error) <= reach):
        return False
    subject = Disc(complex(at_rest.target.x, at_rest.target.y), scenario.target.radius)
    return world is None or not world.hides(at_rest.camera, subject, bool(scenario.places.x))
