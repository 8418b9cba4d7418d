"""Keeps a simulation's DDS traffic on this machine, and away from other simulations."""

import os
import socket
from collections.abc import Iterator
from contextlib import closing, contextmanager
from random import SystemRandom

from turret_guidance.errors import InputError
from turret_guidance.files.share import share_directory
from turret_guidance.ros.executables import KILTED, rclpy_major

DOMAINS = range(20, 100)
"""Their ports lie below Linux's ephemeral ones, and clear of the low domains that people use."""


def loopback_environment() -> dict[str, str]:
    """Variables under which Fast DDS listens and sends on 127.0.0.1 alone."""
    before_kilted = (rclpy_major() or 0) < KILTED
    name = "loopback.xml" if before_kilted else "loopback_kilted.xml"
    profile = share_directory() / "config" / name
    if not profile.is_file():  # DDS would quietly fall back to multicast on every interface.
        raise FileNotFoundError(f"{profile} is missing from this install")
    old_name = "FASTRTPS_DEFAULT_PROFILES_FILE"  # Jazzy reads only this; Kilted frowns on it.
    return {
        "RMW_IMPLEMENTATION": "rmw_fastrtps_cpp",
        "FASTDDS_DEFAULT_PROFILES_FILE": str(profile),
        **({old_name: str(profile)} if before_kilted or old_name in os.environ else {}),
        "ROS_AUTOMATIC_DISCOVERY_RANGE": "SYSTEM_DEFAULT",
        "ROS_LOCALHOST_ONLY": "",
        "ROS_STATIC_PEERS": "",
        "ROS_DISCOVERY_SERVER": "",
    }


@contextmanager
def private_domain() -> Iterator[dict[str, str]]:
    """The environment, on loopback and in a domain that nothing else here is using.

    The claim is a bound port, the last of the domain's 250, so it ends with the process.
    """
    for domain in SystemRandom().sample(DOMAINS, len(DOMAINS)):
        first_port = 7400 + 250 * domain
        with closing(socket.socket(type=socket.SOCK_DGRAM)) as claim:
            try:
                claim.bind(("127.0.0.1", first_port + 249))
                for participant in range(4):
                    with closing(socket.socket(type=socket.SOCK_DGRAM)) as probe:
                        probe.bind(("127.0.0.1", first_port + 10 + 2 * participant))
            except OSError:
                continue
            yield {**os.environ, **loopback_environment(), "ROS_DOMAIN_ID": str(domain)}
            return
    raise InputError("no DDS domain is free on 127.0.0.1; is the loopback interface up?")
