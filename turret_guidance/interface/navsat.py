"""Latitude and longitude as positions in the odometry's frame.

The vehicle's own fixes, each paired with its odometry of the same time, give the offset. The axes
are taken to be east and north, as REP 105 has them, until its track shows that they are not.
"""

from cmath import phase
from collections import deque
from math import degrees, dist, isfinite, sqrt
from typing import NamedTuple

import numpy as np

from turret_guidance.interface.pose_history import PlanarPose
from turret_guidance.sensing.channel import Warn
from turret_guidance.sensing.samples import NANOSECONDS, BodySample

NO_FIX = -1
"""The one status that is refused, as in robot_localization: some drivers leave theirs unset."""
UNSTATED_SIGMA, LEAST_SIGMA = 2.0, 0.25
"""m: of a fix with no covariance, and the least that any is compared with odometry by."""
CORRELATION_TIME = 40.0
"""s, in which a receiver's error may drift by its σ."""
CONFIDENCE, GATE = 3.0, 5.0
"""In σ: what counts as shown, and what no noise explains."""
SLIP = 0.3
"""The share by which odometry may misjudge a distance."""
BEND = 0.1
"""The share of a track's size by which the odometry's drift may bend it."""
TRACK_LENGTH, RECENT = 256, 5
"""Pairs from which the rotation is found, and the offset."""
REACH = 50_000.0
"""m, over which the earth is taken to be flat."""


class FixSample(NamedTuple):
    """A sensor_msgs/NavSatFix."""

    stamp: int
    frame: str
    status: int
    latitude: float
    longitude: float
    altitude: float
    """m; NaN if there is none."""
    variance: tuple[float, float] = (0.0, 0.0)
    """Of a horizontal coordinate and of the altitude. Zero is unknown."""

    @property
    def defect(self) -> str:
        """Why it is no position, or nothing. A receiver without a fix often reports 0°, 0°."""
        if self.status == NO_FIX:
            return "no fix"
        if not (abs(self.latitude) <= 90.0 and abs(self.longitude) <= 360.0):
            return "latitude or longitude is NaN or out of range"
        return "" if self.latitude or self.longitude else "no fix (latitude and longitude are 0)"

    @property
    def sigmas(self) -> tuple[float, float]:
        """Horizontal and vertical, m, with usual ones for those that it does not state."""
        across, up = (sqrt(each) if 0.0 < each < REACH**2 else 0.0 for each in self.variance)
        return across or UNSTATED_SIGMA, up or 2.0 * (across or UNSTATED_SIGMA)


class Pair(NamedTuple):
    """Where the vehicle's antenna was at one time, by both accounts."""

    stamp: int
    odometry: complex
    east_north: complex


class Fit(NamedTuple):
    """The least-squares similarity, east_north = offset + factor × odometry."""

    factor: complex
    sigma: float
    """Of the factor, and so of its angle."""
    residual: float
    """Root mean square, m."""
    size: float
    """The track's root mean square distance from its centre, m."""

    def explains(self, sigma: float) -> bool:
        """Whether the two tracks have one shape, given the σ of a fix."""
        return self.residual < 2.0 * sigma + BEND * self.size


def fit(track: list[Pair], sigma: float) -> Fit:
    """`sigma` is that of a fix. Its error is part noise, and part a drift that does not average."""
    odometry = np.array([pair.odometry for pair in track])
    east_north = np.array([pair.east_north for pair in track])
    odometry, east_north = odometry - odometry.mean(), east_north - east_north.mean()
    count, inertia = len(track), float(np.vdot(odometry, odometry).real) + 1e-12
    factor = complex(np.vdot(odometry, east_north)) / inertia
    squares = float(np.sum(abs(east_north - factor * odometry) ** 2))
    noise = (squares + 2.0 * sigma**2) / max(2 * count - 2, 1)
    duration = (track[-1].stamp - track[0].stamp) / NANOSECONDS
    drift = sigma**2 * min(duration / CORRELATION_TIME, 1.0)
    variance = (noise + 0.25 * count * drift) / inertia
    return Fit(factor, sqrt(variance), sqrt(squares / count), sqrt(inertia / count))


class Georeference:
    """The tie between the earth and one odometry frame."""

    def __init__(self, warn: Warn) -> None:
        """Start with no fix, and the axes east and north."""
        from pymap3d import geodetic2enu  # type: ignore[import-untyped]

        self.rotation = 1.0 + 0.0j
        """Turns east + i north into x + iy."""
        self.disagreement = ""
        """Why the vehicle's fixes and its odometry cannot both be right, or nothing."""
        self.measured = False
        """Whether the track has been long enough to show the rotation."""
        self.revisions = 0
        """How often the rotation was found to be wrong."""
        self._to_local, self._warn = geodetic2enu, warn
        self._rotation_sigma = 0.0
        self._origin = (0.0, 0.0)
        self._track: list[Pair] = []
        self._recent: deque[Pair] = deque(maxlen=RECENT)
        self._own: tuple[FixSample, PlanarPose] | None = None
        self._placed: tuple[tuple[float, float], complex] | None = None

    @property
    def tied(self) -> bool:
        """Whether a fix can be placed."""
        return self._own is not None and not self.disagreement

    @property
    def heading(self) -> int:
        """Of the odometry's x axis, in degrees counter-clockwise from east."""
        return round(-degrees(phase(self.rotation)))

    def add(self, fix: FixSample, antenna: PlanarPose) -> bool:
        """Take the vehicle's own fix. Returns false for a repeat that it has left behind."""
        sigma = max(fix.sigmas[0], LEAST_SIGMA)
        if self._own and _place_of(fix) == _place_of(self._own[0]):
            if abs(antenna.position - self._own[1].position) > CONFIDENCE * sigma:
                return False
            if not self.disagreement:
                return True
        if (east_north := self._east_north(fix)) is None:
            self._origin, east_north = _place_of(fix), 0j
            self._track.clear()
            self._recent.clear()
        pair, self._own = Pair(fix.stamp, antenna.position, east_north), (fix, antenna)
        self._extend_track(pair, sigma)
        self._recent.append(pair)
        self.disagreement = self._find_rotation(pair, sigma)
        if not self.disagreement and abs(self._offset([pair]) - self._offset()) > GATE * sigma:
            self.disagreement = "one of them has jumped"
        return True

    def place(self, fix: FixSample, frame: str) -> BodySample | None:
        """Another's fix, once `tied`; None if it is out of reach. A repeat is placed as before."""
        if self._own is None or (east_north := self._east_north(fix)) is None:
            return None
        own, antenna = self._own
        at = self._offset() + self.rotation * east_north
        sideways = abs(at - antenna.position) * self._rotation_sigma
        variance = fix.sigmas[0] ** 2 + own.sigmas[0] ** 2 + sideways**2
        if self._placed and self._placed[0] == _place_of(fix):
            last = self._placed[1]
            at = last if abs(at - last) < CONFIDENCE * own.sigmas[0] else at
        self._placed = _place_of(fix), at
        position = at.real, at.imag, _height(fix, own, antenna.z)
        stated = variance if fix.variance[0] > 0.0 or sideways > fix.sigmas[0] else 0.0
        return BodySample(fix.stamp, frame, position, variance=(stated, 0.0, 0.0))

    def _east_north(self, fix: FixSample) -> complex | None:
        """From the vehicle's first fix, at its present altitude; None if that is out of reach."""
        if self._own is None:
            return None
        level = self._own[0].altitude if abs(self._own[0].altitude) < REACH else 0.0
        east, north, up = self._to_local(*_place_of(fix), level, *self._origin, level)
        return complex(east, north) if dist((east, north, up), (0, 0, 0)) < REACH else None

    def _offset(self, pairs: list[Pair] | None = None) -> complex:
        """Where the origin of east and north is in the odometry: the median of the recent pairs."""
        each = np.array([p.odometry - self.rotation * p.east_north for p in pairs or self._recent])
        return complex(np.median(each.real), np.median(each.imag))

    def _extend_track(self, pair: Pair, sigma: float) -> None:
        """It is kept by distance, so that standing still forgets nothing. A jump starts it anew."""
        if self._recent:
            last = self._recent[-1]
            driven, moved = (
                abs(pair.odometry - last.odometry),
                abs(pair.east_north - last.east_north),
            )
            if abs(moved - driven) > GATE * sqrt(2.0) * sigma + SLIP * driven:
                self._track.clear()
        if not self._track or abs(pair.odometry - self._track[-1].odometry) > 0.25 * sigma:
            self._track = [*self._track[1 - TRACK_LENGTH :], pair]
        elif len(self._track) == 1 and abs(pair.odometry - self._track[0].odometry) < 0.01 * sigma:
            self._track = [pair]

    def _find_rotation(self, newest: Pair, sigma: float) -> str:
        """Returns why no rotation will do, or nothing."""
        track = self._track if self._track[-1] is newest else [*self._track, newest]
        if not (found := fit(track, sigma)).explains(sigma):
            mirrored = [pair._replace(odometry=pair.odometry.conjugate()) for pair in track]
            if fit(mirrored, sigma).residual < 0.5 * found.residual:
                return "the odometry's axes are mirrored, as north and east would be"
        while len(track) > 2:
            later = fit(half := track[len(track) // 2 :], sigma)
            if (
                found.explains(sigma)
                and abs(later.factor - found.factor) < CONFIDENCE * later.sigma
            ):
                break
            track, found = half, later  # The odometry's heading has drifted.
        scale = abs(found.factor)
        if abs(scale - 1.0) > SLIP + CONFIDENCE * found.sigma:
            return f"the fixes move {scale:.2g} times as far as the odometry"
        if CONFIDENCE * found.sigma < scale:
            self.measured = True
            self._adopt(scale / found.factor, found.sigma / scale)
        return ""

    def _adopt(self, rotation: complex, sigma: float) -> None:
        """Take an estimate that contradicts the one in use, or is better."""
        wrong = abs(phase(rotation / self.rotation)) > CONFIDENCE * max(sigma, self._rotation_sigma)
        if wrong or sigma < self._rotation_sigma:
            self.rotation, self._rotation_sigma = rotation, sigma
        if wrong:
            self.revisions += 1
            self._warn(
                "navsat axes",
                f"the vehicle's fixes show that the odometry's x axis points {self.heading}° "
                "counter-clockwise from east; allowing for that",
            )


def _place_of(fix: FixSample) -> tuple[float, float]:
    return fix.latitude, fix.longitude


def _height(fix: FixSample, own: FixSample, own_z: float) -> float:
    """A difference within the receivers' errors counts as none, or it would pass for clearance."""
    above = fix.altitude - own.altitude
    if not isfinite(above):
        return 0.0
    shown = abs(above) > CONFIDENCE * sqrt(fix.sigmas[1] ** 2 + own.sigmas[1] ** 2)
    return own_z + above * shown
