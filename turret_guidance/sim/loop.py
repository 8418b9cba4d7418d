"""The closed loop in one process."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from turret_guidance.guidance.cycle import Guidance
from turret_guidance.guidance.output import Output
from turret_guidance.interface.placing.placer import Placer
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.channel import Warn
from turret_guidance.sim.drive import Drive
from turret_guidance.sim.referee import Summary
from turret_guidance.sim.sensors import Samples
from turret_guidance.sim.target import TargetMotion
from turret_guidance.sim.trace import Trace
from turret_guidance.sim.world import World

Observer = Callable[[Samples, Output, Guidance], object]


class Run(NamedTuple):
    """A finished engagement."""

    scenario: Scenario
    summary: Summary
    trace: Trace


def fly(world: World, guidance: Guidance) -> Iterator[tuple[Samples, Output]]:
    """Each tick's samples and output, while the world still stands at that tick."""
    placer = Placer(guidance) if guidance.scenario.target.message == "navsat" else None
    receive: Callable[[str, Any, int], None] = (placer or guidance).receive
    while True:
        samples = world.sense()
        for role, sample in samples:
            receive(role, sample, world.stamp)
        if placer:
            placer.update(world.stamp)
        output = guidance.step(world.stamp)
        yield samples, output
        if world.finished:
            return
        world.advance(Drive.of(output))


def simulate(
    scenario: Scenario,
    target: TargetMotion | None = None,
    observer: Observer | None = None,
    warn: Warn = lambda key, text: None,
) -> Run:
    """Fly a scenario. `target` replaces its scripted target, and `warn` is as for `Guidance`."""
    world, guidance = World(scenario, target), Guidance(scenario, warn)
    trace = Trace(scenario, site=world.site)
    for samples, output in fly(world, guidance):
        trace.append(world.plant.time, output, world.plant.state)
        trace.note_plan(world.plant.time, guidance.path)
        trace.note_route(world.plant.time, guidance.route)
        if observer is not None:
            observer(samples, output, guidance)
    return Run(scenario, world.referee.summary, trace)


def summarise(scenario: Scenario) -> Summary:
    """Fly a scenario and keep only the result."""
    world = World(scenario)
    for _ in fly(world, Guidance(scenario)):
        pass
    return world.referee.summary
