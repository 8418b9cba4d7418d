"""Replay beside plain deserialisation by rosbags, and at ten times the length."""

import subprocess
import sys
import tracemalloc
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

from rosbags.highlevel import AnyReader

from benchmarks.table import Table
from turret_guidance.bags.recording import Recording
from turret_guidance.reports.replay import replay
from turret_guidance.reports.report import write_report

EXECUTABLE = Path(sys.executable).with_name("turret-guidance")


def run(ticks=10_000):
    """The engagement is made long by starting far away, so that the law works at every tick."""
    table, lengths = Table("Replay with lq", "What", "Measured", "Ratio"), (ticks, 10 * ticks)
    with TemporaryDirectory() as folder:
        bags = [_record(Path(folder, str(length)), length) for length in lengths]
        for length, bag in zip(lengths, bags, strict=True):
            ours, theirs = _timed(_replay, bag), _timed(_deserialise, bag)
            measured = f"{ours:.2f} s; rosbags {theirs:.2f} s"
            table.row(f"{length:,} ticks", measured, f"{ours / theirs:.2f}")
        short, long = (_timed(_command, bag) for bag in bags)
        (_, few), (account, many) = map(_peak_memory, bags)
        write_report(account, "benchmark", page := Path(folder, "report.html"))
        size = page.stat().st_size / 1e6
    cells = "The command, at both lengths", f"{short:.2f} s and {long:.2f} s", f"{long / short:.1f}"
    table.row(*cells, target="≤ 10", met=long <= 10 * short)
    per_tick, kept = (many - few) / (9 * ticks), 8 * len(account.run.trace.columns)
    cells = "Memory for each further tick", f"{per_tick:.0f} B; a trace row is {kept} B"
    table.row(*cells, f"{per_tick / kept:.2f}", target="≤ 1.25", met=per_tick <= 1.25 * kept)
    table.row("The longer run's report", f"{size:.2f} MB", "", target="< 5 MB", met=size < 5)
    return table.all_met


def _record(out, ticks):
    seconds = ticks / 100
    flags = [f"--set=deadline={seconds}", f"--set=target.x={700 * seconds}", f"--out={out}"]
    subprocess.run([EXECUTABLE, "sim", *flags], capture_output=True, check=False)
    return out / "bag"


def _deserialise(bag):
    with AnyReader([bag]) as reader:
        same = [
            c for c in reader.connections if c.topic.endswith(("/state", "/command", "/status"))
        ]
        for connection, _, data in reader.messages(same):
            reader.deserialize(data, connection.msgtype)


def _replay(bag):
    with Recording(bag, {}) as recording:
        return replay(recording, None, {})


def _command(bag):
    subprocess.run([EXECUTABLE, "replay", bag], capture_output=True, check=True)


def _timed(task, bag):
    start = perf_counter()
    task(bag)
    return perf_counter() - start


def _peak_memory(bag):
    tracemalloc.start()
    account = _replay(bag)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return account, peak
