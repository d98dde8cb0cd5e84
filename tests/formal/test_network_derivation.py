import random
from importlib import resources

import pytest
from scipy.optimize import linprog

from era.algebra.definitions import ALLEN_DEFINITIONS, EIA_DEFINITIONS, orders
from formal.checkers.drat import InvalidProof
from formal.networks import derivation
from formal.networks.simplex import Inequality, Vertex


@pytest.mark.slow
def test_the_shipped_tables_are_what_the_solver_derives():
    assert resources.files("era.algebra").joinpath("composition.json").read_text() == derivation.source()


@pytest.mark.parametrize("definitions", [ALLEN_DEFINITIONS, EIA_DEFINITIONS])
def test_the_relations_are_exhaustive_and_disjoint(definitions):
    assert derivation.check_partition(definitions) >= len(definitions)


@pytest.mark.parametrize(
    ("change", "count"), [({"ms": orders("s = S, e < E, C < e")}, 0), ({"ls": orders("s = S, e <= C")}, 2)]
)
def test_a_tie_that_falls_on_neither_side_or_on_both_is_found(change, count):
    with pytest.raises(InvalidProof, match=f"has {count} relations"):
        derivation.check_partition(EIA_DEFINITIONS | change)


def test_the_simplex_agrees_with_highs():
    chance, outcomes = random.Random(0), set()
    for _ in range(100):
        rows = [[chance.randint(-4, 4) for _ in range(4)] for _ in range(6)]
        bounds = [chance.randint(-3, 3) for _ in rows]
        found = Vertex.origin(4).satisfying(
            [Inequality(tuple(zip(row, range(4), strict=True)), bounds[i], i) for i, row in enumerate(rows)]
        )
        theirs = linprog([1] * 4, [[-value for value in row] for row in rows], [-bound for bound in bounds])
        outcomes.add(theirs.success)
        if theirs.success:
            assert found.numerators[-1] / found.denominator == pytest.approx(theirs.fun)
        else:
            assert all(sum(weight * rows[i][j] for weight, i in found.weighted) <= 0 for j in range(4))
            assert sum(weight * bounds[i] for weight, i in found.weighted) > 0
    assert outcomes == {True, False}
