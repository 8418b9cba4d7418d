"""A bag seen as one vehicle's engagement: its parameters, its ticks and its recorded result."""

import json
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path

from turret_guidance.bags.reader import Bag
from turret_guidance.bags.roles import NAMES, STATES, assign_roles
from turret_guidance.bags.timeline import Event, RecordedTicks, Step, ticks_at_rate
from turret_guidance.errors import InputError
from turret_guidance.interface import topics
from turret_guidance.interface.decode import nanoseconds, sample_reader
from turret_guidance.scenario.files import load_scenario, scenario_file_values
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.scenario.schema import Value
from turret_guidance.scenario.validation import build_scenario, parse_values
from turret_guidance.sensing.inputs import INPUT_TOPICS
from turret_guidance.sim.referee import Summary


class Recording:
    """Raises `InputError` if a state topic is missing or ambiguous."""

    def __init__(self, path: Path, chosen: Mapping[str, str]) -> None:
        """`chosen` gives the topics of some roles."""
        self.bag = Bag(path)
        self.parameters: list[tuple[int, dict[str, Value]]] = []
        """The recorded values, each set with the stamp after which it held."""
        self.summary: Summary | None = None
        """The plant's own verdict, in a simulation that ran to its end."""
        try:
            others = tuple(role for role in NAMES if role not in STATES)
            self.roles = assign_roles(self.bag, chosen, STATES, others)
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
        kinds = {kind: name for name, kind in topics.TARGET_TYPES.items()}
        values = parse_values(overrides)
        values["target.message"] = kinds[self.bag.topics[self.roles["target"]].type]
        if source is not None:
            return load_scenario(source, values)
        if not self.parameters:
            raise InputError(
                f"{self.bag.path}: the bag holds no parameters; give them with --scenario"
            )
        return build_scenario(self.parameters[index][1] | values)

    def ticks(self, scenario: Scenario) -> Iterator[Step]:
        """The node's own ticks if its commands were recorded, or else ticks at `rate`."""
        if "command" in self.roles:
            events = self._events(scenario, (*INPUT_TOPICS, "command", "status"))
            return RecordedTicks(self.bag.warnings.append)(events)
        return ticks_at_rate(self._events(scenario, tuple(INPUT_TOPICS)), scenario)

    def _events(self, scenario: Scenario, roles: tuple[str, ...]) -> Iterator[Event]:
        labels = self._labels(roles)
        readers = {
            role: sample_reader(self.bag.topics[name].type, scenario.turret.joint)
            for name, role in labels.items()
            if role in ("turret", "actuators")
        }
        joints: set[str] | None = set()
        for role, logged, message in self.bag.messages(labels):
            if role not in readers:
                yield role, logged, message
            elif (sample := readers[role](message)) is not None:
                joints = None if role == "turret" else joints
                yield role, logged, sample
            elif joints is not None:
                joints.update(message.name)
        if joints:
            raise InputError(
                f"turret.joint = {scenario.turret.joint!r}: {self.roles['turret']} has no such "
                f"joint; use --set turret.joint= with one of {', '.join(sorted(joints)[:20])}"
            )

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
