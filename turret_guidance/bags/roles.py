"""Which of a bag's topics is which."""

from collections.abc import Iterable, Mapping

from turret_guidance.bags.reader import Bag
from turret_guidance.errors import InputError
from turret_guidance.interface import topics
from turret_guidance.scenario.parameters import Scenario

TF, TF_STATIC = "tf", "tf_static"
SURROUNDINGS = (*topics.GRIDS, topics.SCAN)
NAMES = {role: name for role, name in topics.ROLE_TOPICS.items() if role != "tilt"} | {
    "command": topics.COMMAND,
    "drive": topics.DRIVE,
    "status": topics.STATUS,
    "view": topics.VIEW,
    "inputs": topics.INPUTS,
    "goal": topics.GOAL,
    "parameters": topics.PARAMETERS,
    "summary": topics.SUMMARY,
}
TYPES: dict[str, tuple[str, ...]] = {
    role: (topics.ROLE_TYPES.get(role) or topics.topic_types(Scenario())[name],)
    for role, name in NAMES.items()
} | {
    "target": tuple(topics.TARGET_TYPES.values()),
    **dict.fromkeys((TF, TF_STATIC), ("tf2_msgs/msg/TFMessage", "tf/msg/tfMessage")),
}
LOCAL_TARGET = TYPES | {"target": (topics.ODOMETRY, topics.POSE, topics.POINT)}
GPS_TARGET = TYPES | {"target": (topics.NAV_SAT_FIX,)}

Types = Mapping[str, tuple[str, ...]]


def parse_topic_flags(flags: Iterable[str]) -> dict[str, str]:
    """From ROLE=NAME flags."""
    chosen = {}
    for flag in flags:
        role, _, name = (part.strip() for part in flag.partition("="))
        if role.lower() not in TYPES or not name:
            raise InputError(
                f"--topic {flag}: must be ROLE=NAME, with a role of {', '.join(TYPES)}"
            )
        chosen[role.lower()] = topics.absolute(name)
    return chosen


def assign_roles(
    bag: Bag,
    chosen: Mapping[str, str],
    required: tuple[str, ...],
    optional: tuple[str, ...] = (),
    types: Types = TYPES,
) -> dict[str, str]:
    """Each role's topic: the one chosen; else by name, in any namespace; else by type alone."""
    found = {role: name for role, name in chosen.items() if role in required + optional}
    for role, name in found.items():
        _check_choice(bag, role, name, types)
    for role in required + optional:
        if role not in found:
            spaces = {_namespace(name, known) for known, name in found.items()} - {None}
            named = [name for name in of_type(bag, types[role]) if is_named(name, role)]
            near = [name for name in named if _namespace(name, role) in spaces]
            named = [name for name in (near if spaces else named) if name not in found.values()]
            if len(named) == 1:
                found[role] = named[0]
            elif named:
                raise _refusal(bag, role, f"the {role} topic is ambiguous", named, types)
    for role in required:
        if role not in found:
            free = [name for name in of_type(bag, types[role]) if name not in found.values()]
            spoken_for = any(is_named(name, other) for name in free for other in NAMES)
            rivals = [
                other
                for other in required
                if other not in found and free and free[0] in of_type(bag, types[other])
            ]
            if len(free) != 1 or spoken_for or len(rivals) > 1:
                raise _refusal(bag, role, f"no topic is named {NAMES[role]}", free, types)
            found[role] = free[0]
            bag.warn(f"took {free[0]} for the {role}, as the only topic of its type")
    return found


def track_topic(bag: Bag, chosen: Mapping[str, str]) -> str:
    """The target's topic, for a track. Unless it is named, a NavSatFix is the last resort."""
    if named := assign_roles(bag, chosen, (), ("target",)):
        return named["target"]
    pursuer = pursuer_topic(bag, chosen)
    local = [name for name in of_type(bag, LOCAL_TARGET["target"]) if name != pursuer]
    taken = {"pursuer": pursuer} if pursuer else {}
    types = LOCAL_TARGET if len(local) == 1 else TYPES
    return assign_roles(bag, taken, ("target",), tuple(taken), types)["target"]


def pursuer_topic(bag: Bag, chosen: Mapping[str, str], target: str = "") -> str:
    """The pursuer's topic, if it is chosen or its name leaves no doubt. A track needs none."""
    if "pursuer" in chosen:
        _check_choice(bag, "pursuer", chosen["pursuer"], TYPES)
        return chosen["pursuer"]
    named = [name for name in of_type(bag, TYPES["pursuer"]) if is_named(name, "pursuer")]
    near = [name for name in named if _namespace(name, "pursuer") == _namespace(target, "target")]
    return (near or named)[0] if len(near or named) == 1 else ""


def sensor_topic(bag: Bag, chosen: Mapping[str, str], role: str, taken: Mapping[str, str]) -> str:
    """The topic of a map, a mask, a scan or the vehicle's fixes, or nothing if there is none.

    Vehicles share a map, so the name counts in the pursuer's namespace or the nearest above it.
    """
    if role in chosen:
        _check_choice(bag, role, chosen[role], TYPES)
        return chosen[role]
    others = {*taken.values(), *chosen.values()}
    free = [name for name in of_type(bag, TYPES[role]) if name not in others]
    named = [name for name in free if is_named(name, role)]
    if above := [
        name for name in named if taken["pursuer"].startswith(name.removesuffix(NAMES[role]))
    ]:
        return max(above, key=len)
    fitting = named or [name for name in free if not any(is_named(name, other) for other in NAMES)]
    if len(fitting) > 1:
        raise _refusal(bag, role, f"the {role} topic is ambiguous", fitting, TYPES)
    if fitting and not named:
        bag.warn(f"took {fitting[0]} for the {role}, as the only topic of its type")
    return fitting[0] if fitting else ""


def never_saw_target(bag: Bag, roles: Mapping[str, str], types: Types) -> bool:
    """Whether the bag shows that the target was never seen: its topic is empty, or absent."""
    declared = any(is_named(name, "target") for name in bag.silent)
    return declared or not set(of_type(bag, types["target"])) - set(roles.values())


def transform_topics(bag: Bag, chosen: Mapping[str, str], near: str) -> dict[str, str]:
    """The tf topics in the namespaces round the topic `near`, or else the only ones, with roles."""
    found: dict[str, str] = {}
    near = chosen.get(TF, near)
    for role in (TF, TF_STATIC):
        named = [name for name in of_type(bag, TYPES[role]) if name.endswith(f"/{role}")]
        heard = [name for name in named if near.startswith(name.removesuffix(role))]
        if role in chosen:
            _check_choice(bag, role, chosen[role], TYPES)
            heard = [chosen[role]]
        elif not heard and len(named) > 1:
            raise _refusal(bag, role, f"the {role} topic is ambiguous", named, TYPES)
        elif named and not heard and not found:
            heard, near = named, named[0]
        found |= dict.fromkeys(heard, role)
    return found


def of_type(bag: Bag, types: tuple[str, ...]) -> list[str]:
    """The topics that have messages of any of these types."""
    return sorted(name for name, topic in bag.topics.items() if topic.type in types)


def is_named(name: str, role: str) -> bool:
    """Whether the topic has the role's own name, in any namespace."""
    return _namespace(name, role) is not None


def _namespace(name: str, role: str) -> str | None:
    suffix = f"/{NAMES[role]}"
    return name.removesuffix(suffix) if name.endswith(suffix) else None


def _check_choice(bag: Bag, role: str, name: str, types: Types) -> None:
    if name not in (fitting := of_type(bag, types[role])):
        known = bag.topics.get(name)
        what = f"is a {known.type}" if known else "has no messages in this bag"
        raise _refusal(bag, role, f"{name} {what}", fitting, types)


def _refusal(bag: Bag, role: str, problem: str, candidates: list[str], types: Types) -> InputError:
    if candidates:
        advice = "choose with " + " or ".join(f"--topic {role}={name}" for name in candidates)
    else:
        there = ", ".join(f"{name} ({topic.type})" for name, topic in list(bag.topics.items())[:12])
        advice = f"--topic {role}=NAME needs a {' or '.join(types[role])}, and the bag has {there}"
    return InputError(f"{bag.path}: {problem}; {advice}")
