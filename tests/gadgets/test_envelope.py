import math
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from birdsim.errors import InputError
from gadgets.model.envelope import Envelope, Motion

ENVELOPE = Envelope(x=1, y=(2, 3), speed=(1, 4), angle=(170, 200), spin=(-10, 10))


def test_a_quantity_that_is_one_number_adds_no_corners():
    assert len(ENVELOPE.corners()) == len(set(ENVELOPE.corners())) == 16
    assert Envelope(x=0, y=(1, 1)).corners() == [Motion(0, 1, 0, -90, 0)]


@given(st.integers(), st.floats(-1e4, 1e4), st.floats(-1e4, 1e4))
def test_an_envelope_holds_its_own_points_and_takes_them_along(seed, dx, dy):
    moved = ENVELOPE.translated(dx, dy)
    for motion in ENVELOPE.sample(random.Random(seed)), ENVELOPE.centre, *ENVELOPE.corners():
        assert ENVELOPE.contains(Motion.of(motion.flight))
        assert moved.contains(replace(motion, x=motion.x + dx, y=motion.y + dy))


@pytest.mark.parametrize(
    "change", [{"x": 1.001}, {"y": (1.9, 3)}, {"speed": (1, 4.1)}, {"angle": (160, 180)}, {"spin": 11}]
)
def test_containment_fails_in_any_one_quantity(change):
    assert ENVELOPE.excess(replace(ENVELOPE, **change)) == list(change)


def test_angles_a_turn_apart_are_the_same():
    assert ENVELOPE.contains(replace(ENVELOPE, angle=(-185, -165)))
    assert replace(ENVELOPE, angle=(0, 360)).contains(replace(ENVELOPE, angle=(-10, 10)))
    assert ENVELOPE.around([Motion(1, 2, 1, 175), Motion(1, 2, 1, -175)]).angle == (175, 185)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"y": (3, 2)}, "least first"),
        ({"speed": -1}, "between"),
        ({"x": math.nan}, "between"),
        ({"x": [1]}, "two"),
    ],
)
def test_a_bad_range_is_refused(change, cause):
    with pytest.raises(InputError, match=cause):
        Envelope(**{"x": 0, "y": 0, **change})
