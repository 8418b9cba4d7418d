"""Writes bags with the rosbags library, as other people's tools would."""

from rosbags import rosbag2

from turret_guidance.bags.message_types import typestore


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
