import csv
import itertools
import random
import signal
import threading

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bench.targets.large_level import planted
from birdsim.errors import NEVER, Deadline, InputError, OutOfTime
from formal import sat
from formal.checkers.drat import InvalidProof, check_implication, check_refutation
from formal.cnf import Formula
from formal.dimacs import read_dimacs
from formal.sat import at_most, best_assignment, decide, implies, incremental
from formal.walksat import walksat


@st.composite
def formulas(draw):
    variables = draw(st.integers(0, 5))
    literals = [literal for literal in range(-variables, variables + 1) if literal]
    clause = st.lists(st.sampled_from(literals), min_size=1, max_size=4) if literals else st.just([])
    return Formula(variables, draw(st.lists(clause, max_size=16)) + draw(st.sampled_from([[], [], [], [[]]])))


def assignments(variables):
    return list(itertools.product(*((v, -v) for v in range(1, variables + 1))))


def random_3cnf(variables, clauses, seed):
    chance = random.Random(seed)
    triples = [chance.sample(range(1, variables + 1), 3) for _ in range(clauses)]
    return Formula(variables, [[chance.choice((v, -v)) for v in triple] for triple in triples])


def pigeonhole(holes):
    pigeons = [range(pigeon * holes + 1, (pigeon + 1) * holes + 1) for pigeon in range(holes + 1)]
    apart = [(-a, -b) for pair in itertools.combinations(pigeons, 2) for a, b in zip(*pair, strict=True)]
    return Formula(holes * (holes + 1), pigeons + apart)


def checked_verdict(formula):
    decision = decide(formula)
    if decision.model is None:
        assert decision.proof[-1] == "0"
        check_refutation(formula, decision.proof)
        return False
    assert decision.proof is None
    assert list(map(abs, decision.model)) == list(range(1, formula.variables + 1))
    assert not formula.falsified(decision.model)
    return True


@given(formulas())
def test_decide_agrees_with_the_truth_table(formula):
    assert checked_verdict(formula) == (not all(map(formula.falsified, assignments(formula.variables))))


def test_every_corpus_file_gets_its_expected_answer(corpus):
    for row in csv.DictReader((corpus / "cnf" / "expected.csv").read_text().splitlines()):
        path = corpus / "cnf" / row["file"]
        if row["satisfiable"] == "error":
            with pytest.raises(InputError, match="line 1"):
                read_dimacs(path)
            continue
        formula = read_dimacs(path)
        assert (formula.variables, len(formula.clauses)) == (int(row["variables"]), int(row["clauses"])), path
        assert checked_verdict(formula) == (row["satisfiable"] == "true"), path


def test_a_refutation_is_repeatable_silent_and_fits_only_its_formula(capfd):
    formula = pigeonhole(6)
    decision = decide(formula)
    assert decision == decide(formula)
    assert capfd.readouterr() == ("", "")
    check_refutation(formula, decision.proof)
    with pytest.raises(InvalidProof):
        check_refutation(Formula(formula.variables, formula.clauses[1:]), decision.proof)


@given(formulas(), formulas())
def test_implies_agrees_with_the_truth_table(premise, conclusion):
    every = assignments(max(premise.variables, conclusion.variables))
    witnesses = [row for row in every if conclusion.falsified(row) and not premise.falsified(row)]
    result = implies(premise, conclusion)
    if witnesses:
        assert result.proof is None
        assert result.countermodel in witnesses
        assert result.clause in conclusion.falsified(result.countermodel)
    else:
        check_implication(premise, conclusion, result.proof)


def test_an_implication_that_takes_search_has_a_proof():
    hard = pigeonhole(4)
    premise = Formula(22, [(extra, *clause) for extra in (21, 22) for clause in hard.clauses])
    conclusion = Formula(22, [[21], [22]])
    proof = implies(premise, conclusion).proof
    assert proof
    check_implication(premise, conclusion, proof)


def test_two_copies_of_a_hard_formula_compare_without_search():
    formula = pigeonhole(13)
    mirrored = Formula(formula.variables, [clause[::-1] for clause in formula.clauses[::-1]])
    check_implication(formula, mirrored, implies(formula, mirrored, Deadline.after(30)).proof)


@given(formulas())
def test_the_best_assignment_falsifies_the_fewest_clauses(formula):
    every = assignments(formula.variables)
    best = best_assignment(formula)
    assert best.optimal
    assert best.assignment in every
    assert len(formula.falsified(best.assignment)) == min(len(formula.falsified(row)) for row in every)


@given(formulas())
def test_knowing_that_there_is_no_model_changes_no_optimum(formula):
    if fewest := min(len(formula.falsified(row)) for row in assignments(formula.variables)):
        best = best_assignment(formula, refuted=True)
        assert (best.optimal, len(formula.falsified(best.assignment))) == (True, fewest)


def test_no_solver_is_asked_what_is_known(monkeypatch):
    monkeypatch.setattr(sat, "Cadical195", None)
    formula = pigeonhole(9)
    assert best_assignment(formula, refuted=True).optimal
    assert implies(formula, Formula(formula.variables, [*formula.clauses[::-1], [1, -1]])).proof == ()


def test_the_solver_improves_on_a_poor_start(monkeypatch):
    monkeypatch.setattr(sat, "walksat", lambda *_, **__: tuple(range(1, 9)))
    formula = random_3cnf(8, 80, seed=1)
    fewest = min(len(formula.falsified(row)) for row in assignments(8))
    assert len(formula.falsified(range(1, 9))) > fewest
    assert len(formula.falsified(best_assignment(formula).assignment)) == fewest


def test_a_spent_budget_gives_a_good_assignment_not_called_optimal(monkeypatch):
    monkeypatch.setattr(sat, "MAXSAT_CONFLICTS", 1000)
    formula = pigeonhole(9)
    best = best_assignment(formula)
    assert not best.optimal
    assert len(formula.falsified(best.assignment)) == 1
    assert best == best_assignment(formula)


@pytest.mark.parametrize("literals", [(), (2,), (1, -2, 3, -4), (1, 1, -1, 2)])
@pytest.mark.parametrize("bound", range(-1, 6))
def test_at_most_allows_just_the_assignments_within_the_bound(literals, bound):
    counter = at_most(literals, bound, top=5)
    assert counter.variables >= 5
    for assignment in assignments(5):
        fixed = Formula(counter.variables, [*counter.clauses, *zip(assignment)])
        assert (decide(fixed).model is not None) == (sum(x in assignment for x in literals) <= bound)


@pytest.mark.parametrize(
    "search", [decide, lambda formula, deadline: implies(formula, Formula(0, [[]]), deadline)]
)
def test_a_hard_search_stops_at_the_deadline(search):
    with pytest.raises(OutOfTime):
        search(pigeonhole(13), Deadline.after(0.1))


def test_ctrl_c_stops_a_search_as_a_keyboard_interrupt():
    formula = pigeonhole(13)
    # A shell starts background jobs with SIGINT ignored.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.2, signal.raise_signal, [signal.SIGINT])
    try:
        with pytest.raises(KeyboardInterrupt):  # and not `OutOfTime`, which ends a search that ignores it
            timer.start()
            decide(formula, Deadline.after(20))
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, previous)


def test_local_search_gets_one_try_and_decides_only_with_a_model(monkeypatch):
    monkeypatch.setattr("formal.sat._BEFORE_WALKING", 0)
    monkeypatch.setattr("formal.sat._WALKED_FROM", 0)
    formula = planted(300, 1200)
    assert decide(formula).model == walksat(formula, long=True)
    assert not formula.falsified(decide(formula).model)
    assert decide(Formula(2, [[1, 2], [1, -2], [-1, 2], [-1, -2]])).proof


def test_an_incremental_solver_gives_models_cores_and_a_proof_of_all_its_clauses():
    clauses = [(1, 2), (-1, 3), (-2, 3), (4, 5)]
    with incremental(NEVER, with_proof=True) as solver:
        solver.add(clauses)
        assert solver.search([-4]) and {3, 5} <= set(solver.model())
        assert (solver.search([4, -3]), solver.core()) == (False, [-3])
        solver.add([(-3,)])
        assert solver.search() is False
        check_refutation(Formula(5, [*clauses, (-3,)]), solver.refutation())
