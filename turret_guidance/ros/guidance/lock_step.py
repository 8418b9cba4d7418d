"""The guidance node's half of lock step.

DDS keeps no order between topics, and a simulated sensor may drop or delay a sample. So the plant
names the samples of each tick in a PlantStep, and the node ticks when it has exactly those.
"""

from typing import Any

from turret_guidance.interface import topics
from turret_guidance.interface.decode import AnySample, nanoseconds

MAX_WAITING = 256
UNASKED = 16
"""More samples than any one tick has."""


def named_samples(step: Any) -> list[tuple[str, int]]:
    """The role and the stamp of each sample that a PlantStep names."""
    return list(zip(step.roles, step.stamps, strict=False))


class LockStep:
    """Collects one run's samples, tick by tick."""

    def __init__(self, run: int) -> None:
        """`run` tells a restarted plant from the last."""
        self.run = run
        self.answered = 0
        """The stamp of the last tick."""
        self._unasked = 0
        self._asked: tuple[int, list[tuple[str, int]]] | None = None
        self._samples: dict[tuple[str, int], AnySample] = {}
        self._grids: dict[str, int] = {}
        """The stamp of the newest map and mask."""

    @property
    def abandoned(self) -> bool:
        """Whether samples keep coming that no step asks for: something else is sending now."""
        return self._unasked > UNASKED

    @property
    def pending(self) -> bool:
        """Whether a step waits for samples."""
        return self._asked is not None

    def ask(self, step: Any) -> None:
        """Take a PlantStep."""
        self._unasked = 0
        self._asked = nanoseconds(step.header.stamp), named_samples(step)

    def add(self, role: str, sample: AnySample) -> None:
        """Take a sample, which may come before the step that names it."""
        if role in topics.GRIDS:
            if self._grids.get(role) == sample.stamp:
                return  # The plant sent it again while it waited.
            self._grids[role] = sample.stamp
        self._unasked += 1
        if len(self._samples) >= MAX_WAITING:
            self._samples.clear()
        self._samples[role, sample.stamp] = sample

    def take(self) -> tuple[int, list[tuple[str, AnySample]]] | None:
        """The tick's stamp and its samples in the plant's order, once all are here.

        A latched map is not named again to a node that joins late, so it comes unasked.
        """
        if self._asked is None or not all(key in self._samples for key in self._asked[1]):
            return None
        (self.answered, keys), self._asked = self._asked, None
        samples, self._samples = self._samples, {}
        latched = [key for key in samples if key[0] in topics.GRIDS and key not in keys]
        return self.answered, [(key[0], samples[key]) for key in keys + latched]
