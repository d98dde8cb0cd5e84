import pytest
from msgspec.structs import replace

from birdsim.errors import NEVER
from formal.cnf import Formula
from gadgets.library import NAMES, catalogue_gadget
from gadgets.verify.conditions import Conditions
from gadgets.verify.margins import SIDES, Subject
from gadgets.verify.verify import verify_contract
from reductions.sat.layout import cell, variable_origin
from reductions.sat.level import reduce
from tests.marks import slow, slow_except

NP_NAMES = NAMES[: NAMES.index("selector")]
ROW_TAKERS = ["wire", "crossover", "fan-out", "walled-fan-out", "end"]


@pytest.mark.parametrize("engine", ["pymunk", slow("box2d")])
@pytest.mark.parametrize("name", NAMES)
def test_each_gadget_implements_its_contract(name, engine):
    gadget = catalogue_gadget(name)
    result = verify_contract(gadget, Conditions(engine=engine), samples=2)
    assert result.verdict == "verified", result.reason
    promised = {
        (row.state, row.input, fires, row.kills, row.next)
        for row in gadget.contract
        for fires in [(name,) for name in row.one_of] or [row.fires]
        if row.allowed
    }
    assert {(row.state, row.input, row.fires, row.kills, row.next) for row in result.machine} == promised


@pytest.mark.parametrize("name", slow_except(NAMES, "crossover", "fan-out", "clause"))
def test_each_gadget_has_the_required_margins(name):
    subject = Subject(catalogue_gadget(name), Conditions(), 0, 0, NEVER)
    probes = {(side.constant, side.value(1)): subject.probe(side, 1) for side in SIDES if side.required}
    assert set(probes) == {
        *((constant, factor) for constant in ("gravity", "friction") for factor in (0.8, 1.2)),
        ("time_step", 0.5),
        ("time_step", 2),
    }
    assert [probe.reason for probe in probes.values() if probe.verdict != "verified"] == []


def links():
    """Each output at its place in the layout, and the input that it feeds, at its own."""
    for taker in ROW_TAKERS:
        for row, side in enumerate(["true", "false"]):
            yield "variable", side, variable_origin(1), taker, "row", cell(row, row + 1)
        for giver in ROW_TAKERS[:-1]:
            yield giver, "row", cell(3, 9), taker, "row", cell(3, 10)
    for taker, row in ("crossover", 2), ("fan-out", 2), ("clause", 3):
        for giver in "crossover", "fan-out":
            yield giver, "column", cell(3, 9), taker, "column", cell(row, 9)
        for giver in "fan-out", "walled-fan-out":
            yield giver, "branch", cell(3, 8), taker, "column", cell(row, 9)


def test_each_output_lies_inside_every_input_that_it_feeds():
    gadgets = {name: catalogue_gadget(name) for name in NP_NAMES}
    for giver, output, here, taker, name, there in links():
        promise, tolerance = gadgets[giver].output(output).translated(*here), gadgets[taker].input(name)
        assert tolerance.translated(*there).contains(promise), (giver, output, taker)
    assert {link[:2] for link in links()} == {
        (name, port.name) for name in NP_NAMES for port in gadgets[name].outputs
    }


def test_the_catalogue_has_the_very_bodies_of_a_real_level():
    def sort(body):
        return replace(body, id="", x=0, y=0, repeat=None)

    level = reduce(Formula(3, [[1, 2, 3], [1, -2, -3], [1, 2, -3]])).level
    for name in {*NP_NAMES, "stopper", "walled-stopper"} - {"end"}:
        gadget = catalogue_gadget(name)
        assert set(map(sort, gadget.level.bodies)) <= set(map(sort, level.bodies))
        assert (gadget.gravity, gadget.materials) == (level.gravity, level.materials)
