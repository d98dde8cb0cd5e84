import itertools
import random
import subprocess
import sys
from pathlib import Path

import pytest

from birdsim.errors import Deadline, OutOfTime
from formal.checkers.drat import InvalidProof, check_implication, check_refutation
from formal.cnf import Formula

SQUARE = Formula(2, [[1, 2], [1, -2], [-1, 2], [-1, -2]])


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
    formula = Formula(4, [[-1, 2], [-1, 3], [2, 4]])
    with pytest.raises(InvalidProof, match=r"line 1: .*RAT"):
        check_refutation(formula, ("1 4 0",))
    with pytest.raises(InvalidProof, match="without reaching"):
        check_refutation(formula, ("d -1 3 0", "1 4 0"))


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
    "line", ["1", "1 0 2 0", "x 0", "1_0 0", "-0", "d", "2147483648 0", pytest.param("9" * 5000, id="long")]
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
    with pytest.raises(InvalidProof, match="clause 2 of the conclusion"):
        check_implication(premise, conclusion, ())


def test_an_implication_may_not_use_rat():
    with pytest.raises(InvalidProof, match="line 1"):
        check_implication(Formula(2, [[1, 2]]), Formula(2, [[1]]), ("1 0",))


def test_no_run_of_accepted_steps_refutes_a_satisfiable_formula():
    chance = random.Random(1)
    assignments = list(itertools.product((1, -1), (2, -2), (3, -3), (4, -4)))

    def clause():
        return [chance.choice((1, -1)) * chance.randint(1, 4) for _ in range(chance.randint(1, 3))]

    for _ in range(100):
        formula = Formula(4, [clause() for _ in range(6)])
        if all(map(formula.falsified, assignments)):
            continue
        clauses, proof = list(formula.clauses), ()
        for _ in range(25):
            words = ["d", *chance.choice(clauses)] if chance.random() < 0.4 else clause()
            longer = (*proof, " ".join(map(str, [*words, 0])))
            with pytest.raises(InvalidProof) as caught:
                check_refutation(formula, longer)
            if "without reaching" in str(caught.value):
                proof = longer
                clauses += [] if "d" in words else [words]


def test_the_checker_stops_at_the_deadline():
    with pytest.raises(OutOfTime):
        check_refutation(SQUARE, ("1 0", "0"), Deadline(0))


def test_the_checker_loads_no_solver():
    code = "import sys, formal.checkers.drat; assert not {'pysat', 'formal.sat'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True, cwd=Path(__file__).parents[2])
