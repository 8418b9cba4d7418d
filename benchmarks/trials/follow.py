"""The share of the time that a wandering subject is in view.

usage: python -m benchmarks.trials.follow FAMILY SEED RUNS [--baseline]

FAMILY is rover, boat or aircraft. The product flies through its public library, on a plant that
is not its own, and hears only late, noisy positions of the subject. The baseline is the usual
design, in which the vehicle chases or orbits and the mount tracks by itself. It is flattered:
it knows the true state and the wind, and each case gets the best of its nine tunings.

Prints one JSON line. `in_view` is the mean share of the WINDOW seconds after the deadline.
`too_near` counts the runs in which the vehicle moved towards the subject inside min_range.
"""

import cmath
import json
import math
import random
import sys

WINDOW, DELAY, NS = 180.0, 0.1, 10**9


def clip(value, low, high):
    return max(low, min(high, value))


def wrap(angle):
    return math.remainder(angle, math.tau)


def draw(family, mount, rng):
    """Scenario keys, then what the product is not told: the subject's habits and the wind."""
    u = rng.uniform
    if family == "rover":
        keys = dict(
            rate=20,
            deadline=60,
            range=u(6, 10),
            min_range=1.5,
            half=u(0.3, 0.6),
            slowest=0,
            fastest=u(2, 2.5),
            surge=1,
            accel=1.5,
            yaw_rate=1.5,
            lag=0.2,
            pan=(0, 1.2, 2.8)[mount],
            pan_rate=1,
            torque=2,
        )
        secret = dict(start=u(12, 25), pace=(0.6, 1.5), corner=1.2, leg=(4, 20), wind=0)
    elif family == "boat":
        keys = dict(
            rate=10,
            deadline=120,
            range=u(50, 80),
            min_range=10,
            half=u(0.2, 0.4),
            slowest=1.5,
            fastest=5,
            surge=0.3,
            accel=0.6,
            yaw_rate=0.25,
            lag=1,
            pan=(1.2, 2.8, None)[mount],
            pan_rate=0.3,
            torque=0.3,
        )
        secret = dict(start=u(100, 200), pace=(0.5, 3), corner=0.15, leg=(20, 60), wind=u(0, 0.8))
    else:
        speed = u(16, 22)
        keys = dict(
            rate=10,
            deadline=80,
            range=u(180, 250),
            min_range=40,
            half=u(0.2, 0.4),
            slowest=speed,
            fastest=speed,
            surge=1,
            accel=6,
            yaw_rate=0.5,
            lag=0.5,
            pan=(1.2, 1.8, None)[mount],
            pan_rate=0.8,
            torque=1,
        )
        secret = dict(
            start=u(300, 600), pace=(3, 8), corner=0.4, leg=(10, 40), wind=u(0, 0.3) * speed
        )
    secret["wind"] = cmath.rect(secret["wind"], u(-math.pi, math.pi))
    return keys, secret


def wander(keys, secret, rng):
    """(position, velocity) at each tick: legs and corners, and a pause one time in four."""
    dt, path = 1 / keys["rate"], []
    place, heading, speed = (
        cmath.rect(secret["start"], rng.uniform(-math.pi, math.pi)),
        rng.uniform(-3, 3),
        0.0,
    )
    until, aim = 0.0, heading
    for tick in range(round((keys["deadline"] + WINDOW) / dt)):
        if tick * dt >= until:
            until += rng.uniform(*secret["leg"])
            pace, aim = (
                0 if rng.random() < 0.25 else rng.uniform(*secret["pace"]),
                aim + rng.gauss(0, 1),
            )
        speed += clip(pace - speed, -dt * secret["pace"][1] / 3, dt * secret["pace"][1] / 3)
        heading += clip(aim - heading, -dt * secret["corner"], dt * secret["corner"])
        path.append((place, cmath.rect(speed, heading)))
        place += path[-1][1] * dt
    return path


class Vehicle:
    """Moves along its nose through the air or water, and takes a speed, yaw rate and torque."""

    def __init__(self, keys, wind):
        self.keys, self.wind, self.speed = keys, wind, keys["slowest"]
        self.place, self.heading, self.yaw_rate, self.pan, self.pan_rate = 0j, 0.0, 0.0, 0.0, 0.0

    @property
    def velocity(self):
        return cmath.rect(self.speed, self.heading) + self.wind

    def step(self, speed, yaw_rate, torque):
        k, dt = self.keys, 1 / self.keys["rate"]
        self.speed += clip(
            clip(speed, k["slowest"], k["fastest"]) - self.speed, -k["surge"] * dt, k["surge"] * dt
        )
        most = min(k["yaw_rate"], k["accel"] / max(self.speed, 1e-9))
        self.yaw_rate += (clip(yaw_rate, -most, most) - self.yaw_rate) * -math.expm1(-dt / k["lag"])
        self.heading += 0.5 * self.yaw_rate * dt
        self.place += self.velocity * dt
        self.heading += 0.5 * self.yaw_rate * dt
        before = self.pan_rate
        self.pan_rate = clip(
            before + clip(torque, -k["torque"], k["torque"]) * dt, -k["pan_rate"], k["pan_rate"]
        )
        self.pan += 0.5 * (before + self.pan_rate) * dt
        if k["pan"] is not None and abs(self.pan) > k["pan"]:
            self.pan, self.pan_rate = math.copysign(k["pan"], self.pan), 0.0


def product(keys, path, rng, more=None):
    from turret_guidance import BodySample, Guidance, JointSample, load_scenario

    given = {
        "law": "predictive",
        "after_capture": "follow",
        "rate": keys["rate"],
        "deadline": keys["deadline"],
        "sensor.range": keys["range"],
        "sensor.min_range": keys["min_range"],
        "sensor.half_angle": keys["half"],
        "pursuer.slowest": keys["slowest"],
        "pursuer.fastest": keys["fastest"],
        "pursuer.max_surge": keys["surge"],
        "pursuer.max_accel": keys["accel"],
        "pursuer.accel_scale": keys["accel"],
        "pursuer.max_yaw_rate": keys["yaw_rate"],
        "pursuer.actuator.lag": keys["lag"],
        "pursuer.drifts": keys["slowest"] > 0,
        "pursuer.speed": keys["fastest"],
        "turret.max_torque": keys["torque"],
        "turret.torque_scale": keys["torque"],
        "turret.max_rate": keys["pan_rate"],
        "turret.pan": 0,
        "target.message": "point",
        **(
            {}
            if keys["pan"] is None
            else {"turret.min_pan": -keys["pan"], "turret.max_pan": keys["pan"]}
        ),
    }
    guidance, late, sigma = (
        Guidance(load_scenario("paper", given | (more or {}))),
        round(DELAY * keys["rate"]),
        0.01 * keys["range"],
    )

    def stamp(tick):
        return NS + tick * NS // keys["rate"]

    def control(tick, v):
        now, own = stamp(tick), v.velocity * cmath.rect(1, -v.heading)
        attitude = (0, 0, math.sin(v.heading / 2), math.cos(v.heading / 2))
        guidance.receive(
            "pursuer",
            BodySample(
                now,
                "map",
                (v.place.real, v.place.imag, 0),
                attitude,
                (own.real, own.imag, 0),
                (0, 0, v.yaw_rate),
            ),
            now,
        )
        guidance.receive("turret", JointSample(now, v.pan, v.pan_rate), now)
        if tick >= late and tick % (keys["rate"] // 10) == 0:
            seen = path[tick - late][0] + complex(rng.gauss(0, sigma), rng.gauss(0, sigma))
            guidance.receive(
                "target", BodySample(stamp(tick - late), "map", (seen.real, seen.imag, 0)), now
            )
        output = guidance.step(now)
        return output.speed, output.yaw_rate, output.torque

    return control


def tracking_torque(keys, v, offset, relative):
    """The mount by itself: centre the subject, as far as the travel allows."""
    wanted = wrap(cmath.phase(offset) - v.heading)
    reach = math.inf if keys["pan"] is None else keys["pan"]
    error = wrap(wanted - v.pan) if keys["pan"] is None else clip(wanted, -reach, reach) - v.pan
    sweep = (relative / offset).imag - v.yaw_rate if abs(wanted) < reach else 0
    closing = math.copysign(min(2 * abs(error), math.sqrt(keys["torque"] * abs(error))), error)
    return (sweep + closing - v.pan_rate) * keys["rate"]


def baseline(keys, path, side, share):
    """Side 0 chases at a distance; ±1 follows a stand-off field (Frew, Lawrence and Morris)."""
    distance, gain = (
        keys["min_range"] + share * (keys["range"] - keys["min_range"]),
        0.4 / keys["lag"],
    )

    def control(tick, v):
        offset, relative = path[tick][0] - v.place, path[tick][1] - v.velocity
        r, along = abs(offset), offset / abs(offset)
        if side:
            field = (
                along
                * complex(r * r - distance**2, -side * 2 * r * distance)
                / (r * r + distance**2)
            )
            carried, cruise = path[tick][1] - v.wind, max(keys["slowest"], 0.6 * keys["fastest"])
            speed = clip(abs(carried) + cruise, keys["slowest"], keys["fastest"])
            ahead = (carried / field).real
            wanted = carried + field * (
                math.sqrt(max(ahead**2 + speed**2 - abs(carried) ** 2, 0)) - ahead
            )
        else:
            excess = r - distance
            speed = (path[tick][1] / along).real + math.copysign(
                math.sqrt(0.5 * keys["surge"] * abs(excess)), excess
            )
            wanted = along
        yaw_rate = (relative / offset).imag + gain * wrap(cmath.phase(wanted) - v.heading)
        return speed, yaw_rate, tracking_torque(keys, v, offset, relative)

    return control


def fly(keys, secret, path, control):
    """The share of the window in view, and whether it came too near."""
    v, seen, too_near = Vehicle(keys, secret["wind"]), [], False
    for tick, (subject, _) in enumerate(path):
        offset = subject - v.place
        pointing = wrap(cmath.phase(offset) - v.heading - v.pan)
        seen.append(
            keys["min_range"] <= abs(offset) <= keys["range"] and abs(pointing) <= keys["half"]
        )
        too_near |= (
            abs(offset) < keys["min_range"]
            and (v.velocity / offset).real * abs(offset) > 0.05 * keys["fastest"]
        )
        v.step(*control(tick, v))
    window = seen[-round(WINDOW * keys["rate"]) :]
    return sum(window) / len(window), too_near


def cases(family, seed, runs):
    for run in range(runs):
        rng = random.Random(f"{family} {seed} {run}")
        keys, secret = draw(family, run % 3, rng)
        yield keys, secret, wander(keys, secret, rng), rng


def best_baseline(keys, secret, path):
    flown = [
        fly(keys, secret, path, baseline(keys, path, side, share))
        for side in (-1, 0, 1)
        for share in (0.35, 0.55, 0.75)
    ]
    return max(flown, key=lambda result: (not result[1], result[0]))


def trial(family, seed, runs, of_baseline=False):
    results = [
        best_baseline(keys, secret, path)
        if of_baseline
        else fly(keys, secret, path, product(keys, path, rng))
        for keys, secret, path, rng in cases(family, seed, runs)
    ]
    shares = [share for share, _ in results]
    return {
        "family": family,
        "runs": runs,
        "in_view": round(sum(shares) / runs, 3),
        "worst": round(min(shares), 3),
        "too_near": sum(near for _, near in results),
    }


if __name__ == "__main__":
    print(
        json.dumps(trial(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]), "--baseline" in sys.argv))
    )
