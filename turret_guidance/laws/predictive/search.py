"""A tournament among seeds, written as a generator so that it can be spread over ticks."""

from collections.abc import Callable, Iterator

from turret_guidance.laws.predictive.candidate import Candidate
from turret_guidance.laws.predictive.problem import Problem
from turret_guidance.laws.predictive.seeds import find_seeds

ROUNDS = ((10, 2), (5, 4), (2, 4))
"""How many candidates play each round, and how many steps each takes."""


def search(current: Callable[[], Problem]) -> Iterator[Candidate | None]:
    """Yields after each tick's work: the leader if there is news of one, or else None.

    `current` gives the problem of the tick in which the work is done.
    """
    seeds = find_seeds(current(), ROUNDS[0][0])
    yield None
    field: list[Candidate] = []
    for players, steps in ROUNDS:
        for place in range(min(players, len(seeds))):
            if place == len(field):
                field.append(Candidate(current(), seeds[place]))
            for _ in range(steps):
                field[place].improve(current())
                yield field[0] if len(field) == 1 else None  # The first is flown at once.
        field = sorted(field[:players], key=lambda candidate: candidate.cost)
        yield field[0]
    yield min(field, key=lambda candidate: (not candidate.constraints.met, candidate.cost))
