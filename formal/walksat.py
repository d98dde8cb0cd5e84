"""Local search for an assignment that falsifies few clauses.

It proves nothing. It gives the exact MaxSAT search a bound to start from, which keeps the cardinality
encoding small and the answer good when that search runs out of budget. It also finds the models of
large random formulas, on which clause learning stalls.
See Selman, Kautz and Cohen, "Noise strategies for improving local search" (AAAI 1994).
"""

import random
from collections import defaultdict

from birdsim.errors import NEVER, Deadline
from formal.cnf import Assignment, Formula

_FLIPS_PER_CLAUSE = 20
_MAX_FLIPS = 20_000
_MAX_VISITS = 10_000_000  # to clauses, which bounds the walk where a literal is in thousands of them
_NOISE = 0.2  # the share of random flips; lower than for SAT, since some clauses must stay false
_SAT_NOISE, _LONGER = 0.5, 25


def walksat(formula: Formula, deadline: Deadline = NEVER, enough: int = 0, long: bool = False) -> Assignment:
    """The best assignment met on a walk, the same on every run. It ends at `enough` false clauses.

    A `long` walk is a search for a model.
    """
    noise, times = (_SAT_NOISE, _LONGER) if long else (_NOISE, 1)
    chance = random.Random(0)
    clauses = [sorted(set(clause)) for clause in formula.clauses if clause]
    occurrences = defaultdict(list)
    for index, clause in enumerate(clauses):
        for literal in clause:
            occurrences[literal].append(index)
    true_literals = [
        sum(literal < 0 for literal in clause) for clause in clauses
    ]  # all variables start false
    falsified = [index for index, count in enumerate(true_literals) if not count]
    places = {index: place for place, index in enumerate(falsified)}
    flips: list[int] = []
    best_flips, fewest, visits = 0, len(falsified), 0

    def breaks(literal: int) -> int:
        return sum(true_literals[index] == 1 for index in occurrences[-literal])

    for _ in range(min(times * _MAX_FLIPS, _FLIPS_PER_CLAUSE * len(clauses))):
        if fewest <= enough or visits > times * _MAX_VISITS:
            break
        deadline.check()
        clause = clauses[chance.choice(falsified)]
        literal = min(clause, key=breaks) if long else 0
        if not long or breaks(literal):  # a flip that breaks nothing is always worth making
            literal = chance.choice(clause) if chance.random() < noise else literal or min(clause, key=breaks)
        flips.append(literal)
        visits += len(occurrences[literal]) + sum(1 + len(occurrences[-each]) for each in clause)
        for index in occurrences[literal]:
            true_literals[index] += 1
            if true_literals[index] == 1:
                place, last = places.pop(index), falsified.pop()
                if last != index:
                    falsified[place], places[last] = last, place
        for index in occurrences[-literal]:
            true_literals[index] -= 1
            if not true_literals[index]:
                places[index] = len(falsified)
                falsified.append(index)
        if len(falsified) < fewest:
            best_flips, fewest = len(flips), len(falsified)
    values = {abs(literal): literal for literal in flips[:best_flips]}
    return tuple(values.get(variable, -variable) for variable in range(1, formula.variables + 1))
