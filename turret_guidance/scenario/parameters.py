"""Every parameter, once: validation, the ROS descriptors and the docs all come from here.

The defaults are the paper's table, flown with the predictive law.
"""

from dataclasses import dataclass
from math import inf, pi

from turret_guidance.scenario.actuator import Actuator
from turret_guidance.scenario.plant_parameters import Plant
from turret_guidance.scenario.schema import FAR, TURN, parameter


@dataclass(frozen=True)
class Sensor:
    """The sector in which the target counts as captured."""

    range: float = parameter(500.0, "m", "R: the farthest useful range.", 1e-3, 1e7, live=True)
    min_range: float = parameter(
        0.0, "m", "The nearest that the vehicle may come.", 0.0, 1e7, live=True
    )
    half_angle: float = parameter(
        pi / 4, "rad", "δ: half the field of view.", 1e-4, TURN / 2, live=True
    )
    half_height: float = parameter(
        inf, "rad", "Half the vertical field of view, with tilt; `half_angle` unless set.", 1e-4,
        TURN / 4, live=True,
    )  # fmt: skip

    @property
    def half_vertical(self) -> float:
        """`half_height`, or what stands for it."""
        return self.half_angle if self.half_height == inf else self.half_height


@dataclass(frozen=True)
class Pursuer:
    """The vehicle. Only the plant reads the initial state."""

    x: float = parameter(0.0, "m", "Initial position.", -FAR, FAR)
    y: float = parameter(0.0, "m", "Initial position.", -FAR, FAR)
    heading: float = parameter(pi / 4, "rad", "Initial heading.", -TURN, TURN)
    speed: float = parameter(400.0, "m/s", "Initial speed in the plant.", 0.0, 1e5)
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
    z: float = parameter(0.0, "m", "Height in the plant. It counts only with tilt.", -FAR, FAR)
    max_yaw_rate: float = parameter(inf, "rad/s", "Limit on the yaw rate.", 1e-6, 1e6, live=True)
    min_turn_radius: float = parameter(
        0.0, "m", "Of a vehicle that cannot turn on the spot, such as a car.", 0.0, 1e7, live=True
    )
    slowest: float = parameter(
        -inf, "m/s", "The least speed that guidance may choose, below 0 to let it reverse; "
        "`cmd_vel.idle_speed` unless set.", -1e5, 1e5, live=True,
    )  # fmt: skip
    fastest: float = parameter(
        inf, "m/s", "The greatest. Once set, speed is guidance's to choose, through the air or "
        "water if the vehicle drifts.", 1e-3, 1e5, live=True,
    )  # fmt: skip
    max_surge: float = parameter(
        inf, "m/s²", "Limit on the forward acceleration.", 1e-6, 1e9, live=True
    )
    drifts: bool = parameter(
        False, "", "It moves through air or water, so estimate the wind or current."
    )
    radius: float = parameter(
        0.0,
        "m",
        "Of the circle round the odometry's origin that holds the whole vehicle.",
        0.0,
        1e4,
    )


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
    x: float = parameter(0.0, "m", "The mount's pivot, ahead of the odometry's origin.", -1e3, 1e3)
    y: float = parameter(0.0, "m", "The same, to the left.", -1e3, 1e3)
    z: float = parameter(0.0, "m", "The same, above. It counts only with tilt.", -1e3, 1e3)
    stabilised: bool = parameter(
        False, "", "The gimbal holds its own heading, so `turret/rate` is a rate in the world."
    )


@dataclass(frozen=True)
class Tilt:
    """The axis after pan; positive looks down. With it, heights, roll and pitch count."""

    joint: str = parameter("", "", "The tilt joint's name in `turret/state`.")
    angle: float = parameter(0.0, "rad", "Initial tilt in the plant.", -TURN, TURN)
    min: float = parameter(-inf, "rad", "Upper end of travel.", -TURN / 2, TURN / 2)
    max: float = parameter(
        inf, "rad", "Lower end; `min` for a fixed tilt, which needs no joint.", -TURN / 2, TURN / 2
    )
    max_rate: float = parameter(inf, "rad/s", "Limit on the tilt rate.", 1e-9, 1e6, live=True)
    offset: float = parameter(0.0, "rad", "The tilt at which the joint reads zero.", -TURN, TURN)
    direction: int = parameter(1, "", "1 if the joint counts downwards, else -1.", -1, 1)

    @property
    def driven(self) -> bool:
        """Whether there is a joint to read and to command."""
        return bool(self.joint) and self.min != self.max


@dataclass(frozen=True)
class Places:
    """Fixed places to look at in order, instead of a subject, in the pursuer's frame."""

    x: tuple[float, ...] = parameter((), "m", "Of each place.", -FAR, FAR)
    y: tuple[float, ...] = parameter((), "m", "Of each place.", -FAR, FAR)
    z: tuple[float, ...] = parameter((), "m", "Of each place; all 0 unless set.", -FAR, FAR)

    @property
    def points(self) -> list[tuple[float, float, float]]:
        """The places, in order."""
        return list(zip(self.x, self.y, self.z or (0.0,) * len(self.x), strict=True))


@dataclass(frozen=True)
class Target:
    """The subject. Only the plant reads its state and manoeuvres."""

    message: str = parameter(
        "odometry",
        "",
        "Type of `target/state`: Odometry, PoseStamped, PointStamped or NavSatFix.",
        choices=("odometry", "pose", "point", "navsat"),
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
    z: float = parameter(0.0, "m", "Height. It counts only with tilt.", -FAR, FAR)
    timeout: float = parameter(
        0.0, "s", "The age at which the target is stale; `timeout` if 0.", 0.0, 1e4, live=True
    )
    radius: float = parameter(
        0.3, "m", "Of the circle that holds the subject. Nothing within it hides them.", 0.0, 1e4
    )


@dataclass(frozen=True)
class Tracker:
    """The target's filter, which always runs for a target without velocity."""

    smooth_odometry: bool = parameter(False, "", "Filter an Odometry target too.")
    position_noise: float = parameter(
        0.0, "m", "σ of a position with no covariance; 0 learns it from the data.", 0.0, 1e6
    )
    agility: float = parameter(
        1.0, "", "Scales how fast the target is expected to change speed and turn.", 1e-3, 1e3
    )
    uses_sensor: bool = parameter(
        False, "", "The target is detected by this sensor, so only while it is in the picture."
    )
    stamp_lag: float = parameter(
        0.0, "s", "How long after the picture a detection is stamped.", 0.0, 5.0, live=True
    )


@dataclass(frozen=True)
class Obstacles:
    """Which inputs show the surroundings. Guidance waits for each one that is set."""

    map: bool = parameter(False, "", "Use the OccupancyGrid on `map`.")
    scan: bool = parameter(False, "", "Use the LaserScan on `scan`.")
    keep_out: bool = parameter(
        False, "", "Use the Nav2 mask on `keep_out`, which bars the way but not the view."
    )


@dataclass(frozen=True)
class Fence:
    """A polygon to stay inside, in the pursuer's frame."""

    x: tuple[float, ...] = parameter((), "m", "Of each corner, in order.", -FAR, FAR)
    y: tuple[float, ...] = parameter((), "m", "Of each corner, in order.", -FAR, FAR)

    @property
    def corners(self) -> list[complex]:
        """As x + iy."""
        return [complex(x, y) for x, y in zip(self.x, self.y, strict=True)]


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
    release: float = parameter(
        inf, "s", "With no goal, or disabled, `cmd_vel` falls silent after this long at zero, and "
        "the mount's topics once it is at rest. Unset, they never do.", 0.0, 1e4, live=True,
    )  # fmt: skip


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
    tilt: Tilt = Tilt()
    places: Places = Places()
    after_capture: str = parameter(
        "pass", "", "Go straight on, come to rest by the subject, or keep it in view.",
        choices=("pass", "stop", "follow"), live=True,
    )  # fmt: skip
    autostart: bool = parameter(
        True, "", "Start once the inputs are fresh; if false, await a goal."
    )
    obstacles: Obstacles = Obstacles()
    fence: Fence = Fence()
    steadiness: float = parameter(
        0.5, "", "From 0, which keeps the subject centred, to 1, for the calmest picture.", 0.0,
        1.0, live=True,
    )  # fmt: skip

    @property
    def target_timeout(self) -> float:
        """The age at which the target is stale, s."""
        return self.target.timeout or self.timeout

    @property
    def band(self) -> tuple[float, float] | None:
        """The least and the greatest speed, if speed is guidance's to choose."""
        slowest, fastest = self.pursuer.slowest, self.pursuer.fastest
        if fastest == inf:
            return None
        return min(self.cmd_vel.idle_speed, fastest) if slowest == -inf else slowest, fastest

    @property
    def can_stop(self) -> bool:
        """Whether a speed of zero is safe to command."""
        return self.pursuer.slowest <= 0.0 and not self.cmd_vel.idle_speed

    @property
    def spatial(self) -> bool:
        """Whether the geometry is three-dimensional."""
        return bool(self.tilt.joint) or self.tilt.min == self.tilt.max
