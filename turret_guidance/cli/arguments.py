"""The verbs and their flags. Imports nothing heavy, so that --help is quick."""

import argparse
from pathlib import Path
from typing import NoReturn

from turret_guidance.bags.tracks import FORMATS
from turret_guidance.errors import InputError
from turret_guidance.files.share import share_directory


class Parser(argparse.ArgumentParser):
    """A wrong flag is bad input like any other: one line, and status 2."""

    def error(self, message: str) -> NoReturn:
        """Raise instead of printing the usage."""
        raise InputError(f"{message}; see '{self.prog} --help'")


def build_parser() -> Parser:
    """The whole command line."""
    parser = Parser(
        prog="turret-guidance",
        description="Steer a vehicle and its sensor turret until a moving target is in view.",
        epilog="Exit status: 0 done (sil and sim: captured, with no hit), 1 not so, 2 bad input.",
    )
    verbs = parser.add_subparsers(dest="verb", metavar="VERB", required=True)
    shipped = ", ".join(sorted(path.stem for path in share_directory().glob("config/*.yaml")))

    def verb(name: str, purpose: str, takes_scenario: bool = False) -> argparse.ArgumentParser:
        made = verbs.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        if takes_scenario:
            made.add_argument(
                "scenario",
                nargs="?",
                default="paper",
                metavar="SCENARIO",
                help=f"a file, or a shipped scenario: {shipped} (default: paper)",
            )
        _repeatable(made, "--set", "KEY=VALUE", "change one parameter")
        made.add_argument(
            "--json", action="store_true", help="print one JSON object, and nothing else"
        )
        return made

    sil = verb("sil", "fly the plant and guidance nodes as two processes over DDS", True)
    sim = verb("sim", "fly the same loop in one process, without ROS", True)
    sweep = verb("sweep", "fly many runs, on every core", True)
    replay = verb("replay", "run guidance again on a bag, and explain what happened")
    studies = verb("studies", "redraw the paper's two studies")

    for flying in (sil, sim):
        _path(flying, "--out", "DIR", "leave bag/, report.html and figure.png here")
    sil.add_argument("--verbose", action="store_true", help="show the nodes' logs")
    _path(sim, "--target-from", "TRACK", f"take the subject's motion from {FORMATS}")
    replay.add_argument("bag", type=Path, metavar="BAG", help="a folder or a file")
    replay.add_argument("--scenario", help="use these parameters, and not the recorded ones")
    for single in (sim, replay):
        _repeatable(single, "--topic", "ROLE=NAME", "say which of the bag's topics has a role")
    for single in (sil, sim, replay):
        _path(single, "--csv", "FILE", "write a trace, with a row for each tick")
        _path(single, "--report", "FILE.html", "write a page that explains the run")
        _path(single, "--figure", "FILE.png", "draw the run")
        _path(single, "--animate", "FILE.gif", "animate the run")

    _repeatable(sweep, "--vary", "KEY=A,B,C", "try each value, in every combination")
    _path(sweep, "--cases", "FILE.csv", "one scenario a row, one parameter a column")
    _repeatable(sweep, "--draw", "KEY=LOW:HIGH", "draw a value uniformly for each run")
    sweep.add_argument(
        "--runs",
        type=int,
        metavar="N",
        help="Monte Carlo runs for each combination (100 with --draw)",
    )
    sweep.add_argument("--seed", type=int, default=0, help="of the draws and their noise")
    _path(sweep, "--csv", "FILE", "write rows as they finish, and resume from them")
    _path(sweep, "--report", "FILE.html", "write a page of capture rate and effort")
    sweep.add_argument(
        "--jobs", type=int, metavar="N", help="processes (default: one for each core)"
    )
    sweep.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    studies.add_argument(
        "--out",
        type=Path,
        default=Path("out"),
        metavar="DIR",
        help="where the figures go (default: out)",
    )
    return parser


def assignments(flags: list[str], flag: str) -> dict[str, str]:
    """KEY=VALUE flags. Of two for one key, the later wins."""
    values = {}
    for text in flags:
        key, equals, value = text.partition("=")
        if not equals:
            raise InputError(f"{flag} {text!r}: must be KEY=VALUE")
        values[key.strip().removesuffix(":").lower()] = value
    return values


def _repeatable(parser: argparse.ArgumentParser, flag: str, form: str, purpose: str) -> None:
    parser.add_argument(
        flag, action="append", default=[], metavar=form, help=f"{purpose}; repeatable"
    )


def _path(parser: argparse.ArgumentParser, flag: str, form: str, purpose: str) -> None:
    parser.add_argument(flag, type=lambda text: Path(text).expanduser(), metavar=form, help=purpose)
