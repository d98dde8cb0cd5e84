import doctest
import itertools

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from birdsim.errors import InputError
from birdsim.level import Shot
from birdsim.physics.replay import replay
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
    with pytest.raises(InputError, match="4 is not a literal"):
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


def test_too_large_a_formula_is_refused_with_the_size_of_its_level():
    with pytest.raises(
        InputError, match=r"about 2,000,000,0\d\d,\d\d\d,\d\d\d,\d\d\d shapes.* m wide.*limit is"
    ):
        reduce(Formula(10**9, []))


def test_the_estimate_of_shapes_is_all_but_exact(paper, monkeypatch):
    shapes = reduce(paper).level.shape_count
    monkeypatch.setattr(layout, "MAX_SHAPES", shapes)
    reduce(paper)
    monkeypatch.setattr(layout, "MAX_SHAPES", shapes - 5)
    with pytest.raises(InputError, match="limit"):
        reduce(paper)


@pytest.mark.parametrize("max_speed", [0, -1, float("nan"), float("inf"), 0.002])
def test_an_absurd_maximum_speed_is_refused(paper, max_speed):
    with pytest.raises(InputError, match="maximum speed"):
        reduce(paper, max_speed=max_speed)


def test_the_example_in_the_docstring_runs():
    assert doctest.testmod(cnf_level) == (0, 3)
