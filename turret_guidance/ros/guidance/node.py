"""The guidance node: states in, commands out. The decisions are all `Guidance`'s."""

from time import monotonic, perf_counter, sleep
from typing import Any

from rclpy.clock import Clock, ClockType
from std_srvs.srv import SetBool, Trigger

from turret_guidance.guidance.cycle import Guidance
from turret_guidance.guidance.output import Output
from turret_guidance.interface import topics
from turret_guidance.interface.decode import nanoseconds
from turret_guidance.interface.placing import Placer
from turret_guidance.ros.executables import Stop
from turret_guidance.ros.guidance import advice
from turret_guidance.ros.guidance.actions import Actions
from turret_guidance.ros.guidance.live import LiveFeed
from turret_guidance.ros.guidance.lock_step import LockStep, named_samples
from turret_guidance.ros.guidance.publishers import Publishers, Throttle
from turret_guidance.ros.guidance.rate_timer import RateTimer
from turret_guidance.ros.guidance.subscribers import Subscribers
from turret_guidance.ros.guidance.tf import Tf
from turret_guidance.ros.parameters import declare_parameters, describe
from turret_guidance.ros.wiring import ScenarioNode, reliable, take_waiting

WATCH_RATE = 10
"""Hz, on the wall clock: the watchdog and the markers. Every tenth round sends diagnostics."""
FEEDBACK_RATE = 5
"""Hz, of the actions."""
PARKING_TIME = 2.0
"""The longest, s, that it spends on exit bringing the mount to rest."""
LAST_ANSWER = 0.2
"""Seconds of that for a client to be given the result of its goal."""
PARKED = 1e-3
"""rad/s."""


class GuidanceNode(ScenarioNode):
    """Ticks at its rate or, while a simulated plant asks for it, in lock step."""

    def __init__(self) -> None:
        """Wire up the topics, services and timers."""
        super().__init__("guidance_node")
        self._warn = Throttle(self)
        self._guidance = Guidance(self.scenario, self._warn)
        self._tf = tf = Tf(self)
        self._placer = placer = Placer(self._guidance, tf, self._warn)
        self._outputs = Publishers(self, self._guidance, placer, self._warn)
        self._live = LiveFeed(self._guidance, placer, tf)
        self._lock_step: LockStep | None = None
        self._answer: Output | None = None
        self._time = self._rounds = 0
        self._time_moved = monotonic()

        declare_parameters(self, self._reconfigure)
        self.get_logger().info(f"parameters: {describe(self.scenario)}")
        for warning in (*advice.on_parameter_files(self), *advice.on_speeds(self.scenario)):
            self.get_logger().warning(warning)
        self._outputs.send_parameters()

        self._subscribers = Subscribers(self, self._warn, self._step_if_ready)
        self._steps = self.subscription(topics.STEP, self._on_step, reliable(topics.STEP))
        self._actions = Actions(self, self._guidance, placer, tf, self._reconfigure)
        self.create_service(SetBool, "guidance/enable", self._on_enable)
        self.create_service(Trigger, "guidance/restart", self._on_restart)
        self._rate_timer = RateTimer(self, self._on_timer)
        steady = Clock(clock_type=ClockType.STEADY_TIME)
        self.create_timer(1.0 / WATCH_RATE, self._watch, clock=steady)

    def spin_once(self) -> None:
        """Do the next thing."""
        self._rate_timer.spin_once()

    def park(self) -> None:
        """Stop turning, and go on ticking until the mount is at rest."""
        self._guidance.enable(False)
        deadline, last = monotonic() + PARKING_TIME, self._outputs.output
        if self._actions.close():
            answered = monotonic() + LAST_ANSWER
            while monotonic() < answered:
                self._rate_timer.spin_once(attentive=True)
        released = self._outputs.release.silent.issuperset(topics.MOUNT)
        while self._lock_step is None and not released and monotonic() < deadline:
            self.spin_once()
            output = self._outputs.output
            if output is not last and abs(output.joint_rate) + abs(output.torque) < PARKED:
                break

    def fall_silent(self) -> None:
        """Send the final zero: a controller downstream holds the last value for ever."""
        self._outputs.send(self._guidance.halt(topics.FAREWELL))
        self._outputs.drain()
        sleep(0.05)  # Best-effort subscribers acknowledge nothing.
        self._subscribers.maps.close()

    def _on_timer(self) -> None:
        self._subscribers.collect()
        # A step was sent before its samples, and claims them.
        for step, _ in take_waiting(self._steps):
            self._on_step(step)
        if self._lock_step is None:
            now = self._now()
            self._live.deliver(self._subscribers.take(), now)
            self._tick(now)

    def _on_step(self, step: Any) -> None:
        if self._lock_step is None and self._live.active:
            self._subscribers.unwanted = named_samples(step)
            cure = "give the simulation a namespace or a ROS_DOMAIN_ID of its own"
            self._warn("step", f"ignored {topics.STEP}, as the inputs are live; {cure}")
            return
        self._time_moved = monotonic()
        if self._lock_step is None or self._lock_step.run != step.run:
            self._switch(LockStep(step.run))
        assert self._lock_step is not None
        if self._answer and nanoseconds(step.header.stamp) == self._lock_step.answered:
            self._outputs.send(self._answer)  # It was not heard the first time.
            return
        self._lock_step.ask(step)
        self._step_if_ready()

    def _step_if_ready(self) -> None:
        if (lock_step := self._lock_step) is None:
            return
        self._subscribers.collect()
        for role, sample, _ in self._subscribers.take():
            lock_step.add(role, sample)
        if ready := lock_step.take():
            self._time, samples = ready
            for role, sample in samples:
                self._placer.receive(role, sample, self._time)
            self._answer = self._tick(self._time)
        self._subscribers.gate.open = lock_step.pending

    def _switch(self, lock_step: LockStep | None) -> None:
        """Change whose time it is. Nothing stamped by the old clock is kept."""
        self._lock_step, self._answer, self._time = lock_step, None, 0
        self._subscribers.gate.open, self._subscribers.unwanted = False, ()
        self._guidance.reset()
        self._placer.clear()
        self._actions.start_over()
        self._rate_timer.paused = lock_step is not None

    def _tick(self, now: int) -> Output:
        """The command goes out first, and the planning for the next comes after."""
        start = perf_counter()
        self._placer.update(now)
        self._outputs.send_goal(self._actions.record())
        output = self._guidance.step(now)
        self._outputs.send(output, perf_counter() - start)
        self._guidance.think()
        self._outputs.health.note(output, perf_counter() - start)
        self._actions.note(output)
        if self._actions.goal.ended and self._outputs.release.at_rest:
            self._guidance.enable(False)  # All has come to rest, so the mount is released too.
        return output

    def _now(self) -> int:
        now: int = self.get_clock().now().nanoseconds
        if now != self._time:
            self._time, self._time_moved = now, monotonic()
        return now

    def _watch(self) -> None:
        self._subscribers.collect()
        self._tf.collect()
        self._step_if_ready()  # That may have been the sample that a step waits for.
        now = self._now() if self._lock_step is None else self._time
        if monotonic() - self._time_moved > self.scenario.timeout:
            self._withdraw(now)
        self._outputs.send_markers()
        self._rounds += 1
        self._actions.watch(send_feedback=self._rounds % (WATCH_RATE // FEEDBACK_RATE) == 0)
        if self._rounds % WATCH_RATE == 0:
            self._outputs.send_diagnostics(now)
            for warning in (*advice.on_cmd_vel(self), *advice.on_maps(self)):
                self._warn(warning, warning)

    def _withdraw(self, now: int) -> None:
        """Simulated time has stopped, so no tick would ever withdraw the last command."""
        if (lock_step := self._lock_step) is None:
            self._live.deliver(self._subscribers.take(), now)
            self._outputs.send(self._guidance.halt("/clock is silent or paused"))
        elif lock_step.abandoned:
            self._switch(None)
        else:
            self._outputs.send(self._guidance.neutral(f"{topics.STEP} is silent"))

    def _reconfigure(self) -> None:
        self._outputs.send_goal(self._actions.goal)
        scenario = self._actions.goal.over(self.scenario)
        if scenario != self._guidance.scenario:
            self._guidance.configure(scenario)
            self._outputs.send_parameters()

    def _on_enable(self, request: Any, response: Any) -> Any:
        if not request.data:
            self._actions.end("disabled")
        elif not self._guidance.enabled:
            self._actions.forget()
        self._guidance.enable(request.data)
        response.success, response.message = True, "enabled" if request.data else "disabled"
        return response

    def _on_restart(self, _request: Any, response: Any) -> Any:
        self._actions.forget()
        self._actions.start_over()
        self._guidance.restart()
        response.success = True
        response.message = "new engagement" + ("" if self._guidance.enabled else ", once enabled")
        return response


def main(stop: Stop, _arguments: list[str]) -> int:
    """Run until asked to stop. The final zero goes out however it ends."""
    node = GuidanceNode()
    try:
        while not stop:
            node.spin_once()
        node.park()
    finally:
        node.fall_silent()
        node.destroy_node()
    return 0
