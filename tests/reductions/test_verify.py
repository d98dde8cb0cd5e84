import csv
import itertools

import pytest
from msgspec.structs import replace

import slingproof
from birdsim.errors import OutOfTime
from formal import sat
from formal.cnf import Formula
from formal.sat import Decision
from slingproof import reduce, replay, verify
from slingproof.cli.results.proofs import of_verification

UNSATISFIABLE = Formula(2, [[1, 2], [1, -2], [-1, 2], [-1, -2]])


def test_the_papers_example_is_verified_with_shots_that_win(paper):
    result = verify(paper)
    assert (result.verdict, result.satisfiable, result.counterexample) == ("verified", True, None)
    assert not paper.falsified(result.assignment)
    assert replay(result.level, result.shots).verdict == "won"
    assert {finding.step: finding.basis for finding in result.findings} == {
        "account": "proved",
        "choices": "simulated",
        "equivalence": "proved",
        "replay": "simulated",
        "independence": "sampled",
        "hostile": "sampled",
        "shelter": "proved",
    }


def test_an_unsatisfiable_formula_is_verified_with_a_proof_and_a_best_attempt():
    formula = Formula(2, [*UNSATISFIABLE.clauses, [1], [-1], [-1]])
    result = verify(formula, samples=2)
    assert (result.verdict, result.satisfiable, result.assignment, result.shots) == (
        "verified",
        False,
        None,
        None,
    )
    fewest = min(len(formula.falsified(values)) for values in itertools.product((1, -1), (2, -2)))
    assert len(result.best.surviving_pigs) == fewest == 2
    assert replay(result.level, result.best.shots).surviving_pigs == result.best.surviving_pigs


@pytest.mark.parametrize(
    ("formula", "satisfiable"),
    [
        (Formula(0, []), True),
        (Formula(0, [[]]), False),
        (Formula(2, []), True),
        (Formula(1, [[1], []]), False),
        (Formula(1, [[1, -1]]), True),
        (Formula(1, [[1, 1, 1], [1]]), True),
        (Formula(4, [[-3]]), True),
        (Formula(7, [range(-7, 0), *([v] for v in range(1, 8))]), False),
    ],
    ids=str,
)
def test_any_cnf_is_verified(formula, satisfiable):
    result = verify(formula, samples=1)
    assert (result.verdict, result.satisfiable) == ("verified", satisfiable)
    assert [set(clause) for clause in result.extracted.formula.clauses] == list(map(set, formula.clauses))


def test_annotations_names_and_the_order_of_bodies_do_not_matter(paper):
    level = reduce(paper).level
    bodies = [replace(body, id="", x=body.x - 100.3, y=body.y + 7) for body in reversed(level.bodies)]
    slingshot = replace(level.slingshot, x=level.slingshot.x - 100.3, y=level.slingshot.y + 7)
    lies = reduce(UNSATISFIABLE).level.annotations
    result = verify(paper, replace(level, bodies=bodies, slingshot=slingshot, annotations=lies), samples=1)
    assert (result.verdict, result.satisfiable) == ("verified", True)


@pytest.mark.parametrize(
    "clauses",
    [[[2, -1], [1, 1]], [[1], [-1, 2], [2, 1]], [[1], [2], [1]]],
    ids=["reordered", "implied", "other"],
)
def test_an_equivalent_formula_is_accepted(clauses):
    result = verify(Formula(2, clauses), reduce(Formula(2, [[1], [-1, 2]])).level, samples=1)
    assert (result.verdict, result.same_clauses) == ("verified", len(clauses) == 2)


def test_the_json_of_a_verified_level_states_what_is_assumed():
    keys = of_verification(verify(UNSATISFIABLE, samples=1), None).keys
    (assumption,) = keys["assumptions"]
    assert "model" in assumption


def test_spare_birds_change_nothing():
    level = replace(reduce(UNSATISFIABLE).level, birds=["red"] * 9)
    assert verify(UNSATISFIABLE, level, samples=1).satisfiable is False


@pytest.mark.parametrize(
    "lie", [Decision(None, ("0",)), Decision((-1,), None)], ids=["unsatisfiable", "model"]
)
def test_a_lying_solver_gets_no_verdict(monkeypatch, lie):
    monkeypatch.setattr(sat, "decide", lambda *_: lie)
    result = verify(Formula(1, [[1]]), samples=1)
    assert (result.verdict, result.satisfiable) == ("unknown", None)


def test_a_time_out_is_unknown(paper):
    result = verify(paper, timeout=1e-6)
    assert (result.verdict, result.satisfiable) == ("unknown", None)


def test_a_win_is_reported_though_the_time_runs_out_after_it(paper, monkeypatch):
    def late(*_):
        raise OutOfTime

    monkeypatch.setattr("reductions.verify.hostile_play", late)
    result = verify(paper)
    assert (result.verdict, replay(result.level, result.shots).verdict) == ("unknown", "won")


def test_results_are_frozen():
    result = verify(Formula(1, [[1]]))
    for holder in result, result.certificate, result.findings[0], result.composition:
        with pytest.raises(AttributeError):
            holder.basis = "proved"


def test_the_seed_chooses_the_samples():
    formula = Formula(3, [[1, 2, 3]])
    first, again, other = (verify(formula, samples=2, seed=seed).certificate for seed in (1, 1, 2))
    assert first == again
    assert first.evidence.samples != other.evidence.samples


@pytest.mark.slow
@pytest.mark.parametrize("part", range(4))
def test_the_small_public_files_get_their_expected_answers(corpus, part):
    with (corpus / "cnf/expected.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["clauses"] and int(row["clauses"]) <= 11]
    assert rows
    for row in rows[part::4]:
        result = verify(slingproof.read_formula(corpus / "cnf" / row["file"]), samples=1)
        assert (result.verdict, result.satisfiable) == ("verified", row["satisfiable"] == "true"), row["file"]
