"""What /diagnostics says: each input's rate, age and drops; the mount; saturation; tick time."""

from time import monotonic

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue

from turret_guidance.guidance.cycle import Guidance
from turret_guidance.guidance.output import Output, Phase
from turret_guidance.interface import topics
from turret_guidance.interface.encode import set_time
from turret_guidance.interface.placing import Placer
from turret_guidance.sensing.channel import Channel
from turret_guidance.sensing.samples import NANOSECONDS


class Health:
    """Counts between reports."""

    def __init__(self, node_name: str, guidance: Guidance, placer: Placer) -> None:
        """`node_name` is fully qualified, because the topic is shared."""
        self._name, self._guidance, self._placer = node_name, guidance, placer
        self._total_time = self._longest = 0.0
        self._start_period()

    def note(self, output: Output, compute_time: float) -> None:
        """Count a tick."""
        self._ticks += 1
        self._accel_saturated += output.accel_saturated
        self._torque_saturated += output.torque_saturated
        self._total_time += compute_time
        self._longest = max(self._longest, compute_time)

    def report(self, output: Output, now: int) -> DiagnosticArray:
        """The period since the last report."""
        period, ticks = max(monotonic() - self._since, 1e-6), max(self._ticks, 1)
        level = DiagnosticStatus.OK
        if output.reason.startswith("internal error"):
            level = DiagnosticStatus.ERROR
        elif output.mount_fault or (output.reason and output.phase is not Phase.HOLDING):
            level = DiagnosticStatus.WARN
        values = {
            "tick rate (Hz)": self._ticks / period,
            "mean tick time (ms)": 1e3 * self._total_time / ticks,
            "longest tick time (ms)": 1e3 * self._longest,
            "acceleration saturated (%)": 100.0 * self._accel_saturated / ticks,
            "torque saturated (%)": 100.0 * self._torque_saturated / ticks,
        }
        inputs, fault = self._guidance.inputs, output.mount_fault
        unused: list[Channel] = [] if inputs.actuators.received else [inputs.actuators]
        unused += [inputs.target] if self._guidance.scenario.places.x else []
        mount = DiagnosticStatus.ERROR if fault else DiagnosticStatus.OK
        report = DiagnosticArray(
            status=[
                self._status("guidance", level, phase_text(output), values),
                *(
                    self._input(channel, now, period)
                    for channel in self._channels()
                    if channel not in unused
                ),
                self._status("mount", mount, fault or "no fault seen", {}),
            ]
        )
        set_time(report.header.stamp, now)
        self._start_period()
        return report

    def _input(self, channel: Channel, now: int, period: float) -> DiagnosticStatus:
        received, dropped = self._counts[channel.name]
        values = {
            "rate (Hz)": (channel.received - received) / period,
            "age (s)": float("inf")
            if channel.stamp is None
            else (now - channel.stamp) / NANOSECONDS,
            "dropped": channel.drops.total(),
            **{f"dropped: {cause}": count for cause, count in channel.drops.items()},
        }
        unplaced = {topics.ROLE_TOPICS.get(k): why for k, why in self._placer.troubles.items()}
        if trouble := unplaced.get(channel.name) or channel.trouble(now):
            return self._status(channel.name, DiagnosticStatus.ERROR, trouble, values)
        if channel.suspect:
            return self._status(channel.name, DiagnosticStatus.WARN, "failing its checks", values)
        if channel.drops.total() > dropped:
            return self._status(channel.name, DiagnosticStatus.WARN, "dropping messages", values)
        beacon = self._placer.beacon
        text = f"fresh; {beacon.axes}" if beacon and channel is beacon.own else "fresh"
        return self._status(channel.name, DiagnosticStatus.OK, text, values)

    def _status(
        self, part: str, level: bytes, text: str, values: dict[str, float]
    ) -> DiagnosticStatus:
        return DiagnosticStatus(
            level=level,
            name=f"{self._name.lstrip('/')}: {part}",
            message=text,
            hardware_id=self._name,
            values=[KeyValue(key=key, value=str(round(value, 4))) for key, value in values.items()],
        )

    def _start_period(self) -> None:
        self._since = monotonic()
        self._ticks = self._accel_saturated = self._torque_saturated = 0
        self._total_time = self._longest = 0.0
        self._counts = {each.name: (each.received, each.drops.total()) for each in self._channels()}

    def _channels(self) -> list[Channel]:
        inputs, beacon = self._guidance.inputs, self._placer.beacon
        others = [each for each in (inputs.tilt, beacon.own if beacon else None) if each]
        return [*inputs.channels, *others, *inputs.surroundings.channels]


def phase_text(output: Output) -> str:
    """The phase, with the reason if there is one."""
    return output.phase.name.lower() + (f": {output.reason}" if output.reason else "")
