"""Every test here talks to real nodes over DDS, on loopback and in a domain of its own."""

import os
from contextlib import closing
from itertools import count

import pytest

from turret_guidance.ros.executables import missing_ros
from turret_guidance.ros.simulation.isolation import private_domain

collect_ignore_glob = ["test_*.py"] if missing_ros() else []
_numbers = count()


@pytest.fixture(scope="session")
def ros():
    import rclpy
    from rclpy.signals import SignalHandlerOptions

    from test.ros.forking import start_server

    with private_domain() as environment, pytest.MonkeyPatch.context() as patch:
        for name, value in environment.items() - os.environ.items():
            patch.setenv(name, value)
        start_server()
        rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
        yield
        rclpy.shutdown()


@pytest.fixture
def make_robot(ros, tmp_path):
    from test.ros.robot import Robot

    made = []

    def make(**options):
        made.append(Robot(f"robot{next(_numbers)}", tmp_path, **options))
        return made[-1]

    yield make
    for robot in made:
        robot.close()


@pytest.fixture
def robot(make_robot):
    return make_robot()


@pytest.fixture
def nodes(ros, tmp_path):
    """With no robot to listen to them."""
    from test.ros.forking import Nodes

    with closing(Nodes(f"nodes{next(_numbers)}", tmp_path)) as made:
        yield made
