"""A goal's places, each kept in its own frame."""

from collections.abc import Sequence

from turret_guidance.interface.placing.frames import Frames, Unplaced, frame_of
from turret_guidance.interface.pose import Pose
from turret_guidance.model.state import Vector3
from turret_guidance.sensing.samples import BodySample


class KeptPlaces:
    """A place that is given from the vehicle, or in no frame, is fixed in the pursuer's at once."""

    def __init__(self, places: Sequence[BodySample]) -> None:
        """`places` are as the goal gave them."""
        self.places = places
        self._fixed = False
        self._links: dict[str, Pose] = {}
        self._points: list[Vector3] = []

    def points(self, frames: Frames) -> list[Vector3]:
        """Where they now are in the pursuer's frame. Raises `Unplaced`."""
        names = dict.fromkeys(map(frame_of, self.places))
        links = {name: self._link(name, frames) for name in names}
        if not self._fixed:
            carried = {name for name in names if not name or frames.is_carried(name)}
            if carried:
                self.places = tuple(
                    _fixed(place, frames) if frame_of(place) in carried else place
                    for place in self.places
                )
            self._fixed = True
            return self.points(frames)
        if links != self._links:
            self._links = links
            self._points = [links[frame_of(place)].apply(place.position) for place in self.places]
        return self._points

    @staticmethod
    def _link(frame: str, frames: Frames) -> Pose:
        try:
            return frames.current(frame)
        except Unplaced as reason:
            where = f"they are in frame {frame!r}, and the pursuer is in {frames.pursuer!r}"
            raise Unplaced(f"{where}: {reason}") from None


def _fixed(place: BodySample, frames: Frames) -> BodySample:
    return frames.lookup(frames.pursuer, frame_of(place), place.stamp).carry(place, frames.pursuer)
