"""The guard alone, under a law that takes no notice of obstacles."""

import numpy as np
import pytest

from benchmarks.trials import fence
from test.building import DOORWAY, RADIUS, RATE, SCAN_ONLY, Drive, distance_to, grid_of, walk
from turret_guidance.guidance.behaviour import Behaviour
from turret_guidance.laws.protocol import Decision
from turret_guidance.safety.guard import Setpoint

FAR_AWAY = walk(100 + 4j)
HEAD_ON, OVERTAKING = (13 + 4j, 1 + 4j), (0.3 + 4j, 13 + 4j)
TURNING_IN = 8 + 7j, 7.3 + 4.9j, 6.8 + 4.3j, 6 + 4j, 1 + 4j
REVERSING = {"pursuer.slowest": -1}


@pytest.fixture
def ask(monkeypatch):
    """Replaces every law by a function from the stamp to a speed and a yaw rate."""

    def replace(wanted):
        def decide(self, engagement, state, geometry, now):
            speed, yaw_rate = wanted(now)
            return Decision(Setpoint(speed=speed, yaw_rate=yaw_rate))

        monkeypatch.setattr(Behaviour, "decide", decide)

    return replace


@pytest.mark.parametrize("seed", range(4))
def test_no_command_reaches_a_box(ask, seed):
    random = np.random.default_rng(seed)
    corners = random.uniform((3, 0), (13, 7), (12, 2))
    boxes = np.c_[corners, corners + random.uniform(0.06, 1.2, (12, 2))].tolist()
    commands = np.c_[random.choice([2, 2, 2, -1], 99), random.normal(0, 1, 99)].tolist()
    ask(lambda now: commands[now // 900_000_000])
    drive = Drive(boxes, 1.5 + 4j, 0, FAR_AWAY, REVERSING | (SCAN_ONLY if seed % 2 else {}))
    drive.guidance.receive("map", grid_of(drive.boxes, yaw=seed), drive.now)
    track = drive.run(18).track
    assert distance_to(drive.boxes, track).min() >= RADIUS
    assert abs(np.diff(track)).sum() > 3


@pytest.mark.parametrize("barrier", ["unknown", "keep_out", "fence"])
def test_it_stops_short_of(ask, barrier):
    ask(lambda now: (2, 0))
    values = {
        "unknown": {},
        "keep_out": {"obstacles.keep_out": True},
        "fence": {"obstacles.map": False, "fence.x": [0, 7, 7, 0], "fence.y": [0, 0, 8, 8]},
    }
    drive, beyond = Drive([], 2 + 4j, 0, FAR_AWAY, values[barrier]), grid_of([(7, -9, 20, 20)])
    drive.guidance.receive("keep_out", beyond, drive.now)
    drive.guidance.receive("map", beyond._replace(cells=beyond.cells // -100), drive.now)
    if barrier == "keep_out":
        drive.guidance.receive("map", grid_of([]), drive.now)
    assert 6.5 < max(np.real(drive.run(5).track)) <= 7 - RADIUS
    assert max(drive.speeds) == pytest.approx(2)


@pytest.mark.parametrize("change", ["in place", "as floats", "moved"])
def test_a_map_that_is_sent_again_takes_effect_at_once(ask, change):
    ask(lambda now: (0.5, 0))
    drive, wall = Drive([], 6 + 4j, 0, FAR_AWAY), grid_of([(7, 0, 8, 8)])
    sent = wall._replace(cells=np.zeros_like(wall.cells, float if change == "as floats" else None))
    if change == "moved":
        sent = wall._replace(origin=np.add(wall.origin, (3, 0, 0)))
    drive.guidance.receive("map", sent, drive.now)
    drive.run(0.8)
    sent.cells[:] = wall.cells
    drive.guidance.receive("map", sent._replace(origin=wall.origin), drive.now)
    assert 6.6 < drive.run(2).place.real <= 7 - RADIUS


@pytest.mark.parametrize(("half_view", "moves"), [(np.pi / 2, False), (np.pi * 0.999, True)])
def test_it_reverses_only_into_space_that_the_laser_has_shown(ask, half_view, moves):
    ask(lambda now: (-1, 0))
    drive = Drive([], 7 + 4j, 0, FAR_AWAY, SCAN_ONLY | REVERSING)
    drive.beams = np.linspace(half_view, -half_view, 361)  # Upside down.
    assert (drive.run(3).place.real < 6.85) == moves


@pytest.mark.parametrize("heading", [0, 1.5, 3, -1.5])
def test_it_moves_out_of_a_margin(ask, heading):
    ask(lambda now: (0, 0))
    drive = Drive([], 3 + 0.18j, heading, FAR_AWAY).run(5)
    assert drive.place.imag > RADIUS
    assert drive.speed == 0


def test_it_slows_for_a_side_door_but_not_for_a_plain_wall(ask):
    ask(lambda now: (2, 0))
    plain, door = [(0, 4.6, 14, 4.8)], [(0, 4.6, 7, 4.8), (8, 4.6, 14, 4.8)]
    passing = []
    for boxes in (plain, door):
        drive = Drive(boxes, 1 + 4j, 0, FAR_AWAY)
        passing.append(drive.run(6, until=lambda d=drive: d.place.real > 6.3).speed)
    assert passing[0] == pytest.approx(2)
    assert passing[1] < 1.6


@pytest.mark.parametrize("pace", [0.6, 1.4])
@pytest.mark.parametrize("path", [HEAD_ON, TURNING_IN, OVERTAKING])
def test_it_is_at_rest_when_someone_walks_into_it(ask, path, pace):
    ask(lambda now: (2 if path[0].real > 1 else 0.4, 0))
    drive = Drive([], 1 + 4j, 0, FAR_AWAY, {"obstacles.scan": True})
    drive.bystanders = [person := walk(*path, pace=pace, after=0.5)]
    drive.run(7)
    offsets = np.array([person(tick / RATE) - at for tick, at in enumerate(drive.track)])
    touching = (abs(offsets) < 0.45) & (offsets.real > 0)
    assert np.max(drive.speeds, where=touching, initial=0) < 0.2
    assert abs(offsets).min() < 1.5


def test_a_disabled_node_sends_zeros_while_someone_else_drives_at_a_wall():
    drive = Drive(DOORWAY, 6.3 + 2j, 0, FAR_AWAY)
    drive.guidance.enable(False)
    drive.speed = 0.9
    assert not any(each.speed or each.yaw_rate for each in drive.run(1).outputs)


def test_an_aircraft_in_wind_stays_inside_a_fence_that_its_subject_crosses():
    keys, secret, path, rng = next(fence.cases("aircraft", 1, 1))
    corners, path = fence.fence_for(keys, path, notched=False), path[:1800]
    distances = fence.distances(corners, fence.flight(keys, secret, path, rng, corners)[1])
    assert 0 < distances.min() < keys["range"]
    assert fence.distances(corners, np.array([at for at, _ in path])).min() < 0
