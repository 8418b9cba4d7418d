"""Every parameter, once: validation, the ROS descriptors and the docs all come from here.

The defaults are the paper's table, flown with the predictive law.
"""

from dataclasses import dataclass
from math import inf, pi

from turret_guidance.scenario.schema import parameter

FAR = 1e8
"""The largest coordinate, m: room for UTM and Earth-centred frames."""
TURN = 6.2832
"""A full turn, rad, rounded up as people type it."""


@dataclass(frozen=True)
class Actuator:
    """Linear dynamics from a command to its effect, in one of four forms. Ideal if none is set."""

    lag: float = parameter(0.0, "s", "Time constant of a first-order lag.", 0.0, 1e3)
    frequency: float = parameter(0.0, "rad/s", "Natural frequency of a second-order lag.", 0.0, 1e5)
    damping: float = parameter(1.0, "", "Damping ratio of the second-order lag.", 0.02, 100.0)
    numerator: tuple[float, ...] = parameter(
        (), "", "Transfer function's numerator, highest power first.", -1e30, 1e30
    )
    denominator: tuple[float, ...] = parameter(
        (), "", "Transfer function's denominator, highest power first.", -1e30, 1e30
    )
    a: tuple[float, ...] = parameter((), "", "State matrix A, row by row.", -1e30, 1e30)
    b: tuple[float, ...] = parameter((), "", "Input matrix B.", -1e30, 1e30)
    c: tuple[float, ...] = parameter((), "", "Output matrix C.", -1e30, 1e30)
    d: float = parameter(0.0, "", "Feedthrough d.", -1e6, 1e6)


@dataclass(frozen=True)
class Sensor:
    """The sector in which the target counts as captured."""

    range: float = parameter(500.0, "m", "R: the farthest useful range.", 1e-3, 1e7, live=True)
    min_range: float = parameter(
        0.0, "m", "The nearest useful range. `predictive` keeps outside it.", 0.0, 1e7, live=True
    )
    half_angle: float = parameter(
        pi / 4, "rad", "δ: half the field of view.", 1e-4, TURN / 2, live=True
    )


@dataclass(frozen=True)
class Pursuer:
    """The vehicle. Only the plant reads the initial state."""

    x: float = parameter(0.0, "m", "Initial position.", -FAR, FAR)
    y: float = parameter(0.0, "m", "Initial position.", -FAR, FAR)
    heading: float = parameter(pi / 4, "rad", "Initial heading.", -TURN, TURN)
    speed: float = parameter(400.0, "m/s", "Speed in the plant.", 1e-3, 1e5)
    accel_scale: float = parameter(
        1.0, "m/s²", "ū₁: the acceleration that counts as unit effort.", 1e-9, 1e9, live=True
    )
    max_accel: float = parameter(
        inf, "m/s²", "Limit on the lateral acceleration command.", 1e-9, 1e12, live=True
    )
    min_speed: float = parameter(
        0.05, "m/s", "Below this measured speed the vehicle cannot steer.", 1e-4, 1e5, live=True
    )
    actuator: Actuator = Actuator()


@dataclass(frozen=True)
class Turret:
    """The pan mount. Angles are from the nose; only the plant reads the initial state."""

    pan: float = parameter(pi / 4, "rad", "Initial pan.", -TURN, TURN)
    pan_rate: float = parameter(0.0, "rad/s", "Initial pan rate.", -100.0, 100.0)
    torque_scale: float = parameter(
        1e-4, "rad/s²", "ū₂: the torque that counts as unit effort.", 1e-9, 1e9, live=True
    )
    max_torque: float = parameter(
        inf, "rad/s²", "Limit on the torque command, per unit inertia.", 1e-9, 1e12, live=True
    )
    max_rate: float = parameter(inf, "rad/s", "Limit on the pan rate.", 1e-9, 1e6, live=True)
    min_pan: float = parameter(-inf, "rad", "Clockwise end of travel.", -TURN, TURN, live=True)
    max_pan: float = parameter(
        inf, "rad", "Counter-clockwise end; `min_pan` for a fixed camera.", -TURN, TURN, live=True
    )
    joint: str = parameter("turret_pan", "", "The pan joint's name in `turret/state`.")
    offset: float = parameter(0.0, "rad", "The pan at which the joint reads zero.", -TURN, TURN)
    direction: int = parameter(1, "", "1 if the joint counts counter-clockwise, else -1.", -1, 1)
    inertia: float = parameter(1.0, "kg·m²", "Turns torque into `turret/effort`.", 1e-9, 1e9)
    drive: str = parameter(
        "torque",
        "",
        "Which output drives the mount: `turret/effort` or `turret/rate`.",
        choices=("torque", "rate"),
    )
    actuator: Actuator = Actuator()


@dataclass(frozen=True)
class Target:
    """The subject. Only the plant reads its state and manoeuvres."""

    message: str = parameter(
        "odometry",
        "",
        "Type of `target/state`: Odometry, PoseStamped or PointStamped.",
        choices=("odometry", "pose", "point"),
    )
    x: float = parameter(5000.0, "m", "Initial position.", -FAR, FAR)
    y: float = parameter(0.0, "m", "Initial position.", -FAR, FAR)
    heading: float = parameter(3 * pi / 4, "rad", "Initial heading.", -TURN, TURN)
    speed: float = parameter(350.0, "m/s", "Speed.", 0.0, 1e5)
    accel: float = parameter(0.0, "m/s²", "a_T: lateral acceleration.", -1e5, 1e5)
    weave_accel: float = parameter(
        0.0, "m/s²", "Amplitude of a sine added to the acceleration.", -1e5, 1e5
    )
    weave_period: float = parameter(10.0, "s", "Period of that sine.", 0.1, 1e6)
    change_times: tuple[float, ...] = parameter(
        (), "s", "Times at which the target changes its turn, ascending.", 0.0, 1e6
    )
    change_accels: tuple[float, ...] = parameter(
        (), "m/s²", "The acceleration from each of those times on.", -1e5, 1e5
    )


@dataclass(frozen=True)
class Tracker:
    """The constant-turn filter, which always runs for a target without velocity."""

    smooth_odometry: bool = parameter(False, "", "Filter an Odometry target too.")
    position_noise: float = parameter(
        0.0, "m", "σ of a position with no covariance; 0 learns it from the data.", 0.0, 1e6
    )
    agility: float = parameter(
        1.0, "", "Scales how fast the target is expected to change speed and turn.", 1e-3, 1e3
    )


@dataclass(frozen=True)
class CmdVel:
    """The `cmd_vel` output."""

    stamped: bool = parameter(True, "", "Publish TwistStamped; Twist if false.")
    frame: str = parameter("base_link", "", "The frame in its header.")
    cruise_speed: float = parameter(
        0.0, "m/s", "Forward speed while guiding; 0 repeats the measured one.", 0.0, 1e5, live=True
    )
    idle_speed: float = parameter(
        0.0, "m/s", "Forward speed when not guiding. Set it if stopping is unsafe.", 0.0, 1e5,
        live=True,
    )  # fmt: skip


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


@dataclass(frozen=True)
class Scenario:
    """A whole set of parameters. Make one with `load_scenario`, which checks it."""

    law: str = parameter(
        "predictive", "", "The guidance law.", choices=("predictive", "lq"), live=True
    )
    alpha: float = parameter(
        0.5, "", "α: the weight of the vehicle's effort; the turret's is 1 − α.", 0.0, 1.0,
        exclusive=True, live=True,
    )  # fmt: skip
    rate: float = parameter(100.0, "Hz", "Guidance ticks per second.", 0.1, 1e4)
    deadline: float = parameter(
        30.0, "s", "Time allowed for capture, from the engagement's start.", 1e-3, 1e6, live=True
    )
    dwell: float = parameter(
        0.0, "s", "How long the target must stay in view for a capture to count.", 0.0, 1e4,
        live=True,
    )  # fmt: skip
    margin: float = parameter(
        0.01, "", "The fraction of the sector's size by which `predictive` aims inside it.", 1e-3,
        0.4, live=True,
    )  # fmt: skip
    timeout: float = parameter(
        0.5, "s", "The age at which an input is stale.", 1e-3, 1e4, live=True
    )
    sensor: Sensor = Sensor()
    pursuer: Pursuer = Pursuer()
    turret: Turret = Turret()
    target: Target = Target()
    tracker: Tracker = Tracker()
    cmd_vel: CmdVel = CmdVel()
    plant: Plant = Plant()
