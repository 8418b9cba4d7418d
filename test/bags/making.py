"""Writes bags with the rosbags library, as other people's tools would."""

from contextlib import closing

from rosbags import rosbag1, rosbag2

from test.support import SECOND
from turret_guidance.bags.message_types import blank, typestore
from turret_guidance.bags.reader import Bag
from turret_guidance.interface.encode import set_time


def write_bag(path, messages, storage="MCAP", compression=None):
    writer = rosbag2.Writer(path, version=9, storage_plugin=rosbag2.StoragePlugin[storage])
    if compression:
        writer.set_compression(rosbag2.CompressionMode[compression], rosbag2.CompressionFormat.ZSTD)
    connections = {}
    with writer:
        for topic, time, message in messages:
            kind, data = message if isinstance(message, tuple) else (message.__msgtype__, None)
            if topic not in connections:
                connections[topic] = writer.add_connection(topic, kind, typestore=typestore())
            writer.write(connections[topic], time, data or typestore().serialize_cdr(message, kind))
    return path


def only_states(messages):
    return [each for each in messages if each[0].endswith("/state")]


def stamped(kind, stamp, frame):
    message = blank(kind)
    set_time(message.header.stamp, stamp)
    message.header.frame_id = frame
    return message


def point(stamp, frame, position):
    message = stamped("geometry_msgs/msg/PointStamped", stamp, frame)
    message.point.x, message.point.y, message.point.z = position
    return message


def transform(stamp, parent, child, shift=(0.0, 0.0, 0.0), turn=(0.0, 0.0, 0.0, 1.0)):
    message = stamped("geometry_msgs/msg/TransformStamped", stamp, parent)
    message.child_frame_id = child
    t, q = message.transform.translation, message.transform.rotation
    (t.x, t.y, t.z), (q.x, q.y, q.z, q.w) = map(float, shift), map(float, turn)
    return message


def tf(*transforms):
    return typestore().types["tf2_msgs/msg/TFMessage"](list(transforms))


def write_ros1(path, messages, compression=None, retype=lambda kind, text: (kind, text)):
    """`retype` may change the name and the definition that each type is recorded with."""
    store, connections, writer = typestore(), {}, rosbag1.Writer(path)
    if compression:
        writer.set_compression(writer.CompressionFormat[compression])
    writer.chunk_threshold = 20_000
    with writer:
        for topic, time, message in messages:
            kind = message.__msgtype__
            if topic not in connections:
                text = store.generate_msgdef(kind)[0].replace(
                    "MSG: std_msgs/Header\n", "MSG: std_msgs/Header\nuint32 seq\n"
                )
                name, text = retype(kind, text)
                connections[topic] = writer.add_connection(topic, name, msgdef=text, md5sum="0")
            data = store.cdr_to_ros1(store.serialize_cdr(message, kind), kind)
            writer.write(connections[topic], time, data)
    return path


def walk(count, topic="/target/state", frame="map"):
    """A point every tenth of a second, whose x is its number."""
    stamps = (SECOND + n * SECOND // 10 for n in range(count))
    return [(topic, t, point(t, frame, (float(n), 0.0, 0.0))) for n, t in enumerate(stamps)]


def read_walk(path):
    """The x of each point on /target/state, and the warnings."""
    with closing(Bag(path)) as bag:
        return [m.position[0] for _, _, m in bag.messages({"/target/state": ""})], bag.warnings
