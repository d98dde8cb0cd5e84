import io
import math
import random
import subprocess
import sys
from pathlib import Path

import pytest

from birdsim.errors import NEVER, Deadline, OutOfTime
from formal import jit
from formal.checkers.drat import InvalidProof, check_implication, check_refutation
from formal.cnf import Formula
from formal.drat import proof as proofs
from formal.drat.writing import drat_text, lrat_text
from tests.formal import reference

SQUARE = Formula(2, [[1, 2], [1, -2], [-1, 2], [-1, -2]])


@pytest.fixture(autouse=True, params=["interpreted", "in the smallest slices", "compiled"])
def mode(request, monkeypatch):
    monkeypatch.setattr(jit, "PATIENCE", 0 if request.param == "compiled" else math.inf)
    if request.param == "in the smallest slices":
        monkeypatch.setattr(jit, "_INTERPRETED_BUDGET", 1)
        monkeypatch.setattr(proofs, "PIECE", 3)


@pytest.mark.parametrize(
    "proof",
    [("1 0", "0"), ("c why", "", " 1  1 0 ", "d 2 1 0", "0"), ("d 7 8 0", "1 0", "d 1 0", "0")],
)
def test_a_rup_refutation_is_accepted(proof):
    check_refutation(SQUARE, proof)


def test_a_rat_lemma_may_define_a_variable_however_large():
    new = 2**31 - 1
    check_refutation(SQUARE, (f"{new} 0", f"-{new} 1 0", "0"))


def test_rat_is_checked_against_every_partner_on_the_first_literal():
    formula = Formula(3, [[-3, *clause] for clause in SQUARE.clauses])
    with pytest.raises(InvalidProof, match=r"line 1: .*RAT"):
        check_refutation(formula, ("3 0", "1 0", "0"))


def test_a_lemma_that_is_not_needed_is_not_checked_and_not_kept():
    formula = Formula(4, [*SQUARE.clauses, [3, 4]])
    text = b"".join(lrat_text(formula, ("-3 0", "1 0", "0"), NEVER))
    assert text == b"5 d 5 0\n7 1 0 1 2 0\n7 d 2 1 0\n9 0 7 3 4 0\n"


def test_a_formula_may_have_variables_of_any_size():
    names = {1: 2**31 - 1, -1: 1 - 2**31, 2: 10**30, -2: -(10**30)}
    formula = Formula(10**30, [map(names.get, clause) for clause in SQUARE.clauses])
    check_refutation(formula, proof := (f"{names[-1]} 0", "0"))
    reference.check_lrat(formula, b"".join(lrat_text(formula, proof, NEVER)))


def test_a_binary_trace_becomes_text_without_its_empty_clause():
    trace = b"a\x02\x7f\x80\x01\0d\x64\x61\x83\x80\x01\0a\0"
    for deletions, text in (True, b"1 -63 64 0\nd 50 -48 -8193 0\n"), (False, b"1 -63 64 0\n"):
        assert b"".join(drat_text(io.BytesIO(trace), NEVER, deletions=deletions)) == text


@pytest.mark.parametrize(
    ("proof", "message"),
    [((), "without reaching"), (("0",), "line 1"), (("d 1 2 0", "1 0", "0"), "line 2")],
)
def test_a_proof_with_a_gap_is_rejected(proof, message):
    with pytest.raises(InvalidProof, match=message):
        check_refutation(SQUARE, proof)


def test_deletion_removes_one_copy_of_a_clause():
    check_refutation(Formula(2, (*SQUARE.clauses, (2, 1))), ("d 1 2 0", "1 0", "0"))


@pytest.mark.parametrize(
    "line",
    [
        "1",
        "1 0 2 0",
        "x 0",
        "1_0 0",
        "-0",
        "d",
        "d1 0",
        "d d 0",
        "- 1 0",
        "01 0",
        "1 00",
        "1-2 0",
        " c",
        "\u0661 0",
        "2147483648 0",
        pytest.param("9" * 5000, id="long"),
    ],
)
def test_a_malformed_line_is_rejected_even_after_the_refutation(line):
    with pytest.raises(InvalidProof, match=r"line 2: .* is not DRAT"):
        check_refutation(SQUARE, ("1 0", line))


@pytest.mark.parametrize("proof", [("d 1 0", "-1 0", "0"), ("d -1 2 0", "-2 0", "0")])
def test_deleting_the_reason_for_a_literal_does_not_let_rat_refute_it(proof):
    with pytest.raises(InvalidProof):
        check_refutation(Formula(2, [[1], [-1, 2]]), proof)


def test_an_implication_needs_every_clause_of_the_conclusion():
    premise = Formula(3, [[3, *clause] for clause in SQUARE.clauses])
    conclusion = Formula(3, [[1, -1], [3]])
    check_implication(premise, conclusion, ("3 1 0",))
    with pytest.raises(InvalidProof, match=r"clause 2.*conclusion"):
        check_implication(premise, conclusion, ())


def test_an_implication_may_not_use_rat():
    with pytest.raises(InvalidProof, match="line 1"):
        check_implication(Formula(2, [[1, 2]]), Formula(2, [[1]]), ("1 0",))


def accepts(check, *arguments):
    try:
        check(*arguments)
    except InvalidProof:
        return False
    return True


def test_what_a_naive_checker_accepts_is_accepted_and_trimmed_to_sound_lrat():
    with_rat = 0
    for seed in range(250):
        formula, proof, refuted = reference.random_proof(random.Random(seed), mistakes=0)
        assert accepts(check_refutation, formula, proof) == refuted, seed
        if refuted:
            with_rat += reference.check_lrat(formula, b"".join(lrat_text(formula, proof, NEVER)))
    assert with_rat >= 20


def test_no_proof_with_mistakes_refutes_a_satisfiable_formula():
    satisfiable = 0
    for seed in range(250):
        formula, proof, _ = reference.random_proof(random.Random(seed), mistakes=0.15)
        satisfiable += bool(reference.models(formula))
        if accepts(check_refutation, formula, proof):
            assert not reference.models(formula), seed
            reference.check_lrat(formula, b"".join(lrat_text(formula, proof, NEVER)))
    assert satisfiable >= 50


def test_no_proof_shows_an_implication_that_does_not_hold():
    outcomes = set()
    for seed in range(150):
        premise, proof, _ = reference.random_proof(chance := random.Random(seed), mistakes=0.1)
        goals = [chance.sample([*range(1, premise.variables + 1), -1, -2], 2) for _ in range(2)]
        conclusion = Formula(premise.variables, goals)
        outcomes.add(
            accepted := accepts(check_implication, premise, conclusion, proof[: chance.randrange(30)])
        )
        assert not (accepted and any(map(conclusion.falsified, reference.models(premise)))), seed
    assert outcomes == {True, False}


def test_the_checker_stops_at_the_deadline():
    with pytest.raises(OutOfTime):
        check_refutation(SQUARE, ("1 0", "0"), Deadline(0))


def test_the_checker_loads_no_solver():
    code = "import sys, formal.checkers.drat; assert not {'pysat', 'formal.sat'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True, cwd=Path(__file__).parents[2])
