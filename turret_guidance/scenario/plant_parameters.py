"""The parameters that only a simulated plant reads."""

from dataclasses import dataclass

from turret_guidance.scenario.actuator import Actuator
from turret_guidance.scenario.schema import parameter


@dataclass(frozen=True)
class Feed:
    """How the plant spoils one of its state topics."""

    rate: float = parameter(0.0, "Hz", "Messages per second; 0 is one for each tick.", 0.0, 1e4)
    noise: float = parameter(0.0, "", "σ of the position: m, or rad for the turret.", 0.0, 1e6)
    rate_noise: float = parameter(
        0.0, "", "σ of the velocity: m/s, or rad/s for the turret.", 0.0, 1e6
    )
    delay: float = parameter(0.0, "s", "Time from stamp to delivery.", 0.0, 100.0)
    loss: float = parameter(0.0, "", "Probability that a message is lost.", 0.0, 1.0)
    outage_start: float = parameter(0.0, "s", "When the topic falls silent.", 0.0, 1e6)
    outage: float = parameter(0.0, "s", "How long it stays silent.", 0.0, 1e6)


@dataclass(frozen=True)
class Plant:
    """The simulation. An actuator set here replaces the guidance model in the plant alone."""

    seed: int = parameter(0, "", "Seed of the noise and the losses.", 0, 2**32 - 1)
    frame: str = parameter("map", "", "The frame of the states that it publishes.")
    hold: float = parameter(0.0, "s", "How long the run goes on after capture.", 0.0, 1e6)
    real_time_factor: float = parameter(
        0.0, "", "Simulated seconds per second in the plant node; 0 is lock step.", 0.0, 1e3
    )
    patience: float = parameter(
        20.0, "s", "How long the plant node waits for a silent guidance node.", 0.1, 1e6
    )
    publish_actuators: bool = parameter(False, "", "Publish the true actuator states.")
    pursuer: Feed = Feed()
    target: Feed = Feed()
    turret: Feed = Feed()
    pursuer_actuator: Actuator = Actuator()
    turret_actuator: Actuator = Actuator()
