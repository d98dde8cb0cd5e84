import math

import pytest
from msgspec.structs import replace

from birdsim.ballistics.closed_forms import crossover_drop, rolling_speed
from birdsim.errors import InputError
from birdsim.level import Body
from birdsim.shapes import Box
from gadgets.model.gadget import Gadget, Port, Transition
from gadgets.verify.conditions import Conditions
from slingproof.jobs.contracts import gadget_margins, tune_gadget, verify_gadget

SPEED = math.sqrt(2 * 9.81)  # after a fall of 1 m


def fall(height=1.0, least=0.85, greatest=1.15):
    """A ball is dropped, and its speed promised within these shares of `SPEED`."""
    return Gadget(
        bodies=[Body(kind="terrain", x=3, shape=Box(1, 1))],
        inputs=[Port(name="in", x=0, y=height)],
        outputs=[Port(name="out", x=(-1, 1), y=0, speed=(least * SPEED, greatest * SPEED))],
        contract=[Transition("open", "in", ["out"])],
    )


def test_the_margin_of_a_free_fall_is_the_one_that_its_speed_gives():
    result = gadget_margins(fall(least=math.sqrt(0.65), greatest=math.sqrt(1.35)))
    gravity, friction, *_ = result.margins
    assert result.verdict == "verified"
    assert (gravity.least, gravity.greatest, gravity.met) == (0.7, 1.3, True)
    assert [probe.value for probe in gravity.probes if probe.verdict == "refuted"] == [0.6, 1.4]
    assert (friction.least, friction.greatest) == (0.2, 1.8)


def test_a_narrow_margin_is_refuted_and_a_broken_gadget_has_none():
    narrow = gadget_margins(fall(greatest=1.07))
    assert (narrow.verdict, narrow.margins[0].met) == ("refuted", False)
    assert narrow.reason.startswith("With gravity ×1.2: ")
    broken = gadget_margins(fall(height=2))
    assert (broken.verdict, broken.margins) == ("refuted", ())


def test_conditions_change_what_they_name(fuse):
    level = Conditions(gravity=0.5, friction=2, restitution=0.25, placement=0.01).level(fuse.level)
    glass = level.material("glass")
    assert (level.gravity, glass.friction, glass.restitution) == (9.81 / 2, 0.8, 0.25)
    shifts = [math.dist((a.x, a.y), (b.x, b.y)) for a, b in zip(level.bodies, fuse.bodies, strict=True)]
    assert shifts == pytest.approx([0.01] * 3)


def test_tuning_finds_the_height_that_centres_the_speed():
    result = tune_gadget(fall, {"height": (0.1, 3)}, {"height": 2}, candidates=24)
    assert (result.verdict, result.width_before, result.width) == ("verified", None, 1)
    assert result.values["height"] == pytest.approx(1, abs=0.1)
    assert result.gadget == fall(**result.values)


def test_tuning_that_finds_nothing_is_unknown_and_needs_a_range():
    result = tune_gadget(fall, {"height": (2, 3)}, candidates=3)
    assert (result.verdict, result.gadget, result.candidates) == ("unknown", None, 3)
    with pytest.raises(InputError, match=r"nothing.*tune"):
        tune_gadget(fall, {})


def test_the_derived_drop_repairs_the_papers_crossover(ramp_crossover):
    radius, slope, gap, start, speed = 0.25, 0.5, 0.9, 0.5, 1.0
    at_the_edge = rolling_speed(start + radius * slope / math.hypot(1, slope), slope, speed, 9.81)
    drop = crossover_drop(gap, slope, at_the_edge, 9.81)

    def verdict(depth):
        gadget = ramp_crossover(gap=gap, drop=depth)
        slowest = replace(gadget.inputs[0], speed=speed, spin=-math.degrees(speed / radius))
        return verify_gadget(replace(gadget, inputs=[slowest, gadget.inputs[1]]), samples=0).verdict

    assert [verdict(drop), verdict(drop / 4)] == ["verified", "refuted"]
