"""What is commanded while guidance lacks an input, or is disabled."""

from turret_guidance.guidance.behaviour import Behaviour
from turret_guidance.guidance.perception import located
from turret_guidance.model.state import State
from turret_guidance.safety.guard import Command, Guard
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.inputs import Inputs


def safe_state(scenario: Scenario, inputs: Inputs, guard: Guard, now: int) -> Command:
    """The idle speed. A vehicle that cannot stop still turns from what is known to be there."""
    command = guard.stand_by(now)
    if scenario.can_stop or not located(inputs, now):
        return command
    pursuer, estimator = inputs.pursuer.at(now), inputs.wind_estimator
    alone = State(pursuer, pursuer, 0.0, 0.0, inputs.pursuer.crab)
    alone = alone._replace(wind=estimator.wind, wind_spread=estimator.wind_spread)
    return guard.keep_clear(command, alone)


def without_target(
    behaviour: Behaviour, guard: Guard, state: State, now: int, lost_for: float
) -> Command:
    """While the target alone is missing, the state has its last known place, which still counts."""
    if not behaviour.acts_alone:
        return guard.avoid(guard.stand_by(now), state, now)
    setpoint, state = behaviour.without_target(state, now, lost_for)
    return guard.steer(setpoint, state, now, idle=setpoint.speed is None)
