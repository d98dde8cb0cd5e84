"""Levels that are built from netlists of gadgets, routed or by hand."""

import random

import pytest
import shapely
from msgspec.structs import replace

import slingproof
from birdsim.ballistics.aim import lob
from birdsim.errors import InputError
from birdsim.level import Body, Material, Repeat
from birdsim.shapes import Box
from gadgets.library import catalogue_gadget, pipes
from gadgets.library.honeycomb.crossover import STEP_X, STEP_Y
from gadgets.library.honeycomb.entrance import FALSE_CELL, TRUE_CELL
from gadgets.model.gadget import Ball, Gadget, Port, Transition
from gadgets.netlist.fitting import standardised
from gadgets.netlist.network import RecognitionError
from gadgets.netlist.planning import plan
from gadgets.netlist.routing import route_plan
from gadgets.parts import outer_bounds, terrain
from tests.gadgets.netlists import FUSE, THRESHOLD, fussy_and, netlist, random_forest, recognised
from tests.marks import slow_except

XY = dict.fromkeys("xy", "variable")
TWO = slingproof.new_gadget("two")  # passes two balls side by side


def shots(level, wells):
    mouths = {
        label["text"]: (label["x"], label["y"]) for label in level.annotations["labels"] if "x" in label
    }
    texts = (("¬" if side == "false" else "") + name for name, side in (well.split(".") for well in wells))
    return [lob(level.slingshot, level.gravity, mouths[text]) for text in texts]


def killed_by_contract(net, wells):
    rows, state, dead = {(row.state, row.input): row for row in net.contract()}, "start", set()
    for well in wells:
        dead.update(rows[state, well].kills)
        state = rows[state, well].next
    return dead


def killed_in_physics(level, wells):
    return set(level.pigs) - set(slingproof.replay(level, shots(level, wells)).surviving_pigs)


def check_layout(net):
    """Follow the balls through the grid alone: the links are the netlist's, and no two cells overlap."""
    schematic = net._schematic()
    placed, _ = route_plan(plan(schematic, standardised(schematic)))
    boxes = [shapely.box(p.track, p.row, p.track + p.cell.tracks, p.row + p.cell.rows) for p in placed]
    assert shapely.union_all(boxes).area == sum(box.area for box in boxes)
    inlets = {(p.track + at, p.row): (p, name) for p in placed for name, at in p.cell.inputs.items()}

    def ends(cell, output):
        here, inlet = inlets[cell.track + cell.cell.outputs[output], cell.row + cell.cell.rows]
        if here.node:
            return [(here.node, "in" if here.node in schematic.pigs else inlet)]
        outputs = [inlet.replace("1", "2")] if here.cell.name == "pipe-crossover" else here.cell.outputs
        return [end for name in outputs for end in ends(here, name)]

    parts = (each for each in placed if each.node in schematic.gadgets)
    found = [((p.node, name), end) for p in parts for name in p.cell.outputs for end in ends(p, name)]
    assert sorted(found) == sorted(schematic.links)


def test_a_gadget_that_demands_much_and_promises_nothing_is_wired_in_and_verified():
    parts = {**XY, "z": "variable", "g": fussy_and(), "h": fussy_and(), "p": "pig", "q": "pig"}
    net = netlist(parts, "x.true>g.a y.true>g.b x.true>h.a z.false>h.b g.out>p.in h.out>p.in y.false>q.in")
    level = net.level()
    assert (level.pigs, len(level.birds), level.spent_birds) == (("p", "q"), 3, "vanish")
    assert net.gadgets == [fussy_and()]
    assert slingproof.verify("x & (y | ~z) & ~y", level, gadgets=net.gadgets).verdict == "verified"


def test_wells_stand_in_the_order_of_the_variables_and_all_parts_are_labelled():
    net = netlist({"y": "variable", "g": THRESHOLD, "x": "variable", "p": "pig"}, "x.true>g.a g.out>p.in")
    labels = net.level().annotations["labels"]
    assert [label["text"] for label in labels] == ["y", "¬y", "x", "¬x", "g", "p"]
    assert [label["x"] for label in labels[:4]] == sorted(label["x"] for label in labels[:4])


@pytest.mark.parametrize("seed", range(30))
def test_every_forest_over_shared_literals_is_routed_with_its_own_links(seed):
    check_layout(random_forest(seed, variables=2 + seed % 6, gadgets=1 + seed % 14))


@pytest.mark.parametrize("seed", slow_except(range(15), 0))
def test_a_random_netlist_has_an_account_and_kills_the_pigs_that_its_contract_says(seed):
    rng, variables = random.Random(seed), 3 + seed % 3
    net = random_forest(seed, variables, gadgets=2 + seed, kinds=(THRESHOLD, fussy_and()))
    level = net.level()
    assert len(recognised(net, level).openings) == 2 * variables
    wells = [f"x{number}.{side}" for number in range(1, variables + 1) for side in ("true", "false")]
    for _ in range(4):
        game = rng.sample(wells, variables)
        assert killed_in_physics(level, game) == killed_by_contract(net, game)


def test_several_outputs_to_one_input_are_merged():
    parts = {**XY, "z": "variable", "g": THRESHOLD, "p": "pig"}
    level = netlist(parts, "x.true>g.a y.true>g.a z.true>g.a g.out>p.in").level()
    assert killed_in_physics(level, ["z.true", "y.false", "x.true"]) == {"p"}
    assert killed_in_physics(level, ["x.false", "y.true", "z.false"]) == set()


def test_a_layout_is_searched_for_where_depth_first_is_blocked():
    parts = {"x": "variable", "f": "fan-out", "g": "fan-out", "p": "pig", "q": "pig"}
    net = netlist(parts, "x.true>f.in x.true>g.in f.left>p.in g.right>p.in f.right>q.in")
    check_layout(net)
    assert len(recognised(net).openings) == 2


def test_balls_of_one_bird_that_must_cross_are_an_error():
    parts = {"x": "variable", "f": "fan-out", "g": "fan-out", "p": "pig", "q": "pig"}
    net = netlist(parts, "x.true>f.in x.true>g.in f.left>p.in g.left>p.in f.right>q.in g.right>q.in")
    with pytest.raises(InputError, match=r"no layout.*[fg]\.(left|right).*between"):
        net.level()


def test_a_bin_is_as_deep_as_its_balls_need():
    names = [f"x{number}" for number in range(9)]
    net = netlist(dict.fromkeys(names, "variable") | {"g": TWO}, " ".join(f"{x}.true>g.in1" for x in names))
    shapes = {body.shape for body in net.level().bodies}
    assert pipes.ball_bin(4) in pipes.pipe_gadgets(shapes)


@pytest.mark.slow
def test_a_gadget_with_standard_ports_gets_no_housing_and_one_of_the_catalogue_does():
    parts = {**XY, "g": TWO, "f": catalogue_gadget("fan-out"), "p": "pig", "idle": "pig"}
    net = netlist(parts, "x.true>g.in2 g.out2>f.row f.branch>p.in")
    level = net.level()
    assert {body.id.split("-")[0] for body in level.bodies if "housing" in body.id} == {"f"}
    assert recognised(net, level) and killed_in_physics(level, ["x.true"]) == {"p"}


def test_terrain_that_repeats_in_a_gadget_repeats_in_its_housing_and_its_level():
    studs = Body(id="stud", kind="terrain", x=-2, shape=Box(0.2, 0.2), repeat=Repeat(5, -1.0, 0.0))
    net = netlist({"x": "variable", "g": replace(FUSE, bodies=(*FUSE.bodies, studs))}, "x.true>g.drop")
    bodies = (level := net.level()).bodies
    (placed,), walls = (
        [body for body in bodies if body.id.startswith(each)] for each in ("g-stud", "g-hous")
    )
    assert placed.copies == 5 and outer_bounds(walls)[0] < placed.x - 5 and recognised(net, level)


def jump():
    """Its ball must come in fast, to clear a pit."""
    pit = terrain(
        "pit", [(0, -0.5), (0, -3), (9, -3), (9, -1), (8.5, -1), (8.5, -2.5), (0.5, -2.5), (0.5, -0.5)]
    )
    return Gadget(
        name="jump",
        bodies=[pit],
        inputs=[Port(name="in", x=0, y=0, speed=(30, 40), angle=0)],
        outputs=[Port(name="out", x=9.5, y=(-1, 0), speed=(25, 45), angle=(-20, 0))],
        contract=[Transition("ready", "in", ["out"])],
    )


def close_together():
    return replace(THRESHOLD, inputs=[THRESHOLD.inputs[0], replace(THRESHOLD.inputs[1], x=(-0.8, -0.7))])


@pytest.mark.parametrize(
    ("part", "links", "message"),
    [
        (
            jump(),
            "x.true>g.in",
            r"x.true.*g.in.*speed 2 to 8 m/s.*speed 30 to 40 m/s.*adapter",
        ),
        (
            catalogue_gadget("selector"),
            "x.true>g.T1",
            "x.true.*g.T1.*ball.*bird",
        ),
        (close_together(), "x.true>g.a", "x.true.*g.a.*speed.* b .*near"),
        (
            replace(FUSE, bodies=FUSE.bodies[:-1]),
            "x.true>g.drop",
            r"\bg\b.*contract.*itself",
        ),
        (replace(FUSE, ball=Ball(0.2)), "", "radius of 0.2 m"),
        (replace(FUSE, gravity=5), "", "gravity of 5"),
        (replace(FUSE, materials={"rock": Material()}), "", "material 'rock'"),
        (catalogue_gadget("variable"), "", "entrance.*ports"),
        (THRESHOLD, "x.true>g.a x.true>g.b", r"x.true.*two balls.*\bg\b"),
        (
            TWO,
            "x.true>g.in1 y.true>g.in1 g.out1>p.in g.out1>q.in",
            "g.out1.*several inputs.*2 times",
        ),
        (TWO, "g.out1>g.in2", "circle.*g -> g"),
        (TWO, "a>g.in1", "port a.*nowhere"),
    ],
)
def test_a_netlist_that_cannot_be_built_is_told_why(part, links, message):
    with pytest.raises(InputError, match=message):
        netlist({**XY, "g": part, "p": "pig", "q": "pig"}, links).level()


def test_two_meanings_of_one_material_are_an_error():
    other = replace(FUSE, name="other", materials={"wood": Material(friction=0.5)})
    with pytest.raises(InputError, match=r"'wood'.*different"):
        netlist({"f": FUSE, "g": other}).level()


@pytest.mark.parametrize(
    ("call", "arguments", "message"),
    [
        ("add", ("x", "pig"), "'x'.*already"),
        ("add", ("a.b", "pig"), "no dot"),
        ("add", ("a", "cow"), "no part 'cow'"),
        ("add", ("a", "pig", (1, float("nan"))), "two numbers"),
        ("connect", ("x", "p.in"), "part.port"),
        ("connect", ("x.maybe", "p.in"), "x .*output 'maybe'.*true, false"),
        ("connect", ("p.in", "p.in"), "p .*output 'in'.*none"),
        ("connect", ("x.true", "y.true"), r"birds.*\by\b"),
        ("output", ("out", "w.true"), "no part 'w'"),
    ],
)
def test_a_mistake_is_refused_where_it_is_made(call, arguments, message):
    net = netlist({**XY, "p": "pig"})
    with pytest.raises(InputError, match=message):
        getattr(net, call)(*arguments)
    assert repr(net) == "<GadgetNetlist: 3 parts, 0 links>"


def stacked(**places):
    parts, at = {"x": "variable", "g": TWO, "p": "pig"}, {"x": (0, 0), "g": (0, -9), "p": (1, -18), **places}
    return netlist(parts, "x.true>g.in1 x.false>g.in2 g.out2>p.in", at)


def test_parts_that_are_placed_by_hand_stay_there_and_have_an_account():
    level = (net := stacked()).level()
    assert next(body.x for body in level.bodies if body.id == "p") == 1
    assert slingproof.verify("~x", level, gadgets=net.gadgets).verdict == "verified"


def test_cells_of_the_honeycomb_are_placed_by_hand_and_their_casing_keeps_birds_out():
    cells = {"t": TRUE_CELL, "f": FALSE_CELL}
    parts = {"x": catalogue_gadget("variable"), **dict.fromkeys(cells, catalogue_gadget("end"))}
    places = {"x": (0, 0), **{name: (x + STEP_X, y - STEP_Y) for name, (x, y) in cells.items()}}
    level = (net := netlist(parts, "x.true>t.row x.false>f.row", places)).level()
    assert net.gadgets == [] and len(recognised(net, level).nodes) == 3
    with pytest.raises(RecognitionError, match="bird can"):
        recognised(net, replace(level, bodies=[body for body in level.bodies if "casing" not in body.id]))


@pytest.mark.parametrize(
    ("places", "message"),
    [
        (
            {"p": (1.5, -18)},
            "g.out2.*p.in.*x 0.92 to 1.08 m.*x 1.42 to 1.58 m",
        ),
        ({"p": (1, -19)}, "g.out2.*p.in.*y -17.7 m.*y -18.7 m"),
        ({"p": None}, r"\bp\b.*none"),
    ],
)
def test_a_link_that_does_not_fit_by_hand_names_both_ports_and_the_quantity(places, message):
    with pytest.raises(InputError, match=message):
        stacked(**places).level()


def test_parts_that_are_placed_in_each_other_are_an_error():
    net = stacked()
    net.add("q", "pig", at=(0, -12))
    with pytest.raises(InputError, match=r"\bg\b.*\bq\b.*overlap"):
        net.level()
