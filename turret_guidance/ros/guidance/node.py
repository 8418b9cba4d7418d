"""The guidance node: states in, commands out. The decisions are all `Guidance`'s."""

from collections.abc import Callable
from functools import partial
from time import monotonic, perf_counter, sleep
from typing import Any

from rclpy.clock import Clock, ClockType
from rclpy.executors import SingleThreadedExecutor
from std_srvs.srv import SetBool, Trigger

from turret_guidance.guidance.cycle import Guidance
from turret_guidance.guidance.output import Output
from turret_guidance.interface import topics
from turret_guidance.interface.decode import nanoseconds, sample_reader
from turret_guidance.ros.executables import Stop
from turret_guidance.ros.guidance.frames import Frames
from turret_guidance.ros.guidance.lock_step import LockStep
from turret_guidance.ros.guidance.outlets import Outlets, Throttle
from turret_guidance.ros.parameters import declare_parameters, describe
from turret_guidance.ros.wiring import SENSOR, ScenarioNode, reliable, take_waiting
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.inputs import INPUT_TOPICS
from turret_guidance.sensing.samples import BodySample, Sample

WATCH_RATE = 10
"""Hz, on the wall clock: the watchdog and the markers. Every tenth round sends diagnostics."""
PARKING_TIME = 2.0
"""The longest, s, that it spends on exit bringing the mount to rest."""
PARKED = 1e-3
"""rad/s."""


class GuidanceNode(ScenarioNode):
    """Ticks on its timer or, while a simulated plant asks for it, in lock step."""

    def __init__(self) -> None:
        """Wire up the topics, services and timers."""
        super().__init__("guidance_node")
        self._warn = Throttle(self)
        self._guidance = Guidance(self.scenario, self._warn)
        self._outlets = Outlets(self, self._guidance, self._warn)
        self._frames = Frames(self)
        self._lock_step: LockStep | None = None
        self._answer: Output | None = None
        self._time = self._rounds = 0
        self._time_moved = monotonic()

        declare_parameters(self, self._reconfigure)
        self.get_logger().info(f"parameters: {describe(self.scenario)}")
        if not self.given:
            name = self.get_fully_qualified_name()
            self.get_logger().warning(f"all parameters are defaults: is the file keyed to {name}?")
        self._outlets.send_parameters()

        self.subscription(topics.STEP, self._on_step, reliable(topics.STEP))
        self._inputs = []
        for role, topic in INPUT_TOPICS.items():
            read = sample_reader(self.types[topic], self.scenario.turret.joint)
            callback = partial(self._on_message, role, read)
            self._inputs.append(self.subscription(topic, callback, SENSOR))
        self.create_service(SetBool, "guidance/enable", self._on_enable)
        self.create_service(Trigger, "guidance/restart", self._on_restart)
        self._timer = self.create_timer(1.0 / self.scenario.rate, self._on_timer)
        steady = Clock(clock_type=ClockType.STEADY_TIME)
        self.create_timer(1.0 / WATCH_RATE, self._watch, clock=steady)

    def park(self, spin: Callable[[], None]) -> None:
        """Stop turning, and go on ticking until the mount is at rest."""
        self._guidance.enable(False)
        deadline, last = monotonic() + PARKING_TIME, self._outlets.output
        while self._lock_step is None and monotonic() < deadline:
            spin()
            output = self._outlets.output
            if output is not last and abs(output.joint_rate) + abs(output.torque) < PARKED:
                break

    def fall_silent(self) -> None:
        """Send the final zero: a controller downstream holds the last value for ever."""
        self._outlets.send(self._guidance.halt(topics.FAREWELL))
        self._outlets.drain()
        sleep(0.05)  # Best-effort subscribers acknowledge nothing.

    def _on_message(self, role: str, read: Callable[[Any], Sample | None], message: Any) -> None:
        if (sample := read(message)) is None:
            return
        if self._lock_step is not None:
            self._lock_step.add(role, sample)
            self._step_if_ready(self._lock_step)
        elif role == "target" and isinstance(sample, BodySample):
            self._frames.add(sample)
            self._deliver_targets(self._now())
        else:
            self._guidance.receive(role, sample, self._now())

    def _deliver_targets(self, now: int) -> None:
        for sample in self._frames.ready(self._guidance.inputs.pursuer.frame):
            self._guidance.receive("target", sample, now)

    def _on_timer(self) -> None:
        if self._lock_step is None:
            for subscription in self._inputs:  # Under a flood the executor lags; a tick must not.
                for message, _ in take_waiting(subscription):
                    subscription.callback(message)
            now = self._now()
            self._deliver_targets(now)
            self._tick(now)

    def _on_step(self, step: Any) -> None:
        self._time_moved = monotonic()
        if self._lock_step is None or self._lock_step.run != step.run:
            self._switch(LockStep(step.run))
        assert self._lock_step is not None
        if self._answer and nanoseconds(step.header.stamp) == self._lock_step.answered:
            self._outlets.send(self._answer)  # The plant did not hear it the first time.
            return
        self._lock_step.ask(step)
        self._step_if_ready(self._lock_step)

    def _step_if_ready(self, lock_step: LockStep) -> None:
        if ready := lock_step.take():
            self._time, samples = ready
            for role, sample in samples:
                self._guidance.receive(role, sample, self._time)
            self._answer = self._tick(self._time)

    def _switch(self, lock_step: LockStep | None) -> None:
        """Change whose time it is. Nothing stamped by the old clock is kept."""
        self._lock_step, self._answer, self._time = lock_step, None, 0
        self._guidance.reset()
        if lock_step is None:
            self._timer.reset()
        else:
            self._timer.cancel()

    def _tick(self, now: int) -> Output:
        start = perf_counter()
        output = self._guidance.step(now)
        self._outlets.send(output, perf_counter() - start)
        return output

    def _now(self) -> int:
        now: int = self.get_clock().now().nanoseconds
        if now != self._time:
            if now < self._time:
                self._frames.clear()
            self._time, self._time_moved = now, monotonic()
        return now

    def _watch(self) -> None:
        """Simulated time can stop, and then no tick would ever withdraw the last command."""
        now = self._now() if self._lock_step is None else self._time
        if monotonic() - self._time_moved > self.scenario.timeout:
            if self._lock_step is None:
                self._outlets.send(self._guidance.halt("/clock is silent or paused"))
            elif self._lock_step.abandoned:
                self._switch(None)
            else:
                self._outlets.send(self._guidance.neutral(f"{topics.STEP} is silent"))
        self._outlets.send_markers()
        self._rounds += 1
        if self._rounds % WATCH_RATE == 0:
            self._outlets.send_diagnostics(now)

    def _reconfigure(self, scenario: Scenario) -> None:
        self._guidance.configure(scenario)
        self._outlets.send_parameters()

    def _on_enable(self, request: Any, response: Any) -> Any:
        self._guidance.enable(request.data)
        response.success, response.message = True, "enabled" if request.data else "disabled"
        return response

    def _on_restart(self, _request: Any, response: Any) -> Any:
        self._guidance.restart()
        response.success = True
        response.message = "new engagement" + ("" if self._guidance.enabled else ", once enabled")
        return response


def main(stop: Stop, _arguments: list[str]) -> int:
    """Run until asked to stop. The final zero goes out however it ends."""
    node, executor = GuidanceNode(), SingleThreadedExecutor()
    executor.add_node(node)
    try:
        while not stop:
            executor.spin_once()
        node.park(executor.spin_once)
    finally:
        node.fall_silent()
        node.destroy_node()
    return 0
