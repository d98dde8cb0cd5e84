import pytest
from msgspec.structs import replace

from birdsim.ballistics.aim import lob
from birdsim.physics.replay import play, replay
from birdsim.physics.scene import Scene
from formal.cnf import Formula
from reductions.sat.aim_margin import misses
from reductions.sat.layout import LEFT, RIM, entrance
from reductions.sat.level import reduce
from reductions.sat.size import size_bounds


@pytest.mark.parametrize(("n", "m"), [(1, 1), (4, 2), (2, 9)])
def test_the_level_and_all_that_rolls_in_it_keep_within_the_derived_size(n, m):
    reduction = reduce(Formula(n, [range(1, n + 1)] * m))
    width, depth, _ = (float(each.subs({"n": n, "m": m, "k": n, "v": 1})) for each in size_bounds())
    scene = Scene(reduction.level)
    _, bottom, right, _ = scene.extent
    assert width - 5 < right - LEFT <= width
    assert depth - 5 < RIM - bottom <= depth
    turns = list(play(scene, reduction.shots(range(1, n + 1)), trails=True))
    points = [point for turn in turns for trail in turn.trails.values() for point in trail]
    assert width - 10 < max(x for x, _ in points) - LEFT < width
    assert depth - 5 < RIM - min(y for _, y in points) < depth


def test_a_weak_slingshot_reaches_the_last_variable_from_the_derived_rise():
    level = reduce(Formula(3, [[-3]]), max_speed=5).level
    rise = float(size_bounds().rise.subs({"n": 3, "v": 5}))
    low, high = (replace(level.slingshot, x=LEFT, y=RIM + share * rise) for share in (0.999, 1.001))
    shot = lob(high, level.gravity, entrance(-3))
    assert replay(replace(level, slingshot=high), [shot]).verdict == "won"
    assert lob(low, level.gravity, entrance(-3)) is None
    assert replay(replace(level, slingshot=replace(low, y=RIM + rise / 2)), [shot]).verdict == "lost"
    assert level.slingshot.y - RIM > rise


@pytest.mark.parametrize("engine", ["pymunk", "box2d"])
def test_the_papers_example_forgives_an_aim_that_is_off_by_half_a_percent(paper, engine):
    assert misses(reduce(paper), 0.005, [1, -1, 2, -2, 3, -3] if engine == "pymunk" else [-3], engine) == []


def test_a_wilder_aim_misses_the_far_wells(paper):
    assert misses(reduce(paper), 0.05, [1, -3]) == [-3]
