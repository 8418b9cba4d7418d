"""Maps, scans, places and targets in frames of their own. tf is replay's tree."""

from math import cos, pi, sin

import numpy as np
import pytest
from transforms3d.euler import euler2mat, euler2quat
from transforms3d.quaternions import quat2mat

from test.support import SECOND, odometry
from turret_guidance import Body, BodySample, Guidance, JointSample, Phase, load_scenario
from turret_guidance.bags.message_types import blank, typestore
from turret_guidance.bags.transforms import TransformTree
from turret_guidance.interface import decode, topics
from turret_guidance.interface.encode import Encoder, set_transform
from turret_guidance.interface.goals import Goal
from turret_guidance.interface.navsat import FixSample
from turret_guidance.interface.placing import Placer
from turret_guidance.interface.pose import Pose
from turret_guidance.sensing.samples import GridSample, ScanSample

TICK = SECOND // 10
ROVER = {"pursuer.radius": 0.3, "pursuer.fastest": 1, "pursuer.max_surge": 1, "rate": 10}


def pose(x=0.0, y=0.0, yaw=0.0, roll=0.0, pitch=0.0):
    w, *xyz = euler2quat(roll, pitch, yaw)
    return Pose((x, y, 0.0), (*xyz, w))


class Bench:
    """A vehicle on an arc in `odom`. `given` holds what reached guidance."""

    def __init__(self, places=(), **values):
        points = tuple(place.position for place in places)
        scenario = Goal("observe", points=points).over(load_scenario("rover", ROVER | values))
        self.guidance, self.tree, self.given = Guidance(scenario), TransformTree(), []
        self.placer, self.now = Placer(self.guidance, self.tree), 100 * SECOND
        self.placer.places = places
        self.start, receive = Body(3, 4, 0.5, 1, 0.8), self.guidance.receive
        self.guidance.receive = lambda *all: (self.given.append(all[:2]), receive(*all))

    def body(self, stamp):
        return self.start.after(stamp / SECOND - 100)

    def link(self, outer, inner, link, static=False):
        message = blank("geometry_msgs/msg/TransformStamped")
        set_transform(message, outer, inner, link, self.now)
        self.tree.add(message, static)

    def tick(self, links=None, **samples):
        self.now = now = self.now + TICK
        own = odometry(now, self.body(now), "odom")._replace(child_frame="base")
        target = odometry(now, Body(30, 0, 0, 0), "odom")
        usual = {"pursuer": own, "target": target, "turret": JointSample(now, 0.0, 0.0)}
        for role, sample in (usual | samples).items():
            self.placer.receive(role, sample, now)
        self.placer.update(now, links)
        return self.guidance.step(now)

    def of(self, role):
        return [sample for name, sample in self.given if name == role]


def scan(stamp, frame):
    return ScanSample(stamp, frame, (0.0, 0.0, 0.0), -1.0, 0.25, 0.125, 9.0, np.full(9, 5.0))


def is_safe(output, reason):
    assert reason in output.reason
    return (output.phase, output.speed, output.yaw_rate) == (Phase.WAITING, 0, 0)


@pytest.mark.parametrize("seed", range(5))
def test_poses_compose_as_their_matrices_do(seed):
    first, second = np.random.default_rng(seed).uniform(-3, 3, (2, 5))
    outer, inner = pose(*first), pose(*second)
    sample = BodySample(1, "inner", inner.shift, inner.turn, (2.0, 0.0, 0.0), (0.0, 0.0, 0.1))
    moved, turn = outer.carry(sample, "outer"), euler2mat(first[3], first[4], first[2])
    assert moved.position == pytest.approx(turn @ inner.shift + outer.shift)
    expected = turn @ euler2mat(second[3], second[4], second[2])
    assert quat2mat(np.roll(moved.orientation, 1)) == pytest.approx(expected)
    assert (moved.frame, moved.linear) == ("outer", sample.linear)
    assert outer.inverse().apply(moved.position) == pytest.approx(inner.shift)


@pytest.mark.parametrize("mount", [(0.0, 0.0, 0.0), (pi, 0.0, 2.0), (0.0, pi, -1.0)])
def test_a_scan_is_placed_at_its_stamp_whichever_way_up_the_laser_is(mount):
    bench, (roll, pitch, yaw) = Bench(**{"obstacles.scan": True}), mount
    bench.link("base", "laser", pose(0.2, -0.1, yaw, roll, pitch), static=True)
    bench.tick()
    stamp = bench.now + 3 * TICK // 2
    bench.tick(scan=scan(stamp, "/laser"))
    assert not bench.of("scan")  # It is ahead of the odometry.
    bench.tick()
    (placed,), body = bench.of("scan"), bench.body(stamp)
    in_laser = 5.0 * np.array([cos(-0.5), sin(-0.5), 0.0])
    expected = euler2mat(0, 0, body.heading) @ (euler2mat(*mount) @ in_laser + (0.2, -0.1, 0))
    angle = placed.pose[2] + placed.angle_min + 2 * placed.angle_increment
    end = placed.pose[0] + 5 * cos(angle), placed.pose[1] + 5 * sin(angle)
    assert end == pytest.approx(expected[:2] + body[:2], abs=0.002)


def test_a_scan_in_the_child_frame_needs_no_tf_and_any_other_names_what_is_missing():
    bench = Bench(**{"obstacles.scan": True})
    bench.tick(scan=scan(bench.now + TICK, "base"))
    assert bench.of("scan")[0].pose == pytest.approx(bench.body(bench.now)[:3])
    assert bench.tick(scan=scan(0, "base")).phase is Phase.APPROACHING
    assert is_safe(bench.tick(scan=scan(0, "laser")), "scan: no transform from frame 'laser' to")
    bench.link("base", "laser", pose(pitch=1.5), static=True)
    assert is_safe(bench.tick(scan=scan(0, "laser")), "scan: frame 'laser' is not level")
    bench.link("base", "laser", pose(), static=True)
    assert bench.tick(scan=scan(0, "laser")).phase is Phase.APPROACHING


def test_a_scan_in_the_pursuers_frame_is_already_placed():
    bench = Bench(**{"obstacles.scan": True})
    placed = scan(bench.now + TICK, "odom")._replace(pose=(3.1, 4.0, 0.6))
    assert bench.tick(scan=placed).phase is Phase.APPROACHING
    assert bench.of("scan")[0].pose == placed.pose


@pytest.mark.parametrize("offset", [-90, 90])
def test_a_scan_on_another_clock_is_reported_and_holds_up_no_other(offset):
    bench = Bench(**{"obstacles.scan": True})
    bench.tick()
    assert is_safe(bench.tick(scan=scan(bench.now + offset * SECOND, "base")), "scan ")
    assert bench.tick(scan=scan(bench.now + TICK, "base")).phase is Phase.APPROACHING


def test_a_map_drifts_with_its_frame_is_replaced_and_is_never_copied():
    bench, cells = Bench(**{"obstacles.map": True}), np.zeros((400, 400), np.int8)
    grid = GridSample(0, "map", (-20.0, -20.0, 0.1), 0.25, cells)
    assert is_safe(bench.tick(map=grid), "map: no transform from frame 'map' to 'odom'")
    bench.link("map", "odom", pose(1.0, 2.0, 0.0))
    assert bench.tick().phase is Phase.APPROACHING
    bench.tick()
    bench.tick(map=grid._replace(cells=cells.ravel()))
    bench.link("map", "odom", pose(1.0, 2.0, -pi / 2))
    bench.tick()
    first, _, turned = bench.of("map")
    assert (*first.origin, *turned.origin) == pytest.approx((-21, -22, 0.1, 22, -21, 0.1 + pi / 2))
    assert first.cells is turned.cells is cells
    bench.tick(map=grid._replace(cells=cells[:300]))
    assert bench.of("map")[-1].cells.shape == (300, 400)
    outputs = [bench.tick() for _ in range(30)]
    assert is_safe(outputs[-1], "map: the transform from frame 'map' to 'odom' is stale")


def test_places_stay_in_their_frames_but_for_those_given_from_the_vehicle():
    stamp = 100 * SECOND
    frames = ("map", "", "camera")
    bench = Bench([BodySample(stamp, frame, (20.0, 0.0, 0.0)) for frame in frames])
    assert is_safe(bench.tick(), "they are in frame 'map', and the pursuer is in 'odom'")
    for bench.now, drift in ((stamp, 0.0), (stamp + 2 * TICK, 5.0)):
        bench.link("map", "odom", pose(y=drift))
        bench.link("odom", "base", pose(1.0 + drift))
        bench.link("base", "camera", pose(yaw=pi / 2 + drift))
        bench.now += TICK
        assert bench.tick().state.target[:2] == pytest.approx((20, -drift))
        expected = [(20, -drift, 0), (20, 0, 0), (1, 20, 0)]
        assert np.array(bench.guidance.inputs.places) == pytest.approx(np.array(expected))
    assert [place.frame for place in bench.placer.places] == ["map", "odom", "odom"]
    assert bench.guidance.engagements == 0


def test_a_recordings_transforms_stand_in_for_tf():
    places = [BodySample(0, "map", (20.0, 0.0, 0.0))]
    live, replayed = Bench(places), Bench(places)
    live.link("map", "odom", pose(1.0, 2.0, 0.3))
    output = live.tick()
    message = Encoder(live.guidance.scenario, blank).inputs(output, live.placer)
    assert replayed.tick(decode.links_of(message)) == output


def test_a_target_waits_for_tf_to_reach_its_stamp():
    bench = Bench()
    bench.link("odom", "camera", pose(0.0))
    bench.tick(target=BodySample(bench.now + TICK // 2, "camera", (1.0, 0.0, 0.0)))
    assert not bench.of("target")
    bench.link("odom", "camera", pose(4.0))
    bench.tick()
    assert (bench.of("target")[0].frame, bench.of("target")[0].position) == ("odom", (3, 0, 0))


def test_the_new_inputs_come_through_their_messages_unchanged():
    values = {"target.message": "navsat", "obstacles": {"map": True, "scan": True}}
    scenario = load_scenario("rover", ROVER | values)
    encoder, types = Encoder(scenario, blank), topics.topic_types(scenario)
    cells = np.arange(-1, 5, dtype=np.int8).reshape(2, 3)
    for role, sample in {
        "fix": FixSample(7, "gps", 2, 52.1, -1.2, 30.0, (0.25, 1.0)),
        "map": GridSample(7, "map", (1.0, 2.0, -2.7), 0.25, cells),
        "scan": scan(7, "laser"),
    }.items():
        kind = types[topics.ROLE_TOPICS[role]]
        data = typestore().serialize_cdr(encoder.sample(role, sample), kind)
        np.testing.assert_equal(
            decode.READERS[kind](typestore().deserialize_cdr(data, kind)), sample
        )
        assert decode.serialised_stamp(bytes(data)) == 7
