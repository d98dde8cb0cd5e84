import itertools

from hypothesis import given, settings
from hypothesis import strategies as st

from formal.cnf import Formula
from reductions.sat.pairing import mismatch, unmatched

CLAUSES = st.lists(st.sampled_from([1, -1, 2, -2, 3, -3]), max_size=3)
FORMULAS = st.lists(CLAUSES, min_size=3, max_size=4).map(lambda clauses: Formula(3, clauses))
ASSIGNMENTS = list(itertools.product((1, -1), (2, -2), (3, -3)))


@settings(max_examples=300)
@given(FORMULAS, FORMULAS)
def test_the_clause_and_pig_that_are_blamed_really_disagree(formula, extracted):
    differing = [a for a in ASSIGNMENTS if bool(formula.falsified(a)) != bool(extracted.falsified(a))]
    for assignment in differing:
        clause, pig = mismatch(formula, extracted, assignment)
        assert (clause in formula.falsified(assignment)) != (pig in extracted.falsified(assignment))


@given(FORMULAS, st.randoms(use_true_random=False))
def test_order_and_repeats_make_no_difference(formula, rng):
    shuffled = Formula(3, [clause[::-1] * 2 for clause in rng.sample(formula.clauses, len(formula.clauses))])
    assert unmatched(formula, shuffled) == unmatched(shuffled, formula) == []
