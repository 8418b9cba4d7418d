"""A scan, from the laser's frame into the pursuer's."""

from cmath import rect

from turret_guidance.interface.placing.frames import LEVEL, Frames, Unplaced, frame_of
from turret_guidance.sensing.samples import ScanSample


def place_scan(scan: ScanSample, frames: Frames, now: int) -> ScanSample:
    """By tf as far as the odometry's child frame, and by the odometry from there.

    So it agrees with the pose that guidance steers by, whoever publishes tf. One that is already
    in the pursuer's frame stays as it is. Raises `Unplaced`.
    """
    if frames.pursuer and frame_of(scan) == frames.pursuer:
        return scan
    shift, turn, up = frames.lookup(frames.child, frame_of(scan), scan.stamp).planar()
    if abs(up) < LEVEL:
        raise Unplaced(f"frame {frame_of(scan)!r} is not level")
    vehicle, sign = frames.history.at(scan.stamp or now), 1.0 if up > 0.0 else -1.0
    at = vehicle.position + shift * rect(1.0, vehicle.yaw)
    return scan._replace(
        frame=frames.pursuer,
        pose=(at.real, at.imag, vehicle.yaw + turn),
        angle_min=sign * scan.angle_min,
        angle_increment=sign * scan.angle_increment,
    )
