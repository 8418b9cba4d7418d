"""Runs the named benchmarks, or all. The status is 1 if a target is not met."""

import argparse
import os
import platform
import sys
from importlib import import_module

NAMES = (
    "step",
    "capture",
    "planner",
    "following",
    "following_ticks",
    "abuse",
    "node",
    "replay",
    "soak",
    "flood",
)

if __name__ == "__main__":
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(NAMES))
    names = parser.parse_args().names or NAMES
    if unknown := set(names) - set(NAMES):
        parser.error(f"no benchmark is called {unknown.pop()}; choose from {', '.join(NAMES)}")
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
    met = [import_module(f"benchmarks.{name}").run() for name in names]
    sys.exit(0 if all(met) else 1)
