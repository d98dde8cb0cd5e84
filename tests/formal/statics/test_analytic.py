import math

import pytest

from slingproof import Body, Box, Circle, Level, Polygon, check, stability
from tests.formal.statics import cases
from tests.formal.statics.cases import box

NEAR = 1e-3


def proved(level, **options):
    result = stability(level, **options)
    assert result.basis == (None if result.verdict == "unknown" else "proved")
    if result.verdict != "unknown":
        assert check(result.certificate, level).verdict == "valid"
    return result


def either_side(build, limit, stands_below=True, near=NEAR, **options):
    below, above = (proved(build(limit * (1 + side * near)), **options) for side in (-1, 1))
    stable, unstable = (below, above) if stands_below else (above, below)
    assert (stable.verdict, unstable.verdict) == ("stable", "unstable")
    return stable, unstable


@pytest.mark.parametrize("friction", [None, 0])
def test_a_block_overhangs_by_half_its_length(friction):
    stable, unstable = either_side(cases.overhang, 0.5, near=1e-5, friction=friction)
    assert stable.needs_friction is False
    assert [move[:3] for move in unstable.motion] == [("block", "tips", "right")]


@pytest.mark.parametrize("count", [2, 3, 4, 10])
def test_the_harmonic_stack_reaches_half_the_harmonic_number(count):
    either_side(lambda share: cases.harmonic(count, share), 1)


def test_three_blocks_reach_1_with_a_counterweight():
    either_side(cases.three_with_a_counterweight, 1)


def test_four_blocks_reach_further_than_the_harmonic_stack():
    best = (15 - 4 * math.sqrt(2)) / 8
    either_side(cases.four_with_counterweights, best, friction=0)


def test_a_weight_holds_a_plank_by_the_law_of_the_lever():
    _, unstable = either_side(cases.plank, 0.8 * 0.5 / 1, stands_below=False)
    assert unstable.moving == ("plank", "weight")


def test_a_flat_block_slides_where_the_slope_exceeds_its_friction():
    stable, unstable = either_side(lambda d: cases.incline(d, Box(2, 0.5)), math.degrees(math.atan(0.6)))
    assert stable.needs_friction
    assert unstable.motion[0][1:3] == ("slides", "left")


def test_a_tall_block_tips_where_the_slope_exceeds_its_proportions():
    _, unstable = either_side(lambda d: cases.incline(d, Box(0.5, 2)), math.degrees(math.atan(0.25)))
    assert unstable.motion[0][1:3] == ("tips", "left")


@pytest.mark.parametrize("degrees", [0.01, 1, -30])
@pytest.mark.parametrize("friction", [0.1, 4, 1000])
def test_a_disc_never_stays_on_an_incline(degrees, friction):
    assert proved(cases.incline(degrees, Circle(0.5)), friction=friction).moving == ("load",)


def test_a_disc_stays_on_the_level():
    assert proved(cases.incline(0, Circle(0.5))).verdict == "stable"


def test_a_ladder_against_a_smooth_wall():
    either_side(lambda d: cases.ladder(d, 0), math.degrees(math.atan(1 / 1.2)), stands_below=False)


def test_a_ladder_against_a_rough_wall_stands_flatter():
    either_side(cases.ladder, math.degrees(math.atan((1 - 0.36) / 1.2)), stands_below=False)


def test_three_discs_need_friction_between_them_and_a_third_of_it_at_the_floor():
    least = 2 - math.sqrt(3)
    either_side(lambda mu: cases.three_discs(mu, 1), least, stands_below=False)
    either_side(lambda mu: cases.three_discs(1, mu), least / 3, stands_below=False)


def test_discs_in_neutral_balance_stand_wherever_the_grid_falls():
    left, right = (
        Body(x=-0.5 - 1e-9 / 3, y=0.4, shape=Circle(0.4)),
        Body(x=0.5 + 2e-9 / 3, y=0.4, shape=Circle(0.4)),
    )
    top = Body(y=0.4 + math.sqrt(0.8**2 - 0.25), shape=Circle(0.4))
    assert proved(Level(bodies=[left, right, top])).verdict == "stable"


@pytest.mark.parametrize("friction", [0.6, 4])
def test_an_arch_stands_by_the_thrust_of_its_own_weight(friction):
    stable, _ = either_side(cases.arch, 0.1075, stands_below=False, near=0.01, friction=friction)
    assert stable.needs_friction


@pytest.mark.parametrize("friction", [0, 0.1, 0.6, 4, 1000])
@pytest.mark.parametrize("kind", ["terrain", "block"])
def test_a_block_that_only_touches_two_walls_falls_alone(friction, kind):
    result = proved(cases.between_walls(kind=kind), friction=friction)
    assert [move[:2] for move in result.motion] == [("block", "falls")]
    assert result.floating == ("block",)


@pytest.mark.parametrize("friction", [0.6, 4])
def test_a_load_off_its_centre_does_not_jam_it(friction):
    result = stability(cases.between_walls(box("load", -0.45, 3, 0.3, 0.3)), friction=friction)
    assert (result.verdict, result.moving) == ("unstable", ("block", "load"))


@pytest.mark.parametrize("friction", [0, 0.6, 4])
@pytest.mark.parametrize("gaps", [(0.004, 0.004), (0.004, 0)])
def test_a_block_in_mid_air_is_not_wedged_between_walls_that_are_almost_parallel(friction, gaps):
    left = box("left", -2.5 - gaps[0], -20, 2, 40, kind="terrain")
    right = box("right", 0.5 + gaps[1], -20, 2, 40, kind="terrain", angle=-0.001)
    level = Level(ground=-20, bodies=[left, right, box("block", -0.5, -0.5, 1, 1)])
    assert stability(level, friction=friction).moving == ("block",)


def test_a_disc_falls_past_the_seams_of_a_shaft():
    tiles = [box(f"{x} {y}", x, y, 1, 1, kind="terrain") for x in (-1.502, 0.502) for y in range(4)]
    assert proved(Level(bodies=[*tiles, Body(id="disc", y=2.02, shape=Circle(0.5))])).moving == ("disc",)


def test_discs_between_walls_stand_without_friction():
    walls = [box(name, x, 0, 1, 2, kind="terrain") for name, x in (("left", -1.8), ("right", 0.8))]
    discs = [Body(x=-0.3, y=0.5, shape=Circle(0.5)), Body(x=0.3, y=1.3, shape=Circle(0.5))]
    assert proved(Level(bodies=[*discs, *walls])).needs_friction is False


@pytest.mark.parametrize("height", [1.366, 1.37])
def test_three_discs_typed_with_few_decimals_keep_their_threshold(height):
    discs = [Body(x=x, y=y, shape=Circle(0.5)) for x, y in ((-0.5, 0.5), (0.5, 0.5), (0, height))]
    assert stability(Level(bodies=discs), margins=True).least_friction == pytest.approx(0.268, abs=0.002)


@pytest.mark.parametrize("apart", [0.385, 0.389, 0.39])
def test_a_house_of_cards_is_symmetric_whichever_card_comes_first(apart):
    cards = [Body(x=side * apart, y=0.9568, angle=side * 20, shape=Box(0.1, 2)) for side in (-1, 1)]
    first, second = (proved(Level(bodies=order), tilt=True).tilt for order in (cards, cards[::-1]))
    assert first == second == (-first[1], first[1])
    assert first[1] > 3


def test_a_neighbour_that_touches_does_not_hold_a_block_that_tips():
    level = cases.on_a_table(box("still", -1.4, 1, 1, 1), box("tipping", -0.4, 1, 1, 1))
    assert proved(level, friction=4).moving == ("tipping",)


def test_a_squeeze_that_a_weight_causes_does_hold():
    """A heavy plank leans on a light block, and pins it to a wall."""
    wall, ladder = cases.ladder(50).bodies
    left = wall.x - 0.5
    pinned = box("pinned", left, 4 * math.sin(math.radians(50)) - 0.1, 0.05, 0.2)
    bodies = [box("wall", left + 0.05, 0, 1, 5, kind="terrain"), ladder, pinned]
    result = proved(Level(bodies=bodies))
    assert (result.verdict, result.needs_friction) == ("stable", True)


def test_only_the_part_that_collapses_is_named():
    tower = [box(f"t{n}", 0, n, 2, 1) for n in range(3)]
    level = Level(
        bodies=[*tower, box("top", 1.7, 3, 1, 0.3), box("rider", 2, 3.3, 0.3, 0.3), box("far", 9, 0, 1, 1)]
    )
    for friction in 0, 0.6:
        assert proved(level, friction=friction).moving == ("top", "rider")


@pytest.mark.parametrize(
    "level",
    [
        cases.overhang(0.5),
        cases.overhang(0.5 + 1e-12),
        cases.harmonic(3, 1),
        cases.incline(math.degrees(math.atan(0.6)), Box(2, 0.5)),
        Level(bodies=[Body(y=math.sqrt(0.5), angle=45, shape=Box(1, 1))]),
        Level(
            bodies=[Body(x=side * 0.6811, y=0.7982, angle=side * 40, shape=Box(0.1, 2)) for side in (-1, 1)]
        ),
        Level(bodies=[Body(y=1, shape=Circle(1)), Body(y=3, shape=Circle(1))]),
    ],
)
def test_a_knife_edge_is_marginal(level):
    result = proved(level)
    assert (result.verdict, result.certificate) == ("unknown", None)
    assert result.reason.startswith("Marginal")


def test_a_concave_body_stands_on_its_two_feet():
    gate = Polygon(((0, 0), (0.5, 0), (0.5, 1), (2, 1), (2, 0), (2.5, 0), (2.5, 1.5), (0, 1.5)))
    result = proved(Level(bodies=[Body(shape=gate)]))
    assert sum(force.y for force in result.forces) == pytest.approx(2.25 * 9.81)


def test_the_forces_of_a_beam_on_two_posts_follow_the_lever():
    posts = [box(name, x, 0, 0.02, 1, kind="terrain") for name, x in (("a", -0.01), ("b", 2.99))]
    forces = proved(Level(bodies=[*posts, box("beam", -2, 1, 6, 0.5)])).forces
    assert [(force.lower, force.at[0], force.y) for force in forces] == [
        ("a", pytest.approx(0), pytest.approx(2 * 9.81)),
        ("b", pytest.approx(3), pytest.approx(9.81)),
    ]
