"""`python -m turret_guidance.ros NODE ...` is the executable NODE, under this very interpreter."""

import sys

from turret_guidance.ros import executables

if __name__ == "__main__":
    sys.exit(getattr(executables, sys.argv.pop(1).removesuffix("_node"))())
