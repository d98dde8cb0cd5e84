"""The trusted checker, given hints that no honest trimmer would find."""

import contextlib
import math
import random
from types import SimpleNamespace

import numpy as np
import pytest

from birdsim.errors import NEVER
from formal import jit
from formal.checkers.errors import InvalidProof
from formal.checkers.lrat import check_lrat
from formal.cnf import Formula
from formal.drat.trimming import trim
from tests.formal import reference

SQUARE = [(1, 2), (1, -2), (-1, 2), (-1, -2)]
X, NOT_X, Y, NOT_Y, Z = 2, 3, 4, 5, 6


@pytest.fixture(autouse=True, params=[math.inf, 0], ids=["interpreted", "compiled"])
def mode(request, monkeypatch):
    monkeypatch.setattr(jit, "PATIENCE", request.param)


def check(premise, steps, goals=None, variables=3, clauses=8, literals=500):
    batch = np.frombuffer(np.array(steps, np.int32).tobytes(), np.int32)
    proof = SimpleNamespace(variables=variables, literals=literals, clauses=clauses, batches=lambda: [batch])
    check_lrat(premise, goals, proof, NEVER)


def test_good_hints_are_accepted():
    check(SQUARE, [5, X, 0, 1, 2, 0, -5, 1, 2, 0, 6, 0, 5, 3, 4, 0])
    check(SQUARE, [5, Z, 0, 0, 6, X, 0, 1, 2, 0, 7, 0, 6, 3, 4, 0])
    check(SQUARE, [5, X, 0, -3, 1, 2, -4, 1, 2, 0, 6, 0, 5, 3, 4, 0])


@pytest.mark.parametrize(
    "steps",
    [
        pytest.param([5, X, 0, 1, 2, 0], id="no empty clause"),
        pytest.param([5, 0, 1, 2, 3, 4, 0], id="a hint that is not unit"),
        pytest.param([5, X, 0, 1, 0, 6, 0, 5, 3, 4, 0], id="no conflict"),
        pytest.param([5, 0, 5, 0], id="its own hint"),
        pytest.param([5, 0, 7, 0], id="a later hint"),
        pytest.param([5, 0, 2**31 - 1, 0], id="a hint beyond the last"),
        pytest.param([5, 0, 0], id="the empty clause by RAT"),
        pytest.param([-4, 1, 0, 5, X, 0, 1, 2, 0, 6, 0, 5, 3, 4, 0], id="a deleted hint"),
        pytest.param([1, X, 0, 1, 2, 0, 6, 0, 1, 3, 4, 0], id="a number used again"),
        pytest.param([5, X, 0, -3, 1, 2, 0, 6, 0, 5, 3, 4, 0], id="a partner left out"),
        pytest.param([5, X, 0, -3, 1, 2, -4, 0, 6, 0, 5, 3, 4, 0], id="a partner without hints"),
        pytest.param([5, X - 8, 0, 1, 2, 0, 6, 0, 5, 3, 4, 0], id="a literal that wraps round"),
        pytest.param([5, 1, 0, 0, 6, X, 0, 1, 2, 0, 7, 0, 6, 3, 4, 0], id="the variable 0"),
        pytest.param([5, X, 0, 1], id="cut off"),
    ],
)
def test_bad_hints_are_rejected_though_the_claim_is_true(steps):
    with pytest.raises(InvalidProof):
        check(SQUARE, steps)


@pytest.mark.parametrize("sizes", [{"clauses": 0}, {"literals": 0}])
def test_a_proof_that_exceeds_its_sizes_is_rejected(sizes):
    with pytest.raises(InvalidProof):
        check(SQUARE, [5, X, 0, 1, 2, 0, 6, 0, 5, 3, 4, 0], **sizes)


def test_a_goal_must_be_derived_and_by_rup():
    check(SQUARE[:2], [3, X, 0, 1, 2, 0], [(1,)], clauses=3)
    for steps, goal, clauses in [
        ([3, X, 0, 1, 2, 0], (2,), 3),
        ([3, Z, 0, 0], (3,), 3),
        ([], (2,), 3),
        ([], (2,), 0),
    ]:
        with pytest.raises(InvalidProof):
            check(SQUARE[:2], steps, [goal], clauses=clauses)


def test_no_edit_of_good_hints_refutes_a_formula_that_was_made_satisfiable():
    tried = 0
    for seed in range(150):
        formula, proof, refuted = reference.random_proof(chance := random.Random(seed), mistakes=0)
        if not refuted:
            continue
        hints = trim(formula, None, proof, NEVER)
        good = np.concatenate(list(hints.batches())).tolist()
        model = [chance.choice((v, -v)) for v in range(1, formula.variables + 1)]
        clauses = list(formula.clauses)
        for index in formula.falsified(model):
            clauses[index] = (-clauses[index][0], *clauses[index][1:])
        assert not Formula(formula.variables, clauses).falsified(model)
        for edits in range(20):
            steps = good.copy()
            for _ in range(edits % 4):
                place = chance.randrange(len(steps))
                new = chance.choice([0, -steps[place], steps[place] ^ 1, chance.choice(good), -1, 2**31 - 1])
                steps[place : place + chance.randint(0, 2)] = [new] * chance.randint(0, 1) or [0]
            with contextlib.suppress(InvalidProof):
                check(clauses, steps, variables=hints.variables, clauses=hints.clauses)
                pytest.fail(f"seed {seed}: {steps}")
            tried += 1
    assert tried > 500
