"""The statistics of a sweep."""

from collections.abc import Sequence
from math import sqrt
from statistics import NormalDist, fmean, median
from typing import NamedTuple

from turret_guidance.sweeps.workers import Result


class Tally(NamedTuple):
    """A failed run counts as not captured."""

    runs: int
    captured: int
    failed: int
    capture_rate: float
    capture_rate_interval: tuple[float, float]
    """Wilson's, at 95%."""
    median_effort: float | None
    """Over the captures."""
    in_view: float | None
    """The mean share, over the runs that went on after their outcome."""
    longest_loss: float | None
    """In any of those, s."""
    too_near: int
    """The runs in which min_range was broken."""
    shake: float | None
    """The mean over the runs that did not fail, rad/s²."""
    hit: int
    """The runs in which the vehicle hit something."""


def tally(results: Sequence[Result]) -> Tally:
    """Of one run or more."""
    efforts = [result["effort"] for result in results if result["captured"]]
    runs, rate = len(results), len(efforts) / len(results)
    z = NormalDist().inv_cdf(0.975)
    centre = (rate + z * z / (2 * runs)) / (1 + z * z / runs)
    half = z * sqrt(rate * (1 - rate) / runs + (z / (2 * runs)) ** 2) / (1 + z * z / runs)
    interval = (centre - half if efforts else 0.0), (centre + half if rate < 1.0 else 1.0)
    watched = [result for result in results if result["watched"]]
    shakes = [result["shake"] for result in results if not result["error"]]
    return Tally(
        runs=runs,
        captured=len(efforts),
        failed=sum(bool(result["error"]) for result in results),
        capture_rate=rate,
        capture_rate_interval=interval,
        median_effort=median(efforts) if efforts else None,
        in_view=fmean(result["in_view"] for result in watched) if watched else None,
        longest_loss=max((result["longest_loss"] for result in watched), default=None),
        too_near=sum(bool(result["too_near"]) for result in results),
        shake=fmean(shakes) if shakes else None,
        hit=sum(bool(result["hits"]) for result in results),
    )
