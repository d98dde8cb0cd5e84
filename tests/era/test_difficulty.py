import pytest

from birdsim.errors import InputError, InputWarning
from birdsim.level import Body, Level, Material, Repeat, Slingshot
from birdsim.shapes import Box, Circle
from era.difficulty.measure import difficulty


def block(name, left, bottom, width, height, material="stone", **more):
    return Body(
        id=name,
        material=material,
        x=left + width / 2,
        y=bottom + height / 2,
        shape=Box(width, height),
        **more,
    )


def pig(name, x, bottom=0):
    return Body(id=name, kind="pig", x=x, y=bottom + 0.25, shape=Circle(0.25))


def measure(*bodies, birds=3, **more):
    return difficulty(Level(bodies=bodies, birds=("red",) * birds, **more))


def column(*sizes, material="stone"):
    """Blocks 0, 1, ... on each other; block 2 is the one of the given material."""
    bottom = 0
    for index, (width, height) in enumerate(sizes):
        yield block(str(index), -width / 2, bottom, width, height, material if index == 2 else "stone")
        bottom += height


FLAT, TALL = (1, 0.5), (0.5, 1)


def test_case_1_a_flat_strong_block_only_passes_the_hit_down():
    hit = measure(*column(FLAT, FLAT, (1, 1.49), FLAT)).hits["2"]
    assert (hit.fate, hit.affected) == ("stays", {"1": 1})


@pytest.mark.parametrize(("health", "fate"), [(8, "destroyed"), (8.1, "collapses"), (None, "collapses")])
def test_case_1_has_the_papers_thresholds(health, fate):
    result = measure(block("x", 0, 0, 0.2, 0.3, "oak"), materials={"oak": Material(health=health)})
    assert (result.hits["x"].fate, result.hits["x"].affected) == (fate, {"x": 1})


@pytest.mark.parametrize(("x", "expected"), [(-10, {"x", "near"}), (10, {"x", "behind"})])
def test_case_1_a_collapsing_block_hits_the_next_one_away_from_the_slingshot(x, expected):
    bodies = block("x", 0, 0, 0.2, 2), pig("behind", -1), pig("near", 1), pig("next", 1.8)
    assert set(measure(*bodies, slingshot=Slingshot(x=x)).hits["x"].affected) == expected
    assert set(measure(bodies[0], pig("far", 2.5)).hits["x"].affected) == {"x"}


def test_case_2_a_slender_supporter_collapses_with_all_that_it_carries():
    bodies = (
        block("y", 0, 0, 2, 4),
        block("x", 1.5, 4, 0.5, 1),
        block("other", 0, 4, 1, 0.5),
        pig("pig", 0.5, 4.5),
    )
    assert measure(*bodies).hits["x"].affected == {"y": 1, "x": 1, "other": 2, "pig": 2}


def test_case_2_a_squat_supporter_passes_the_hit_down():
    assert measure(*column(FLAT, (1, 1.9), TALL)).hits["2"].affected == {"0": 2, "1": 1, "2": 1}


def test_case_3_a_beam_falls_unless_its_centre_is_over_its_other_supports():
    posts = [block(name, left, 0, 0.2, 1) for name, left in (("a", 0), ("b", 1.9), ("c", 3.8))]
    load = block("beam", 0, 1, 4, 0.2), pig("pig", 2, 1.2)
    assert measure(*posts, *load).hits["b"].affected == {"a": 3, "b": 1, "c": 3, "beam": 1}
    assert measure(posts[0], posts[2], *load).hits["a"].affected == {"a": 1, "c": 3, "beam": 1, "pig": 3}
    rock = block("rock", 1.5, 0, 1, 1, kind="terrain")
    assert measure(posts[0], rock, *load).hits["a"].affected == {"a": 1, "beam": 1}


def test_case_4_a_destroyed_supporter_brings_down_the_whole_column():
    hit = measure(*column(*[FLAT] * 5, material="wood")).hits["2"]
    assert hit.affected == {"0": 4, "1": 4, "2": 1, "3": 1, "4": 4}


def test_the_easiest_level_with_three_birds_has_the_papers_60():
    result = measure(block("post", 0, 0, 0.5, 1, "wood"), pig("pig", 0.25, 1))
    assert (result.h_level, result.h_easiest, result.shots[0].impact) == (60, 60, 20)


@pytest.mark.parametrize(("pigs", "h_level"), [(1, 57), (2, 3 / 2 * 19 / 2), (3, 19 / 3), (19, 1)])
def test_more_scattered_pigs_make_a_level_harder_down_to_the_papers_1(pigs, h_level):
    result = measure(*(pig(f"p{i}", 0.8 * i - 8) for i in range(pigs)))
    assert result.h_level == pytest.approx(h_level)
    assert [report.bird for report in result.pigs] == [1, 2, 3, *[None] * 16][:pigs]


def test_a_sheltered_pig_is_reached_once_its_shelter_is_gone():
    hut = (
        block("l", 0, 0, 0.2, 1, "wood"),
        block("r", 1.8, 0, 0.2, 1, "wood"),
        block("roof", 0, 1.02, 2, 0.2, "wood"),
    )
    result = measure(*hut, pig("pig", 1), block("idle", 6, 0, 1, 1))
    assert [(shot.target, shot.impact) for shot in result.shots] == [("l", 3 / 4), ("pig", 19)]
    assert result.h_level == pytest.approx(3 / 2 * (3 / 4 + 19) / 2)
    (report,) = result.pigs
    assert (report.exposed, report.shelters, report.bird, report.case) == (False, ("l", "r", "roof"), 2, 1)


def test_a_bird_goes_over_terrain_but_not_through_it_nor_out_of_range():
    assert measure(block("wall", -5, 0, 1, 3, kind="terrain"), pig("pig", 0)).h_level == 57
    assert measure(block("wall", -5, 0, 1, 3, kind="terrain"), pig("pig", 0), gravity=0).h_level == 0
    assert measure(block("wall", -5, 0, 1, 30, kind="terrain"), pig("pig", 0)).shots == (None,) * 3
    assert measure(pig("pig", 50)).h_level == 0


def test_a_level_without_pigs_or_birds_has_no_measure():
    assert measure().h_level is None
    assert measure(pig("pig", 0), birds=0).h_level is None


def test_bodies_that_the_rules_do_not_fit_are_named():
    with pytest.warns(InputWarning, match=r"on nothing.*pig"):
        measure(pig("pig", 0, 1))
    with pytest.warns(InputWarning, match=r"tilted.*: x"):
        measure(block("x", 0, 0, 1, 1, angle=30))


def test_a_huge_level_is_refused():
    with pytest.raises(InputError, match="limit"):
        measure(block("x", 0, 0, 1, 1, kind="terrain", repeat=Repeat(10**6, dx=1)))


def test_a_crate_that_is_sunk_a_little_into_a_beam_still_rests_on_it():
    beam = Body(id="beam", y=0.25, shape=Box(2, 0.5))
    crate = Body(id="crate", kind="tnt", y=0.92, shape=Box(1, 1))
    assert difficulty(Level(bodies=(beam, crate))).hits["beam"].affected == {"beam": 1, "crate": 1}
