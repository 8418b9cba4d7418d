"""Runs the named groups, or all but the soaks. The status is 1 if a target is not met."""

import argparse
import os
import platform
import sys
from importlib import import_module
from time import perf_counter

GROUPS = (
    "following", "calm", "obstacles", "fence", "faults", "physics", "capture", "abuse",
    "planner", "ticks", "node", "large_files",
)  # fmt: skip
SOAKS = ("hours", "soak", "flood", "replay")
SAMPLES = {
    "following": {"runs": 6},
    "fence": {"runs": 4},
    "faults": {"seeds": 1},
    "physics": {"runs": 3},
    "capture": {"every": 11},
    "abuse": {"ticks": 100_000},
    "planner": {"every": 30},
    "node": {"rounds": 2},
}
"""The arguments that cut the slow groups down, unless --full is given."""


def main():
    """Returns the exit status."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    choices = f"{', '.join(GROUPS)}; and the soaks: {', '.join(SOAKS)}"
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=choices)
    parser.add_argument("--full", action="store_true", help="every case, and the soaks too")
    options = parser.parse_args()
    if unknown := set(options.names) - {*GROUPS, *SOAKS}:
        parser.error(f"no group is called {unknown.pop()}; choose from {choices}")
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
    missed = []
    for name in options.names or GROUPS + SOAKS * options.full:
        start, sample = perf_counter(), {} if options.full else SAMPLES.get(name, {})
        if not import_module(f"benchmarks.{name}").run(**sample):
            missed.append(name)
        print(f"\n{name}{' (a sample)' * bool(sample)} took {perf_counter() - start:.0f} s")
    print(f"\nTargets not met in: {', '.join(missed)}" if missed else "\nEvery target was met.")
    return int(bool(missed))


if __name__ == "__main__":
    sys.exit(main())
