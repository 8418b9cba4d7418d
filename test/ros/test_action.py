"""Observe, through a real action client, on a rover that obeys `cmd_vel`."""

from importlib.util import find_spec
from math import hypot, nan, pi

import pytest
from action_msgs.msg import GoalStatus
from geometry_msgs.msg import Point, PointStamped, TransformStamped
from rclpy.action import ActionClient
from std_msgs.msg import Header
from std_srvs.srv import SetBool, Trigger

from test.ros.robot import Rover, facing, odometry
from test.ros.test_outputs import set_parameters
from turret_guidance import Body
from turret_guidance.action import Observe
from turret_guidance.msg import GuidanceParameters, GuidanceStatus
from turret_guidance.ros.wiring import reliable
from turret_guidance.scenario.files import scenario_file_values

APPROACHING = GuidanceStatus.APPROACHING
SUCCEEDED, ABORTED = GoalStatus.STATUS_SUCCEEDED, GoalStatus.STATUS_ABORTED


def place(x, y, frame="map"):
    return PointStamped(header=Header(frame_id=frame), point=Point(x=float(x), y=float(y)))


class Mission(Rover):
    """A rover, its node, and the client."""

    def __init__(self, robot):
        super().__init__(robot)
        robot.listen("guidance/parameters", GuidanceParameters, reliable("guidance/parameters"))
        self.process, self.feedback = self.start({"autostart": False}), []
        self._client = ActionClient(robot.node, Observe, "guidance/observe")
        robot.until(self._client.server_is_ready)
        robot.next("guidance/status", lambda status: status.input_stamps[0])

    def answer(self, future):
        self.robot.until(future.done)
        return future.result()

    def ask(self, *places, **limits):
        goal = Observe.Goal(places=list(places), **{k: float(v) for k, v in limits.items()})
        sent = self._client.send_goal_async(goal, lambda each: self.feedback.append(each.feedback))
        return self.answer(sent)

    def outcome(self, goal):
        answer = self.answer(goal.get_result_async())
        return answer.status, list(answer.result.captured), answer.result.reason

    def parameters(self, **expected):
        def values():
            return scenario_file_values(self.robot.heard["guidance/parameters"][-1].scenario, "")

        self.robot.until(lambda: expected.items() <= values().items())
        return values()


def test_nothing_moves_before_a_goal_and_the_subject_is_then_captured(robot):
    mission = Mission(robot)
    robot.sources["target/state"] = lambda _: odometry(Body(11, 2, 0, 0))
    robot.wait(0.5)
    assert (mission.body, robot.mount.position) == ((0, 0, 0, 0, 0), 0)
    assert mission.outcome(mission.ask(deadline=5, dwell=0.3)) == (SUCCEEDED, [True], "")
    assert hypot(11 - mission.body.x, 2 - mission.body.y) < 8
    ranges = [each.range for each in mission.feedback if each.phase == APPROACHING]
    assert len(ranges) >= 3
    assert ranges[0] > ranges[-1] > 0
    assert any(each.time_to_go for each in mission.feedback)


def test_a_round_needs_no_tracker_and_moves_on_after_a_miss(robot):
    mission = Mission(robot)
    goal = mission.ask(place(9, 0), place(200, 0, "/map"), place(19, 1, ""), deadline=3)
    assert mission.outcome(goal) == (ABORTED, [True, False, True], "missed places[1]")
    assert [each.place for each in mission.feedback] == sorted(e.place for e in mission.feedback)
    assert 1 in {each.place for each in mission.feedback}
    assert mission.parameters(deadline=3)["places.x"] == (9, 200, 19)
    robot.call("guidance/restart", Trigger)
    assert "places.x" not in mission.parameters(deadline=60)


def test_replacing_cancelling_disabling_and_ending(robot):
    mission = Mission(robot)
    first = mission.ask(place(90, 0), deadline=50, dwell=2)
    robot.status()
    assert set_parameters(robot, deadline=70.0).successful
    assert set_parameters(robot, alpha=0.4).successful
    assert mission.parameters(alpha=0.4, deadline=50)["places.x"] == (90,)

    second = mission.ask(place(80, 9), place(90, 0))
    assert mission.outcome(first) == (ABORTED, [False], "replaced by a new goal")
    mission.parameters(deadline=70, dwell=0)
    assert not mission.answer(first.cancel_goal_async()).goals_canceling
    assert robot.status().enabled
    assert mission.answer(second.cancel_goal_async()).goals_canceling
    assert mission.outcome(second) == (GoalStatus.STATUS_CANCELED, [False, False], "cancelled")
    assert mission.comes_to_rest("disabled")

    third = mission.ask(place(90, 0))
    engagement = robot.status().engagement
    robot.call("guidance/restart", Trigger)
    robot.next("guidance/status", lambda s: (s.engagement, s.phase) == (engagement + 1, 1))
    robot.call("guidance/enable", SetBool, data=False)
    assert mission.outcome(third) == (ABORTED, [False], "disabled")
    assert mission.comes_to_rest("disabled")

    result = mission.ask(place(90, 0)).get_result_async()
    robot.status()
    mission.process.terminate()
    assert mission.answer(result).result.reason == "the node has shut down"
    robot.until(lambda: mission.process.poll() is not None)
    assert (mission.process.returncode, "Traceback" in robot.log) == (0, False)


def test_a_bad_goal_is_rejected_with_its_reason_and_the_old_one_goes_on(robot):
    mission = Mission(robot)
    mission.ask(place(90, 0))
    engagement = robot.status().engagement
    for places, limits, reason in [
        ([], {"deadline": -1}, "deadline = -1.0: must be"),
        ([], {"dwell": nan}, "dwell = nan: must be"),
        ([place(1, 1), place(nan, 0)], {}, "places[1] = (nan, 0.0, 0.0): must be finite"),
        ([place(1e9, 0)], {}, "places.x = [1000000000.0]"),
        ([place(1, 1)] * 257, {}, "up to 256"),
        ([place(1, 1, "moon")], {}, "no transform from frame 'moon' to 'map'"),
    ]:
        assert not mission.ask(*places, **limits).accepted
        assert reason in robot.log.rpartition("rejected a goal: ")[2]
    assert robot.status().engagement == engagement


def test_a_goal_that_cannot_be_flown_ends_in_the_safe_state(robot):
    mission = Mission(robot)
    reason = "the deadline passed while waiting: target/state is silent"
    assert mission.outcome(mission.ask(deadline=0.5)) == (ABORTED, [False], reason)
    assert mission.comes_to_rest("disabled")

    goal = mission.ask(place(90, 0))
    robot.status()
    robot.sources["pursuer/state"] = lambda now: mission.odometry(now, "odom")
    assert "the pursuer is in 'odom'" in mission.outcome(goal)[2]
    assert mission.comes_to_rest("disabled")


@pytest.mark.skipif(find_spec("tf2_ros") is None, reason="tf2_ros is not installed")
def test_tf2_brings_places_into_the_pursuers_frame(robot):
    from tf2_msgs.msg import TFMessage

    link = TransformStamped(header=Header(frame_id="map"), child_frame_id="site")
    link.transform.translation.x, link.transform.rotation = 40.0, facing(pi / 2)
    mission = Mission(robot)
    robot.sources["/tf"] = lambda _: TFMessage(transforms=[link])
    assert mission.ask(place(3, 10, "site")).accepted
    robot.status()
    values = mission.parameters()
    assert (*values["places.x"], *values["places.y"]) == pytest.approx((30, 3))
