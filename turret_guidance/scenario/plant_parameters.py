"""The parameters that only a simulated plant reads."""

from dataclasses import dataclass
from math import inf, tau

from turret_guidance.scenario.actuator import Actuator
from turret_guidance.scenario.schema import FAR, TURN, parameter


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
class Waypoints:
    """A subject that walks from `target.x`, `target.y` through these at `target.speed`."""

    x: tuple[float, ...] = parameter((), "m", "Of each waypoint, in order.", -FAR, FAR)
    y: tuple[float, ...] = parameter((), "m", "Of each waypoint, in order.", -FAR, FAR)
    pause: tuple[float, ...] = parameter(
        (), "s", "How long the subject stands at each; all 0 unless set.", 0.0, 1e6
    )


@dataclass(frozen=True)
class Bystanders:
    """People and things that the map lacks. They take no notice of the vehicle."""

    count: int = parameter(0, "", "How many walk about at random.", 0, 50)
    speed: float = parameter(1.0, "m/s", "Their top speed.", 0.01, 100.0)
    radius: float = parameter(0.25, "m", "Of the circle that holds each.", 0.01, 100.0)
    x: tuple[float, ...] = parameter((), "m", "Of further ones, which stand still.", -FAR, FAR)
    y: tuple[float, ...] = parameter((), "m", "Of further ones, which stand still.", -FAR, FAR)


@dataclass(frozen=True)
class Laser:
    """The scanner at the odometry's origin, facing forwards. It runs with `obstacles.scan`."""

    rate: float = parameter(10.0, "Hz", "Scans per second; 0 is one for each tick.", 0.0, 1e4)
    beams: int = parameter(360, "", "Beams in a scan.", 2, 10_000)
    field_of_view: float = parameter(tau, "rad", "The angle that they cover.", 0.01, TURN)
    range: float = parameter(12.0, "m", "The farthest return.", 0.1, 1e3)
    noise: float = parameter(0.0, "m", "σ of a range.", 0.0, 10.0)
    outage_start: float = parameter(0.0, "s", "When the laser falls silent.", 0.0, 1e6)
    outage: float = parameter(0.0, "s", "How long it stays silent.", 0.0, 1e6)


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
    map: str = parameter(
        "", "", "The walls: a map_server YAML file, from the scenario's folder, or a shipped map."
    )
    keep_out: str = parameter("", "", "Likewise a mask, whose occupied cells are keep-out zones.")
    stamp_lag: float = parameter(
        0.0, "s", "How long after the picture a detection is truly stamped.", 0.0, 5.0
    )
    waypoints: Waypoints = Waypoints()
    bystanders: Bystanders = Bystanders()
    laser: Laser = Laser()
