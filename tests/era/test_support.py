import networkx as nx
import pytest
from hypothesis import given

from birdsim.errors import InputError, InputWarning
from birdsim.level import Body, Level, Repeat, Slingshot
from birdsim.physics.scene import Scene
from birdsim.shapes import Box, Circle, Polygon
from era.relations import relations
from era.support.graph import support
from era.support.reach import Reach
from era.support.removal import WeakPoint
from era.support.shelter import Shelter
from tests.era.structures import block, level, pig, piles

HUT = level(
    block("left", 0, 0.5, 0, 2),
    block("middle", 2.25, 2.75, 0, 2),
    block("right", 4.5, 5, 0, 2),
    block("roof", 0, 5, 2, 2.5),
    block("crate", 2, 3, 2.5),
    pig("top pig", 2.5, 3.5),
    pig("inner pig", 1.25, 0),
)


def test_supporters_and_supportees_are_direct_or_not():
    found = support(HUT)
    assert found.supporters("crate", direct=True) == ("roof",)
    assert found.supporters("crate") == ("ground", "left", "middle", "right", "roof")
    assert found.supportees("left", direct=True) == ("roof",)
    assert found.supportees("left") == ("roof", "crate", "top pig")
    assert found.supporters("roof", "crate", direct=True) == ("left", "middle", "right")
    assert list(found.foundation("inner pig").edges) == [("ground", "inner pig")]
    assert found.graph.edges["middle", "roof"] == {"left": 2.25, "right": 2.75}


@given(piles())
def test_among_upright_boxes_an_edge_is_meeting_in_y_with_overlap_in_x(pile):
    found, related = support(pile), relations(pile, "ra")
    ids = [body.id for body in pile.bodies]
    expected = {
        (a, b)
        for a in ids
        for b in ids
        if related[a, b][1] == "m" and related[a, b][0] not in ("b", "m", "bi", "mi")
    }
    assert {edge for edge in found.edges if edge[0] != "ground"} == expected
    assert list(found.graph.edges) == list(found.edges)
    for name in ids:
        assert set(found.supporters(name)) == nx.ancestors(found.graph, name)
        assert set(found.falls(name)) <= set(found.supportees(name)) == nx.descendants(found.graph, name)


def test_bodies_go_by_their_contacts_and_not_by_their_bounding_boxes():
    wedge = Body(id="wedge", shape=Polygon(((0, 0), (2, 0), (0, 2))))
    lid = block("lid", 1, 3, 2)  # on the wedge's bounding box, and far from the wedge
    ball = Body(id="ball", x=1.5 + 0.25 * 0.5**0.5, y=0.5 + 0.25 * 0.5**0.5, shape=Circle(0.25))
    diamond = Body(id="diamond", x=6, y=0.5**0.5, angle=45, shape=Box(1, 1))
    found = support(level(wedge, lid, ball, diamond))
    assert found.edges == (("ground", "wedge"), ("ground", "diamond"), ("wedge", "ball"))
    assert found.floating == ("lid",)


def test_a_neighbour_that_is_a_hair_out_of_true_is_no_supporter():
    posts = (Body(id=name, x=x, y=1, angle=0.1, shape=Box(1, 2)) for name, x in (("a", 0), ("b", 1)))
    assert support(level(*posts)).edges == (("ground", "a"), ("ground", "b"))


def test_terrain_is_a_root_with_one_node_for_all_its_repeats():
    steps = block("steps", 0, 1, 0, kind="terrain", repeat=Repeat(3, dx=2))
    found = support(level(steps, block("plank", 0, 5, 1), ground=None))
    assert found.edges == (("steps", "plank"),)
    assert found.graph.edges["steps", "plank"] == {"left": 0, "right": 5}
    assert found.falls("steps") == ("plank",)


def test_a_body_called_ground_is_not_the_ground():
    bodies = block("ground", 0, 1, 0), block("ground (body)", 0, 1, 1)
    with pytest.warns(InputWarning, match="floor"):
        found = support(level(*bodies))
    assert found.edges == (("ground", "ground (body) (body)"), ("ground (body) (body)", "ground (body)"))
    floor = block("ground", 0, 1, 0, kind="terrain")
    assert support(level(floor, block("a", 0, 1, 1), ground=None)).edges == (("ground", "a"),)


def test_deep_overlaps_are_warned_of():
    with pytest.warns(InputWarning, match=r"overlap.*\ba\b.*\bb\b"):
        support(level(block("a", 0, 1, 0), block("b", 0, 1, 0.5)))


def test_a_body_falls_when_what_is_left_does_not_span_its_centre():
    found = support(HUT)
    assert found.falls("left") == found.falls("middle") == found.falls("left", "right") == ()
    assert found.falls("left", "middle") == ("roof", "crate", "top pig")
    assert len(found.falls("ground")) == len(HUT.bodies)


def test_interlocked_bodies_do_not_hold_each_other_in_the_air():
    clamp = Body(id="clamp", shape=Polygon(((0, 1), (4, 1), (4, 2), (1, 2), (1, 3), (4, 3), (4, 4), (0, 4))))
    found = support(level(block("base", 0, 4, 0), clamp, block("filling", 1, 4, 2)))
    assert found.supportees("filling") == ("clamp",)
    assert found.falls("base") == ("clamp", "filling")


def test_a_shelter_lists_each_side_from_the_nearest():
    found = support(HUT)
    assert found.shelter("inner pig") == Shelter(("left",), ("middle", "right"), ("roof",))
    assert (found.shelter("inner pig").protection, found.shelter("top pig").protection) == (1, 0)


def test_a_shelter_goes_by_real_shapes_and_ends_at_terrain():
    wedge = Body(id="wedge", shape=Polygon(((-3, 0), (-1, 0), (-3, 4))))
    eave = Body(id="eave", shape=Polygon(((-3, 5), (1, 9), (-3, 9), (-3, 8))))
    hill, behind = block("hill", 2, 3, 0, kind="terrain"), block("behind", 4, 5, 0)
    found = support(level(wedge, eave, hill, behind, pig("pig", 0, 0), pig("other", 1, 0)))
    assert found.shelter("pig") == Shelter(("wedge",), ("hill",), ("eave",))
    overhang = Body(id="overhang", shape=Polygon(((-3, 0), (-2, 0), (-2, 2), (0.5, 2), (0.5, 3), (-3, 3))))
    assert support(level(overhang, pig("pig", 0, 0))).shelter("pig") == Shelter(
        ("overhang",), (), ("overhang",)
    )


def test_a_weak_point_scores_above_the_threshold_and_is_within_reach():
    tower = [block("post", 1, 2, 0, 2), block("deck", 0, 3, 2), *(pig(f"p{x}", x + 0.5, 3) for x in range(3))]
    assert support(level(*tower)).weak_points() == (WeakPoint("post", 31, ("deck", "p0", "p1", "p2")),)
    assert [point.score for point in support(level(*tower)).weak_points(29)] == [31, 30]
    assert not support(level(*tower, slingshot=Slingshot(max_speed=3))).weak_points()
    assert not support(level(*tower, block("cliff", -3, -2, 0, 30, kind="terrain"))).weak_points()


def test_a_pig_in_a_hut_is_in_reach_only_once_a_wall_is_gone():
    walls = [Body(x=x, y=1, shape=Box(0.4, 2)) for x in (-1, 1)]
    pig = Body(kind="pig", y=0.2, shape=Box(0.4, 0.4))
    reach = Reach(Scene(Level(bodies=[*walls, Body(y=2.2, shape=Box(2.4, 0.4)), pig])), 0.05)
    assert [reach.can_hit(3, gone) for gone in (set(), {1}, {0}, {2})] == [False, False, True, True]
    assert reach.can_hit(0) and reach.can_hit(2)


def test_a_senseless_question_is_refused():
    found = support(HUT)
    with pytest.raises(InputError, match=r"'rooof'.*'roof'"):
        found.falls("rooof")
    with pytest.raises(InputError, match="is fixed"):
        found.shelter("ground")
    with pytest.raises(InputError, match="threshold"):
        found.weak_points(float("nan"))
