"""Every topic's name and type."""

from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.inputs import INPUT_TOPICS

ODOMETRY = "nav_msgs/msg/Odometry"
POSE = "geometry_msgs/msg/PoseStamped"
POINT = "geometry_msgs/msg/PointStamped"
JOINT_STATE = "sensor_msgs/msg/JointState"
ACTUATOR_STATE = "turret_guidance/msg/ActuatorState"
TARGET_TYPES = {"odometry": ODOMETRY, "pose": POSE, "point": POINT}

COMMAND = "guidance/command"
STATUS = "guidance/status"
PLAN = "guidance/plan"
PARAMETERS = "guidance/parameters"
MARKERS = "guidance/markers"
CMD_VEL = "cmd_vel"
EFFORT = "turret/effort"
RATE = "turret/rate"
STEP = "plant/step"
SUMMARY = "plant/summary"
CLOCK = "/clock"
DIAGNOSTICS = "/diagnostics"

FAREWELL = "the node has shut down"
"""The reason in the status that goes with the final zero."""

LATCHED = (PARAMETERS, SUMMARY)
"""Topics whose last message waits for a late subscriber."""


def absolute(topic: str) -> str:
    """The name with one leading slash, however it was written."""
    return "/" + topic.lstrip("/")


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
        PLAN: "nav_msgs/msg/Path",
        PARAMETERS: "turret_guidance/msg/GuidanceParameters",
        MARKERS: "visualization_msgs/msg/MarkerArray",
        CMD_VEL: "geometry_msgs/msg/Twist" + "Stamped" * scenario.cmd_vel.stamped,
        EFFORT: "std_msgs/msg/Float64MultiArray",
        RATE: "std_msgs/msg/Float64MultiArray",
        STEP: "turret_guidance/msg/PlantStep",
        SUMMARY: "std_msgs/msg/String",
        DIAGNOSTICS: "diagnostic_msgs/msg/DiagnosticArray",
    }
