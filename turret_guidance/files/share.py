"""Finds the files that ship beside the code, with or without ROS."""

import sys
from functools import lru_cache
from pathlib import Path

PACKAGE = "turret_guidance"


@lru_cache
def share_directory() -> Path:
    """The folder with config/, launch/ and msg/: a checkout, or an install's share folder."""
    package = Path(__file__).resolve().parents[1]
    prefixes = [*package.parents, Path(sys.prefix)]
    for folder in [package.parent, *(prefix / "share" / PACKAGE for prefix in prefixes)]:
        if (folder / "package.xml").is_file() and (folder / "config").is_dir():
            return folder
    raise FileNotFoundError(f"share/{PACKAGE} is not installed above {package}")
