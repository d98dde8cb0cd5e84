"""Small formulas and games, all or drawn at random, and the comparison of a netlist with its problem."""

import random
from collections.abc import Iterator
from itertools import combinations, permutations, product

from birdsim.errors import NEVER, Deadline
from formal.checkers.strategy import check_strategy
from formal.circuits.game import solve_game
from formal.circuits.logic import Circuit
from formal.cnf import Clause, Formula
from formal.games.g2 import G2
from formal.games.qbf import QuantifiedFormula
from reductions.circuits.problems import Problem, build
from reductions.circuits.truth import truth


def agrees(variant: str, problem: Problem, as_published: bool = False, deadline: Deadline = NEVER) -> bool:
    """Whether the netlist is won just if the problem is.

    A repaired one must also stay lost with any number of birds, and its plan must take the birds it names.
    """
    construction, expected = build(variant, problem, as_published=as_published), truth(problem)
    birds = construction.birds if expected or as_published else None
    if solve_game(construction.netlist, birds, deadline).won is not expected:
        return False
    if as_published or not expected:
        return True
    plan = construction.plan(deadline)
    return check_strategy(Circuit(construction.netlist), plan.policy) == plan.birds <= construction.birds


def every(variant: str, variables: int, clauses: int) -> Iterator[Problem]:
    """Every problem up to this size, but for symmetry. A game has at most `clauses` terms in all."""
    for count in range(variables + 1):
        yield from (
            _games(count, clauses) if variant == "abes" else _formulas(count, clauses, variant != "abpd")
        )


def drawn(variant: str, rng: random.Random, variables: int, clauses: int) -> Problem:
    """Clauses and terms have two or three literals, which may repeat or clash."""

    def some(count: int) -> tuple[Clause, ...]:
        return tuple(
            tuple(rng.choice((-1, 1)) * rng.randint(1, variables) for _ in range(rng.choice((2, 3, 3))))
            for _ in range(count)
        )

    if variant == "abes":
        owned, start = rng.randint(variables // 2, (variables + 1) // 2), rng.getrandbits(variables)
        return G2(_names(variables), owned, some((clauses + 1) // 2), some(clauses // 2), start)
    order = rng.sample(range(1, variables + 1), variables)
    universal = frozenset(each for each in order if variant != "abpd" and rng.random() < 0.4)
    return QuantifiedFormula(Formula(variables, some(clauses)), tuple(order), universal)


def _formulas(count: int, clauses: int, quantified: bool) -> Iterator[QuantifiedFormula]:
    """Symmetry: the order of clauses and literals, and renaming within a block of like quantifiers.

    Negating a variable is left in for the universal ones, whose two values the gadgets treat differently.
    """
    order = tuple(range(1, count + 1))
    for kinds in product((False, True) if quantified else (False,), repeat=count):
        blocks = [sum(kinds[i] != kinds[i + 1] for i in range(place)) for place in range(count)]
        renamings = [
            renaming
            for renaming in _renamings(blocks, signs=(1, -1))
            if all(renaming[each] > 0 for each in order if kinds[each - 1])
        ]
        seen: set[frozenset[frozenset[int]]] = set()
        for size in range(clauses + 1):
            for matrix in combinations(_clauses(count), size):
                if _renamed(matrix, renamings[0]) not in seen:
                    seen.update(_renamed(matrix, renaming) for renaming in renamings)
                    yield QuantifiedFormula.closing(
                        Formula(count, matrix), dict(zip(order, kinds, strict=True))
                    )


def _games(count: int, terms: int) -> Iterator[G2]:
    """Symmetry: the order of terms and literals, renaming within a side, and negation, so all start false."""
    for owned in range(count + 1):
        renamings = _renamings([place < owned for place in range(count)], signs=(1,))
        seen: set[tuple[frozenset[frozenset[int]], ...]] = set()
        for size, other in product(range(terms + 1), repeat=2):
            if size + other <= terms:
                for sides in product(
                    combinations(_clauses(count), size), combinations(_clauses(count), other)
                ):
                    images = [tuple(_renamed(side, renaming) for side in sides) for renaming in renamings]
                    if images[0] not in seen:
                        seen.update(images)
                        yield G2(_names(count), owned, *sides)


def _clauses(count: int) -> list[Clause]:
    """Those that hold no variable twice, the empty one among them."""
    signs = product((0, 1, -1), repeat=count)
    return [tuple(sign * variable for variable, sign in enumerate(each, 1) if sign) for each in signs]


def _renamings(blocks: list[int] | list[bool], signs: tuple[int, ...]) -> list[dict[int, int]]:
    """The maps of literals that keep each variable in its block, the identity first."""
    return [
        {side * (old + 1): side * flips[old] * (new + 1) for old, new in enumerate(image) for side in (1, -1)}
        for image in permutations(range(len(blocks)))
        if all(blocks[old] == blocks[new] for old, new in enumerate(image))
        for flips in product(signs, repeat=len(blocks))
    ]


def _renamed(clauses: tuple[Clause, ...], renaming: dict[int, int]) -> frozenset[frozenset[int]]:
    return frozenset(frozenset(renaming[literal] for literal in clause) for clause in clauses)


def _names(count: int) -> tuple[str, ...]:
    return tuple(f"x{number}" for number in range(1, count + 1))
