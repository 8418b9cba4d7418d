"""Records `sim` as the bag that `sil` would have left."""

from collections.abc import Sequence
from typing import Any

from turret_guidance.bags.message_types import blank, typestore
from turret_guidance.bags.writer import BagWriter
from turret_guidance.guidance.cycle import Guidance
from turret_guidance.guidance.output import Output
from turret_guidance.interface import topics
from turret_guidance.interface.decode import AnySample
from turret_guidance.interface.encode import Encoder
from turret_guidance.laws.protocol import PlannedPath
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sim.referee import Summary
from turret_guidance.sim.sensors import EPOCH

FLUSH_TICKS = 200


class SimRecorder:
    """An observer for `simulate`."""

    def __init__(self, bag: BagWriter, scenario: Scenario) -> None:
        """Declare the topics, and record the parameters."""
        self._bag, self._types = bag, topics.topic_types(scenario)
        self._encoder = Encoder(scenario, blank)
        self._path: PlannedPath | None = None
        self._stamp, self._ticks = EPOCH, 0
        for name, message_type in self._types.items():
            if name not in (*topics.UNRECORDED, topics.DIAGNOSTICS, topics.GOAL, topics.INPUTS):
                bag.add_topic(topics.absolute(name), message_type, name in topics.LATCHED)
        self._write(topics.PARAMETERS, self._encoder.parameters(scenario, 0))

    def __call__(
        self, samples: Sequence[tuple[str, AnySample]], output: Output, guidance: Guidance
    ) -> None:
        """Record one tick."""
        encoder, self._stamp = self._encoder, output.stamp
        self._write(topics.CLOCK, encoder.clock(output.stamp))
        for role, sample in samples:
            self._write(topics.ROLE_TOPICS[role], encoder.sample(role, sample))
        self._write(topics.COMMAND, encoder.command(output))
        self._write(topics.DRIVE, encoder.drive(output))
        for topic, message in encoder.drives(output):
            self._write(topic, message)
        self._write(topics.STATUS, encoder.status(output, guidance, 0.0))
        self._write(topics.VIEW, encoder.view(output, guidance))
        if guidance.path is not self._path:
            self._path, frame = guidance.path, guidance.inputs.pursuer.frame
            self._write(topics.PLAN, encoder.plan(self._path, frame, output))
        self._ticks += 1
        if self._ticks % FLUSH_TICKS == 0:
            self._bag.flush()

    def finish(self, summary: Summary) -> None:
        """Record the result."""
        self._write(topics.SUMMARY, self._encoder.summary(summary))

    def _write(self, topic: str, message: Any) -> None:
        data = typestore().serialize_cdr(message, self._types[topic])
        self._bag.write(topics.absolute(topic), self._stamp, bytes(data))
