"""Observe and Follow, through real action clients, on a rover that obeys `cmd_vel`."""

from importlib.util import find_spec
from itertools import takewhile
from math import hypot, nan, pi

from action_msgs.msg import GoalStatus
from geometry_msgs.msg import Point, PointStamped, Twist
from std_msgs.msg import Header
from std_srvs.srv import SetBool, Trigger

from test.ros.robot import Rover, facing, needs_tf2, stamp_of, tf
from test.ros.test_outputs import set_parameters
from test.support import ROVER, SECOND
from turret_guidance.action import Follow, Observe
from turret_guidance.bags.recording import Recording
from turret_guidance.msg import GuidanceGoal, GuidanceParameters, GuidanceStatus
from turret_guidance.ros.wiring import reliable
from turret_guidance.scenario.files import scenario_file_values

WAITING, APPROACHING = GuidanceStatus.WAITING, GuidanceStatus.APPROACHING
SUCCEEDED, ABORTED = GoalStatus.STATUS_SUCCEEDED, GoalStatus.STATUS_ABORTED
BAND = {"pursuer.fastest": 2, "pursuer.max_surge": 2}


def place(x, y, frame="map"):
    return PointStamped(header=Header(frame_id=frame), point=Point(x=float(x), y=float(y)))


class Mission(Rover):
    """A rover whose node awaits a goal."""

    def __init__(self, robot, values=None):
        super().__init__(robot)
        robot.listen("guidance/parameters", GuidanceParameters, reliable("guidance/parameters"))
        robot.listen("guidance/goal", GuidanceGoal, reliable("guidance/goal"))
        self.process = self.start({"autostart": False} | (values or {}))
        self.feedback = robot.heard["guidance/observe"]
        robot.next("guidance/status", lambda status: status.input_stamps[0])

    def ask(self, *places, **limits):
        limits = {key: float(value) for key, value in limits.items()}
        return self.robot.ask(Observe, places=list(places), **limits)

    def result(self, goal):
        answer = self.robot.answer(goal.get_result_async())
        return answer.status, answer.result

    def outcome(self, goal):
        status, result = self.result(goal)
        return status, list(result.captured), result.reason

    def cancel(self, goal):
        return self.robot.answer(goal.cancel_goal_async()).goals_canceling

    def parameters(self, **expected):
        def values():
            return scenario_file_values(self.robot.heard["guidance/parameters"][-1].scenario, "")

        self.robot.last("guidance/parameters", lambda _: expected.items() <= values().items())
        return values()

    def falls_silent(self, *topics):
        """For a second on end."""

        def is_silent():
            counts = [len(self.robot.heard[topic]) for topic in topics]
            self.robot.wait(1.0)
            return counts == [len(self.robot.heard[topic]) for topic in topics]

        return self.robot.until(is_silent)


def test_nothing_moves_before_a_goal_and_the_subject_is_then_captured(robot):
    mission = Mission(robot)
    mission.subject_at(15, 2)
    robot.wait(0.5)
    assert (mission.body, robot.mount.position) == ((0, 0, 0, 0, 0), 0)
    goal, robot.hurries = mission.ask(deadline=25, dwell=0.3), False
    first = robot.next("guidance/observe", lambda each: each.phase == APPROACHING)
    assert robot.next("guidance/observe", lambda each: each.time_to_go and each.range < first.range)
    robot.hurries = True
    assert mission.outcome(goal) == (SUCCEEDED, [True], "")
    assert 0 < robot.status(GuidanceStatus.HOLDING).range < 8


def test_a_round_needs_no_tracker_and_moves_on_after_a_miss(robot):
    mission = Mission(robot)
    goal = mission.ask(place(9, 0), place(200, 0, "/map"), place(23, 1, ""), deadline=5)
    robot.hurries = False
    assert robot.next("guidance/observe", lambda each: each.place == 1)
    robot.hurries = True
    assert mission.outcome(goal) == (ABORTED, [True, False, True], "missed places[1]")
    assert [each.place for each in mission.feedback] == sorted(e.place for e in mission.feedback)
    assert mission.parameters(deadline=5)["places.x"] == (9, 200, 23)
    robot.call("guidance/restart", Trigger)
    assert "places.x" not in mission.parameters(deadline=60)


def test_replacing_cancelling_disabling_and_ending(robot):
    mission = Mission(robot, {"deadline": 600})
    first = mission.ask(place(9000, 0), deadline=500, dwell=2)
    robot.status()
    assert set_parameters(robot, deadline=700.0).successful
    assert set_parameters(robot, alpha=0.4).successful
    assert mission.parameters(alpha=0.4, deadline=500)["places.x"] == (9000,)

    second = mission.ask(place(8000, 9), place(9000, 0))
    assert mission.outcome(first) == (ABORTED, [False], "replaced by a new goal")
    mission.parameters(deadline=700, dwell=0)
    assert not mission.cancel(first)
    assert robot.status().enabled
    assert mission.cancel(second)
    assert mission.outcome(second) == (GoalStatus.STATUS_CANCELED, [False, False], "cancelled")
    assert mission.comes_to_rest("disabled")

    third = mission.ask(place(9000, 0))
    engagement = robot.status().engagement
    robot.call("guidance/restart", Trigger)
    robot.next("guidance/status", lambda s: (s.engagement, s.phase) == (engagement + 1, 1))
    robot.call("guidance/enable", SetBool, data=False)
    assert mission.outcome(third) == (ABORTED, [False], "disabled")
    assert mission.comes_to_rest("disabled")

    result = mission.ask(place(9000, 0)).get_result_async()
    robot.status()
    mission.process.terminate()
    assert robot.answer(result).result.reason == "the node has shut down"
    robot.until(lambda: mission.process.poll() is not None)
    assert (mission.process.returncode, "Traceback" in robot.log) == (0, False)


def test_a_bad_goal_is_rejected_with_its_reason_and_the_old_one_goes_on(robot):
    mission = Mission(robot, {"deadline": 600})
    mission.ask(place(9000, 0))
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
    for patience in (-1.0, nan):
        assert not robot.ask(Follow, patience=patience).accepted
        assert f"rejected a goal: patience = {patience}: must be" in robot.log
    assert robot.status().engagement == engagement


def test_a_goal_that_cannot_be_flown_ends_in_the_safe_state(robot):
    mission = Mission(robot)
    reason = "the deadline passed while waiting: target/state is silent"
    assert mission.outcome(mission.ask(deadline=0.5)) == (ABORTED, [False], reason)
    assert mission.comes_to_rest("disabled")

    goal = mission.ask(place(900, 0), deadline=10)
    robot.status()
    robot.sources["pursuer/state"] = lambda now: mission.odometry(now, "odom")
    reason = mission.outcome(goal)[2]
    assert "the pursuer is in 'odom'" in reason
    assert ("tf2_ros is not installed" in reason) == (find_spec("tf2_ros") is None)
    assert mission.comes_to_rest("disabled")


def test_following_lasts_until_it_is_replaced_cancelled_or_out_of_patience(robot):
    mission = Mission(robot, BAND | {"deadline": 1})
    mission.subject_at(14, 2)
    follow = robot.ask(Follow)
    seen = robot.next("guidance/follow", lambda each: each.phase == GuidanceStatus.HOLDING)
    assert (1.5 < seen.range < 8, seen.reason) == (True, "")
    assert robot.next("guidance/follow", lambda each: each.in_view)
    mission.parameters(after_capture="follow")

    observe = mission.ask(place(9000, 0), deadline=600)
    status, result = mission.result(follow)
    assert (status, result.reason, 0 < result.in_view < 1) == (ABORTED, "replaced by a new goal", 1)
    mission.parameters(after_capture="pass")
    follow = robot.ask(Follow)
    assert mission.outcome(observe) == (ABORTED, [False], "replaced by a new goal")
    assert "places.x" not in mission.parameters(after_capture="follow")
    del robot.sources["target/state"]
    assert robot.next("guidance/follow", lambda each: "target/state is stale" in each.reason)
    assert mission.cancel(follow)
    assert mission.result(follow)[0] == GoalStatus.STATUS_CANCELED
    assert mission.comes_to_rest("disabled")

    status, result = mission.result(robot.ask(Follow, patience=2.0))
    assert (status, result.in_view) == (ABORTED, 0)
    assert result.reason.startswith("out of view for longer than patience = 2 s: target/state")
    robot.last("guidance/goal", lambda goal: goal.reason == result.reason)
    begun, ended = robot.heard["guidance/goal"][-2:]
    assert (begun.action, begun.patience, begun.ended, ended.ended) == ("follow", 2, False, True)
    assert 2 <= (stamp_of(ended) - stamp_of(begun)) / SECOND < 2.5


def test_the_vehicle_is_released_without_a_goal_but_not_by_a_fault_during_one(robot):
    mission = Mission(robot, BAND | {"after_capture": "stop", "cmd_vel.release": 0.5})
    hardware = "cmd_vel", "turret/effort", "turret/rate"
    assert mission.falls_silent(*hardware)

    goal = robot.ask(Follow)
    robot.status(WAITING, "target/state is silent")
    robot.wait(1.0)
    assert robot.tick("cmd_vel", WAITING, "target/state is silent").twist.linear.x == 0
    assert robot.next("turret/effort")
    mission.subject_at(30, 30)
    robot.until(lambda: mission.body.speed > 1)
    robot.mount.velocity = 0.9
    mission.cancel(goal)
    assert mission.falls_silent(*hardware)
    zeros = [stamp_of(m) for m in takewhile(lambda m: m.twist == Twist(), mission.commands[::-1])]
    assert 0.5 <= (zeros[0] - zeros[-1]) / SECOND < 1
    assert (abs(robot.mount.velocity) < 0.03, robot.heard["turret/effort"][-1].data[0]) == (True, 0)

    counts = [len(robot.heard[topic]) for topic in hardware]
    robot.mount.velocity = 0.5  # Another controller has the mount now.
    robot.wait(1.0)
    robot.mount.velocity = 0.0
    assert counts == [len(robot.heard[topic]) for topic in hardware]

    assert mission.outcome(mission.ask(place(mission.body.x + 9, mission.body.y)))[0] == SUCCEEDED
    assert mission.falls_silent(*hardware)
    counts = [len(robot.heard[topic]) for topic in hardware]
    mission.process.terminate()
    robot.status(WAITING, "shut down")
    robot.until(lambda: mission.process.poll() is not None)
    assert counts == [len(robot.heard[topic]) for topic in hardware]


def test_goals_are_recorded_and_replayed(cli, robot, tmp_path):
    values = BAND | {"autostart": False}
    mission = Mission(robot, values)
    recorder = robot.start(values, "recorder_node", ROVER, arguments=[tmp_path / "bag"])
    robot.until(lambda: robot.node.count_subscribers("plant/summary"))
    mission.subject_at(12, 2)
    robot.wait(1.0)
    robot.ask(Follow, patience=50.0)
    robot.status(GuidanceStatus.HOLDING)
    assert mission.outcome(mission.ask(place(15, 4), place(18, 4, "")))[0] == SUCCEEDED
    robot.wait(0.5)
    recorder.terminate()
    assert recorder.wait(30) == 0
    replayed = cli("replay", tmp_path / "bag", "--json").json
    assert [replayed[f"max_{each}_difference"] for each in ("accel", "speed")] == [0, 0]
    with Recording(tmp_path / "bag", {}) as recording:
        ended = [(goal.action, goal.reason) for _, goal in recording.goals if goal.ended]
    assert ended == [("follow", "replaced by a new goal"), ("observe", "")]


@needs_tf2
def test_a_goal_waits_for_its_inputs_and_its_place_moves_with_localisation(robot):
    rover, drift = Rover(robot), [0.0]
    sources, robot.sources = robot.sources, {}
    rover.start(BAND | {"autostart": False, "after_capture": "stop"})
    goal = robot.ask(Observe, places=[place(0, -40, "site")], deadline=600.0)
    assert robot.next("guidance/observe", lambda each: "pursuer/state is silent" in each.reason)
    robot.sources = sources
    assert robot.next("guidance/observe", lambda each: "no transform from" in each.reason)
    robot.sources["/tf"] = lambda now: tf(now, "site", "map", drift[0], 0, facing(-pi / 2))
    robot.until(lambda: rover.body.x > 3)
    drift[0] = 20.0
    assert robot.answer(goal.get_result_async()).status == SUCCEEDED
    assert hypot(40 - rover.body.x, -20 - rover.body.y) < 8
