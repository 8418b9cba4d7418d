"""A plan in the terms of the status and the path topic."""

from cmath import exp

from turret_guidance.laws.predictive.candidate import Candidate
from turret_guidance.laws.predictive.constraints import Constraints
from turret_guidance.laws.predictive.flight import Flight
from turret_guidance.laws.protocol import (
    POINTING_LOWER,
    POINTING_UPPER,
    RANGE_LOWER,
    RANGE_UPPER,
    PlannedPath,
    Prediction,
)
from turret_guidance.model.geometry import line_of_sight

NO_PLAN = "no plan captures"
BINDING = 0.999


def prediction(candidate: Candidate) -> Prediction:
    """Range and pointing at the plan's capture time: coasting from here, and under the plan."""
    constraints, duration = candidate.constraints, candidate.plan.duration
    state = constraints.flight.problem.state
    coasting = line_of_sight(
        state._replace(
            pursuer=state.pursuer._replace(turn_rate=0.0).after(duration),
            target=state.target.after(duration),
            pan=state.pan + state.pan_rate * duration,
        )
    )
    on_range, on_pointing = candidate.pulls[0] if candidate.pulls else (0.0, 0.0)
    active = RANGE_UPPER * (on_range > 0.0) + RANGE_LOWER * (on_range < 0.0)
    active += POINTING_UPPER * (on_pointing > 0.0) + POINTING_LOWER * (on_pointing < 0.0)
    aim_range, aim_pointing = (float(constraint.values[0]) for constraint in constraints.all[:2])
    return Prediction(
        duration, coasting.range, coasting.pointing_error, aim_range, aim_pointing, active
    )


def obstacle(constraints: Constraints) -> str:
    """Why a plan does not capture: everything that it presses against."""
    plan, problem = constraints.flight.plan, constraints.flight.problem
    scenario = problem.model.scenario
    accel, torque = abs(plan.commands).max(axis=1).tolist()
    out_of_range, off_axis = (
        s > d.tolerance for s, d in zip(constraints.shortfalls[:2], constraints.all, strict=False)
    )
    pressed = {
        "deadline": plan.duration >= BINDING * problem.latest and not problem.in_view,
        "dwell": plan.dwell > 0.0,
        "pursuer.max_accel": accel >= BINDING * scenario.pursuer.max_accel,
        "pursuer.max_yaw_rate": accel >= BINDING * scenario.pursuer.max_yaw_rate * problem.speed,
        "turret.max_torque": off_axis and torque >= BINDING * scenario.turret.max_torque,
        "turret.min_pan and turret.max_pan": off_axis and problem.model.mount.fixed,
    }
    for constraint in constraints.all[2:]:
        room = min(
            constraint.high - constraint.values.max(), constraint.values.min() - constraint.low
        )
        pressed[constraint.name] = (
            pressed.get(constraint.name) or room <= 0.1 * constraint.tolerance
        )
    causes = [name for name, binds in pressed.items() if binds]
    if (
        out_of_range
        and abs(problem.target_velocity + problem.drift) >= problem.speed
        and not pressed["deadline"]
    ):
        causes.insert(0, "the target's speed")
    return f"{NO_PLAN}: limited by {', '.join(causes or ['deadline'])}"


def world_path(flight: Flight, stamp: int) -> PlannedPath:
    """The flight in the world frame. `stamp` is that of its start."""
    problem, state = flight.problem, flight.problem.state
    points = flight.position * exp(1j * problem.heading) + state.wind * flight.plan.knots
    points += complex(state.pursuer.x, state.pursuer.y)
    headings = flight.heading + problem.heading
    return PlannedPath(stamp, flight.plan.knots, points.real, points.imag, headings)
