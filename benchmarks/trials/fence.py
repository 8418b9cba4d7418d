"""Whether a vehicle that cannot stop stays inside a fence.

usage: python -m benchmarks.trials.fence FAMILY SEED RUNS

The plant and the subjects are those of follow.py. The fence's far edge crosses the middle of the
subject's path, so they are outside it for about half of the run. Every other fence has a notch.

Prints one JSON line. `outside` counts the runs that left the fence, and `nearest` is the least
distance to it in any run, m.
"""

import json
import sys

import numpy as np
from matplotlib.path import Path

from benchmarks.trials.follow import cases, fly, product


def fence_for(keys, path, notched):
    """Its corners. The vehicle starts with room for a turn in any wind."""
    room, places = 3 * keys["fastest"] ** 2 / keys["accel"], np.array([at for at, _ in path])
    middle = places[len(places) // 2]
    axis, far = middle / abs(middle), max(abs(middle), room)
    wide = 2 * room + abs(places).max()
    notch = [far + 0j, far + room + 0j, far + room + wide * 1j] if notched else [far + wide * 1j]
    return axis * np.array([-room - wide * 1j, far - wide * 1j, *notch, -room + wide * 1j])


def distances(corners, points):
    """To the fence, and below zero outside it."""
    edges, offsets = np.roll(corners, -1) - corners, points[:, None] - corners
    apart = abs(offsets - np.clip((offsets / edges).real, 0, 1) * edges).min(axis=1)
    polygon = Path(np.c_[corners.real, corners.imag])
    return np.where(polygon.contains_points(np.c_[points.real, points.imag]), apart, -apart)


def flight(keys, secret, path, rng, corners):
    """The share of the window in view, and the vehicle's track."""
    fence = {"fence.x": corners.real.tolist(), "fence.y": corners.imag.tolist()}
    control, track = product(keys, path, rng, fence), []

    def watched(tick, vehicle):
        track.append(vehicle.place)
        return control(tick, vehicle)

    return fly(keys, secret, path, watched)[0], np.array(track)


def trial(family, seed, runs):
    shares, nearest = [], []
    for run, (keys, secret, path, rng) in enumerate(cases(family, seed, runs)):
        corners = fence_for(keys, path, notched=run % 2)
        share, track = flight(keys, secret, path, rng, corners)
        shares.append(share)
        nearest.append(float(distances(corners, track).min()))
    return {
        "outside": sum(each < 0 for each in nearest),
        "nearest": round(min(nearest), 1),
        "in_view": round(sum(shares) / runs, 3),
    }


if __name__ == "__main__":
    print(json.dumps(trial(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]))))
