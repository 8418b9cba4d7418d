"""Which of a bag's topics is which."""

from collections.abc import Iterable, Mapping

from turret_guidance.bags.reader import Bag
from turret_guidance.errors import InputError
from turret_guidance.interface import topics
from turret_guidance.scenario.parameters import Scenario
from turret_guidance.sensing.inputs import INPUT_TOPICS

NAMES = INPUT_TOPICS | {
    "command": topics.COMMAND,
    "status": topics.STATUS,
    "parameters": topics.PARAMETERS,
    "summary": topics.SUMMARY,
}
TYPES = {role: (topics.topic_types(Scenario())[name],) for role, name in NAMES.items()} | {
    "target": tuple(topics.TARGET_TYPES.values())
}
STATES = ("pursuer", "target", "turret")


def parse_topic_flags(flags: Iterable[str]) -> dict[str, str]:
    """From ROLE=NAME flags."""
    chosen = {}
    for flag in flags:
        role, _, name = (part.strip() for part in flag.partition("="))
        if role.lower() not in NAMES or not name:
            raise InputError(
                f"--topic {flag}: must be ROLE=NAME, with a role of {', '.join(NAMES)}"
            )
        chosen[role.lower()] = topics.absolute(name)
    return chosen


def assign_roles(
    bag: Bag, chosen: Mapping[str, str], required: tuple[str, ...], optional: tuple[str, ...] = ()
) -> dict[str, str]:
    """Each role's topic: the one chosen; else by name, in any namespace; else by type alone."""
    found = {role: name for role, name in chosen.items() if role in required + optional}
    for role, name in found.items():
        if name not in _of_type(bag, role):
            what = (
                f"is a {bag.topics[name].type}"
                if name in bag.topics
                else "has no messages in this bag"
            )
            raise _refusal(bag, role, f"{name} {what}", _of_type(bag, role))
    for role in required + optional:
        if role not in found:
            spaces = {_namespace(name, known) for known, name in found.items()} - {None}
            named = [name for name in _of_type(bag, role) if _namespace(name, role) is not None]
            near = [name for name in named if _namespace(name, role) in spaces]
            named = [name for name in (near if spaces else named) if name not in found.values()]
            if len(named) == 1:
                found[role] = named[0]
            elif named:
                raise _refusal(bag, role, f"the {role} topic is ambiguous", named)
    for role in required:
        if role not in found:
            free = [name for name in _of_type(bag, role) if name not in found.values()]
            spoken_for = any(
                _namespace(name, other) is not None for name in free for other in NAMES
            )
            rivals = [
                other
                for other in required
                if other not in found and free and free[0] in _of_type(bag, other)
            ]
            if len(free) != 1 or spoken_for or len(rivals) > 1:
                raise _refusal(bag, role, f"no topic is named {NAMES[role]}", free)
            found[role] = free[0]
            bag.warnings.append(f"took {free[0]} for the {role}, as the only topic of its type")
    return found


def _of_type(bag: Bag, role: str) -> list[str]:
    return sorted(name for name, topic in bag.topics.items() if topic.type in TYPES[role])


def _namespace(name: str, role: str) -> str | None:
    suffix = f"/{NAMES[role]}"
    return name.removesuffix(suffix) if name.endswith(suffix) else None


def _refusal(bag: Bag, role: str, problem: str, candidates: list[str]) -> InputError:
    if candidates:
        advice = "choose with " + " or ".join(f"--topic {role}={name}" for name in candidates)
    else:
        there = ", ".join(f"{name} ({topic.type})" for name, topic in list(bag.topics.items())[:12])
        advice = f"--topic {role}=NAME needs a {' or '.join(TYPES[role])}, and the bag has {there}"
    return InputError(f"{bag.path}: {problem}; {advice}")
