import numpy as np
import pytest

from turret_guidance.bags.message_types import blank, typestore
from turret_guidance.interface.cdr import read_odometry
from turret_guidance.interface.decode import odometry_sample
from turret_guidance.interface.topics import ODOMETRY


@pytest.mark.parametrize("length", range(9))
def test_agrees_with_rosbags_at_every_alignment(length):
    random, message = np.random.default_rng(length), blank(ODOMETRY)
    pose, twist = message.pose.pose, message.twist.twist
    for vector in (pose.position, pose.orientation, twist.linear, twist.angular):
        vector.x, vector.y, vector.z = random.normal(size=3).tolist()
    message.pose.covariance, message.twist.covariance = random.normal(size=(2, 36))
    message.header.stamp.sec, message.header.stamp.nanosec = 1_700_000_000, 5
    for child in range(9):
        message.header.frame_id, message.child_frame_id = "mäp"[:length].ljust(length), "c" * child
        assert read_odometry(typestore().serialize_cdr(message, ODOMETRY)) == odometry_sample(
            message
        )
