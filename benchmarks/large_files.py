"""The whole process's memory, on each kind of file at its stated limit."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta
from itertools import count
from math import isqrt
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.table import Table
from turret_guidance.files.map_file import MAX_COLOUR_CELLS
from turret_guidance.files.table import MAX_BYTES
from turret_guidance.surroundings.grid import MAX_SIDE

MOST_MB = 500
SIM = [Path(sys.executable).with_name("turret-guidance"), "sim"]
TRACK = [*SIM, "--target-from={}"]
MAP = [*SIM, "follow_indoors", "--set=plant.hold=3", "--set=plant.map={}"]
READ_CASES = "import sys; from turret_guidance.sweeps.case_file import Path, read_cases"
CASES = [sys.executable, "-c", f"{READ_CASES}; read_cases(Path(sys.argv[1]))", "{}"]
GPX = "<gpx><trk><trkseg>", "</trkseg></trk></gpx>"
GPX_POINT = '<trkpt lat="{1:.7f}" lon="7.0000000"><ele>310</ele><time>{0}Z</time></trkpt>\n'
MAP_YAML = (
    "{image: input.pnm, resolution: 0.05, origin: [0, 0, 0], negate: 0,"
    " occupied_thresh: 0.65, free_thresh: 0.196}"
)


def run():
    """A track or a map is flown by `sim`. A case file is only read."""
    colour_side = isqrt(MAX_COLOUR_CELLS)
    kinds = {
        "CSV track, short rows": (TRACK, _text(lambda n: f"{n},{n % 10},0\n", "t,x,y\n")),
        "CSV track, dates and degrees": (
            TRACK,
            _text(lambda n: "{},{:.7f},7.0\n".format(*_fix(n)), "time,lat,lon\n"),
        ),
        "GPX track": (TRACK, _text(lambda n: GPX_POINT.format(*_fix(n)), *GPX)),
        "TUM track": (TRACK, _text(lambda n: f"{n} {n % 10} 0 0 0 0 0 1\n")),
        "Case file": (
            CASES,
            _text(lambda n: f"{n},{n / 7:.27f},{n / 3:.27f}\n", "name,target.x,target.y\n"),
        ),
        f"Grey map, {MAX_SIDE:,} cells a side": (MAP, _map(b"P5", MAX_SIDE, 1)),
        f"Colour map, {colour_side:,} cells a side": (MAP, _map(b"P6", colour_side, 3)),
    }
    table = Table("Files at their limits", "File", "Peak resident (MB)", "CPU (s)")
    with ThreadPoolExecutor(2) as pool:
        jobs = {name: pool.submit(_measure, *kind) for name, kind in kinds.items()}
        for name, job in jobs.items():
            used = job.result()
            peak, seconds = used.ru_maxrss * 1024 / 1e6, used.ru_utime + used.ru_stime
            cells = name, f"{peak:.0f}", f"{seconds:.0f}"
            table.row(*cells, target=f"≤ {MOST_MB}", met=peak <= MOST_MB)
    return table.all_met


def _measure(command, write):
    """What a command uses, with the file's path in place of {}."""
    with TemporaryDirectory() as folder:
        write(path := Path(folder, "input.txt"))
        words = [str(word).format(path) for word in command]
        process = subprocess.Popen(words, stdout=subprocess.PIPE)
        _, status, used = os.wait4(process.pid, 0)
        said = process.communicate()[0]
    assert not status or b"captured" in said, "the file was not read"
    return used


def _fix(number):
    return (datetime(2024, 5, 17) + timedelta(seconds=number)).isoformat(), 45 + 1e-7 * number


def _text(row, head="", tail=""):
    def write(path):
        with path.open("w") as file:
            room = MAX_BYTES - file.write(head) - len(tail)
            for text in map(row, count()):
                if (room := room - len(text)) < 0:
                    break
                file.write(text)
            file.write(tail)

    return write


def _map(kind, side, channels):
    """Free, but for a wall down one edge."""

    def write(path):
        with path.with_suffix(".pnm").open("wb") as file:
            file.write(b"%s %d %d 255\n" % (kind, side, side))
            file.writelines([b"\0" * channels + b"\xfe" * channels * (side - 1)] * side)
        path.write_text(MAP_YAML)

    return write
