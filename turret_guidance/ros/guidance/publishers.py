"""Everything that the guidance node publishes and logs."""

from time import monotonic

from rclpy.duration import Duration

from turret_guidance.guidance.cycle import Guidance
from turret_guidance.guidance.output import Output
from turret_guidance.interface import topics
from turret_guidance.interface.encode import Encoder
from turret_guidance.interface.goals import Goal
from turret_guidance.interface.placing import Placer
from turret_guidance.laws.protocol import PlannedPath
from turret_guidance.ros.guidance.health import Health, phase_text
from turret_guidance.ros.guidance.markers import Markers
from turret_guidance.ros.guidance.release import Release
from turret_guidance.ros.wiring import ScenarioNode, new_message

REPORTS = (
    topics.VIEW, topics.INPUTS, topics.PLAN, topics.GOAL, topics.PARAMETERS, topics.MARKERS,
    topics.DIAGNOSTICS,
)  # fmt: skip
COMMANDS = (topics.STATUS, *topics.HARDWARE, topics.DRIVE, topics.COMMAND)
"""Advertised in this order, so that whoever has found `guidance/command` has found them all."""
REPEAT_PERIOD = 5.0
"""Seconds before the same warning is logged again."""


class Throttle:
    """A `Warn` that logs each kind of trouble at most once a period."""

    def __init__(self, node: ScenarioNode) -> None:
        """Log through the node."""
        self._logger = node.get_logger()
        self._quiet_until: dict[str, float] = {}

    def __call__(self, key: str, text: str) -> None:
        """Warn, unless this kind has just been logged."""
        if (now := monotonic()) >= self._quiet_until.get(key, 0.0):
            self._quiet_until[key] = now + REPEAT_PERIOD
            self._logger.warning(text)


class Publishers:
    """The publishers."""

    def __init__(
        self, node: ScenarioNode, guidance: Guidance, placer: Placer, warn: Throttle
    ) -> None:
        """Advertise the topics."""
        self._logger, self._guidance, self._warn = node.get_logger(), guidance, warn
        self._publishers = {topic: node.publisher(topic) for topic in REPORTS + COMMANDS}
        self._encoder = Encoder(node.scenario, new_message)
        self.health = Health(node.get_fully_qualified_name(), guidance, placer)
        self.release = Release(guidance)
        self._placer, self._goal = placer, Goal()
        self._path: PlannedPath | None = None
        self._logged, self._logged_at = "", 0.0
        self.output = guidance.neutral("starting")
        """The last one sent."""

    def send(self, output: Output, compute_time: float = 0.0) -> None:
        """One tick's messages, the command first. Any other goes only if it is subscribed to."""
        publishers, encoder, guidance = self._publishers, self._encoder, self._guidance
        publishers[topics.COMMAND].publish(encoder.command(output))
        for topic, message in encoder.drives(self.release.apply(output)):
            if topic not in self.release.silent and self._wanted(topic):
                publishers[topic].publish(message)
        if self._wanted(topics.DRIVE):
            publishers[topics.DRIVE].publish(encoder.drive(output))
        if self._wanted(topics.STATUS):
            publishers[topics.STATUS].publish(encoder.status(output, guidance, compute_time))
        if self._wanted(topics.VIEW):
            publishers[topics.VIEW].publish(encoder.view(output, guidance))
        if (self._placer.stamps or self._placer.places) and self._wanted(topics.INPUTS):
            publishers[topics.INPUTS].publish(encoder.inputs(output, self._placer))
        if guidance.path is not self._path and self._wanted(topics.PLAN):
            self._path, frame = guidance.path, guidance.inputs.pursuer.frame
            publishers[topics.PLAN].publish(encoder.plan(self._path, frame, output))
        if output.mount_fault:
            self._warn("mount fault", output.mount_fault)
        self.output = output

    def send_parameters(self) -> None:
        """The effective parameters, for recordings."""
        message = self._encoder.parameters(self._guidance.scenario, self.output.stamp)
        self._publishers[topics.PARAMETERS].publish(message)

    def send_goal(self, goal: Goal) -> None:
        """The goal, for recordings, if it has changed."""
        if goal is not self._goal:
            self._goal = goal
            self._publishers[topics.GOAL].publish(self._encoder.goal(goal, self.output.stamp))

    def send_markers(self) -> None:
        """Only if someone is looking."""
        if self._wanted(topics.MARKERS):
            markers = Markers(self._guidance, self.output, self._placer.scan)
            self._publishers[topics.MARKERS].publish(markers.array())

    def send_diagnostics(self, now: int) -> None:
        """The diagnostics; and in the log, a change of phase or the same long wait."""
        self._publishers[topics.DIAGNOSTICS].publish(self.health.report(self.output, now))
        text = phase_text(self.output)
        if text != self._logged:
            self._logged, self._logged_at = text, monotonic()
            self._logger.info(text)
        elif (
            text.startswith("waiting")
            and self._guidance.enabled
            and monotonic() > self._logged_at + REPEAT_PERIOD
        ):
            self._warn("waiting", f"still {text}")

    def drain(self) -> None:
        """Wait until the subscribers have the last commands, or for a moment if one is gone."""
        deadline = monotonic() + 1.0
        for topic in reversed(COMMANDS):
            patience = Duration(nanoseconds=round(1e9 * max(deadline - monotonic(), 1e-3)))
            self._publishers[topic].wait_for_all_acked(patience)

    def _wanted(self, topic: str) -> bool:
        return bool(self._publishers[topic].get_subscription_count())
