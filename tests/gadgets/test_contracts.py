"""Each gadget keeps its contract where it is used: in the level of a formula."""

import itertools
import random

import pytest
import shapely
from msgspec.structs import replace

from birdsim.ballistics.aim import lob
from birdsim.level import MAX_SPEED, Shot
from birdsim.physics.replay import play
from birdsim.physics.scene import Scene
from birdsim.physics.settling import settle
from birdsim.physics.turn import fire
from birdsim.survey.regions import region
from formal.cnf import Formula
from gadgets.library.honeycomb.crossover import roof
from reductions.sat.layout import RIM, Layout, cell
from reductions.sat.level import FormulaLevel, reduce

EITHER_VALUE = Formula(1, [[1], [-1]])


def turns(formula, literals, **options):
    reduction = reduce(formula)
    level = replace(reduction.level, birds=["red"] * len(literals))
    return list(play(Scene(level), reduction.shots(literals), **options))[1:]


@pytest.mark.parametrize("literals", list(itertools.product([1, -1], repeat=3)))
def test_a_variable_is_set_by_its_first_bird_alone(literals):
    first, *later = turns(EITHER_VALUE, literals)
    assert first.killed == {"clause1-pig" if literals[0] > 0 else "clause2-pig"}
    assert not any(turn.killed or any(name.endswith("ball") for name in turn.moved) for turn in later)


@pytest.mark.parametrize("max_speed", [None, 300, MAX_SPEED])
def test_no_single_shot_gives_both_values_or_sets_two_variables(max_speed):
    level = reduce(Formula(2, [[1], [-1], [2], [-2]]), max_speed=max_speed).level
    scene, rng = Scene(level), random.Random(1)
    start, seen = settle(scene).state, set()
    under_the_rim = replace(level.slingshot, y=RIM - 0.01)  # makes `lob` use its whole speed
    for _ in range(40):
        steep = lob(under_the_rim, level.gravity, (rng.uniform(-3, 12), RIM))
        flat = Shot(rng.uniform(-60, 10), rng.uniform(0, level.slingshot.max_speed))
        for shot in filter(None, (steep, flat)):
            turn = fire(scene, start, shot)
            assert turn.at_rest
            assert len(turn.killed) == sum("glass" in name for name in turn.moved) <= 1
            seen |= turn.killed
    assert len(seen) == 4


def test_a_fan_out_releases_one_ball_for_each_clause():
    (turn,) = turns(Formula(1, [[1]] * 12 + [[-1]]), [1])
    assert turn.killed == {f"clause{number}-pig" for number in range(1, 13)}
    assert sum(name.endswith("ball") for name in turn.moved) == 13


def test_a_ball_in_a_column_sets_off_no_fan_out_that_it_passes():
    (turn,) = turns(Formula(3, [[1, -1, 2, -2], [1, -1, 2, -2, -3], [1, -1, 2, -2]]), [-3])
    assert turn.moved == {
        "var3-false-glass",
        "var3-ball",
        "neg3-clause2-pin",
        "neg3-clause2-ball",
        "clause2-pig",
    }


def test_wires_really_cross():
    first, second = turns(Formula(2, [[1, 2], [1, -1], [-1]]), [-1, 2], trails=True)
    row, column = (
        shapely.LineString(first.trails["var1-ball"]),
        shapely.LineString(second.trails["pos2-clause1-ball"]),
    )
    assert row.crosses(column)
    assert (first.killed, second.killed) == ({"clause2-pig", "clause3-pig"}, {"clause1-pig"})


def test_a_ball_is_no_faster_after_a_hundred_crossings():
    (turn,) = turns(Formula(1, [[1]] * 100 + [[-1]]), [-1])
    speeds = [event.speed for event in turn.events if event.kind == "hit" and event.body == "var1-ball"]
    assert turn.killed == {"clause101-pig"}
    assert len(speeds) > 200
    assert max(speeds[-40:]) < 1.1 * max(speeds[:40]) < 5


def test_a_pit_holds_every_ball_below_the_wire():
    size = 12
    formula = Formula(size, [range(1, size + 1)])
    end = turns(formula, range(1, size + 1))[-1].state
    bodies = reduce(formula).level.bodies
    heights = [end.poses[key].y for key, body in enumerate(bodies) if body.id.endswith("clause1-ball")]
    assert len(heights) == size
    assert max(heights) < cell(0, Layout(size, 1).column(0))[1] + roof(1.5) - 1


@pytest.mark.parametrize(("gravity", "friction"), list(itertools.product([0.8, 1.2], repeat=2)))
def test_the_gadgets_do_not_depend_on_exact_constants(gravity, friction):
    reduction = reduce(Formula(2, [[1, 2], [-1, -2], [-2]]), max_speed=30)
    level = reduction.level
    materials = {
        name: replace(each, friction=each.friction * friction) for name, each in level.materials.items()
    }
    changed = replace(level, gravity=9.81 * gravity, materials=materials)
    shots = FormulaLevel(reduction.formula, changed).shots([1, -2])
    killed = [turn.killed for turn in play(Scene(changed), shots)]
    assert killed == [set(), {"clause1-pig"}, {"clause2-pig", "clause3-pig"}]


def test_no_two_shapes_overlap_not_even_terrain():
    scene = Scene(reduce(Formula(3, [[1, -3], [], [1, -1, 2, -2, 3, -3], [2]])).level)
    shapes = [
        core.buffer(radius - 1e-5) for core, radius in (region(scene, i) for i in range(len(scene.owner)))
    ]
    assert shapely.union_all(shapes).area == pytest.approx(sum(shape.area for shape in shapes), abs=1e-7)


def test_a_level_has_only_the_elements_of_the_paper():
    level = reduce(Formula(2, [[1, -2]])).level
    movable = {(body.kind, body.material) for body in level.bodies if body.kind != "terrain"}
    assert movable == {("block", "glass"), ("block", "stone"), ("pig", "pig")}
    assert (level.birds, level.material("stone").health) == (("red", "red"), None)
