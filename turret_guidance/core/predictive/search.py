"""A tournament among seeds, written as a generator so that it can be spread over ticks."""

from collections.abc import Callable, Iterator

from turret_guidance.core.predictive.candidate import Candidate
from turret_guidance.core.predictive.problem import Problem
from turret_guidance.core.predictive.seeds import find_seeds

ROUNDS = ((10, 2), (5, 4), (2, 4))
"""How many candidates play each round, and how many steps each takes."""


def search(current: Callable[[], Problem]) -> Iterator[Candidate | None]:
    """Yields after each unit of work: usually None, and the leader when there is news of one.

    `current` gives the problem of the tick in which the work is done.
    """
    seeds = yield from find_seeds(current(), ROUNDS[0][0])
    yield None
    field: list[Candidate] = []
    for players, steps in ROUNDS:
        for place in range(min(players, len(seeds))):
            if place == len(field):
                field.append(Candidate(current(), seeds[place]))
            for step in range(1, steps + 1):
                field[place].improve(current())
                if step < steps:
                    yield None
            if place == min(players, len(seeds)) - 1:
                field = sorted(field[:players], key=lambda candidate: candidate.cost)
                yield field[0]
            else:
                yield field[0] if len(field) == 1 else None
    yield min(field, key=lambda candidate: (not candidate.demands.met, candidate.cost))
