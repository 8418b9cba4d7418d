"""How steady the camera is.

usage: python -m benchmarks.trials.calm FAMILY SEED RUNS [--baseline]

The plant and the subjects are those of follow.py. The baseline is its usual design, but on the
same noisy positions as the product, through an alpha-beta filter, and pointing by a soft spring.

Prints one JSON line of means over the window.
  shake     rms angular acceleration of the camera, over the ground, rad/s²
  ideal     the same for a camera that never left the subject
  weave     rms yaw acceleration of the vehicle, rad/s²
  surge     rms forward acceleration, m/s²
  off       rms distance of the subject from the picture's middle, in half-widths, while in view
  fidget    the camera's mean angular speed, °/s, once the subject has stood for 4 s (rover only)
"""

import cmath
import json
import math
import sys

import numpy as np

from benchmarks.trials.follow import DELAY, WINDOW, Vehicle, baseline, cases, clip, product, wrap


def usual(keys, path, rng):
    dt, late, sigma = 1 / keys["rate"], round(DELAY * keys["rate"]), 0.01 * keys["range"]
    place, velocity, believed, alpha = path[0][0], 0j, [], 0.25 if keys["slowest"] == 0 else 0.12
    for tick in range(len(path)):
        place += velocity * dt
        if tick >= late and tick % (keys["rate"] // 10) == 0:
            error = (
                path[tick - late][0]
                + complex(rng.gauss(0, sigma), rng.gauss(0, sigma))
                + velocity * DELAY
                - place
            )
            place, velocity = place + alpha * error, velocity + alpha**2 / (2 - alpha) * 10 * error
        believed.append((place, velocity))
    stops, spring, turning = keys["slowest"] == 0, min(1, 1.2 * keys["pan_rate"]), [0.0]
    steer, reach = (
        baseline(keys, believed, 0 if stops else 1, 0.55),
        math.inf if keys["pan"] is None else keys["pan"],
    )

    def control(tick, v):
        (speed, yaw_rate, _), offset = steer(tick, v), believed[tick][0] - v.place
        bearing, sweep = (
            wrap(cmath.phase(offset) - v.heading),
            ((believed[tick][1] - v.velocity) / offset).imag,
        )
        if stops:
            yaw_rate = turning[0] = turning[0] + dt * spring * (
                spring * bearing + 1.6 * (sweep - turning[0])
            )
        error = wrap(bearing - v.pan) if reach == math.inf else clip(bearing, -reach, reach) - v.pan
        most = min(keys["yaw_rate"], keys["accel"] / max(v.speed, 1e-9))
        thrown = (clip(yaw_rate, -most, most) - v.yaw_rate) / keys["lag"]
        return (
            speed,
            yaw_rate,
            spring * (spring * error + 1.6 * (sweep - v.yaw_rate - v.pan_rate)) - thrown,
        )

    return control


def fly(keys, secret, path, control):
    v, rows, rate, stood = Vehicle(keys, secret["wind"]), [], keys["rate"], 0
    for tick, (subject, velocity) in enumerate(path):
        stood, offset = 0 if velocity else stood + 1, subject - v.place
        error = wrap(cmath.phase(offset) - v.heading - v.pan) / keys["half"]
        seen = abs(error) <= 1 and keys["min_range"] <= abs(offset) <= keys["range"]
        rows.append(
            (
                v.yaw_rate + v.pan_rate,
                ((velocity - v.velocity) / offset).imag,
                v.yaw_rate,
                v.speed,
                error,
                seen,
                stood,
            )
        )
        v.step(*control(tick, v))
    camera, sight, yaw_rate, speed, error, seen, stood = np.array(rows[-round(WINDOW * rate) :]).T

    def jolt(values):
        return np.sqrt(np.mean((np.diff(values) * rate) ** 2))

    still = (stood > 4 * rate) & (keys["slowest"] == 0)
    return dict(
        in_view=seen.mean(),
        shake=jolt(camera),
        ideal=jolt(sight),
        weave=jolt(yaw_rate),
        surge=jolt(speed),
        off=np.sqrt(np.mean(error[seen > 0] ** 2)),
        fidget=math.degrees(abs(camera[still]).mean()) if still.any() else None,
    )


def trial(family, seed, runs, of_baseline=False):
    pilot = usual if of_baseline else product
    results = [
        fly(keys, secret, path, pilot(keys, path, rng))
        for keys, secret, path, rng in cases(family, seed, runs)
    ]
    columns = {key: [each[key] for each in results if each[key] is not None] for key in results[0]}
    return {key: round(float(np.mean(values)), 4) for key, values in columns.items() if values}


if __name__ == "__main__":
    print(
        json.dumps(trial(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]), "--baseline" in sys.argv))
    )
