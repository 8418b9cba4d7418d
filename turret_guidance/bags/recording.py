"""A bag seen as one vehicle's engagement: its parameters, its ticks and its recorded result."""

import json
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import Any

from turret_guidance.bags.frames import TfReader, frames_of
from turret_guidance.bags.reader import Bag
from turret_guidance.bags.roles import (
    GPS_TARGET,
    LOCAL_TARGET,
    NAMES,
    SURROUNDINGS,
    TF,
    TYPES,
    assign_roles,
    never_saw_target,
    of_type,
    sensor_topic,
)
from turret_guidance.bags.timeline import Event, RecordedTicks, Step, ticks_at_rate
from turret_guidance.bags.transforms import TransformTree
from turret_guidance.errors import InputError
from turret_guidance.interface import topics
from turret_guidance.interface.decode import nanoseconds, point_sample
from turret_guidance.interface.goals import Goal
from turret_guidance.scenario.files import load_scenario, scenario_file_values
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.scenario.schema import Value
from turret_guidance.scenario.validation import build_scenario, parse_values
from turret_guidance.sim.referee import Summary

VEHICLE = ("pursuer", "turret")
"""The roles that every recording needs."""
MAX_NAMES = 20
"""Joints that an error lists."""


class Recording:
    """Raises `InputError` if a state topic is missing or ambiguous.

    For the target's, that is only once a scenario shows that it is needed.
    """

    def __init__(self, path: Path, chosen: Mapping[str, str]) -> None:
        """`chosen` gives the topics of some roles."""
        self.bag = Bag(path)
        self._chosen, self._needs_no_target = chosen, False
        self.parameters: list[tuple[int, dict[str, Value]]] = []
        """The recorded values, each set with the stamp after which it held."""
        self.goals: list[tuple[int, Goal]] = []
        """Likewise each goal of an action, as it began and as it changed or ended."""
        self.transforms = TransformTree()
        """The bag's tf, as far as `ticks` has read."""
        self.summary: Summary | None = None
        """The plant's own verdict, in a simulation that ran to its end."""
        try:
            self.roles = self._assign_roles()
            self._read_notes()
        except BaseException:
            self.bag.close()
            raise

    def __enter__(self) -> "Recording":
        """Close on leaving."""
        return self

    def __exit__(self, *_: object) -> None:
        """Close the bag."""
        self.bag.close()

    def scenario(
        self, source: str | None, overrides: Mapping[str, object], index: int = 0
    ) -> Scenario:
        """The scenario in `source`, or else a recorded one; either with the overrides."""
        values = parse_values(overrides)
        if "target" not in self.roles:
            self._settle_target(self._scenario(source, values, index))
        if "target" in self.roles:
            kinds = {kind: name for name, kind in topics.TARGET_TYPES.items()}
            values["target.message"] = kinds[self.bag.topics[self.roles["target"]].type]
        return self._scenario(source, values, index)

    def ticks(self, scenario: Scenario) -> Iterator[Step]:
        """The node's own ticks if its commands were recorded, or else ticks at `rate`.

        The samples are in their own frames, for a `Placer` with `transforms`.
        """
        self._settle_target(scenario)
        inputs = list(topics.input_topics(scenario))
        self._settle_sensors(inputs)
        grids = [role for role in topics.GRIDS if role in inputs and role in self.roles]
        latched = [
            first for role in grids for first in islice(self.bag.messages(self._labels([role])), 1)
        ]
        if "command" not in self.roles:
            return ticks_at_rate(self._events(scenario, inputs), scenario, latched)
        reports = ["command", "drive", "status", "inputs", *["view"] * scenario.tilt.driven]
        ticks = RecordedTicks(self.bag.warn, latched, "inputs" in self.roles)
        return ticks(self._events(scenario, inputs + reports))

    def _scenario(self, source: str | None, values: dict[str, Value], index: int) -> Scenario:
        if source is not None:
            return load_scenario(source, values)
        if not self.parameters:
            raise InputError(
                f"{self.bag.path}: the bag holds no parameters; give them with --scenario"
            )
        return build_scenario(self.parameters[index][1] | values)

    def _assign_roles(self) -> dict[str, str]:
        """Whether a target is needed depends on the scenario, so here it is found only by name."""
        chosen = dict(self._chosen)
        if chosen.get("target") in self.bag.silent:
            del chosen["target"]
        others = tuple(role for role in NAMES if role not in (*VEHICLE, *SURROUNDINGS))
        try:
            return assign_roles(self.bag, chosen, VEHICLE, others)
        except InputError:
            # Most bags need a target too, and the advice should allow for that.
            return assign_roles(self.bag, chosen, (*VEHICLE, "target"), others, LOCAL_TARGET)

    def _settle_target(self, scenario: Scenario) -> None:
        """A round of places has no target, and a sensor may never have seen one."""
        if "target" in self.roles or self._needs_no_target:
            return
        types = GPS_TARGET if scenario.target.message == "navsat" else LOCAL_TARGET
        if scenario.places.x or any(values.get("places.x") for _, values in self.parameters):
            self._needs_no_target = True
        elif scenario.tracker.uses_sensor and (
            "target" in self._chosen or never_saw_target(self.bag, self.roles, types)
        ):
            self._needs_no_target = True
            self.bag.warn(
                f"the bag has no messages on {self._chosen.get('target', NAMES['target'])}"
            )
        else:
            given = {**self._chosen, **self.roles}
            self.roles |= assign_roles(self.bag, given, ("target",), tuple(self.roles), types)

    def _settle_sensors(self, inputs: list[str]) -> None:
        """One that is missing is no error, as the node may have been waiting for it too."""
        for role in topics.ROLE_TYPES:
            if role not in inputs:
                if role in self._chosen:
                    key = "target.message=navsat" if role == "fix" else f"obstacles.{role}=true"
                    self.bag.warn(f"--topic {role} is not used without --set {key}")
            elif name := self.roles.get(role) or sensor_topic(
                self.bag, self._chosen, role, self.roles
            ):
                self.roles[role] = name
            else:
                self.bag.warn(f"the bag has no messages on {NAMES[role]}")

    def _events(self, scenario: Scenario, roles: list[str]) -> Iterable[Event]:
        """The first message of a map or a mask is left out, as `ticks` has it in advance."""
        source: Bag | TfReader = self.bag
        if of_type(self.bag, TYPES[TF]) and self._needs_tf(roles):
            source = TfReader(self.bag, self._chosen, self.roles["pursuer"], self.transforms)
        unread = set(topics.GRIDS)
        for event in self._as_samples(source.messages(self._labels(roles)), scenario):
            if event[0] in unread:
                unread.remove(event[0])
            else:
                yield event

    def _needs_tf(self, roles: list[str]) -> bool:
        """Otherwise the bag's tf topics are not looked at, so need not be told apart."""
        if topics.ROLE_TYPES.keys() & roles or any(goal.places for _, goal in self.goals):
            return True
        if "target" not in self.roles:
            return False
        ours, theirs = frames_of(self.bag, self.roles["pursuer"], self.roles["target"])
        return len({*ours, *theirs} - {""}) > 1

    def _as_samples(self, events: Iterable[Event], scenario: Scenario) -> Iterator[Event]:
        """A joint state gives a sample for each of the mount's joints that it holds."""
        joints = {"turret": scenario.turret.joint}
        joints |= {"tilt": scenario.tilt.joint} if scenario.tilt.driven else {}
        unseen, names = dict(joints), set[str]()
        for event in events:
            role, logged, message = event
            if role == "turret":
                for axis, sample in message.samples(joints):
                    unseen.pop(axis, None)
                    yield axis, logged, sample
                if unseen and len(names) < MAX_NAMES:
                    names.update(message.names)
            else:
                yield event
        if unseen and names:
            raise self._no_such_joint(*next(iter(unseen.items())), names)

    def _no_such_joint(self, axis: str, joint: str, names: set[str]) -> InputError:
        problem = f"{axis}.joint = {joint!r}: {self.roles['turret']} has no"
        if joint in names:
            return InputError(f"{problem} position for that joint")
        choices = ", ".join(sorted(names)[:MAX_NAMES])
        return InputError(f"{problem} such joint; use --set {axis}.joint= with one of {choices}")

    def _read_notes(self) -> None:
        for role, _, message in self.bag.messages(self._labels(("parameters", "goal", "summary"))):
            if role == "parameters":
                values = scenario_file_values(
                    message.scenario, f"the parameters in {self.bag.path}"
                )
                self.parameters.append((nanoseconds(message.header.stamp), values))
            elif role == "goal":
                self.goals.append((nanoseconds(message.header.stamp), _goal(message)))
            else:
                with suppress(ValueError, TypeError, AttributeError):
                    result = json.loads(message.data).items()
                    self.summary = Summary(**{k: type(getattr(Summary(), k))(v) for k, v in result})

    def _labels(self, roles: Iterable[str]) -> dict[str, str]:
        return {name: role for role, name in self.roles.items() if role in roles}


def _goal(message: Any) -> Goal:
    """From a GuidanceGoal."""
    return Goal(
        action=message.action,
        number=message.number,
        places=tuple(map(point_sample, message.places)),
        patience=message.patience,
        ended=message.ended,
        reason=message.reason,
        in_view=message.in_view,
    )
