"""Random scenarios and corrupted samples, thrown at `Guidance`: no command may break a limit."""

from cmath import rect
from collections import Counter
from math import inf, isfinite, nan, pi
from random import Random

import numpy as np

from benchmarks.table import Table
from turret_guidance import BodySample, GridSample, Guidance, InputError, Phase
from turret_guidance.scenario.validation import build_scenario
from turret_guidance.sim.drive import Drive
from turret_guidance.sim.plant import Plant
from turret_guidance.sim.sensors import EPOCH, Sensors
from turret_guidance.sweeps.workers import local_workers

TICKS_PER_RUN = 2000
ODD_NUMBERS = (0.0, -0.0, nan, inf, -inf, 1e-320, 1e-170, -1e-30, 300.0, -1e6, 9e11, 1e300)
ROUNDING = 1.0 + 1e-9


def run(ticks=10_000_000):
    """Every run has its own seed, so that a failure can be flown again."""
    with local_workers() as pool:
        runs = list(pool.map(abuse, range(ticks // TICKS_PER_RUN)))
    phases, broken = sum((each for each, _ in runs), Counter()), [b for _, b in runs if b]
    table = Table("Random scenarios and corrupted samples", "Ticks", "Guiding", "Runs with a fault")
    guiding = f"{1 - phases[Phase.WAITING] / phases.total():.0%}"
    table.row(f"{phases.total():,}", guiding, len(broken), target="none", met=not broken)
    print(*broken[:20], sep="\n")
    return table.all_met


def abuse(seed, ticks=TICKS_PER_RUN):
    """One run. Returns the count of each phase, and the first thing that went wrong."""
    random = Random(seed)
    scenario, errors = draw_scenario(random, among_obstacles=seed % 4 == 3), []
    guidance = Guidance(scenario, lambda key, text: key == "internal" and errors.append(text))
    plant, sensors, phases, last = Plant(scenario), Sensors(scenario), Counter(), None
    often, period = random.choice([0.0, 0.003, 0.03, 0.3]), round(1e9 / scenario.rate)
    spell, kept = (0, None, None), {}
    guidance.receive("map", draw_map(scenario, seed), EPOCH)
    for tick in range(ticks):
        now = EPOCH + tick * period
        if tick >= spell[0] and random.random() < 0.2 * often:
            role = random.choice(["pursuer", "target", "turret", "tilt"])
            spell = tick + random.randint(1, 80), role, random.random()
        for role, sample in sensors.sense(now, plant.state):
            if tick < spell[0] and role == spell[1]:
                sample = corrupt(sample, kept.get(role, sample), Random(spell[2]))
            elif random.random() < often:
                sample = corrupt(sample, kept.get(role, sample), random)
            else:
                kept[role] = sample
            if sample is not None:
                guidance.receive(role, sample, now)
        if random.random() < 0.001:
            random.choice([guidance.restart, guidance.reset, guidance.think])()
            last = None
        output = guidance.step(now)
        phases[output.phase] += 1
        if fault := "".join(errors) or broken_limit(scenario, output, last):
            return phases, f"seed {seed}, tick {tick}: {fault}"
        plant.state, _ = plant.under(plant.heed(Drive.of(output)), period / 1e9)
        plant.time, last = plant.time + period / 1e9, output
    return phases, ""


def broken_limit(scenario, output, last):
    """The first limit that an output breaks, or nothing."""
    pursuer, turret, idle = scenario.pursuer, scenario.turret, scenario.cmd_vel.idle_speed
    limits = {
        "accel": pursuer.max_accel,
        "yaw_rate": pursuer.max_yaw_rate,
        "torque": turret.max_torque,
        "joint_effort": turret.max_torque * turret.inertia,
        "joint_rate": turret.max_rate,
        "tilt_rate": scenario.tilt.max_rate,
        "speed": inf,
    }
    for name, limit in limits.items():
        if not (isfinite(value := getattr(output, name)) and abs(value) <= ROUNDING * limit):
            return f"{name} = {value}, with a limit of {limit}"
    if output.phase is Phase.WAITING and output.speed == idle:
        return ""
    if scenario.band and not scenario.band[0] <= output.speed <= scenario.band[1]:
        return f"speed = {output.speed}, outside the band"
    steered = last is not None and Phase.WAITING not in (last.phase, output.phase)
    if not steered or 0.0 <= output.speed * last.speed < last.speed**2:  # As when it is held.
        return ""
    if abs(output.speed - last.speed) * scenario.rate > 1.001 * pursuer.max_surge:
        return f"the speed jumped from {last.speed} to {output.speed}"
    return ""


def corrupt(sample, earlier, random):
    """A sample gone wrong in one of the ways that drivers go wrong, or None for a lost one."""
    kind, scale = random.randrange(7), random.choice([0.0, -1.0, 57.3, 1e3, 1e-3, 1e-160])
    if kind == 0:
        return None
    if kind == 1:
        return earlier._replace(stamp=sample.stamp)
    if kind == 2:
        shift = random.choice([-sample.stamp, -(10**10), -(10**8), 1, 10**8, 10**17])
        return sample._replace(stamp=sample.stamp + shift)
    if kind == 3 and isinstance(sample, BodySample):
        return sample._replace(frame=random.choice(["", "utm", "/map"]))
    fields = [name for name in sample._fields if name not in ("stamp", "frame")]
    value = getattr(sample, name := random.choice(fields))
    if isinstance(value, np.ndarray):
        changed = value.astype(float)
        changed[:: kind - 2] = random.choice(ODD_NUMBERS)
    elif not isinstance(sample, BodySample) and not isinstance(value, tuple):
        changed = random.choice(ODD_NUMBERS) if kind < 5 else scale * (value or 0.0)
    elif not value:
        return sample
    elif kind < 5:
        index = random.randrange(len(value))
        changed = (*value[:index], random.choice(ODD_NUMBERS), *value[index + 1 :])
    else:
        changed = tuple(scale * each for each in value)
    return sample._replace(**{name: changed})


def draw_map(scenario, seed):
    """Blocks of walls and of unknown space, scattered round the start."""
    random = np.random.default_rng(seed)
    cells = random.choice(np.int8([0, 100, -1]), (40, 40), p=[0.94, 0.04, 0.02])
    size, yaw = scenario.sensor.range, random.uniform(-pi, pi)
    corner = rect(4.0 * size, yaw) * (-1 - 1j)
    return GridSample(EPOCH, scenario.plant.frame, (corner.real, corner.imag, yaw), size / 5, cells)


def draw_scenario(random, among_obstacles=False):
    """A valid scenario, from a toy to a jet, with each feature on or off."""
    while True:
        try:
            values = _draw_values(random)
            if among_obstacles:
                values |= _draw_obstacles(random, values["sensor.range"])
            return build_scenario(values)
        except InputError:
            continue


def _draw_obstacles(random, size):
    corners = [rect(size * random.uniform(0.2, 6), turn * pi / 3) for turn in range(6)]
    fence = {"fence.x": [at.real for at in corners], "fence.y": [at.imag for at in corners]}
    return {
        "pursuer.radius": size * 10 ** random.uniform(-2.5, -0.5),
        "obstacles.map": random.random() < 0.6,
        "obstacles.scan": random.random() < 0.5,
        "plant.laser.range": 2 * size,
        **(fence if random.random() < 0.5 else {}),
    }


def _draw_values(random):
    def about(middle, decades=1.0):
        return middle * 10 ** random.uniform(-decades, decades)

    def maybe(values, chance=0.5):
        return values if random.random() < chance else {}

    speed, time, angle = about(10.0, 1.7), about(5.0), random.uniform(-pi, pi)
    size, pan = speed * time, random.uniform(0.0, 3.2) * (random.random() < 0.8)
    slowest = speed * random.choice([-0.5, 0.0, 0.0, 0.5, 1.0])
    low = random.uniform(-1.5, 1.5)
    tilt = {"joint": "tilt", "min": low, "max": low + random.choice([0.0, 0.3, 1.5])}
    places = {axis: [size * random.uniform(-3, 3) for _ in range(3)] for axis in "xyz"}
    values = {
        "law": random.choice(["lq", "predictive"]),
        "after_capture": random.choice(["pass", "pass", "stop", "follow"]),
        "alpha": random.uniform(0.001, 0.999),
        "rate": about(25.0, 0.8),
        "deadline": about(3.0 * time),
        "sensor.range": size,
        "sensor.half_angle": min(about(0.5), 3.1416),
        "pursuer.heading": angle,
        "pursuer.speed": speed,
        "pursuer.accel_scale": about(speed / time, 2.0),
        "turret.pan": 0.0,
        "turret.torque_scale": about(0.01, 2.0),
        "turret.drive": random.choice(["torque", "rate"]),
        "target.message": random.choice(["odometry", "pose", "point"]),
        "target.x": size * random.choice([0.0, 1e-9, 0.3, 1.0, 3.0, 3.0]),
        "target.speed": speed * random.choice([0.0, 1e-170, 0.3, 0.6, 2.0]),
        "target.accel": speed / time * random.uniform(-0.2, 0.2) * (random.random() < 0.5),
        "plant.seed": random.getrandbits(32),
    }
    feed = max(values["rate"] / random.randint(2, 10), 4.0)
    for feature in (
        maybe({"dwell": about(0.5 * time)}, 0.3),
        maybe({"sensor.min_range": size * random.uniform(0.0, 0.9)}, 0.7),
        maybe({"pursuer.max_accel": about(speed / time)}),
        maybe({"pursuer.max_yaw_rate": about(1.0 / time)}),
        maybe({"pursuer.max_surge": about(speed / time)}),
        maybe({"pursuer.min_turn_radius": about(0.3 * size)}, 0.2),
        maybe({"pursuer.slowest": slowest, "pursuer.fastest": speed}),
        maybe({"pursuer.drifts": True, "plant.wind.speed": speed * random.uniform(0, 1.2)}, 0.3),
        maybe({"pursuer.actuator.lag": about(0.1 * time)}, 0.3),
        maybe({"turret.actuator.frequency": about(20.0 / time)}, 0.2),
        maybe({"turret.max_torque": about(0.5), "turret.max_rate": about(0.5)}, 0.7),
        maybe({"turret.min_pan": -pan, "turret.max_pan": pan}),
        maybe({"tilt": tilt | {"max_rate": about(0.5)}, "pursuer.z": size * low}, 0.25),
        maybe({"cmd_vel.cruise_speed": speed}, 0.3),
        maybe({"cmd_vel.idle_speed": speed}, 0.2),
        maybe({"tracker.uses_sensor": True}, 0.1),
        maybe({"tracker.smooth_odometry": True}, 0.2),
        maybe({"places": places}, 0.1),
        maybe({"plant.target.noise": about(0.01 * size), "plant.target.delay": 0.1}, 0.4),
        maybe({f"plant.{role}.rate": feed for role in ("pursuer", "target", "turret")}, 0.75),
    ):
        values |= feature
    return values
