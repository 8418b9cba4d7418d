"""The plant node: publishes what a robot would, and flies the commands that come back."""

import argparse
import json
import os
import sys
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import asdict
from functools import partial
from math import isfinite
from secrets import randbits
from time import monotonic, time_ns
from typing import Any

from rclpy.duration import Duration
from rclpy.executors import SingleThreadedExecutor
from rclpy.parameter import Parameter

from turret_guidance.interface import topics
from turret_guidance.interface.decode import AnySample, nanoseconds
from turret_guidance.interface.encode import DRIVE_NUMBERS, Encoder, set_time
from turret_guidance.ros.executables import Stop
from turret_guidance.ros.parameters import declare_parameters
from turret_guidance.ros.wiring import DISCOVERY, ScenarioNode, new_message, reliable
from turret_guidance.sim.drive import Drive
from turret_guidance.sim.referee import Summary
from turret_guidance.sim.world import World

RESEND_PERIOD = 1.0
"""Seconds of wall time after which an unanswered step is asked again, and the silence logged."""
SETTLING = 0.3
"""Seconds for a subscriber that the plant has found to find the plant as well."""
LEAD = 40
"""Ticks that it may be ahead of the recorder: fewer than a publisher keeps for resending."""


class Abandoned(Exception):  # noqa: N818 - not a fault of the plant
    """The run ends early, for the reason given."""


def drive_of(command: Any, rest: Any) -> Drive:
    """From a GuidanceCommand, and a GuidanceDrive or None. What is not finite was not heard."""
    commands = command.lateral_acceleration, command.torque
    drive = Drive(*commands) if isfinite(sum(commands)) else Drive()
    if rest is None:
        return drive
    numbers = {name: getattr(rest, name) for name in DRIVE_NUMBERS}
    return drive._replace(place=rest.place, **{k: v for k, v in numbers.items() if isfinite(v)})


class PlantNode(ScenarioNode):
    """Runs one engagement, in lock step or paced."""

    def __init__(self, stop: Stop) -> None:
        """Wire up the topics."""
        super().__init__("plant_node")
        self._stop = stop
        self._world = World(self.scenario)
        declare_parameters(self)
        # The guidance node is taken to be on the same kind of time. This node makes /clock, and
        # has no use for listening to it.
        self._on_wall_clock = not self.get_parameter("use_sim_time").value
        self.set_parameters([Parameter("use_sim_time", value=False)])
        # Whoever has found the last publisher, or the last subscription, has found them all.
        inputs = topics.input_topics(self.scenario).values()
        names = (topics.STEP, topics.SUMMARY, *inputs, topics.CLOCK)
        self._outputs = {topic: self.publisher(topic) for topic in names}
        self._drives = self.subscription(
            topics.DRIVE, partial(self._on_answer, topics.DRIVE), reliable(topics.DRIVE)
        )
        self._commands = self.subscription(
            topics.COMMAND, partial(self._on_answer, topics.COMMAND), reliable(topics.COMMAND)
        )
        self._encoder = Encoder(self.scenario, new_message)
        self._step = new_message(self.types[topics.STEP])
        self._step.run = randbits(64)
        self._answers: dict[str, Any] = {}
        self._recorded = 0
        self._awaited: int | None = None
        self._heard = monotonic()
        self._spinner = SingleThreadedExecutor()
        self._spinner.add_node(self)

    def run(self, recorded: bool) -> tuple[Summary, str]:
        """Fly to the end. Returns the result, and why the run was cut short if it was."""
        try:
            self._await_peers(recorded)
            if self.scenario.plant.real_time_factor:
                self._run_paced()
            else:
                self._run_in_lock_step(recorded)
        except Abandoned as reason:
            return self._world.referee.summary, str(reason)
        summary = self._outputs[topics.SUMMARY]
        summary.publish(self._encoder.summary(self._world.referee.summary))
        summary.wait_for_all_acked(Duration(seconds=1))
        return self._world.referee.summary, ""

    def _await_peers(self, recorded: bool) -> None:
        """DDS links each topic by itself, so one link says nothing of the way back."""
        step, summary = self._outputs[topics.STEP], self._outputs[topics.SUMMARY]
        advertises = self._commands.get_publisher_count

        def listens() -> bool:
            return bool(step.get_subscription_count() > recorded)  # The recorder is one of them.

        def speaks() -> bool:
            """Ours sends commands unasked. One without `guidance/drive` need not."""
            foreign = advertises() and not self._drives.get_publisher_count()
            return bool(foreign) or topics.COMMAND in self._answers

        self._await("the guidance node", "never came", lambda: listens() or advertises())
        if recorded:
            self.subscription(topics.RECORDED, self._on_receipt, reliable(topics.RECORDED))
            self._await("the recorder", "never came", summary.get_subscription_count)
        self._spin_until(lambda: listens() and speaks(), monotonic() + DISCOVERY)
        self._spin_until(lambda: False, monotonic() + SETTLING)

    def _run_in_lock_step(self, recorded: bool) -> None:
        world, stamps = self._world, deque[int](maxlen=LEAD)
        while True:
            ask = partial(self._ask, world.sense())
            self._answers, self._awaited = {}, world.stamp
            ask()
            self._await("the guidance node", "has died or hangs", self._is_answered, ask)
            stamps.append(world.stamp)
            if recorded:  # It must have the first tick, which proves every link, and the last.
                due = world.stamp if world.finished else stamps[0]
                self._await("the recorder", "has died or hangs", partial(self._has, due), ask)
            if world.finished:
                return
            world.advance(self._drive())

    def _ask(self, samples: Sequence[tuple[str, AnySample]]) -> None:
        step, stamp = self._step, self._world.stamp
        set_time(step.header.stamp, stamp)
        step.roles = [role for role, _ in samples]
        step.stamps = [sample.stamp for _, sample in samples]
        self._outputs[topics.STEP].publish(step)
        if not self._world.plant.time:  # It must know of lock step before the clock starts.
            acked = partial(self._outputs[topics.STEP].wait_for_all_acked, Duration(seconds=0.05))
            self._spin_until(acked, monotonic() + DISCOVERY)
            self._spin_until(lambda: False, monotonic() + 0.05)
        self._outputs[topics.CLOCK].publish(self._encoder.clock(stamp))
        self._publish(samples)

    def _run_paced(self) -> None:
        world, plant = self._world, self.scenario.plant
        if not self._on_wall_clock:
            self._start_clock()
        start = self._heard = monotonic()
        shift = time_ns() - world.stamp if self._on_wall_clock else 0
        timeout = max(self.scenario.timeout, 2.0 / self.scenario.rate) / plant.real_time_factor
        timeout, silent = max(timeout, self.scenario.timeout), False
        while True:
            self._publish([(role, s._replace(stamp=s.stamp + shift)) for role, s in world.sense()])
            self._outputs[topics.CLOCK].publish(self._encoder.clock(world.stamp + shift))
            due = start + (world.plant.time + 1.0 / self.scenario.rate) / plant.real_time_factor
            self._spin_until(lambda: False, due)
            if world.finished:
                return
            silence = monotonic() - self._heard
            if silence > plant.patience:
                raise Abandoned("the guidance node has died or hangs")
            if silent != (silence > timeout):
                silent = not silent
                news = "is silent: commands are zero" if silent else "is back"
                self.get_logger().warning(f"the guidance node {news}")
            world.advance(Drive() if silent else self._drive())

    def _start_clock(self) -> None:
        """Hold /clock just short of the start until a command shows that it has been heard."""

        def heard() -> bool:
            command = self._answers.get(topics.COMMAND)
            return command is not None and nanoseconds(command.header.stamp) > 0

        give_up = monotonic() + DISCOVERY
        while not heard() and monotonic() < give_up:
            self._outputs[topics.CLOCK].publish(self._encoder.clock(self._world.stamp - 1))
            self._spin_until(heard, monotonic() + 0.1)

    def _publish(self, samples: Sequence[tuple[str, AnySample]]) -> None:
        for role, sample in samples:
            self._outputs[topics.ROLE_TOPICS[role]].publish(self._encoder.sample(role, sample))

    def _on_answer(self, topic: str, message: Any) -> None:
        self._heard = monotonic()
        if self._awaited is None:
            self._answers[topic] = message
        elif self._awaited == nanoseconds(message.header.stamp):
            self._answers.setdefault(topic, message)  # In lock step, only the first answer counts.

    def _is_answered(self) -> bool:
        """A guidance node that does not publish `guidance/drive` is flown by its command alone."""
        return topics.COMMAND in self._answers and (
            topics.DRIVE in self._answers or not self._drives.get_publisher_count()
        )

    def _drive(self) -> Drive:
        command = self._answers.get(topics.COMMAND)
        return Drive() if command is None else drive_of(command, self._answers.get(topics.DRIVE))

    def _on_receipt(self, stamp: Any) -> None:
        self._recorded = nanoseconds(stamp)

    def _has(self, stamp: int) -> bool:
        """Whether the recorder has that tick."""
        return self._recorded >= stamp

    def _await(
        self,
        who: str,
        failure: str,
        done: Callable[[], object],
        ask: Callable[[], None] | None = None,
    ) -> None:
        give_up = monotonic() + self.scenario.plant.patience
        while not self._spin_until(done, min(monotonic() + RESEND_PERIOD, give_up)):
            if monotonic() >= give_up:
                raise Abandoned(f"{who} {failure} (waited {self.scenario.plant.patience:g} s)")
            self.get_logger().info(f"waiting for {who}", throttle_duration_sec=5.0)
            if ask is not None:
                ask()

    def _spin_until(self, done: Callable[[], object], deadline: float) -> bool:
        while not done():
            if self._stop:
                raise Abandoned("interrupted")
            self._spinner.spin_once(min(max(deadline - monotonic(), 0.0), 0.05))
            if monotonic() >= deadline:
                return bool(done())
        return True


def main(stop: Stop, arguments: list[str]) -> int:
    """Run one engagement, and print its last line. The status is 0 for a capture without a hit."""
    parser = argparse.ArgumentParser("plant_node", description=__doc__)
    parser.add_argument("--json", action="store_true", help="print the summary as JSON")
    parser.add_argument("--recorded", action="store_true", help="wait for the recorder too")
    options = parser.parse_args(arguments)
    node = PlantNode(stop)
    summary, cut_short = node.run(options.recorded)
    node.destroy_node()
    line = summary.verdict_line(cut_short)
    if options.json:
        line = json.dumps(asdict(summary) | {"cut_short": cut_short})
    with suppress(BrokenPipeError):  # Whoever started it has been killed.
        os.write(sys.stdout.fileno(), f"{line}\n".encode())
    return 0 if summary.succeeded or stop else 1
