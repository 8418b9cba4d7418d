"""Reads a sample straight from a serialised Odometry.

Building the message first, ten nested objects and two arrays, would be a third of replay's time.
"""

from struct import Struct

from turret_guidance.sensing.samples import NANOSECONDS, BodySample

LITTLE_ENDIAN = b"\x00\x01"
_PREFIX = 4
"""The encapsulation header. CDR aligns from its end."""
_HEAD = Struct("<iII")
_LENGTH = Struct("<I")
# The pose, covariance entries 0 and 7; then the twist, and entries 0, 7 and 35.
_NUMBERS = Struct("<7d d48xd224x 6d d48xd216xd")


def read_odometry(data: bytes) -> BodySample:
    """As `odometry_sample` would give, from little-endian CDR."""
    seconds, nanoseconds, length = _HEAD.unpack_from(data, _PREFIX)
    start = _PREFIX + _HEAD.size
    frame = str(data[start : start + length - 1], "utf-8")
    offset = (_HEAD.size + length + 3) & -4
    offset += _LENGTH.size + _LENGTH.unpack_from(data, _PREFIX + offset)[0]
    n = _NUMBERS.unpack_from(data, _PREFIX + ((offset + 7) & -8))
    variance = 0.5 * (n[7] + n[8]), 0.5 * (n[15] + n[16]), n[17]
    stamp = seconds * NANOSECONDS + nanoseconds
    return BodySample(stamp, frame, n[:3], n[3:7], n[9:12], n[12:15], variance)
