"""A rover follows a walker, or looks at places, in other people's maps. Prints one JSON line.

usage: python -m benchmarks.trials.obstacles [OPTION...] [MAP...]

The rover hears late, noisy positions of the walker: always (--sees beacon), or only while the
walker is in the picture with nothing in between (--sees camera). It is given the map, a laser
scan or both (--knows). --crowd adds bystanders and boxes, which only the scan shows. The scan
shows the walker too. --round looks at four places on the walls instead.

`in_view` is the mean share of the run, with line of sight; after a hit, none of it counts.
`hit` counts the runs in which the rover touched a wall or a box, or drove into a person whom
no wall had hidden 1.75 s before. People take no notice of the rover, and may walk through it.
--baseline is the usual design: the shortest path to the subject, pure pursuit and a mount that
tracks by itself. It knows every wall and box and has no noise, stops for people, and each run
gets the best of its three stand-offs.
"""

import argparse
import cmath
import json
import math
import random
from pathlib import Path

import numpy as np
import yaml
from PIL import Image
from scipy import ndimage, sparse
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from benchmarks.trials.follow import NS, Vehicle, tracking_torque, wrap
from turret_guidance import BodySample, GridSample, Guidance, JointSample, ScanSample, load_scenario

MAPS = Path(__file__).resolve().parents[3] / "shared" / "maps"
RATE, SECONDS, DELAY_TICKS, NOTICE_TICKS, PLACE_SECONDS = 20, 120, 2, 35, 60
RADIUS, PERSON, BOX, SQUEEZE = 0.25, 0.2, 0.25, 0.42
BEAMS, SCAN_RANGE = np.exp(1j * np.linspace(-math.pi, math.pi, 360, endpoint=False)), 12.0


class World:
    """A map_server map. Positions are complex numbers."""

    def __init__(self, path):
        about = yaml.safe_load(path.read_text())
        dark = (
            1 - np.asarray(Image.open(path.parent / about["image"]).convert("L"), float)[::-1] / 255
        )
        self.cells = np.select(
            [dark > about["occupied_thresh"], dark < about["free_thresh"]], [100, 0], -1
        ).astype("i1")
        self.resolution, self.origin = about["resolution"], complex(*about["origin"][:2])
        self.solid = self.cells != 0
        self.solid[[0, -1]] = self.solid[:, [0, -1]] = True
        self.survey()

    def survey(self):
        """The distance to the nearest wall, and a graph of where there is room to walk."""
        self.distances = (
            np.maximum(ndimage.distance_transform_edt(~self.solid) - 0.5, 0) * self.resolution
        )
        stride = round(0.1 / self.resolution)
        room = self.distances[::stride, ::stride]
        parts, _ = ndimage.label(room >= SQUEEZE)
        # The part with the most wall, and not the empty outside.
        inner = np.bincount(parts[room < 1.2])
        rows, columns = np.nonzero(parts == inner[1:].argmax() + 1)
        self.nodes = (
            self.origin + (columns * stride + 0.5 + 1j * (rows * stride + 0.5)) * self.resolution
        )
        self.tree = KDTree(np.c_[self.nodes.real, self.nodes.imag])
        number = np.full((room.shape[0] + 1, room.shape[1] + 1), -1)
        number[rows, columns] = np.arange(len(rows))
        toll, edges = 1 + 4 * np.maximum(1 - room[rows, columns], 0), []
        for down, across in ((0, 1), (1, 0), (1, 1), (1, -1)):
            other = number[rows + down, columns + across]
            a, b = np.nonzero(other >= 0)[0], other[other >= 0]
            edges.append((a, b, abs(self.nodes[a] - self.nodes[b]) * (toll[a] + toll[b]) / 2))
        a, b, cost = map(np.concatenate, zip(*edges, strict=True))
        self.graph = sparse.csr_matrix(
            (np.r_[cost, cost], (np.r_[a, b], np.r_[b, a])), (len(rows),) * 2
        )

    def add_boxes(self, places):
        rows, columns = np.indices(self.solid.shape)
        points = self.origin + (columns + 0.5 + 1j * (rows + 0.5)) * self.resolution
        for place in places:
            self.solid |= abs(points - place) <= BOX
        self.survey()

    def room(self, points):
        cell = (np.asarray(points) - self.origin) / self.resolution
        rows, columns = self.distances.shape
        return self.distances[
            np.clip(cell.imag.astype(int), 0, rows - 1),
            np.clip(cell.real.astype(int), 0, columns - 1),
        ]

    def clear(self, start, end, short=PERSON):
        """Whether a line of sight reaches to within `short` of its end."""
        along = np.arange(0, abs(end - start) - short, 0.5 * self.resolution)
        return bool(self.room(start + along * cmath.rect(1, cmath.phase(end - start))).all())

    def scan(self, place, heading, people):
        rays, ranges = BEAMS * cmath.rect(1, heading), np.zeros(len(BEAMS))
        live = np.arange(len(BEAMS))
        while len(live):
            room = self.room(place + ranges[live] * rays[live])
            ranges[live] += np.where(
                room > 0, np.maximum(room - self.resolution, 0.4 * self.resolution), 0
            )
            live = live[(room > 0) & (ranges[live] < SCAN_RANGE)]
        for person in people:
            seen = (person - place) / rays
            near = seen.real - np.sqrt(np.maximum(PERSON**2 - seen.imag**2, 0))
            ranges = np.where(
                (abs(seen.imag) < PERSON) & (near > 0), np.minimum(ranges, near), ranges
            )
        return np.where(ranges < SCAN_RANGE, ranges, np.inf)

    def nearest(self, place):
        return int(self.tree.query((place.real, place.imag))[1])

    def routes(self, place, limit):
        """The cost from each node to a place, and the next node on the way."""
        return dijkstra(
            self.graph, indices=self.nearest(place), return_predecessors=True, limit=limit
        )

    def route(self, node, onward):
        nodes = [node]
        while onward[nodes[-1]] >= 0:
            nodes.append(onward[nodes[-1]])
        return self.nodes[nodes]


def stroll(world, start, rng):
    """A place for each tick: from goal to goal, seldom turning back, pausing at one in three."""
    places, here, speed, behind = [], start, 0.0, start
    while len(places) < SECONDS * RATE:
        costs, onward = world.routes(here, 40)
        goals = np.nonzero(np.isfinite(costs) & (costs > 0.3 * costs[np.isfinite(costs)].max()))[0]
        routes = [world.route(rng.choice(goals), onward)[::-1] for _ in range(5)]
        route = max(routes, key=lambda each: abs(each[min(25, len(each) - 1)] - behind))
        route = np.convolve(np.r_[[here] * 8, route, [route[-1]] * 8], np.ones(9) / 9, "valid")
        along, gone, pace = np.r_[0, np.cumsum(abs(np.diff(route)))], 0.0, rng.uniform(0.6, 1.3)
        while gone < along[-1]:
            speed = min(pace, speed + 0.8 / RATE, 0.1 + math.sqrt(1.6 * (along[-1] - gone)))
            gone += speed / RATE
            places.append(complex(np.interp(gone, along, route)))
        here, behind = places[-1], route[-min(30, len(route))]
        places += [here] * (round(rng.uniform(2, 8) * RATE) if rng.random() < 1 / 3 else 0)
    return np.array(places[: SECONDS * RATE])


class Case:
    """One run's world, people and rover."""

    def __init__(self, path, run, seed, crowd):
        self.rng = rng = random.Random(f"{path.stem} {seed} {run}")
        self.world = world = World(path)
        self.keys = dict(
            rate=RATE,
            range=6.0,
            min_range=0.8,
            half=rng.uniform(0.4, 0.6),
            slowest=0,
            fastest=2.0,
            surge=1.5,
            accel=2.0,
            yaw_rate=2.0,
            lag=0.15,
            pan=(2.8, 1.2, 0)[run % 3],
            pan_rate=1.5,
            torque=4,
        )
        if crowd:
            spots, around = world.nodes[world.room(world.nodes) > 1.3], rng.choice(world.nodes)
            spots = spots[abs(spots - around).argsort()[:20000]]
            world.add_boxes([rng.choice(spots) for _ in range(8)])
        self.start = complex(rng.choice(world.nodes[world.room(world.nodes) > 0.8]))
        costs, _ = world.routes(self.start, 25)
        ahead = [
            node
            for node in world.nodes[(costs > 2) & (costs < 6)]
            if 2 < abs(node - self.start) < 4 and world.clear(self.start, node)
        ]
        self.walker = stroll(world, complex(rng.choice(ahead)), rng)
        self.walker = np.r_[[self.walker[0]] * 2 * RATE, self.walker]
        others = world.nodes[(costs > 5) & (costs < 25)]
        self.crowd = [
            np.r_[[s[0]] * 2 * RATE, s]
            for s in (stroll(world, complex(rng.choice(others)), rng) for _ in range(crowd))
        ]
        self.heading = cmath.phase(self.walker[0] - self.start)

    def places(self):
        """Four points on walls that the rover can get a look at, each a walk from the last."""
        world, here, places = self.world, self.start, []
        while len(places) < 4:
            costs, _ = world.routes(here, 30)
            spot = complex(self.rng.choice(world.nodes[np.isfinite(costs) & (costs > 8)]))
            ranges = world.scan(spot, 0, [])
            if len(beams := np.nonzero((ranges > 1.2) & (ranges < 2))[0]):
                beam = self.rng.choice(beams)
                here, places = spot, [*places, complex(spot + ranges[beam] * BEAMS[beam])]
        return places


def product(case, options, places):
    k, world, rng = case.keys, case.world, random.Random(case.rng.random())
    given = {
        "after_capture": "follow",
        "rate": RATE,
        "deadline": PLACE_SECONDS,
        "sensor.range": k["range"],
        "sensor.min_range": k["min_range"],
        "sensor.half_angle": k["half"],
        "pursuer.slowest": 0,
        "pursuer.speed": 0,
        "pursuer.fastest": k["fastest"],
        "pursuer.max_surge": k["surge"],
        "pursuer.max_accel": k["accel"],
        "pursuer.accel_scale": k["accel"],
        "pursuer.max_yaw_rate": k["yaw_rate"],
        "pursuer.actuator.lag": k["lag"],
        "turret.max_torque": k["torque"],
        "turret.torque_scale": k["torque"],
        "turret.max_rate": k["pan_rate"],
        "turret.pan": 0,
        "turret.min_pan": -k["pan"],
        "turret.max_pan": k["pan"],
        "target.message": "point",
        "tracker.uses_sensor": options.sees == "camera" and not places,
    }
    if places:
        given |= {
            "after_capture": "stop",
            "dwell": 1,
            "places.x": [p.real for p in places],
            "places.y": [p.imag for p in places],
        }
    has_map, has_scan = options.knows in ("map", "both"), options.knows in ("scan", "both")
    if has_map or has_scan:
        given |= {
            "pursuer.radius": RADIUS,
            "target.radius": PERSON,
            "obstacles.map": has_map,
            "obstacles.scan": has_scan,
        }
    guidance = Guidance(load_scenario("paper", given))
    noise = np.random.default_rng(rng.getrandbits(32))

    def control(tick, v, sightings, people):
        now, own = NS + tick * NS // RATE, v.velocity * cmath.rect(1, -v.heading)
        attitude = (0, 0, math.sin(v.heading / 2), math.cos(v.heading / 2))
        if has_map and not tick:
            origin = (world.origin.real, world.origin.imag, 0.0)
            guidance.receive(
                "map", GridSample(now, "map", origin, world.resolution, world.cells), now
            )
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
        if has_scan and tick % 2 == 0:
            ranges = world.scan(v.place, v.heading, people) + noise.normal(0, 0.01, len(BEAMS))
            guidance.receive(
                "scan",
                ScanSample(
                    now,
                    "map",
                    (v.place.real, v.place.imag, v.heading),
                    -math.pi,
                    math.tau / len(BEAMS),
                    0.05,
                    SCAN_RANGE,
                    ranges,
                ),
                now,
            )
        then = tick - DELAY_TICKS
        if (
            not places
            and then >= 0
            and then % 2 == 0
            and (options.sees == "beacon" or sightings[then])
        ):
            seen = case.walker[then] + complex(rng.gauss(0, 0.05), rng.gauss(0, 0.05))
            guidance.receive(
                "target", BodySample(NS + then * NS // RATE, "map", (seen.real, seen.imag, 0)), now
            )
        output = guidance.step(now)
        return output.speed, output.yaw_rate, output.torque

    return control


def baseline(case, options, places, standoff):
    k, world, known = case.keys, case.world, {"place": case.walker[0], "velocity": 0j, "goal": None}

    def control(tick, v, sightings, people):
        then, seen = max(tick - DELAY_TICKS, 0), True
        if places:
            known["place"] = places[min(case.found, len(places) - 1)]
        elif seen := options.sees == "beacon" or not tick or sightings[then]:
            velocity = (case.walker[then] - case.walker[max(then - 1, 0)]) * RATE
            known.update(place=case.walker[then] + velocity * DELAY_TICKS / RATE, velocity=velocity)
        else:
            known["velocity"] = 0j
        offset = known["place"] - v.place
        if known["goal"] is None or abs(known["goal"] - known["place"]) > 0.3:
            known.update(goal=known["place"], onward=world.routes(known["place"], 12)[1])
            if known["onward"][world.nearest(v.place)] < 0 and abs(offset) > 0.5:
                known["onward"] = world.routes(known["place"], 100)[1]
            if places:  # A place on a wall is seen from one side only.
                spots = world.nodes[abs(world.nodes - known["place"]) < 2.2]
                spot = min(
                    (s for s in spots if world.clear(s, known["place"])),
                    key=lambda s: abs(abs(s - known["place"]) - 1.3),
                )
                known["onward"] = world.routes(spot, 100)[1]
        route = world.route(world.nearest(v.place), known["onward"])
        left = 0.11 * len(route) - (0 if places or not seen else standoff)
        visible = seen and world.clear(v.place, known["place"])
        if places and visible and abs(offset) < standoff + 3:
            left = 0
        carrot = route[min(round(4 + 3 * v.speed), len(route) - 1)]
        error = wrap(cmath.phase(carrot - v.place if left > 0.2 else offset) - v.heading)
        speed = abs(known["velocity"]) * (left > 0) + math.sqrt(k["surge"] * max(left, 0))
        speed = min(
            speed, 0.6 + 3 * float(world.room(route[:15]).min() - RADIUS), k["fastest"]
        ) * max(1 - abs(error) / 0.7, 0)
        for person in people:
            if (beside := (person - v.place) * cmath.rect(1, -v.heading)).real > 0 and abs(
                beside.imag
            ) < 0.7:
                speed = min(speed, math.sqrt(k["surge"] * max(beside.real - 1, 0)))
        if left <= 0.2 and not seen:
            return 0.0, 1.0, -v.pan_rate * RATE  # Turn on the spot to look for it.
        return speed, 3 * error, tracking_torque(k, v, offset, known["velocity"] - v.velocity)

    return control


def drives_into(v, person):
    offset = person - v.place
    return abs(offset) < RADIUS + PERSON and (v.velocity / offset).real * abs(offset) > 0.3


def fly(case, control, places):
    k, world, v = case.keys, case.world, Vehicle(case.keys, 0j)
    v.place, v.heading, case.found, dwell = case.start, case.heading, 0, 0
    ticks, sightings, hit, speeds, path = (
        4 * PLACE_SECONDS * RATE if places else len(case.walker),
        [],
        False,
        [],
        [],
    )
    for tick in range(ticks):
        subject = places[case.found] if places else case.walker[tick]
        others = [] if places else [each[tick] for each in case.crowd]
        offset, people = subject - v.place, others if places else [subject, *others]
        hidden = any(
            0 < (seen := (each - v.place) / offset).real < 1 and abs(seen.imag * offset) < PERSON
            for each in others
        )
        sightings.append(
            abs(offset) <= k["range"]
            and abs(wrap(cmath.phase(offset) - v.heading - v.pan)) <= k["half"]
            and not hidden
            and world.clear(v.place, subject)
        )
        walks = [] if places or tick < NOTICE_TICKS else [case.walker, *case.crowd]
        if hit := bool(
            world.room(v.place) < RADIUS - world.resolution
            or any(
                drives_into(v, walk[tick])
                and world.clear(path[-NOTICE_TICKS], walk[tick - NOTICE_TICKS])
                for walk in walks
            )
        ):
            break
        if places and (dwell := (dwell + 1) * sightings[-1]) >= RATE:
            case.found, dwell = case.found + 1, 0
            if case.found == len(places):
                break
        v.step(*control(tick, v, sightings, people))
        speeds.append(v.speed), path.append(v.place)
    return dict(
        in_view=sum(sightings) / ticks,
        hit=hit,
        found=case.found,
        seconds=len(path) / RATE,
        path=path,
        surge=float(np.sqrt(np.mean((np.diff([0, 0, *speeds]) * RATE) ** 2))),
        sightings=sightings,
    )


def trial(options, controller=product):
    results = []
    for path in options.maps or [
        MAPS / f"{name}.yaml" for name in ("depot", "house", "office", "warehouse")
    ]:
        for run in range(options.runs):
            case = Case(path, run, options.seed, options.crowd)
            places = case.places() if options.round else []
            controls = (
                [baseline(case, options, places, standoff) for standoff in (1.2, 1.8, 2.6)]
                if options.baseline
                else [controller(case, options, places)]
            )
            flown = [fly(case, control, places) for control in controls]
            results.append(
                max(
                    flown,
                    key=lambda r: (
                        not r["hit"],
                        r["found"],
                        -r["seconds"] if places else r["in_view"],
                    ),
                )
            )

    def mean(key):
        return round(sum(each[key] for each in results) / len(results), 3)

    figures = dict(
        runs=len(results), hit=sum(each["hit"] for each in results), rms_surge=mean("surge")
    )
    if options.round:
        return figures | dict(found=mean("found") / 4, seconds=mean("seconds"))
    return figures | dict(
        in_view=mean("in_view"), worst=round(min(each["in_view"] for each in results), 3)
    )


def arguments(words=None):
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument(
        "maps",
        nargs="*",
        type=Path,
        help="map_server YAML files; by default those in ../shared/maps",
    )
    parser.add_argument("--sees", choices=("beacon", "camera"), default="beacon")
    parser.add_argument("--knows", choices=("map", "scan", "both", "nothing"), default="map")
    parser.add_argument("--crowd", type=int, default=0)
    parser.add_argument("--round", action="store_true")
    parser.add_argument("--baseline", action="store_true")
    parser.add_argument(
        "--runs",
        type=int,
        default=6,
        help="on each map; a third each have a wide, a short and no pan",
    )
    parser.add_argument("--seed", type=int, default=1)
    return parser.parse_args(words)


if __name__ == "__main__":
    print(json.dumps(trial(arguments())))
