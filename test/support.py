"""What several test modules need."""

import csv
import sys
import time
from math import cos, sin
from pathlib import Path

import pytest
from rosbags.highlevel import AnyReader

from turret_guidance import BodySample, JointSample, load_scenario, simulate
from turret_guidance.bags.sim_recorder import SimRecorder
from turret_guidance.bags.writer import BagWriter

ROOT = Path(__file__).parents[1]
RECORDINGS = ROOT.parent / "shared" / "recordings"
MAPS = ROOT.parent / "shared" / "maps"
FIXTURES = ROOT / "test" / "fixtures"
ROVER = ROOT / "config" / "rover.yaml"
SECOND = 1_000_000_000
COMMAND = [sys.executable, "-c", "from turret_guidance.cli.main import main; exit(main())"]
NODE = [sys.executable, "-m", "turret_guidance.ros"]

needs_recordings = pytest.mark.skipif(not RECORDINGS.is_dir(), reason="no ../shared/recordings")
needs_maps = pytest.mark.skipif(not MAPS.is_dir(), reason="no ../shared/maps")


def odometry(stamp, body, frame="map"):
    x, y, heading, speed, turn_rate = body
    facing = (0.0, 0.0, sin(heading / 2), cos(heading / 2))
    return BodySample(stamp, frame, (x, y, 0.0), facing, (speed, 0.0, 0.0), (0.0, 0.0, turn_rate))


def samples_of(stamp, state):
    return {
        "pursuer": odometry(stamp, state.pursuer),
        "target": odometry(stamp, state.target),
        "turret": JointSample(stamp, state.pan, state.pan_rate),
    }


def tick(guidance, now, state, **replacements):
    """Feed a state, with some samples replaced or (None) left out, and step."""
    for role, sample in (samples_of(now, state) | replacements).items():
        if sample is not None:
            guidance.receive(role, sample, now)
    return guidance.step(now)


def read_rows(path):
    with Path(path).open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def record(folder, source, values):
    """The bag of `sim --out` without its pictures, and the run."""
    scenario = load_scenario(source, values)
    with BagWriter(folder) as bag:
        run = simulate(scenario, observer=(recorder := SimRecorder(bag, scenario)))
        recorder.finish(run.summary)
    return run


def read_messages(bag):
    """Its messages as [topic, log time, message], read as another tool would."""
    with AnyReader([bag]) as reader:
        return [
            [c.topic, t, reader.deserialize(data, c.msgtype)] for c, t, data in reader.messages()
        ]


def sets(values):
    return [f"--set={key}={value}" for key, value in values.items()]


def eventually(condition, seconds=60.0, idle=lambda: time.sleep(0.02)):
    """The condition's first true value. The limit only keeps a failing test from hanging."""
    give_up = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < give_up, "it never happened"
        idle()
    return value
