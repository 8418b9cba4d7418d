"""The node's own reading of serialised messages, against rclpy's."""

import random
import struct
from itertools import zip_longest
from math import inf, nan
from types import SimpleNamespace

import numpy as np
import pytest
from rclpy.serialization import deserialize_message, serialize_message

from turret_guidance import JointSample, load_scenario
from turret_guidance.bags.message_types import typestore
from turret_guidance.interface import cdr, topics
from turret_guidance.interface.decode import READERS
from turret_guidance.ros.guidance.subscribers import unpacker
from turret_guidance.ros.wiring import message_class, new_message

JOINTS = {"turret": "pan", "tilt": "tïlt"}
KINDS = [*topics.TARGET_TYPES, "joints"]


def fill(message, draw):
    """Every field at random, by the message's own description of itself."""

    def number():
        return draw.choice([nan, inf, -0.0, 1e300]) if draw.random() < 0.05 else draw.gauss(0, 9)

    def text():
        return "".join(draw.choices("ab/é_", k=draw.randrange(12)))

    makers = {
        "double": number,
        "string": text,
        "int32": lambda: draw.randrange(-(2**31), 2**31),
        "uint32": lambda: draw.randrange(10**9),
        "double[36]": lambda: [number() for _ in range(36)],
        "sequence<double>": lambda: [number() for _ in range(draw.randrange(6))],
        "sequence<string>": lambda: [
            draw.choice([*JOINTS.values(), text()]) for _ in range(draw.randrange(6))
        ],
    }
    for name, kind in message.get_fields_and_field_types().items():
        value = makers[kind]() if kind in makers else fill(getattr(message, name), draw)
        setattr(message, name, value)
    return message


def by_name(message):
    """The mount's samples in a JointState. Of two joints with one name, the first counts."""
    stamp = message.header.stamp.sec * 10**9 + message.header.stamp.nanosec
    rows = list(zip_longest(message.name, message.position, message.velocity))
    first = {name: numbers for name, *numbers in reversed(rows)}
    return [
        (role, JointSample(stamp, *first[name]))
        for role, name in JOINTS.items()
        if name in first and first[name][0] is not None
    ]


def cases(kind, count):
    """The unpacker, the type, a serialised message, and its samples according to rclpy."""
    values = {"turret.joint": JOINTS["turret"], "tilt.joint": JOINTS["tilt"]}
    role = "turret" if kind == "joints" else "target"
    scenario = load_scenario(
        "paper", values | ({"target.message": kind} if role == "target" else {})
    )
    name, draw = topics.topic_types(scenario)[topics.ROLE_TOPICS[role]], random.Random(kind)
    for _ in range(count):
        data = serialize_message(blank := fill(new_message(name), draw))
        message = deserialize_message(data, type(blank))
        samples = [(role, READERS[name](message))] if role == "target" else by_name(message)
        yield unpacker(role, scenario), name, data, repr(samples)  # As text, NaN equals NaN.


@pytest.mark.parametrize("kind", KINDS)
def test_random_messages_are_read_as_rclpy_reads_them(kind):
    for unpack, name, data, expected in cases(kind, 300):
        assert data[:2] == cdr.LITTLE_ENDIAN
        direct = cdr.READERS[name](data)
        direct = direct.samples(JOINTS) if kind == "joints" else [("target", direct)]
        assert repr(direct) == repr(unpack(data)) == expected


@pytest.mark.parametrize("kind", KINDS)
def test_another_encoding_is_left_to_rclpy(kind):
    for unpack, name, data, expected in cases(kind, 20):
        message = deserialize_message(data, message_class(name))
        if kind == "joints":  # rosbags writes only NumPy's arrays.
            arrays = {
                key: np.array(getattr(message, key)) for key in ("position", "velocity", "effort")
            }
            message = SimpleNamespace(header=message.header, name=message.name, **arrays)
        big_endian = bytes(typestore().serialize_cdr(message, name, little_endian=False))
        assert repr(unpack(big_endian)) == expected
        assert cdr.read_stamp(big_endian) == cdr.read_stamp(data)


def test_a_cut_message_is_never_a_sample():
    _, _, data, _ = next(cases("odometry", 1))
    for length in range(len(data) - 4):
        with pytest.raises((struct.error, UnicodeDecodeError)):
            cdr.read_odometry(data[:length])
