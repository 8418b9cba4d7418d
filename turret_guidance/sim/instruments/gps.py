"""Positions as a GPS receiver reports them. The plant's axes are east and north."""

from turret_guidance.interface.navsat import FixSample
from turret_guidance.sensing.samples import BodySample

ORIGIN = (45.0, 7.0, 100.0)
"""The latitude, longitude and altitude of the plant's origin: nowhere in particular."""
FIX = 0
"""NavSatStatus.STATUS_FIX."""
BEST_SIGMA = 0.01
"""m. A variance of zero would mean that it is unknown."""


def fix_of(sample: BodySample, frame: str, sigma: float) -> FixSample:
    """`sigma` is that of the noise already in the position, m."""
    from pymap3d import enu2geodetic  # type: ignore[import-untyped]

    east, north, up = sample.position
    latitude, longitude, _ = map(float, enu2geodetic(east, north, 0.0, *ORIGIN))
    variance = max(sigma, BEST_SIGMA) ** 2, BEST_SIGMA**2
    return FixSample(sample.stamp, frame, FIX, latitude, longitude, ORIGIN[2] + up, variance)
