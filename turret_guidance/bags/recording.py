"""A bag seen as one vehicle's engagement: its parameters, its ticks and its recorded result."""

import json
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path

from turret_guidance.bags.frames import Transforms, frames_of
from turret_guidance.bags.reader import Bag
from turret_guidance.bags.roles import NAMES, TF, TYPES, assign_roles, never_saw_target, of_type
from turret_guidance.bags.timeline import Event, RecordedTicks, Step, ticks_at_rate
from turret_guidance.errors import InputError
from turret_guidance.interface import topics
from turret_guidance.interface.decode import nanoseconds
from turret_guidance.scenario.files import load_scenario, scenario_file_values
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.scenario.schema import Value
from turret_guidance.scenario.validation import build_scenario, parse_values
from turret_guidance.sensing.inputs import INPUT_TOPICS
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
        """The node's own ticks if its commands were recorded, or else ticks at `rate`."""
        self._settle_target(scenario)
        if "command" in self.roles:
            reports = ("status", "view") if scenario.tilt.driven else ("status",)
            events = self._events(scenario, (*INPUT_TOPICS, "command", *reports))
            return RecordedTicks(self.bag.warn)(events)
        return ticks_at_rate(self._events(scenario, tuple(INPUT_TOPICS)), scenario)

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
        others = tuple(role for role in NAMES if role not in VEHICLE)
        try:
            return assign_roles(self.bag, chosen, VEHICLE, others)
        except InputError:
            # Most bags need a target too, and the advice should allow for that.
            return assign_roles(self.bag, chosen, (*VEHICLE, "target"), others)

    def _settle_target(self, scenario: Scenario) -> None:
        """A round of places has no target, and a sensor may never have seen one."""
        if "target" in self.roles or self._needs_no_target:
            return
        if scenario.places.x or any(values.get("places.x") for _, values in self.parameters):
            self._needs_no_target = True
        elif scenario.tracker.uses_sensor and (
            "target" in self._chosen or never_saw_target(self.bag, self.roles)
        ):
            self._needs_no_target = True
            self.bag.warn(
                f"the bag has no messages on {self._chosen.get('target', NAMES['target'])}"
            )
        else:
            given = {**self._chosen, **self.roles}
            self.roles |= assign_roles(self.bag, given, ("target",), tuple(self.roles))

    def _events(self, scenario: Scenario, roles: tuple[str, ...]) -> Iterable[Event]:
        labels = self._labels(roles)
        if frame := self._frame_to_reach():
            transforms = Transforms(self.bag, self._chosen, self.roles["pursuer"])
            events = transforms.applied(self.bag.messages(labels | transforms.labels), frame)
        else:
            events = self.bag.messages(labels)
        return self._as_samples(events, scenario)

    def _frame_to_reach(self) -> str:
        """The pursuer's first frame, if the target is ever in another and the bag has tf."""
        if "target" not in self.roles or not of_type(self.bag, TYPES[TF]):
            return ""
        ours, theirs = (
            [frame for frame in frames if frame]
            for frames in frames_of(self.bag, self.roles["pursuer"], self.roles["target"])
        )
        return ours[0] if ours and theirs and len({*ours, *theirs}) > 1 else ""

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
        for role, _, message in self.bag.messages(self._labels(("parameters", "summary"))):
            if role == "parameters":
                values = scenario_file_values(
                    message.scenario, f"the parameters in {self.bag.path}"
                )
                self.parameters.append((nanoseconds(message.header.stamp), values))
            else:
                with suppress(ValueError, TypeError, AttributeError):
                    result = json.loads(message.data).items()
                    self.summary = Summary(**{k: type(getattr(Summary(), k))(v) for k, v in result})

    def _labels(self, roles: tuple[str, ...]) -> dict[str, str]:
        return {name: role for role, name in self.roles.items() if role in roles}
