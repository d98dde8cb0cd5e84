import pytest
from msgspec.structs import replace

from birdsim.level import Body, Material
from birdsim.shapes import Box, Circle, Polygon
from formal.cnf import Formula
from reductions.sat.layout import RIM
from slingproof import check, reduce, replay, verify
from slingproof.cli.results.proofs import of_verification
from tests.reductions import sabotage
from tests.reductions.sabotage import FORMULA, LEVEL, edited


def test_the_unspoilt_level_is_verified():
    assert verify(FORMULA, LEVEL, samples=1).verdict == "verified"


@pytest.mark.parametrize(
    ("spoil", "pig", "clause"),
    [
        (sabotage.ball_removed, "clause1-pig", 1),
        (sabotage.variable_emptied, "clause2-pig", 2),
        (sabotage.tunnel_blocked, "clause2-pig", 2),
        (sabotage.pig_moved, "clause2-pig", 2),
        (sabotage.pig_added, "stray", None),
        (sabotage.pig_removed, None, 3),
        (sabotage.crossover_leaks, "clause2-pig", 2),
        (sabotage.one_shot_gives_both_values, "clause1-pig", 1),
        (sabotage.one_literal_differs, "clause2-pig", 2),
    ],
)
def test_a_level_that_computes_something_else_is_refuted_with_an_assignment(spoil, pig, clause):
    level = spoil()
    result = verify(FORMULA, level)
    example = result.counterexample
    assert (result.verdict, result.satisfiable, example.kind) == ("refuted", None, "differs")
    assert (example.pig, example.clause_number) == (pig, clause)
    assert (replay(level, example.shots).verdict == "won") == bool(FORMULA.falsified(example.assignment))
    assert check(result.certificate, level).verdict == "valid"


@pytest.mark.parametrize(
    ("spoil", "kind"),
    [
        (sabotage.two_balls, "set-twice"),
        (sabotage.too_few_birds, "birds"),
        (sabotage.glass_removed, "differs"),
    ],
)
def test_a_broken_mechanism_is_refuted_by_shots_or_by_its_account(spoil, kind):
    result = verify(FORMULA, spoil())
    assert (result.verdict, result.counterexample.kind) == ("refuted", kind)
    assert result.composition.fits != bool(result.counterexample.shots)
    assert check(result.certificate, result.level).verdict == "valid"


def test_a_level_with_other_variables_is_refuted_by_its_account():
    result = verify(Formula(2, FORMULA.clauses[:1]), LEVEL)
    assert (result.verdict, result.basis, result.counterexample.kind) == ("refuted", "proved", "entrances")


@pytest.mark.parametrize(
    "stray",
    [
        Body(kind="pig", y=0.3 + 0.09, shape=Circle(0.3)),  # falls, and is hit
        Body(y=0.3 + 0.012, shape=Circle(0.3)),  # falls too little for a hit
    ],
)
def test_a_stray_body_leaves_the_verdict_open_unless_shots_differ(stray):
    stray = replace(stray, id="stray", material="wood", x=-6, y=RIM + stray.y)
    result = verify(FORMULA, edited(adding=[stray]))
    assert result.verdict == ("refuted" if stray.kind == "pig" else "unknown")
    assert "stray" in result.composition.reason


def test_a_leak_is_seen_in_the_pig_it_kills():
    extracted = verify(FORMULA, sabotage.crossover_leaks()).extracted.formula
    assert -1 in extracted.clauses[0]
    assert extracted.clauses[1:] == ((3,), (-2, -3))


def test_a_variable_that_gives_both_values_would_win_an_unsatisfiable_level():
    formula = Formula(2, [[1], [-1]])
    level = sabotage.two_balls(reduce(formula).level)
    assert replay(level, verify(formula, level).counterexample.shots).verdict == "won"


def test_sabotage_is_seen_even_where_the_formula_stays_unsatisfiable():
    formula = Formula(2, [[1], [-1], [1, 2]])
    level = reduce(formula).level
    for spoilt in (
        edited(level, without=["pos2-clause3-ball"]),
        edited(level, adding=[sabotage.PIG_ON_THE_PLATFORM]),
    ):
        assert verify(formula, spoilt).verdict == "unknown"


@pytest.mark.parametrize("clauses", [[[1], [-1], [-1, 2]], [[2], [-2]], [[]]])
def test_two_unsatisfiable_formulas_with_other_clauses_are_only_equivalent_and_the_first_line_says_so(
    clauses,
):
    level = reduce(Formula(2, [[1], [-1], [1, 2]])).level
    result = verify(Formula(2, clauses), level)
    assert (result.verdict, result.satisfiable, result.same_clauses) == ("verified", False, False)
    assert "only equivalence" in of_verification(result, None).lines[0]
    assert "Only equivalence" in check(result.certificate).reason


def test_shots_that_interact_are_caught_by_the_samples():
    """A tough pig survives either ball alone, so it reads as the empty clause; two balls kill it."""
    level = reduce(Formula(2, [[1, 2]])).level
    old = sabotage.body("clause1-pig", level)
    pit = sabotage.body("clause1-pit", level)
    chute = [Body(kind="terrain", x=old.x - 0.45, y=old.y + 2.2, shape=Box(0.2, 1.6))]
    floor = Body(kind="terrain", x=old.x, y=old.y - 2.25, shape=Box(2, 0.5))
    pig = replace(old, material="tough", y=old.y - 2, shape=Polygon([(-1, 0), (1, 0), (1, 1)]))
    level = replace(level, materials={**level.materials, "tough": Material(density=50, health=10)})
    result = verify(Formula(2, [[]]), edited(level, [old.id, pit.id], [*chute, floor, pig]), samples=12)
    assert (result.verdict, result.counterexample.kind) == ("refuted", "differs")
    assert result.counterexample.assignment == (1, 2)


def test_a_hole_in_the_casing_leaves_the_verdict_open():
    result = verify(FORMULA, edited(without=["pos1-stopper"]), samples=1)
    assert (result.verdict, result.findings[0].step, result.findings[0].holds) == ("unknown", "account", None)


@pytest.mark.parametrize(("x", "height", "width"), [(10, 500, 80), (10, 11, 80), (16, 13, 6), (2, 30, 3)])
def test_a_slab_overhead_hides_no_entrance(x, height, width):
    slab = Body(kind="terrain", x=x, y=RIM + height, shape=Box(width, 1))
    assert verify(FORMULA, edited(adding=[slab]), samples=1).verdict == "verified"


@pytest.mark.parametrize(
    "level",
    [
        sabotage.weak_slingshot(),
        edited(adding=[Body(kind="terrain", x=18, y=RIM + 1.2, shape=Box(12, 0.2))]),
        sabotage.entrance_covered(),
    ],
    ids=["weak slingshot", "low roof", "cover"],
)
def test_entrances_that_were_not_found_refute_nothing(level):
    result = verify(FORMULA, level)
    assert (result.verdict, result.composition.place[0] > 8) == ("unknown", True)
