"""Samples in their own frames in, samples in the pursuer's frame out."""

from collections import deque
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from turret_guidance.guidance.cycle import Guidance
from turret_guidance.interface import topics
from turret_guidance.interface.navsat import FixSample
from turret_guidance.interface.placing.beacon import Beacon
from turret_guidance.interface.placing.frames import (
    MAX_WAITING,
    Frames,
    Transforms,
    Unplaced,
    frame_of,
)
from turret_guidance.interface.placing.grids import KeptGrid
from turret_guidance.interface.placing.places import KeptPlaces
from turret_guidance.interface.placing.scans import place_scan
from turret_guidance.interface.pose import IDENTITY, Pose
from turret_guidance.interface.pose_history import PoseHistory
from turret_guidance.model.state import Vector3
from turret_guidance.sensing.channel import Warn
from turret_guidance.sensing.samples import BodySample, ScanSample


class Placer:
    """Stands in front of a `Guidance`: call `receive` for each sample, and `update` before a step.

    While something cannot be placed, guidance waits and gives that as its reason.
    """

    def __init__(
        self,
        guidance: Guidance,
        transforms: Transforms | None = None,
        warn: Warn = lambda key, text: None,
    ) -> None:
        """Without `transforms`, only what needs no tf is placed."""
        self.frames = frames = Frames(guidance, transforms)
        navsat = guidance.scenario.target.message == "navsat"
        self.beacon = Beacon(guidance, frames, warn) if navsat else None
        self.troubles: dict[str, str] = {}
        """Why a role, or `places`, cannot be placed."""
        self.stamps: dict[str, int] = {}
        """Of the newest map, mask and scan, and of the newest fix of each receiver."""
        self.scan: ScanSample | None = None
        """The last that was placed."""
        self._guidance, self._now = guidance, 0
        self._keeps_history = navsat or guidance.scenario.obstacles.scan
        self._targets: deque[BodySample] = deque()
        self._scans: deque[ScanSample] = deque(maxlen=MAX_WAITING)
        self._grids: dict[str, list[KeptGrid]] = {}
        """The one in use, and then any newer one that guidance has yet to accept."""
        self._places = KeptPlaces(())

    @property
    def places(self) -> Sequence[BodySample]:
        """A goal's, each in the frame that it is kept in. Guidance's scenario must have as many."""
        return self._places.places

    @places.setter
    def places(self, places: Sequence[BodySample]) -> None:
        self._places = KeptPlaces(places)
        self.troubles.pop("places", None)

    def locate(self, places: Sequence[BodySample]) -> tuple[Vector3, ...]:
        """Where others would be now; as given until there is odometry. Raises `Unplaced`."""
        if self._guidance.inputs.pursuer.stamp is None:
            return tuple(place.position for place in places)
        return tuple(KeptPlaces(places).points(self.frames))

    def receive(self, role: str, sample: Any, now: int) -> None:
        """Take a sample as it was decoded."""
        self._advance(now)
        if role in topics.ROLE_TYPES or isinstance(sample, FixSample):
            self.stamps[role] = sample.stamp
        if role == "pursuer":
            self._receive_odometry(sample, now)
        elif isinstance(sample, FixSample):
            if self.beacon:
                (self.beacon.receive_own if role == "fix" else self.beacon.receive)(sample, now)
        elif role == "target":
            self._targets.append(sample)
            self._release_targets(now)
        elif role == "scan":
            self._scans.append(sample)
        elif role in topics.GRIDS:
            self._grids[role] = [*self._grids.get(role, [])[:1], KeptGrid(sample)]
        else:
            self._guidance.receive(role, sample, now)

    def update(self, now: int, links: Mapping[str, Pose] | None = None) -> None:
        """Hand over all that can be placed by now. A recording's `links` stand in for tf."""
        self._advance(now)
        self.frames.begin_tick(now, links)
        self._release_targets(now)
        for scan in self.frames.take_covered(self._scans, now):
            self._try("scan", partial(self._send_scan, scan, now))
        if self._guidance.inputs.pursuer.stamp is not None:
            for role in self._grids:
                self._try(role, partial(self._send_grid, role, now))
            if self.places:
                self._try("places", self._move_places)
        if self.beacon:
            trouble = self.beacon.trouble(now)
            self.troubles["fix"] = "" if self._guidance.inputs.places else trouble
        self._guidance.wait_for("; ".join(filter(None, self.troubles.values())))

    def clear(self) -> None:
        """Forget all that is stamped. A map is latched and will not come again, so it stays."""
        self._now, self.frames.history = 0, PoseHistory()
        for each in (self._targets, self._scans, self.troubles):
            each.clear()
        if self.beacon:
            self.beacon.clear()

    def _advance(self, now: int) -> None:
        if now < self._now:
            self.clear()
        self._now = now

    def _try(self, role: str, send: Callable[[], None]) -> None:
        try:
            send()
        except Unplaced as reason:
            self.troubles[role] = f"{role}: {reason}"
        else:
            self.troubles.pop(role, None)

    def _receive_odometry(self, sample: BodySample, now: int) -> None:
        """The history holds only what guidance has accepted, in one frame."""
        pursuer, frames = self._guidance.inputs.pursuer, self.frames
        frame, stamp, drops = pursuer.frame, pursuer.stamp, pursuer.drops.total()
        self._guidance.receive("pursuer", sample, now)
        frames.child = sample.child_frame.lstrip("/") or frames.child
        if frame and pursuer.frame != frame:
            self.clear()
        if self._keeps_history and pursuer.stamp != stamp and pursuer.drops.total() == drops:
            frames.history.add(sample.stamp or now, sample)

    def _release_targets(self, now: int) -> None:
        """One that has no transform passes as it is, and guidance refuses to mix the frames."""
        frames = self.frames
        while self._targets and not frames.tf_is_behind(frames.pursuer, self._targets):
            sample = self._targets.popleft()
            with suppress(Unplaced):
                pose = frames.lookup(frames.pursuer, frame_of(sample), sample.stamp)
                sample = sample if pose is IDENTITY else pose.carry(sample, frames.pursuer)
            self._guidance.receive("target", sample, now)

    def _send_scan(self, scan: ScanSample, now: int) -> None:
        self.scan = place_scan(scan, self.frames, now)
        self._guidance.receive("scan", self.scan, now)

    def _send_grid(self, role: str, now: int) -> None:
        grids = self._grids[role]
        if grids and (moved := grids[-1].moved(self.frames)):
            channels = self._guidance.inputs.surroundings.channels
            drops = [channel.drops.total() for channel in channels]
            self._guidance.receive(role, moved, now)
            accepted = drops == [channel.drops.total() for channel in channels]
            self._grids[role] = grids[-1:] if accepted else grids[:-1]

    def _move_places(self) -> None:
        points, present = self._places.points(self.frames), self._guidance.inputs.places
        if points != present and len(points) == len(present):
            self._guidance.move_places(points)
