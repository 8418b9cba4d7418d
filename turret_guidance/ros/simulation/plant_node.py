"""The plant node: publishes what a robot would, and flies the commands that come back."""

import argparse
import json
import os
import sys
from collections.abc import Callable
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
from turret_guidance.interface.decode import nanoseconds
from turret_guidance.interface.encode import Encoder, set_time
from turret_guidance.ros.executables import Stop
from turret_guidance.ros.parameters import declare_parameters
from turret_guidance.ros.wiring import ScenarioNode, new_message, reliable
from turret_guidance.sensing.inputs import INPUT_TOPICS
from turret_guidance.sensing.samples import Sample
from turret_guidance.sim.drive import Drive
from turret_guidance.sim.referee import Summary
from turret_guidance.sim.world import World

RESEND_PERIOD = 1.0
"""Seconds of wall time after which an unanswered step is asked again, and the silence logged."""
SETTLING = 0.3
"""Seconds for a subscriber that the plant has found to find the plant as well."""


class Abandoned(Exception):  # noqa: N818 - not a fault of the plant
    """The run ends early, for the reason given."""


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
        names = (topics.CLOCK, topics.STEP, topics.SUMMARY, *INPUT_TOPICS.values())
        self._outputs = {topic: self.publisher(topic) for topic in names}
        self.subscription(topics.COMMAND, self._on_command, reliable(topics.COMMAND))
        self._encoder = Encoder(self.scenario, new_message)
        self._step = new_message(self.types[topics.STEP])
        self._step.run = randbits(64)
        self._commands: tuple[float, float] | None = None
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
                self._run_in_lock_step()
        except Abandoned as reason:
            return self._world.referee.summary, str(reason)
        summary = self._outputs[topics.SUMMARY]
        summary.publish(self._encoder.summary(self._world.referee.summary))
        summary.wait_for_all_acked(Duration(seconds=1))
        return self._world.referee.summary, ""

    def _await_peers(self, recorded: bool) -> None:
        step, summary = self._outputs[topics.STEP], self._outputs[topics.SUMMARY]
        self._await("the guidance node", "never came", step.get_subscription_count)
        if recorded:
            self._await("the recorder", "never came", summary.get_subscription_count)
        self._spin_until(lambda: False, monotonic() + SETTLING)

    def _run_in_lock_step(self) -> None:
        world = self._world
        while True:
            ask = partial(self._ask, world.sense())
            self._commands, self._awaited = None, world.stamp
            ask()
            self._await("the guidance node", "has died or hangs", lambda: self._commands, ask)
            if world.finished:
                return
            world.advance(Drive(*(self._commands or ())))

    def _ask(self, samples: list[tuple[str, Sample]]) -> None:
        step, stamp = self._step, self._world.stamp
        set_time(step.header.stamp, stamp)
        step.roles = [role for role, _ in samples]
        step.stamps = [sample.stamp for _, sample in samples]
        self._outputs[topics.STEP].publish(step)
        if not self._world.plant.time:  # It must know of lock step before the clock starts.
            self._outputs[topics.STEP].wait_for_all_acked(Duration(seconds=1))
            self._spin_until(lambda: False, monotonic() + 0.05)
        self._outputs[topics.CLOCK].publish(self._encoder.clock(stamp))
        self._publish(samples)

    def _run_paced(self) -> None:
        world, plant = self._world, self.scenario.plant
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
            world.advance(Drive(*(self._commands if self._commands and not silent else ())))

    def _publish(self, samples: list[tuple[str, Sample]]) -> None:
        for role, sample in samples:
            self._outputs[INPUT_TOPICS[role]].publish(self._encoder.sample(role, sample))

    def _on_command(self, message: Any) -> None:
        self._heard = monotonic()
        if self._awaited in (None, nanoseconds(message.header.stamp)):
            commands = message.lateral_acceleration, message.torque
            self._commands = commands if isfinite(sum(commands)) else (0.0, 0.0)
            self._awaited = self._awaited and 0  # In lock step, only the first answer counts.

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
    """Run one engagement, and print its last line. The status is 0 for a capture, else 1."""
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
    return 0 if summary.captured or stop else 1
