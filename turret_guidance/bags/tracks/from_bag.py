"""A track from a bag's topic, in one fixed frame."""

from collections import Counter, deque
from collections.abc import Iterable, Iterator, Mapping
from math import nan

from turret_guidance.bags.frames import TfReader, frames_of
from turret_guidance.bags.reader import Bag
from turret_guidance.bags.roles import pursuer_topic, track_topic
from turret_guidance.bags.timeline import Event
from turret_guidance.bags.tracks.fixed_frame import fixed_frame, is_fixed, is_unfit
from turret_guidance.bags.tracks.positions import Positions
from turret_guidance.bags.transforms import TransformTree
from turret_guidance.errors import InputError
from turret_guidance.interface.placing.frames import MAX_WAITING, frame_of
from turret_guidance.interface.topics import NAV_SAT_FIX
from turret_guidance.sensing.samples import NANOSECONDS

NO_FIX = -1

Stamped = tuple[int, float, float]


class FrameError(InputError):
    """The bag is readable, but its positions cannot be brought into one fixed frame."""


def from_bag(bag: Bag, chosen: Mapping[str, str]) -> Positions:
    """Raises `FrameError` rather than take a frame for one that it is not."""
    topic = track_topic(bag, chosen)
    geographic = bag.topics[topic].type == NAV_SAT_FIX
    positions, origin = Positions(geographic), None
    for stamp, *place in _fixes(bag, topic) if geographic else _places(bag, chosen, topic):
        origin = stamp if origin is None else origin
        positions.add((stamp - origin) / NANOSECONDS, *place)
    return positions


def _fixes(bag: Bag, topic: str) -> Iterator[Stamped]:
    for _, logged, fix in bag.messages({topic: "target"}):
        latitude = nan if fix.status == NO_FIX else fix.latitude
        yield fix.stamp or logged, latitude, fix.longitude


def _places(bag: Bag, chosen: Mapping[str, str], topic: str) -> Iterator[Stamped]:
    pursuer = pursuer_topic(bag, chosen, topic)
    frames, pursuer_frames = frames_of(bag, topic, pursuer)
    named, home = [frame for frame in frames if frame], next(filter(None, pursuer_frames), "")
    frame = named[0] if named else ""
    events = bag.messages({topic: "target"})
    if named and not (named == [home or frame] and is_fixed(frame)):
        reader = TfReader(bag, chosen, pursuer or topic, tree := TransformTree())
        list(reader.messages({}))  # To learn which frames are connected.
        frame = _choose_frame(bag, tree, topic, named, home)
        events = _in_frame(frame, reader.messages({topic: "target"}), tree)
    if named and "" in frames:
        if named != [frame]:
            raise FrameError(f"{bag.path}: {topic} changes between no frame and {named[0]!r}")
        bag.warn(f"{topic} sometimes names no frame: taking that to be {frame!r} too")
    left_out = Counter[str]()
    for _, logged, sample in events:
        if (source := sample.frame.lstrip("/")) in ("", frame):
            yield sample.stamp or logged, sample.position[0], sample.position[1]
        else:
            left_out[source] += 1
    if left_out and left_out.total() >= bag.topics[topic].messages - 1:
        raise FrameError(
            f"{bag.path}: {topic} is in frame {named[0]!r} at times that tf does not cover"
        )
    for source, count in left_out.items():
        bag.warn(
            f"{topic}: dropped {count} positions in {source!r}, at times that tf does not cover"
        )


def _in_frame(frame: str, events: Iterable[Event], tree: TransformTree) -> Iterator[Event]:
    """Each position waits a while for tf to reach its stamp. If it never does, it stays put."""
    waiting: deque[Event] = deque()

    def ready() -> bool:
        sample = waiting[0][2]
        latest = tree.latest(frame, frame_of(sample) or frame)
        return latest is not None and not 0 < latest < sample.stamp

    def take() -> Event:
        role, logged, sample = waiting.popleft()
        pose = tree.lookup(frame, frame_of(sample), sample.stamp)
        return role, logged, pose.carry(sample, frame) if pose else sample

    for event in events:
        waiting.append(event)
        while waiting and (len(waiting) >= MAX_WAITING or ready()):
            yield take()
    while waiting:
        yield take()


def _choose_frame(bag: Bag, tree: TransformTree, topic: str, named: list[str], home: str) -> str:
    """The pursuer's, as for the node, if tf leads there. Otherwise the nearest that is fixed."""

    def cut_off(frame: str) -> list[str]:
        return [source for source in named if tree.latest(frame, source) is None]

    def refusal(problem: str) -> FrameError:
        return FrameError(f"{bag.path}: {topic} {problem}; record /tf and /tf_static with it")

    if home and not is_unfit(home) and not cut_off(home):
        return home
    frame = fixed_frame(named, tree)
    if len(named) > 1 and (lost := cut_off(frame)):
        other = next(source for source in named if source != lost[0])
        raise refusal(f"changes frame between {other!r} and {lost[0]!r}, with no transform")
    if is_unfit(frame) or (home and not is_fixed(frame)):
        end = "" if frame == named[0] else f" (tf leads only to {frame!r})"
        raise refusal(f"is in frame {named[0]!r}, with no transform to a fixed, level frame{end}")
    if home:
        bag.warn(f"{topic} has no transform to the pursuer's frame {home!r}, so stays in {frame!r}")
    elif not is_fixed(frame):
        bag.warn(f"{topic}: taking frame {frame!r} to be fixed and level")
    return frame
