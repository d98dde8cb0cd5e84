import math

import numpy as np
import pytest
from msgspec.structs import replace

from birdsim.errors import NEVER, Deadline, OutOfTime
from birdsim.executor import in_turn
from birdsim.level import Body, Noise, Slingshot
from birdsim.physics.replay import play
from birdsim.physics.scene import Scene
from birdsim.physics.settling import settle
from birdsim.shapes import Box, Circle, Polygon
from formal.cnf import Formula
from gadgets.library.honeycomb import cells
from gadgets.library.honeycomb.clause import clause
from gadgets.netlist import recognise as recognising
from gadgets.netlist.contracts import Sampling
from gadgets.netlist.network import RecognitionError
from gadgets.netlist.noninterference import check_noninterference
from gadgets.netlist.order_independence import effects
from gadgets.parts import place
from reductions.sat.layout import RIM, Layout, cell, variable_origin
from reductions.sat.level import reduce
from tests.reductions.sabotage import wall

FORMULA = Formula(3, [[1, -3, 2], [1, -1, -2], [-2], [], [-3, 2, 3]])
LEVEL = reduce(FORMULA).level
LAYOUT = Layout(3, 5)
_, BOTTOM, RIGHT, _ = Scene(LEVEL).extent


def recognised(level, deadline=NEVER):
    scene = Scene(level)
    return recognising.recognise(scene, settle(scene), Sampling("pymunk", 2, 0), in_turn, deadline)


def kills(level):
    return [{level.bodies[key].id for key in effect.kills} for effect in effects(recognised(level))]


def body(name, level=LEVEL):
    return next(each for each in level.bodies if each.id == name)


def changed(without=(), adding=(), level=LEVEL):
    kept = [each for each in level.bodies if not each.id.startswith(tuple(without))]
    assert len(kept) <= len(level.bodies) - len(without)
    return replace(
        level, bodies=[*kept, *(replace(each, id=each.id or f"new{n}") for n, each in enumerate(adding))]
    )


def moved(name, dx):
    return changed([name], [replace(body(name), x=body(name).x + dx)])


def made_of(name, **properties):
    return replace(LEVEL, materials={**LEVEL.materials, name: replace(LEVEL.materials[name], **properties)})


def chamber(x, y, *inside, gap=0.0, left=0.3):
    sides = wall(x, y + 0.3, x + left, y + 2), wall(x + 2, y + 0.3 + gap, x + 2.3, y + 2)
    bodies = (replace(each, x=x + 1.1, y=y + 0.55) for each in inside)
    return [wall(x, y, x + 2.3, y + 0.3), wall(x, y + 2, x + 2.3, y + 2.3), *sides, *bodies]


def test_each_entrance_kills_and_moves_what_the_account_says():
    network = recognised(LEVEL)
    for opening, effect, literal in zip(
        network.openings, effects(network), [1, -1, 2, -2, 3, -3], strict=True
    ):
        pigs = {f"clause{index + 1}-pig" for index, each in enumerate(FORMULA.clauses) if literal in each}
        turn = list(play(Scene(LEVEL), [opening.shot]))[-1]
        assert turn.killed == pigs == {LEVEL.bodies[key].id for key in effect.kills}
        assert turn.moved - pigs == {LEVEL.bodies[key].id for key in effect.moves}


def test_names_order_and_annotations_do_not_matter():
    names = {name: name.upper() for name in LEVEL.materials}
    bodies = [
        replace(each, id=each.id if each.kind == "pig" else "", material=names[each.material])
        for each in reversed(LEVEL.bodies)
    ]
    materials = {names[name]: each for name, each in LEVEL.materials.items()}
    assert kills(replace(LEVEL, bodies=bodies, materials=materials, annotations={})) == kills(LEVEL)


def test_the_wiring_is_read_from_the_level_and_not_from_a_formula():
    other = reduce(Formula(3, [[-1, -3, 2], *FORMULA.clauses[1:]])).level
    assert kills(other)[1] == {"clause1-pig", "clause2-pig"}


def test_variables_whose_wells_alternate_name_no_literals():
    one = reduce(Formula(1, [[1]])).level
    works = [each for each in one.bodies if each.id != "platform"]
    lower = [replace(each, id=f"lower-{each.id}", x=each.x + 2, y=each.y - 60) for each in works]
    level = replace(one, bodies=works + lower, annotations={}, slingshot=Slingshot(-70, 10, 35))
    with pytest.raises(RecognitionError, match="variables alternate"):
        kills(level)


X, Y = cell(3, LAYOUT.column(2))
PIG, BLOCK = body("clause1-pig"), Body(shape=Box(0.5, 0.5))


def thin_floored():
    """The floor of the first pit still holds its balls. The fifth pit, of the same depth, is as it was."""
    pit = body("clause1-pit")
    lowest = min(y for _, y in pit.shape.points)
    points = [(x, y + 0.15 * (y == lowest)) for x, y in pit.shape.points]
    return changed([pit.id], [replace(pit, shape=Polygon(points))])


HARMLESS = {
    "a bump off the path": changed(
        adding=[Body(kind="terrain", x=X - 0.5, y=Y + 0.8, shape=Box(0.01, 0.01))]
    ),
    "a long beam whose box covers the level": changed(
        adding=[Body(kind="terrain", x=0, y=BOTTOM - 5, angle=-45, shape=Box(120, 1))]
    ),
    "a sealed chamber": changed(adding=chamber(RIGHT + 0.5, -5)),
    "a block in a sealed chamber": changed(adding=chamber(RIGHT + 0.5, -5, BLOCK)),
    "a ground under it all": replace(LEVEL, ground=BOTTOM - 0.01),
    "birds that vanish": replace(LEVEL, spent_birds="vanish"),
    "a little noise": replace(LEVEL, noise=Noise(0.01)),
}


@pytest.mark.parametrize("name", HARMLESS)
def test_a_harmless_addition_changes_nothing(name):
    assert kills(HARMLESS[name]) == kills(LEVEL)


SPOILT = {
    "a bump": (
        changed(adding=[Body(kind="terrain", x=X + 0.5, y=Y + 0.8, shape=Box(0.01, 0.01))]),
        "no verified",
        (X, Y),
    ),
    "no ball": (changed(["pos2-clause1-ball"]), "no verified", cell(2, LAYOUT.column(0) - 1)),
    "a pig aside": (moved("clause1-pig", 0.02), "no verified", (PIG.x, PIG.y)),
    "an eave aside": (moved("pos1-clause2-eave", 0.002), "no verified", cell(0, LAYOUT.column(1) - 1)),
    "an empty variable": (changed(["var2-ball"]), "variable.*not as", variable_origin(2)),
    "a wedge in a funnel": (
        changed(
            adding=[wall(variable_origin(2)[0] + 3.5, RIM - 0.8, variable_origin(2)[0] + 3.7, RIM - 0.2)]
        ),
        "variable.*not as",
        variable_origin(2),
    ),
    "a shallow pit": (
        changed(["clause1-p"], place(clause(1), "clause1", cell(0, LAYOUT.column(0)))),
        "2 balls.*clause.* 1",
        (PIG.x, PIG.y),
    ),
    "a thin floor": (thin_floored(), "bird can", (PIG.x, PIG.y)),
    "a hole in the lid": (changed(["top-lid"]), "no verified", None),
    "a loose ball": (changed(adding=[Body(x=-5, y=RIM + 0.2, shape=Circle(0.2))]), "no gadget", (-5, RIM)),
    "a chamber with a gap": (
        changed(adding=chamber(RIGHT + 1, 0, BLOCK, gap=0.05)),
        "no sealed",
        (RIGHT + 2, 0),
    ),
    "a plank through the wall of its chamber": (
        changed(adding=chamber(RIGHT + 1, 0, Body(shape=Box(3, 0.5)))),
        "no sealed",
        (RIGHT + 2, 0),
    ),
    "a chamber whose wall a bird sinks through": (
        changed(adding=chamber(RIGHT + 1, 0, BLOCK, left=0.05)),
        "no sealed",
        (RIGHT + 2, 0),
    ),
    "sealed TNT": (
        changed(adding=chamber(RIGHT + 1, 0, replace(BLOCK, kind="tnt"))),
        "the tnt",
        (RIGHT + 2, 0),
    ),
    "the ground": (replace(LEVEL, ground=-5), "ground cuts", None),
    "a slingshot inside": (replace(LEVEL, slingshot=Slingshot(X + 1, Y - 0.15, 9)), "bird can", None),
    "a weak slingshot": (
        replace(LEVEL, slingshot=replace(LEVEL.slingshot, max_speed=12)),
        "no shot",
        None,
    ),
    "blue birds": (replace(LEVEL, birds=["red", "blue"]), "blue bird", None),
    "no gravity": (replace(LEVEL, gravity=0.0), "gravity of 0", None),
    "hard glass": (made_of("glass", health=None), "not keep.*contract", None),
    "balls that wear out": (made_of("stone", health=1000), "ball.*break", None),
    "much noise": (replace(LEVEL, noise=Noise(0.25)), "not keep.*contract", None),
    "noise and a trampoline": (
        replace(made_of("polished", restitution=0.01), noise=Noise(0.01)),
        "bounces",
        None,
    ),
}


@pytest.mark.parametrize("name", SPOILT)
def test_a_level_that_departs_from_the_gadgets_where_it_matters_has_no_account_and_the_place_is_named(name):
    level, reason, place = SPOILT[name]
    with pytest.raises(RecognitionError, match=reason) as caught:
        kills(level)
    assert math.dist(caught.value.place, place or caught.value.place) < 5


def test_an_input_narrower_than_the_output_before_it_does_not_fit(monkeypatch):
    end = cells.stopper()
    monkeypatch.setattr(cells, "stopper", lambda: replace(end, inputs=[replace(end.inputs[0], speed=(2, 4))]))
    with pytest.raises(RecognitionError, match=r"no verified.*tolerates") as caught:
        recognised(LEVEL)
    assert caught.value.place[0] >= cell(0, LAYOUT.column(0))[0]


@pytest.fixture
def trace(monkeypatch):
    traces = []
    with monkeypatch.context() as patch:
        patch.setattr(recognising, "check_noninterference", lambda trace, *_: traces.append(trace))
        recognised(LEVEL)
    return traces[0]


def test_two_balls_of_one_turn_on_one_way_are_found(trace):
    passage = next(iter(trace.following["branch"]))
    trace.following["branch"][passage] = trace.following["row"][passage]
    with pytest.raises(RecognitionError, match=r"two balls.*meet"):
        check_noninterference(trace, range(6), NEVER)


def test_a_ball_at_rest_on_the_way_of_another_is_found(trace):
    end = next(index for index, way in enumerate(trace.ways) if way.gadget.name == "stopper")
    trace.origins[end] = np.add(cell(4, LAYOUT.column(2)), (0.01, 0))
    with pytest.raises(RecognitionError, match=r"meet.*rest"):
        check_noninterference(trace, range(6), NEVER)


def test_a_clause_of_any_length_has_an_account_and_a_deep_pit_that_is_too_shallow_has_none():
    level = reduce(Formula(14, [range(1, 15)])).level
    assert kills(level)[::2] == [{"clause1-pig"}] * 14
    shallow = changed(["clause1-p"], place(clause(9), "clause1", cell(0, Layout(14, 1).column(0))), level)
    with pytest.raises(RecognitionError, match=r"13 balls.*clause.*12"):
        kills(shallow)


@pytest.mark.parametrize(("max_speed", "fastest"), [(164, 164), (10_000, 10_000), (0.5, 500)])
def test_an_entrance_is_tried_with_the_fastest_bird_that_can_arrive(max_speed, fastest):
    assert fastest < recognised(reduce(FORMULA, max_speed=max_speed).level).top_speed < 1.1 * fastest


def test_a_time_out_is_not_taken_for_a_misfit():
    with pytest.raises(OutOfTime):
        recognised(LEVEL, Deadline(0))
