"""Every topic's name and type."""

from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.inputs import INPUT_TOPICS

ODOMETRY = "nav_msgs/msg/Odometry"
POSE = "geometry_msgs/msg/PoseStamped"
POINT = "geometry_msgs/msg/PointStamped"
JOINT_STATE = "sensor_msgs/msg/JointState"
ACTUATOR_STATE = "turret_guidance/msg/ActuatorState"
TARGET_TYPES = {"odometry": ODOMETRY, "pose": POSE, "point": POINT}

ROLE_TOPICS = INPUT_TOPICS | {"tilt": INPUT_TOPICS["turret"]}
"""The topic of each role that a sample can have. The two joints share one."""

COMMAND = "guidance/command"
DRIVE = "guidance/drive"
STATUS = "guidance/status"
VIEW = "guidance/view"
PLAN = "guidance/plan"
PARAMETERS = "guidance/parameters"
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
OBSERVE = "guidance/observe"
"""The action."""

FAREWELL = "the node has shut down"
"""The reason in the status that goes with the final zero."""

LATCHED = (PARAMETERS, SUMMARY)
"""Topics whose last message waits for a late subscriber."""
HARDWARE = (CMD_VEL, EFFORT, RATE, TILT_RATE)
"""The topics that move a robot."""
UNRECORDED = (STEP, RECORDED, MARKERS)


def absolute(topic: str) -> str:
    """The name with one leading slash, however it was written."""
    return "/" + topic.lstrip("/")


def joint_names(scenario: Scenario) -> dict[str, str]:
    """The joints that are read from `turret/state`, by role."""
    tilt = {"tilt": scenario.tilt.joint} if scenario.tilt.joint else {}
    return {"turret": scenario.turret.joint, **tilt}


def twist_type(stamped: bool) -> str:
    """One of the two types that `cmd_vel` can have."""
    return "geometry_msgs/msg/Twist" + "Stamped" * stamped


def topic_types(scenario: Scenario) -> dict[str, str]:
    """Each topic's type, two of which are parameters."""
    return {
        CLOCK: "rosgraph_msgs/msg/Clock",
        INPUT_TOPICS["pursuer"]: ODOMETRY,
        INPUT_TOPICS["target"]: TARGET_TYPES[scenario.target.message],
        INPUT_TOPICS["turret"]: JOINT_STATE,
        INPUT_TOPICS["actuators"]: ACTUATOR_STATE,
        COMMAND: "turret_guidance/msg/GuidanceCommand",
        STATUS: "turret_guidance/msg/GuidanceStatus",
        DRIVE: "turret_guidance/msg/GuidanceDrive",
        VIEW: "turret_guidance/msg/GuidanceView",
        PLAN: "nav_msgs/msg/Path",
        PARAMETERS: "turret_guidance/msg/GuidanceParameters",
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
