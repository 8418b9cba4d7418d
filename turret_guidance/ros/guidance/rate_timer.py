"""When to tick, and when to run rclpy's executor.

An rclpy timer makes the executor build its wait set twice for each call, which costs more than the
guidance does. So on the wall clock the node keeps its own time, sleeps between ticks,
and lets the executor go round only now and then.
"""

from collections.abc import Callable
from contextlib import suppress
from time import monotonic, sleep

from rclpy.executors import SingleThreadedExecutor, TimeoutException

from turret_guidance.model.state import clip
from turret_guidance.ros.wiring import ScenarioNode

SERVICE_PERIOD = 0.035
"""Seconds between the executor's rounds, in which the services and the action are answered."""


class RateTimer:
    """Calls `tick` at the node's rate, on its clock."""

    def __init__(self, node: ScenarioNode, tick: Callable[[], None]) -> None:
        """The node's other callbacks run in between."""
        self.paused = False
        """Whether the ticks come from elsewhere."""
        self._tick, self._clock, self._period = tick, node.get_clock(), 1.0 / node.scenario.rate
        self._timer, self._timed = node.create_timer(self._period, tick, autostart=False), False
        self._due = self._served = monotonic()
        self._allowance = 0.5 * min(self._period, SERVICE_PERIOD)
        self._executor = SingleThreadedExecutor()
        self._executor.add_node(node)

    def spin_once(self, attentive: bool = False) -> None:
        """Wait for the next thing to do, and do it. `attentive` runs the executor at every tick."""
        simulated = self._clock.ros_time_is_active
        self._use_timer(simulated and not self.paused)
        if simulated or self.paused:
            self._executor.spin_once()
            return
        sleep(clip(self._due - monotonic(), 0.0, SERVICE_PERIOD))
        if attentive or monotonic() - self._served >= SERVICE_PERIOD:
            self._served = monotonic()
            while self._serve() and monotonic() - self._served < self._allowance:
                pass
        if (late := monotonic() - self._due) >= 0.0 and not self.paused:
            self._due += (1.0 + late // self._period) * self._period
            self._tick()

    def _serve(self) -> bool:
        """Run each callback that is ready, once. Returns whether any came to its end.

        `spin_once` does not say when it has been all the way round.
        """
        worked = False
        with suppress(TimeoutException):
            while True:
                handler, _, _ = self._executor.wait_for_ready_callbacks(0.0)
                handler()
                handler.result()  # Raises what the callback did.
                worked |= handler.done()
        return worked

    def _use_timer(self, timed: bool) -> None:
        if timed != self._timed:
            self._timed = timed
            (self._timer.reset if timed else self._timer.cancel)()
