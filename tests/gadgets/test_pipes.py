import pytest
from msgspec.structs import replace

from birdsim.errors import InputError
from birdsim.physics.scene import Scene
from gadgets.library import NAMES, catalogue_gadget, pipes
from gadgets.library.gates import circuit_gadgets, kind_of
from gadgets.library.housing import housings
from gadgets.library.standard import is_standard
from gadgets.library.template import new_gadget
from gadgets.model.gadget import Ball, Gadget, Port, Transition
from gadgets.netlist.passageways import sampled_passageways
from gadgets.parts import landmark, shifted, terrain
from gadgets.verify.conditions import Conditions
from gadgets.verify.verify import verify_contract
from tests.gadgets.netlists import FUSE, THRESHOLD, fussy_and

CELLS = [
    *map(pipes.pipe, pipes.PIPE_ROWS),
    *(build(to) for build in (pipes.bend, pipes.merge) for to in (0, 1)),
    pipes.crossover(),
    pipes.fan_out(),
    *map(pipes.pig, (1, 2, 3)),
    *map(pipes.ball_bin, pipes.BIN_ROWS),
]


def verified(gadget, engine="pymunk"):
    return verify_contract(gadget, Conditions(engine=engine), samples=0)


@pytest.mark.parametrize("engine", ["pymunk", pytest.param("box2d", marks=pytest.mark.slow)])
@pytest.mark.parametrize("cell", CELLS, ids=lambda cell: cell.name)
def test_each_cell_is_standard_and_keeps_its_contract(cell, engine):
    assert is_standard(cell) and not housings(cell) and kind_of(cell) is None
    assert (result := verified(cell, engine)).verdict == "verified", result.reason


def test_a_cell_is_found_by_its_landmark_and_no_level_of_another_kind_has_one():
    for cell in [*CELLS, pipes.variable(), pipes.pig(17)]:
        assert pipes.pipe_gadgets({landmark(cell.bodies).shape}) == [cell]
    others = [*circuit_gadgets(), *map(catalogue_gadget, NAMES)]
    assert pipes.pipe_gadgets({body.shape for gadget in others for body in gadget.bodies}) == []


@pytest.mark.parametrize("rows", pipes.BIN_ROWS[:3])
def test_an_account_lets_a_bin_hold_as_many_balls_as_the_router_sends(rows):
    (way,) = sampled_passageways(gadget := pipes.ball_bin(rows), verified(gadget), "pymunk")
    assert way.capacity >= pipes.capacity(rows) > 0


@pytest.mark.parametrize(("tracks", "rows"), [(1, 2), (2, 3), (3, 5)])
def test_a_template_is_standard_and_keeps_its_contract(tracks, rows):
    gadget = new_gadget("mine", tracks=tracks, rows=rows)
    assert is_standard(gadget) and len(gadget.inputs) == tracks and verified(gadget).verdict == "verified"


@pytest.mark.parametrize("arguments", [{"tracks": 0}, {"rows": 1}, {"rows": 2.5}, {"name": ""}])
def test_a_template_needs_a_name_and_room(arguments):
    with pytest.raises(InputError):
        new_gadget(**{"name": "mine", **arguments})


def test_a_gadget_is_not_standard_once_a_port_a_wall_or_an_outlet_is_changed():
    gadget = new_gadget("mine", tracks=1)
    (input,), (output,), (left, right) = gadget.inputs, gadget.outputs, gadget.bodies
    changes = [
        {"inputs": [replace(input, speed=(3, 8))]},
        {"outputs": [replace(output, spin=(-2000, 0))]},
        {"outputs": [replace(output, x=(-0.08, 0.0))]},
        {"bodies": [left, replace(right, material="rock")]},
        {"bodies": [left, replace(right, kind="block")]},
        {"bodies": shifted(gadget.bodies, 0.0, -0.5)},
        {"surroundings": ()},
    ]
    assert [is_standard(replace(gadget, **each)) for each in changes] == [False] * len(changes)


def narrow():
    """Two inputs and two outputs, each pair less than a metre apart."""
    ports = {"a": -0.45, "b": 0.45}
    return Gadget(
        name="narrow",
        bodies=[terrain("wall", [(-0.05, 0), (-0.05, -2), (0.05, -2), (0.05, 0)])],
        inputs=[Port(name=name, x=x, y=0.5) for name, x in ports.items()],
        outputs=[Port(name=name, x=(x - 0.2, x + 0.2), y=-1.5, speed=(0, 9)) for name, x in ports.items()],
        contract=[Transition("ready", name, [name]) for name in ports],
    )


def shelves():
    """Two ramps that end over each other, on the right."""
    starts, leaving = (
        {"upper": (0, 0), "lower": (-2, -1)},
        {"speed": (0, 9), "angle": (-90, 0), "spin": (-2000, 0)},
    )
    ends = {name: y - (2 - x) / 2 for name, (x, y) in starts.items()}
    return Gadget(
        name="shelves",
        bodies=[
            terrain(name, [(x - 0.4, y + 0.2), (2, ends[name]), (2, ends[name] - 0.2), (x - 0.4, y)])
            for name, (x, y) in starts.items()
        ],
        inputs=[Port(name=name, x=x, y=0.7) for name, (x, _) in starts.items()],
        outputs=[Port(name=name, x=2, y=(y + 0.2, y + 0.4), **leaving) for name, y in ends.items()],
        contract=[Transition("ready", name, [name]) for name in starts],
    )


@pytest.mark.parametrize(
    "gadget",
    [
        fussy_and(),
        THRESHOLD,
        FUSE,
        narrow(),
        shelves(),
        *map(catalogue_gadget, ("crossover", "fan-out", "clause")),
    ],
    ids=lambda gadget: gadget.name,
)
def test_a_housing_is_standard_and_keeps_the_contract_of_its_gadget(gadget):
    housing = housings(gadget)[0]
    assert is_standard(housing) and housing.contract == gadget.contract
    assert (result := verified(housing)).verdict == "verified", result.reason


def test_only_a_gadget_whose_inputs_come_once_gets_relays():
    def relayed(gadget):
        own = len(Scene(gadget.level).movable)
        return [each for each in housings(gadget) if len(Scene(each.level).movable) > own]

    assert not relayed(THRESHOLD)
    assert verified(relayed(fussy_and())[0]).verdict == "verified"


def test_a_housing_does_not_hide_a_broken_gadget():
    without_glass = replace(FUSE, bodies=FUSE.bodies[:-1])
    assert {verified(each).verdict for each in housings(without_glass)} == {"refuted"}


def test_there_is_no_housing_for_birds_or_for_another_ball():
    assert not housings(catalogue_gadget("selector")) and not housings(replace(FUSE, ball=Ball(0.2)))
