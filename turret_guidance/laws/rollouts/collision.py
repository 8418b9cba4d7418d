"""Which plans would hit something, or leave the guard no escape."""

import numpy as np

from turret_guidance.laws.rollouts.envelope import STEPS, Batch
from turret_guidance.laws.rollouts.placing import Placing
from turret_guidance.laws.rollouts.rollout import Flights, Rollout
from turret_guidance.safety.obstacles.braking import BRAKING_SHARE, stops_in_place
from turret_guidance.safety.obstacles.circling import circle_radius, strongest_wind
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.surroundings.grid import Lengths, Points
from turret_guidance.surroundings.world import Surroundings

REJECTED = 1e3
"""More than any plan that is clear can cost. Of the others, the one that lasts longest wins."""
NO_ESCAPE = 4.0
"""The cost of a step at which the guard would have to take over."""


def rejection(world: Surroundings, placing: Placing, clearance: Lengths) -> Batch:
    """For each plan, from the clearance of its steps. From within a margin it may only leave."""
    start = world.field.clearance_at(placing.origin)
    hits = clearance < min(world.least_clearance, start - 0.1 * world.cell)
    costs: Batch = np.where(hits.any(axis=1), REJECTED * (2.0 - hits.argmax(axis=1) / STEPS), 0.0)
    return costs


def no_room_to_stop(
    world: Surroundings, rollout: Rollout, flights: Flights, path: Points, noses: Points
) -> Batch:
    """For each step: a cost if a straight stop from there would not be clear."""
    speeds, braking = flights.speeds, BRAKING_SHARE * rollout.envelope.surge
    stops = noses * (speeds * (rollout.delay + abs(speeds) / (2.0 * braking)))
    room = np.minimum(world.field.nearest(path + stops), world.field.nearest(path + 0.5 * stops))
    shortfall = np.clip((world.least_clearance + world.cell - room) / (2.0 * world.cell), 0.0, 1.0)
    costs: Batch = NO_ESCAPE * shortfall * np.minimum(abs(stops) / world.least_clearance, 1.0)
    return costs


def no_room_to_circle(
    scenario: Scenario, world: Surroundings, rollout: Rollout, flights: Flights, placing: Placing
) -> Batch:
    """For each step: a cost if neither of the guard's circles would be clear."""
    state, slowest = rollout.state, max(rollout.band[0], scenario.pursuer.min_speed)
    speeds = np.linspace(slowest, max(rollout.band[1], slowest), 4)
    radii = [circle_radius(scenario, each, strongest_wind(state, each)) for each in speeds]
    radius = np.interp(flights.speeds, speeds, radii)
    tracks = flights.speeds * placing.noses(flights) + state.wind
    path, aside = placing.path(flights) + tracks * rollout.delay, 1j * radius * tracks
    aside /= abs(tracks) + 1e-9
    room = np.maximum(world.field.nearest(path + aside), world.field.nearest(path - aside))
    costs: Batch = NO_ESCAPE * np.clip((1.15 - (room - world.least_clearance) / radius) * 4.0, 0, 1)
    return costs


def obstacle_costs(
    scenario: Scenario, world: Surroundings, rollout: Rollout, flights: Flights, weights: Batch
) -> Batch:
    """For each plan of the open-field law. `weights` are those of the steps."""
    placing = Placing(rollout)
    path = placing.path(flights)
    if stops_in_place(scenario):
        costs = no_room_to_stop(world, rollout, flights, path, placing.noses(flights))
    else:
        costs = no_room_to_circle(scenario, world, rollout, flights, placing)
    total: Batch = costs @ weights + rejection(world, placing, world.field.nearest(path))
    return total
