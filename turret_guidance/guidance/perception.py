"""What guidance makes of its surroundings at each tick."""

from turret_guidance.model.geometry import Geometry
from turret_guidance.model.state import State
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.inputs import Inputs
from turret_guidance.surroundings.layers import Disc

SIGMAS = 2.0
"""The subject's circle is widened by this many σ of their position."""
SWING = 0.15
"""And in a scan by this much more, m, for their arms and legs and for a change of pace."""


def located(inputs: Inputs, now: int) -> bool:
    """Whether there are obstacles, and it is known where among them the vehicle is."""
    return inputs.surroundings.world is not None and now <= inputs.pursuer.usable_until


def update_surroundings(scenario: Scenario, inputs: Inputs, reach: float, now: int) -> None:
    """Take in the new scans, without the subject, and keep the field round the vehicle."""
    pursuer, target, subject = inputs.pursuer, inputs.target, None
    if not inputs.places and now <= target.usable_until:
        x, y, *_ = target.at(inputs.surroundings.scan_stamp or now)
        sigma = min(SIGMAS * target.position_sigma, scenario.target.radius)
        subject = Disc(complex(x, y), scenario.target.radius + sigma + SWING)
    if (world := inputs.surroundings.world) is not None:
        level = [
            complex(x, y) for x, y, z in inputs.places if not (scenario.spatial and pursuer.z > z)
        ]
        world.keep_away(level, scenario.sensor.min_range)
    x, y, *_ = pursuer.at(now)
    inputs.surroundings.advance(now, pursuer.frame, complex(x, y), reach, subject)


def with_obstacles(
    scenario: Scenario, inputs: Inputs, state: State, geometry: Geometry
) -> Geometry:
    """The geometry, saying whether something stands in the line of sight."""
    world = inputs.surroundings.world
    if world is None or geometry.range > 2.0 * scenario.sensor.range:
        return geometry
    radius = scenario.target.radius + min(SIGMAS * state.target_doubt, scenario.target.radius)
    subject = Disc(complex(state.target.x, state.target.y), radius)
    return geometry._replace(hidden=world.hides(state.camera, subject, bool(inputs.places)))
