import math
import re

import pytest
import sympy

from bench.structures import wall
from birdsim.contacts.finder import find_contacts
from birdsim.errors import NEVER, OutOfTime
from formal.statics.snapping import assemble
from formal.statics.solving.decision import stands
from slingproof import Box, Circle, InputError, Level, Slab, stability, threshold
from slingproof.cli.results.stability import of_stability
from tests.formal.statics import cases
from tests.formal.statics.cases import box


def degrees(tangent):
    return pytest.approx(math.degrees(math.atan(tangent)), abs=0.003)


def test_the_tilt_ends_where_a_block_tips_or_slides():
    tall, flat = box("tall", 0, 0, 0.5, 2), box("flat", 5, 0, 2, 0.2)
    result = stability(Level(bodies=[tall, flat]), tilt=True)
    assert (result.tilt, result.tilt_score) == ((degrees(-0.25), degrees(0.25)), 4)
    assert stability(Level(bodies=[flat]), tilt=True).tilt == (degrees(-0.6), degrees(0.6))
    assert stability(Level(bodies=[flat]), tilt=True, friction=4).tilt_score == 18
    assert stability(Level(bodies=[flat]), tilt=True, friction=0).tilt == (0, 0)


def test_a_positive_tilt_is_anticlockwise():
    assert stability(cases.overhang(0.48), tilt=True).tilt == (degrees(-0.02 / 0.1), degrees(0.6))


def test_a_disc_survives_no_tilt_and_an_unstable_level_has_no_range():
    assert stability(cases.incline(0, Circle(1)), tilt=True).tilt == (0, 0)
    assert stability(cases.overhang(0.6), tilt=True).tilt is None


@pytest.mark.parametrize(
    ("level", "least"),
    [
        (cases.overhang(0.3), 0),
        (cases.incline(40, Box(2, 0.5)), math.tan(math.radians(40))),
        (cases.three_discs(1, 1), 2 - math.sqrt(3)),
        (cases.ladder(45), math.sqrt(2) - 1),
        (cases.overhang(0.6), None),
        (cases.between_walls(), None),
    ],
)
def test_the_least_friction(level, least):
    assert stability(level, margins=True).least_friction == pytest.approx(least, abs=1e-4)


def test_the_critical_blocks_include_a_counterweight_and_no_spare_post():
    posts = [box(name, x, 0, 0.2, 1) for name, x in (("left", 0), ("spare", 1), ("right", 3.8))]
    level = Level(bodies=[*posts, box("beam", 0, 1, 4, 0.2)])
    assert stability(level, margins=True).critical == ("right",)
    assert stability(cases.plank(1), margins=True).critical == ("plank", "weight")


def test_the_margins_of_a_large_wall_agree_with_deciding_changed_copies():
    level = wall(10, 7)
    result, (structure,) = stability(level, margins=True), assemble(find_contacts(level)).structures()
    assert len(level.bodies) > 60
    assert stands(structure.tilted(result.tilt[1] - 0.01), NEVER)
    assert not stands(structure.tilted(result.tilt[1] + 0.01), NEVER)
    for key in range(0, len(level.bodies), 3):
        rest = structure.without({key}).structures()
        assert (str(key) in result.critical) != all(stands(part, NEVER) for part in rest)


def test_no_margin_rests_on_a_squeeze():
    """The walls only touch the block, and would hold it without its post if they squeezed it."""
    level = cases.between_walls(box("post", -0.1, 0, 0.2, 2))
    result = stability(level, margins=True)
    assert result.critical == ("post",)
    (structure,) = assemble(find_contacts(level)).structures()
    assert all(stands(structure.tilted(degrees), NEVER) for degrees in result.tilt)


def test_a_time_out_keeps_the_margins_that_were_found(monkeypatch):
    def late(*_):
        raise OutOfTime

    monkeypatch.setattr("formal.statics.margins.tilt_range", late)
    result = stability(cases.overhang(0.3), margins=True)
    assert (result.verdict, result.least_friction, result.tilt) == ("stable", 0, None)
    ladder = of_stability(stability(cases.ladder(45), margins=True), None, margins=True)
    (line,) = ladder.lines[1:]
    assert re.search(r"needs friction.*\btime\b.*margins", line)


def test_margins_of_a_huge_structure_are_refused():
    with pytest.raises(InputError, match=r"tilt.*1,100"):
        stability(wall(40, 30), tilt=True)


a, b, length, mu = sympy.symbols("a b L mu", positive=True)
TABLE = Slab(-5, -1, 10, 2, fixed=True)


def test_the_threshold_of_a_lever():
    plank, weight = Slab(a, 0.1, 4, 0.2), Slab(-1, 0.7, 0.5, 1, density=b)
    assert threshold([TABLE, plank, weight], a, (0, 0.7), values={b: 1}) == 5 * b / 8


@pytest.mark.parametrize(("width", "expected"), [(2, sympy.atan(mu)), (0.25, sympy.atan(b))])
def test_the_threshold_of_an_incline_is_that_of_the_first_mechanism(width, expected):
    sin, cos = sympy.sin(a), sympy.cos(a)
    slabs = [Slab(sin, -cos, 20, 2, a, fixed=True), Slab(-sin / 2, cos / 2, b, 1, a)]
    assert threshold(slabs, a, (0.01, 1), friction=mu, values={b: width, mu: 0.5}) == expected


def test_the_harmonic_stack_gives_half_the_harmonic_number():
    offsets, limits = sympy.symbols("d1:5"), {}
    for n, offset in enumerate(offsets, 1):
        slabs = [Slab(sum(offsets[k:n]) - length / 2, n - k - 0.5, length, 1) for k in range(n)]
        safe = {length: 1} | dict.fromkeys(offsets[: n - 1], 0.05)
        limits[offset] = threshold([TABLE, *slabs], offset, (0, 0.9), values=safe).subs(limits)
        assert sympy.simplify(sum(limits.values()) - length * sympy.harmonic(n) / 2) == 0


def test_a_range_without_a_threshold_or_a_symbol_without_a_value_is_refused():
    with pytest.raises(InputError, match="one of"):
        threshold([TABLE, Slab(a, 0.5, 1, 1)], a, (-2, -1))
    with pytest.raises(InputError, match="`values` for b"):
        threshold([TABLE, Slab(a, 0.5, b, 1)], a, (-2, 1))
