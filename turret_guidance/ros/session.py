"""Starting and ending rclpy, with parameter files read as leniently as the command line does."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import rclpy
import yaml
from rclpy.signals import SignalHandlerOptions
from rclpy.utilities import remove_ros_args

from turret_guidance.errors import InputError
from turret_guidance.files.text import read_text
from turret_guidance.files.yaml_text import MAX_BYTES
from turret_guidance.scenario.files import ros_values, without_ros_keys
from turret_guidance.scenario.map_paths import anchored
from turret_guidance.scenario.parameter_file import BLOCK, read_blocks
from turret_guidance.scenario.validation import flatten, parse_values, set_once

GIVEN, USED = "parameter_file_given_", "parameter_file_used_"
"""Marks put into each file: one for all nodes, and one in each block. So rcl, which merges the
files, shows which of them applied."""


@contextmanager
def session(arguments: Sequence[str]) -> Iterator[list[str]]:
    """An initialised rclpy that leaves signals alone. Gives the arguments that are not ROS's."""
    arguments = list(arguments)
    with TemporaryDirectory() as folder:
        for index in range(1, len(arguments)):
            if arguments[index - 1] == "--params-file":
                clean = Path(folder, f"{index}.yaml")
                clean.write_text(_as_rcl_reads(Path(arguments[index]), index), encoding="utf-8")
                arguments[index] = str(clean)
        try:
            rclpy.init(args=arguments, signal_handler_options=SignalHandlerOptions.NO)
        except RuntimeError as error:
            raise InputError(" ".join(str(error).split()).partition(", at ")[0]) from None
        own = remove_ros_args(arguments)[1:]
    try:
        yield own
    finally:
        rclpy.try_shutdown()


def take_file_marks(overrides: dict[str, object]) -> list[str]:
    """Remove the marks from a node's parameters, and name the files that gave it none."""
    marks = {key: overrides.pop(key) for key in list(overrides) if key.startswith((GIVEN, USED))}
    return [str(path) for key, path in marks.items() if key.replace(GIVEN, USED) not in marks]


def _as_rcl_reads(path: Path, index: int) -> str:
    """The same blocks, without what rcl refuses: legacy bytes, matrices, lists like [1, 0.5]."""
    blocks: dict[str, dict[str, object]] = {}
    for node, values in read_blocks(read_text(path, MAX_BYTES), str(path)).items():
        clean: dict[str, object] = {}
        for key, raw in flatten(values):
            try:
                set_once(clean, key, _typed(key, raw), raw)
            except InputError as error:
                raise InputError(f"{path}: {error}") from None
        if clean := ros_values(anchored(clean, path.parent)):
            blocks[node] = clean
    ours = [values for values in blocks.values() if without_ros_keys(values)]
    for values in ours:
        values[f"{USED}{index}"] = True
    if ours or not blocks:  # Not so the file that `ros2 launch` writes for `use_sim_time`.
        blocks.setdefault("/**", {})[f"{GIVEN}{index}"] = ascii(str(path))
    return yaml.safe_dump({node: {BLOCK: each} for node, each in blocks.items()}, sort_keys=False)


def _typed(key: str, raw: object) -> object:
    """A wrong value goes through as text: it is an error only if its block is this node's."""
    with suppress(InputError):
        return next(iter(parse_values({key: raw}).values()))
    if isinstance(raw, str) and raw.lower() in ("true", "false"):
        return raw.lower() == "true"
    return str(raw)
