import pytest

from birdsim.errors import InputError
from birdsim.level import Body, Level, Repeat
from birdsim.shapes import Box, Circle, Polygon
from era.relations import MAX_BODIES, relations

BASE = Body(id="base", y=0.5, shape=Box(2, 1))


def to_base(algebra="era", tolerance=0.05, **body):
    return relations(Level(bodies=(Body(id="it", **body), BASE)), algebra, tolerance=tolerance)["it", "base"]


@pytest.mark.parametrize(
    ("gap", "tolerance", "y"),
    [
        (0.02, 0.05, "mi"),
        (-0.02, 0.05, "mi"),
        (0.05, 0.05, "mi"),
        (0.06, 0.05, "bi"),
        (0.02, 0, "bi"),
        (-0.02, 0, "loli"),
    ],
)
def test_gaps_and_overlaps_within_the_tolerance_are_meetings(gap, tolerance, y):
    assert to_base(tolerance=tolerance, y=1.5 + gap, shape=Box(1, 1)) == ("cd", y)


def test_every_body_counts_as_its_bounding_rectangle():
    assert to_base(tolerance=0, y=1.5, angle=90, shape=Box(1, 2)) == ("eq", "mi")
    assert to_base(y=2, angle=45, shape=Box(2**0.5, 2**0.5)) == ("eq", "mi")
    assert to_base(x=-0.5, y=1.5, shape=Circle(0.5)) == ("ms", "mi")
    assert to_base("ra", y=1, shape=Polygon(((0, 0), (1, 0), (1, 1)))) == ("f", "mi")
    assert to_base(kind="terrain", x=-0.5, y=-0.5, shape=Box(1, 1), repeat=Repeat(2, dx=1)) == ("eq", "m")


def test_a_body_thinner_than_the_tolerance_keeps_its_two_sides():
    assert to_base(y=1.005, shape=Box(2, 0.01)) == ("eq", "mi")


@pytest.mark.parametrize("count", [0, 1, 4])
def test_each_pair_is_listed_once_in_order(count):
    found = relations(Level(bodies=tuple(Body(x=i, shape=Box(1, 1)) for i in range(count))))
    expected = [
        (str(a), str(b), "m" if b == a + 1 else "b", "eq") for a in range(count) for b in range(a + 1, count)
    ]
    assert (list(found), len(found)) == (expected, len(expected))


def test_bad_options_and_too_many_bodies_are_refused():
    with pytest.raises(InputError, match=r"\bera\b.*\bra\b"):
        to_base("allen", shape=Box(1, 1))
    with pytest.raises(InputError, match="tolerance"):
        to_base(tolerance=float("nan"), shape=Box(1, 1))
    with pytest.raises(InputError, match="limit"):
        relations(Level(bodies=(Body(shape=Box(1, 1)),) * (MAX_BODIES + 1)))
