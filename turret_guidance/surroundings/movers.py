"""People and other things that move, tracked from scan to scan.

A return is a mover's if it comes from space that was free before. Such returns are grouped, and
each group is followed by an alpha-beta filter. One that stands still becomes a fixed obstacle.
"""

from dataclasses import dataclass

import numpy as np

from turret_guidance.model.state import direction
from turret_guidance.surroundings.grid import Indices, Mask, Points
from turret_guidance.surroundings.scan import Scan

GAP = 0.3
"""Returns further apart than this, m, are of different things. Two legs are one."""
NARROWEST, WIDEST = 0.2, 1.0
"""The radius of a mover, m. Anything wider is taken to be fixed."""
GATE = 0.5
"""A group belongs to the track that expected it within this distance, m."""
ALPHA, BETA = 0.6, 0.25
FASTEST = 3.0
"""m/s."""
STILL, SETTLING = 0.15, 1.0
"""What stays within this distance, m, for this long, s, is a fixed obstacle."""
COASTING = 2.0
"""A mover that is hidden is taken to keep its course for this long, s."""
STRAYING = 0.5
"""Meanwhile its radius grows at this rate, m/s, up to twice what it was."""
MOST = 16
"""How many are tracked: the nearest."""


@dataclass
class Mover:
    """A disc at the time of the last scan."""

    position: complex
    radius: float
    velocity: complex = 0j
    sightings: int = 1
    hidden_for: float = 0.0
    stood_at: complex = 0j
    stood_for: float = 0.0

    def after(self, time: float) -> "Mover":
        """Where it should be by then, and wider for as long as it has been hidden."""
        radius = self.radius + min(STRAYING * self.hidden_for, self.radius)
        return Mover(self.position + self.velocity * time, radius, self.velocity, self.sightings)

    def correct(self, position: complex, radius: float, elapsed: float) -> None:
        """Take a measurement, `elapsed` seconds after the scan before."""
        self.sightings += 1
        count, innovation = self.sightings, position - self.position
        # A young track takes the gains of a least-squares line through all of its positions.
        self.position += max(ALPHA, 2.0 * (2 * count - 1) / (count * (count + 1))) * innovation
        gain = max(BETA, 6.0 / (count * (count + 1)))
        self.velocity += gain * innovation / max(elapsed + self.hidden_for, 0.05)
        self.velocity /= max(abs(self.velocity) / FASTEST, 1.0)
        self.radius, self.hidden_for = radius, 0.0
        self.stood_for += elapsed
        if abs(position - self.stood_at) > STILL:
            self.stood_at, self.stood_for = position, 0.0


class Movers:
    """The tracks."""

    def __init__(self) -> None:
        """Start with none."""
        self.tracks: list[Mover] = []

    def update(self, scan: Scan, candidates: Mask, elapsed: float) -> Mask:
        """Follow the returns that may be a mover's. Returns those that are."""
        for track in self.tracks:
            track.position += track.velocity * elapsed
        waiting, kept, moving = self.tracks, [], np.zeros_like(candidates)
        groups = _groups(scan.points, candidates)
        groups.sort(key=lambda group: abs(scan.points[group[0]] - scan.origin))
        for group in groups[:MOST]:
            position, radius = _disc(scan.points[group], scan.origin)
            if radius > WIDEST:
                continue
            if near := [each for each in waiting if abs(each.position - position) <= GATE]:
                track = min(near, key=lambda each: abs(each.position - position))
                waiting = [each for each in waiting if each is not track]
                track.correct(position, radius, elapsed)
            else:
                track = Mover(position, radius, stood_at=position)
            if track.stood_for < SETTLING:
                moving[group] = True
                kept.append(track)
        for track in waiting:
            track.hidden_for += elapsed
            if track.sightings > 2 and track.hidden_for < COASTING and not _gone(track, scan):
                kept.append(track)
        self.tracks = kept[:MOST]
        return moving


def _groups(points: Points, chosen: Mask) -> list[Indices]:
    """The indices of each run of neighbouring returns. The last may join the first."""
    indices = np.flatnonzero(chosen)
    if not len(indices):
        return []
    groups = np.split(indices, np.flatnonzero(abs(np.diff(points[indices])) > GAP) + 1)
    if len(groups) > 1 and abs(points[indices[0]] - points[indices[-1]]) <= GAP:
        groups[0] = np.concatenate([groups.pop(), groups[0]])
    return groups


def _disc(points: Points, laser: complex) -> tuple[complex, float]:
    """The centre and the radius of a round thing, from its near side."""
    mean, radius = complex(points.mean()), 0.5 * abs(complex(points[-1] - points[0]))
    radius = max(radius, NARROWEST)
    away = mean - laser
    return mean + 0.75 * radius * away / (abs(away) or 1.0), radius


def _gone(track: Mover, scan: Scan) -> bool:
    """Whether the beams pass through where it should be."""
    offset = track.position - scan.origin
    if abs(offset) < 2.0 * track.radius:  # A laser is blind to what touches it.
        return False
    width = 2.0 * track.radius / abs(offset)
    free = scan.free_ranges(np.array([direction(offset)]), width)[0]
    return bool(free > abs(offset) + track.radius)
