import re

import pytest
from msgspec.structs import replace

from birdsim.errors import NEVER
from birdsim.shapes import Polygon
from gadgets.library import catalogue_gadget, for_birds
from gadgets.library.honeycomb.variable import SLOT_TOP
from gadgets.verify.any_bird import try_any_bird
from gadgets.verify.conditions import Conditions


def tried(gadget, top_speed, rounds=25):
    return try_any_bird(gadget, Conditions(), top_speed, rounds, 0, NEVER)


@pytest.mark.parametrize("name", ["variable", "entrance"])
@pytest.mark.parametrize("top_speed", [30, 330])
def test_no_bird_gets_more_from_an_entrance_than_its_contract_gives(name, top_speed):
    result = tried(for_birds(catalogue_gadget(name), top_speed), top_speed)
    assert (result.violation, result.birds >= 25) == (None, True)


def test_a_slot_that_lets_a_bird_through_is_found():
    gadget = catalogue_gadget("variable")

    def raised(body):
        points = [(x, y + 0.6 * (y < SLOT_TOP + 0.01)) for x, y in body.shape.points]
        return replace(body, shape=Polygon(points))

    bodies = [raised(body) if body.id.endswith("flank") else body for body in gadget.bodies]
    assert re.search(r"carries.*ball", tried(replace(gadget, bodies=bodies), 30).violation)


def test_a_bird_that_is_too_fast_for_the_promise_is_found():
    assert "spin" in tried(catalogue_gadget("entrance"), 3000).violation


def test_only_a_very_fast_bird_comes_back_out_of_a_well_that_it_has_set_off():
    assert [tried(catalogue_gadget("variable"), speed, 60).rebounds for speed in (30, 5000)] == [False, True]
