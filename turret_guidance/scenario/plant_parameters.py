"""The parameters that only a simulated plant reads."""

from dataclasses import dataclass
from math import inf

from turret_guidance.scenario.actuator import Actuator
from turret_guidance.scenario.schema import TURN, parameter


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
class Wind:
    """The wind or current. `pursuer.speed` and `pursuer.heading` are through it."""

    speed: float = parameter(0.0, "m/s", "Its mean speed.", 0.0, 1e4)
    heading: float = parameter(0.0, "rad", "The direction towards which it flows.", -TURN, TURN)
    gust: float = parameter(0.0, "m/s", "σ of the gusts, along each axis.", 0.0, 1e4)
    gust_period: float = parameter(20.0, "s", "The typical time from gust to gust.", 0.1, 1e6)


@dataclass(frozen=True)
class Wander:
    """A subject that goes its own way, at up to `target.speed`, in place of its scripted turns."""

    leg: float = parameter(
        0.0, "s", "The mean time between changes of pace and course; 0 does not wander.", 0.0, 1e6
    )
    slowest: float = parameter(0.5, "", "Its least pace, as a share of `target.speed`.", 0.0, 1.0)
    pause: float = parameter(0.25, "", "Probability that it stands still for a leg.", 0.0, 1.0)
    corner: float = parameter(1.0, "rad", "σ of a change of course.", 0.0, TURN)
    turn_rate: float = parameter(1.0, "rad/s", "How fast it takes a corner.", 1e-3, 100.0)


@dataclass(frozen=True)
class Joint:
    """A real pan joint. With any of this set, it follows the output that `turret.drive` names."""

    friction: float = parameter(0.0, "N·m", "Coulomb friction.", 0.0, 1e9)
    damping: float = parameter(0.0, "N·m·s/rad", "Viscous friction.", 0.0, 1e9)
    inertia: float = parameter(0.0, "kg·m²", "The true inertia; `turret.inertia` if 0.", 0.0, 1e9)
    coupling: float = parameter(
        0.0, "", "How far it stays behind when the base yaws: 1 on a free bearing.", 0.0, 1.0
    )
    stall_torque: float = parameter(
        inf, "N·m", "The most that its motor gives, in either drive.", 0.0, 1e12
    )
    encoder_step: float = parameter(0.0, "rad", "The step in which the joints are read.", 0.0, 1.0)


@dataclass(frozen=True)
class Plant:
    """The simulation. An actuator set here replaces the guidance model in the plant alone."""

    seed: int = parameter(0, "", "Seed of the noise, losses, gusts and wandering.", 0, 2**32 - 1)
    frame: str = parameter("map", "", "The frame of the states that it publishes.")
    hold: float = parameter(
        0.0, "s", "How long the run goes on after capture; 0 is 60 s for `follow` and `stop`.", 0.0,
        1e6,
    )  # fmt: skip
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
    banks: bool = parameter(False, "", "With tilt, it rolls into its turns as an aircraft does.")
    wind: Wind = Wind()
    wander: Wander = Wander()
    mount: Joint = Joint()
