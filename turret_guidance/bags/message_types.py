"""Message definitions for the rosbags library: the standard ones, and this package's."""

from functools import lru_cache
from typing import Any

import numpy as np
from rosbags.interfaces import Nodetype
from rosbags.typesys import Stores, get_types_from_msg, get_typestore
from rosbags.typesys.store import Typestore

from turret_guidance.files.share import PACKAGE, share_directory

_ZEROS = {"string": "", "bool": False, "float32": 0.0, "float64": 0.0}


@lru_cache
def typestore() -> Typestore:
    """ROS 2's types and ours."""
    store = get_typestore(Stores.ROS2_JAZZY)
    for file in sorted((share_directory() / "msg").glob("*.msg")):
        store.register(get_types_from_msg(file.read_text("utf-8"), f"{PACKAGE}/msg/{file.stem}"))
    return store


def blank(message_type: str) -> Any:
    """A message with the defaults that rclpy would give it."""
    fields = typestore().fielddefs[message_type][1]
    message: Any = typestore().types[message_type](*(_default(kind) for _, kind in fields))
    if message_type == "geometry_msgs/msg/Quaternion":
        message.w = 1.0
    return message


def _default(kind: Any) -> Any:
    node, detail = kind
    if node == Nodetype.BASE:
        return _ZEROS.get(detail[0], 0)
    if node == Nodetype.NAME:
        return blank(detail)
    item, length = detail
    length = length if node == Nodetype.ARRAY else 0
    if item[0] == Nodetype.BASE and item[1][0] != "string":
        return np.zeros(length, item[1][0])
    return [_default(item) for _ in range(length)]
