"""The map or the keep-out mask, kept in its own frame."""

from cmath import rect

from turret_guidance.interface.placing.frames import LEVEL, Frames, Unplaced, frame_of
from turret_guidance.interface.pose import Pose
from turret_guidance.sensing.samples import GridSample


class KeptGrid:
    """Its cells are never copied: only the origin moves."""

    def __init__(self, grid: GridSample) -> None:
        """`grid` is as it was published."""
        self.grid = grid
        self._placed_by: tuple[str, Pose] | None = None

    def moved(self, frames: Frames) -> GridSample | None:
        """The grid in the pursuer's frame, unless it is where it last was. Raises `Unplaced`."""
        link = frames.current(frame := frame_of(self.grid))
        if self._placed_by == (frames.pursuer, link):
            return None
        shift, turn, up = link.planar()
        if up < LEVEL:
            raise Unplaced(f"frame {frame!r} is not level")
        self._placed_by = frames.pursuer, link
        x, y, yaw = self.grid.origin
        at = shift + complex(x, y) * rect(1.0, turn)
        return self.grid._replace(frame=frames.pursuer, origin=(at.real, at.imag, yaw + turn))
