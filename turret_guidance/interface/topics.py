"""Every topic's name and type."""

from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.inputs import INPUT_TOPICS

ODOMETRY = "nav_msgs/msg/Odometry"
POSE = "geometry_msgs/msg/PoseStamped"
POINT = "geometry_msgs/msg/PointStamped"
JOINT_STATE = "sensor_msgs/msg/JointState"
ACTUATOR_STATE = "turret_guidance/msg/ActuatorState"
NAV_SAT_FIX = "sensor_msgs/msg/NavSatFix"
GRID = "nav_msgs/msg/OccupancyGrid"
LASER_SCAN = "sensor_msgs/msg/LaserScan"
TRANSFORM = "geometry_msgs/msg/TransformStamped"
TF_MESSAGE = "tf2_msgs/msg/TFMessage"
TARGET_TYPES = {"odometry": ODOMETRY, "pose": POSE, "point": POINT, "navsat": NAV_SAT_FIX}

FIX, MAP, KEEP_OUT, SCAN = "pursuer/fix", "map", "keep_out", "scan"
GRIDS = (MAP, KEEP_OUT)
"""Like the scan's, their topics are named as their roles."""
ROLE_TYPES = {"fix": NAV_SAT_FIX, MAP: GRID, KEEP_OUT: GRID, SCAN: LASER_SCAN}
"""The inputs that a parameter turns on."""
ROLE_TOPICS = {
    **INPUT_TOPICS,
    "tilt": INPUT_TOPICS["turret"],
    "fix": FIX,
    **{role: role for role in (*GRIDS, SCAN)},
}
"""The topic of each role that a sample can have. The two joints share one."""

COMMAND = "guidance/command"
DRIVE = "guidance/drive"
STATUS = "guidance/status"
VIEW = "guidance/view"
PLAN = "guidance/plan"
PARAMETERS = "guidance/parameters"
GOAL = "guidance/goal"
INPUTS = "guidance/inputs"
MARKERS = "guidance/markers"
CMD_VEL = "cmd_vel"
EFFORT = "turret/effort"
RATE = "turret/rate"
TILT_RATE = "turret/tilt_rate"
STEP = "plant/step"
RECORDED = "plant/recorded"
SUMMARY = "plant/summary"
CLOCK = "/clock"
DIAGNOSTICS = "/diagnostics"
OBSERVE, FOLLOW = "guidance/observe", "guidance/follow"
"""The actions."""

FAREWELL = "the node has shut down"
"""The reason in the status that goes with the final zero."""

LATCHED = (PARAMETERS, GOAL, SUMMARY, *GRIDS)
"""Topics whose last message waits for a late subscriber."""
MOUNT = (EFFORT, RATE, TILT_RATE)
HARDWARE = (CMD_VEL, *MOUNT)
"""The topics that move a robot."""
UNRECORDED = (STEP, RECORDED, MARKERS)


def absolute(topic: str) -> str:
    """The name with one leading slash, however it was written."""
    return "/" + topic.lstrip("/")


def input_topics(scenario: Scenario) -> dict[str, str]:
    """The topic of each role that is in use, in the order in which a tick takes them."""
    fix = ["fix"] if scenario.target.message == "navsat" else []
    surroundings = [role for role in (*GRIDS, SCAN) if getattr(scenario.obstacles, role)]
    roles = ["pursuer", *fix, "target", "turret", "actuators", *surroundings]
    return {role: ROLE_TOPICS[role] for role in roles}


def joint_names(scenario: Scenario) -> dict[str, str]:
    """The joints that are read from `turret/state`, by role."""
    tilt = {"tilt": scenario.tilt.joint} if scenario.tilt.joint else {}
    return {"turret": scenario.turret.joint, **tilt}


def twist_type(stamped: bool) -> str:
    """One of the two types that `cmd_vel` can have."""
    return "geometry_msgs/msg/Twist" + "Stamped" * stamped


def topic_types(scenario: Scenario) -> dict[str, str]:
    """The type of each topic that is in use. Two are parameters."""
    inputs = input_topics(scenario)
    return {
        CLOCK: "rosgraph_msgs/msg/Clock",
        INPUT_TOPICS["pursuer"]: ODOMETRY,
        INPUT_TOPICS["target"]: TARGET_TYPES[scenario.target.message],
        INPUT_TOPICS["turret"]: JOINT_STATE,
        INPUT_TOPICS["actuators"]: ACTUATOR_STATE,
        **{inputs[role]: kind for role, kind in ROLE_TYPES.items() if role in inputs},
        COMMAND: "turret_guidance/msg/GuidanceCommand",
        STATUS: "turret_guidance/msg/GuidanceStatus",
        DRIVE: "turret_guidance/msg/GuidanceDrive",
        VIEW: "turret_guidance/msg/GuidanceView",
        PLAN: "nav_msgs/msg/Path",
        PARAMETERS: "turret_guidance/msg/GuidanceParameters",
        GOAL: "turret_guidance/msg/GuidanceGoal",
        INPUTS: "turret_guidance/msg/GuidanceInputs",
        MARKERS: "visualization_msgs/msg/MarkerArray",
        CMD_VEL: twist_type(scenario.cmd_vel.stamped),
        EFFORT: "std_msgs/msg/Float64MultiArray",
        RATE: "std_msgs/msg/Float64MultiArray",
        TILT_RATE: "std_msgs/msg/Float64MultiArray",
        STEP: "turret_guidance/msg/PlantStep",
        RECORDED: "builtin_interfaces/msg/Time",
        SUMMARY: "std_msgs/msg/String",
        DIAGNOSTICS: "diagnostic_msgs/msg/DiagnosticArray",
    }
