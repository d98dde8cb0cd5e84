import doctest
import itertools
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from birdsim.errors import InputError
from birdsim.files import levels
from birdsim.files.text import MAX_BYTES
from birdsim.level import Shot
from birdsim.physics.replay import play, replay
from birdsim.physics.scene import Scene
from formal.cnf import Formula
from reductions.sat import layout
from reductions.sat import level as cnf_level
from reductions.sat.level import reduce


def disagreement(reduction, literals):
    result = replay(reduction.level, reduction.shots(literals))
    expected = tuple(reduction.level.pigs[index] for index in reduction.formula.falsified(literals))
    return None if result.at_rest and result.surviving_pigs == expected else result


@pytest.mark.parametrize("max_speed", [None, 0.5])
def test_every_assignment_of_the_papers_example_leaves_the_pigs_of_its_false_clauses(paper, max_speed):
    reduction = reduce(paper, max_speed=max_speed)
    for assignment in itertools.product((1, -1), (2, -2), (3, -3)):
        assert not disagreement(reduction, assignment)


@settings(max_examples=40)
@given(st.data(), st.integers(1, 4))
def test_logic_and_physics_agree_on_any_formula_in_any_order(data, variables):
    literals = st.integers(-variables, variables).filter(bool)
    formula = Formula(variables, data.draw(st.lists(st.lists(literals, max_size=6), max_size=7)))
    order = data.draw(st.permutations(range(1, variables + 1)))
    assert not disagreement(reduce(formula), [v * data.draw(st.sampled_from([1, -1])) for v in order])


@pytest.mark.parametrize("max_speed", [None, 2, 500])
def test_shots_map_back_to_their_assignment(max_speed):
    reduction = reduce(Formula(30, []), max_speed=max_speed)
    assignment = tuple(v if v % 3 else -v for v in range(1, 31))
    assert reduction.assignment(reduction.shots(reversed(assignment))) == assignment


def test_only_the_first_bird_at_a_variable_counts_and_a_miss_sets_nothing(paper):
    reduction = reduce(paper)
    assert reduction.assignment([Shot(150, 9), *reduction.shots([-2, 2])]) == (-2,)
    with pytest.raises(InputError, match=r"\b4\b.*literal"):
        reduction.shots([4])


def size(variables, **options):
    level = reduce(Formula(variables, [[v] for v in range(1, variables + 1)] * 4), **options).level
    left, bottom, right, _ = Scene(level).extent
    return right - left, level.slingshot.y - bottom, level.slingshot.max_speed


def test_width_and_height_grow_linearly_and_the_slingshot_with_them():
    (width, height, speed), (wider, higher, faster) = size(10), size(100)
    assert wider < 10 * width
    assert higher < 10 * height
    assert faster > 2 * speed


def test_a_fixed_slingshot_makes_the_level_taller_instead():
    (_, height, speed), (_, higher, same) = size(10, max_speed=5), size(100, max_speed=5)
    assert speed == same == 5
    assert higher > 50 * height


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        (Formula(10**9, []), "1,000,000,000 variables.*6,000"),
        (Formula(3, [[1, 2, 3]] * 27_500), "82,500.*110,012.*110,000"),
    ],
)
def test_too_large_a_formula_is_refused(formula, message):
    with pytest.raises(InputError, match=message):
        reduce(formula)


@pytest.mark.parametrize(
    "formula",
    [
        Formula(900, []),
        Formula(1, [[]] * 900),
        Formula(300, [[v, -v] for v in range(1, 301)] * 2),
        Formula(900, [range(1, 901)]),
    ],
)
def test_a_level_at_the_limit_fits_a_file_whatever_its_formula_is_made_of(formula, monkeypatch):
    monkeypatch.setattr(levels, "_ITS_BODIES", 0)
    size = sum(map(len, formula.clauses)) + 4 * formula.variables + len(formula.clauses)
    times = min(layout.MAX_LITERALS / size, layout.MAX_VARIABLES / formula.variables)
    longer_numbers = 1.1
    assert len(levels.level_text(reduce(formula).level)) * times * longer_numbers < MAX_BYTES


def test_a_ball_goes_no_further_than_the_last_clause_of_its_literal_nor_lower_than_that_clause_needs():
    formula = Formula(4, [[4, -3], [1, -2], [-1, 4], [1]])
    reduction = reduce(formula)
    places = {body.id: (body.x, body.y) for body in reduction.level.bodies}
    assert sorted(range(4), key=lambda index: places[f"clause{index + 1}-pig"]) == [1, 3, 2, 0]
    assert reduction.level.pigs == tuple(f"clause{number}-pig" for number in range(1, 5))
    _, turn = play(Scene(reduction.level), reduction.shots([-2]), trails=True)
    assert math.dist(turn.trails["var2-ball"][-1], places["neg2-clause2-eave"]) < 4
    assert math.dist(places["clause1-pig"], places["neg3-clause1-eave"]) < 7


@pytest.mark.parametrize("max_speed", [0, -1, float("nan"), float("inf"), 0.002])
def test_an_absurd_maximum_speed_is_refused(paper, max_speed):
    with pytest.raises(InputError, match="maximum speed"):
        reduce(paper, max_speed=max_speed)


def test_the_example_in_the_docstring_runs():
    assert doctest.testmod(cnf_level) == (0, 6)
