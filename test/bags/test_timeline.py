from turret_guidance import JointSample
from turret_guidance.bags.message_types import blank
from turret_guidance.bags.timeline import RecordedTicks
from turret_guidance.interface.encode import set_time

MS = 1_000_000


def event(role, logged, stamp, used=0):
    if role in ("turret", "tilt"):
        return role, logged * MS, JointSample(stamp * MS, 0.0)
    message = blank(f"turret_guidance/msg/Guidance{role.capitalize()}")
    set_time(message.header.stamp, stamp * MS)
    if role == "status":
        message.input_stamps[2] = used * MS
    if role == "view":
        message.tilt_stamp = used * MS
    return role, logged * MS, message


def batches(*events):
    steps = RecordedTicks(print)(event(*each) for each in events)
    return [[(role, sample.stamp // MS) for role, sample in batch] for batch, _ in steps]


def test_a_node_that_was_held_up_in_a_tick_did_not_have_what_came_meanwhile():
    assert batches(
        ("turret", 1000, 1000), ("command", 1001, 1001), ("status", 1001, 1001, 1000),
        ("turret", 1040, 1040), ("turret", 1060, 1060), ("command", 1400, 1050),
        ("turret", 1600, 1600), ("status", 1700, 1050, 1040),
        ("command", 1701, 1701), ("status", 1701, 1701, 1600),
    ) == [[("turret", 1000)], [("turret", 1040)], [("turret", 1060), ("turret", 1600)]]  # fmt: skip


def test_tilt_in_a_message_of_its_own_goes_by_the_view():
    assert batches(
        ("turret", 1000, 1000), ("tilt", 1002, 1002), ("command", 1003, 1003),
        ("status", 1003, 1003, 1000), ("view", 1003, 1003, 1002),
    ) == [[("turret", 1000), ("tilt", 1002)]]  # fmt: skip
