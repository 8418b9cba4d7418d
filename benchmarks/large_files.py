"""The whole process's memory, on each kind of file at its stated limit."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.table import Table
from turret_guidance.files.table import MAX_BYTES
from turret_guidance.surroundings.grid import MAX_SIDE

MOST_MB = 500
COMMAND = [str(Path(sys.executable).with_name("turret-guidance")), "sim", "--target-from"]
READ_MAP = f"from turret_guidance.files.map_file import *; read_map(Path(argv[1]), {MAX_SIDE})"
READ_CASES = "from turret_guidance.sweeps.case_file import *; read_cases(Path(argv[1]))"
GPX_POINT = '<trkpt lat="{1:.7f}" lon="7.0000000"><ele>310</ele><time>{0}Z</time></trkpt>\n'


def run():
    """A track is flown by `sim`. A case file and a map are only read."""
    kinds = {
        "CSV track, short rows": (_text("t,x,y\n", lambda n: f"{n},{n % 10},0\n"), COMMAND),
        "CSV track, dates and degrees": (
            _text("time,lat,lon\n", lambda n: "{},{:.7f},7.0\n".format(*_fix(n))),
            COMMAND,
        ),
        "GPX track": (
            _text(
                "<gpx><trk><trkseg>", lambda n: GPX_POINT.format(*_fix(n)), "</trkseg></trk></gpx>"
            ),
            COMMAND,
        ),
        "TUM track": (_text("", lambda n: f"{n} {n % 10} 0 0 0 0 0 1\n"), COMMAND),
        "Case file": (
            _text(
                "name,alpha,target.x,target.y\n", lambda n: f"{n},0.5,{n / 7:.25f},{n / 3:.25f}\n"
            ),
            _python(READ_CASES),
        ),
        f"Map, {MAX_SIDE:,} cells a side": (_map, _python(READ_MAP)),
    }
    table = Table("Files at their limits", "File", "Peak resident (MB)", "CPU (s)")
    with ThreadPoolExecutor(2) as pool:
        for name, used in zip(kinds, pool.map(_measure, kinds.values()), strict=True):
            peak, seconds = used.ru_maxrss * 1024 / 1e6, used.ru_utime + used.ru_stime
            cells = name, f"{peak:.0f}", f"{seconds:.0f}"
            table.row(*cells, target=f"≤ {MOST_MB}", met=peak <= MOST_MB)
    return table.all_met


def _measure(kind):
    write, command = kind
    with TemporaryDirectory() as folder:
        write(path := Path(folder, "input"))
        process = subprocess.Popen([*command, path], stdout=subprocess.PIPE)
        _, status, used = os.wait4(process.pid, 0)
        said = process.communicate()[0]
    assert not status or b"not captured" in said.lower(), "the file was not read"
    return used


def _python(code):
    return [sys.executable, "-c", f"from sys import argv; {code}"]


def _fix(number):
    return (datetime(2024, 5, 17) + timedelta(seconds=number)).isoformat(), 45 + 1e-7 * number


def _text(head, row, tail=""):
    def write(path):
        with path.open("w") as file:
            room = MAX_BYTES - file.write(head) - len(tail)
            for text in map(row, count()):
                if (room := room - len(text)) < 0:
                    break
                file.write(text)
            file.write(tail)

    return write


def _map(path):
    with path.with_suffix(".pgm").open("wb") as file:
        file.write(b"P5 %d %d 255\n" % (MAX_SIDE, MAX_SIDE))
        file.writelines([b"\0" + b"\xfe" * (MAX_SIDE - 1)] * MAX_SIDE)
    path.write_text(
        "{image: input.pgm, resolution: 0.05, origin: [0, 0, 0], negate: 0,"
        " occupied_thresh: 0.65, free_thresh: 0.196}"
    )
