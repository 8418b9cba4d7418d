"""When to tick, and when to run rclpy's executor.

An rclpy timer makes the executor build its wait set twice for each call, which costs more than the
guidance does. So on the wall clock the node keeps its own time, and mostly sleeps between ticks.
"""

from collections.abc import Callable
from time import monotonic, sleep

from rclpy.executors import SingleThreadedExecutor

from turret_guidance.ros.wiring import ScenarioNode

SERVICE_PERIOD = 0.045
"""The longest, s, that a service or the action waits for the executor."""


class Metronome:
    """Calls `tick` at the node's rate, on its clock."""

    def __init__(self, node: ScenarioNode, tick: Callable[[], None]) -> None:
        """The node's other callbacks run in between."""
        self.paused = False
        """Whether the ticks come from elsewhere."""
        self._tick, self._clock, self._period = tick, node.get_clock(), 1.0 / node.scenario.rate
        self._timer, self._timed = node.create_timer(self._period, tick, autostart=False), False
        self._due = self._served = monotonic()
        self._executor = SingleThreadedExecutor()
        self._executor.add_node(node)

    def spin_once(self, attentive: bool = False) -> None:
        """One tick or one callback. `attentive` is for while a subscription needs the executor."""
        simulated = self._clock.ros_time_is_active
        self._use_timer(simulated and not self.paused)
        if simulated or self.paused:
            self._executor.spin_once()
            return
        wait = max(self._due - monotonic(), 0.0)
        if attentive or self._due - self._served > SERVICE_PERIOD:
            self._executor.spin_once(wait)
            if self.paused or monotonic() < self._due:
                return
            if wait:  # Else it had no time, and gets another turn after this tick.
                self._served = self._due
        else:
            sleep(wait)
        missed = max(monotonic() - self._due, 0.0) // self._period
        self._due += (1.0 + missed) * self._period
        self._tick()

    def _use_timer(self, timed: bool) -> None:
        if timed != self._timed:
            self._timed = timed
            (self._timer.reset if timed else self._timer.cancel)()
