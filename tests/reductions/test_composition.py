import functools

import numpy as np
import pytest
from msgspec.structs import replace
from reductions.composition import compose as composing
from reductions.composition import meetings
from reductions.composition.tracing import Misfit, Trace

from birdsim.errors import NEVER, Deadline, OutOfTime
from birdsim.level import Body, Material
from birdsim.physics.replay import play
from birdsim.physics.scene import Scene
from birdsim.shapes import Box, Circle
from formal.cnf import Formula
from gadgets.library.honeycomb import cells
from gadgets.library.honeycomb.clause import clause
from gadgets.parts import place
from reductions.sat.layout import Layout, cell
from reductions.sat.level import reduce

FORMULA = Formula(3, [[1, -3, 2], [1, -1, -2], [-2], [], [-3, 2, 3]])
LEVEL = reduce(FORMULA).level
LAYOUT = Layout(3, 5)
_verified_once = functools.cache(composing.verify_contract)


@pytest.fixture
def compose(monkeypatch):
    monkeypatch.setattr(composing, "verify_contract", _verified_once)
    return lambda level: composing.compose(Scene(level), 0, NEVER, samples=2).composition


def changed(without=(), adding=()):
    kept = [body for body in LEVEL.bodies if not body.id.startswith(tuple(without))]
    assert len(kept) <= len(LEVEL.bodies) - len(without)
    return replace(LEVEL, bodies=[*kept, *adding])


def moved(name, dx):
    (body,) = (body for body in LEVEL.bodies if body.id == name)
    return changed([name], [replace(body, x=body.x + dx)])


def test_each_entrance_kills_what_composition_says_it_does(compose):
    result = compose(LEVEL)
    assert result.fits
    for entrance, literal in zip(result.entrances, [1, -1, 2, -2, 3, -3], strict=True):
        pigs = tuple(
            f"clause{index + 1}-pig" for index, each in enumerate(FORMULA.clauses) if literal in each
        )
        assert entrance.kills == pigs
        turn = list(play(Scene(LEVEL), [entrance.shot]))[-1]
        assert (turn.killed, turn.moved - turn.killed) == (set(pigs), set(entrance.moves))


def test_names_order_and_annotations_do_not_matter(compose):
    bodies = [replace(body, id=body.id if body.kind == "pig" else "") for body in reversed(LEVEL.bodies)]
    anonymous = compose(replace(LEVEL, bodies=bodies, annotations={}))
    assert [set(each.kills) for each in anonymous.entrances] == [
        set(each.kills) for each in compose(LEVEL).entrances
    ]


def test_the_wiring_is_read_from_the_level_and_not_from_a_formula(compose):
    other = reduce(Formula(3, [[-1, -3, 2], *FORMULA.clauses[1:]])).level
    assert compose(other).entrances[1].kills == ("clause1-pig", "clause2-pig")


X, Y = cell(1, LAYOUT.column(3))


@pytest.mark.parametrize(
    ("level", "reason"),
    [
        (
            changed(adding=[Body(kind="terrain", x=X + 0.5, y=Y + 0.8, shape=Box(0.01, 0.01))]),
            "no verified gadget",
        ),
        (changed(adding=[Body(kind="terrain", x=X - 0.5, y=Y + 0.8, shape=Box(0.01, 0.01))]), None),
        (changed(["pos2-clause1-ball"]), "no verified gadget"),
        (moved("clause1-pig", 0.02), "no verified gadget"),
        (moved("pos1-clause2-eave", 0.002), "no verified gadget"),
        (changed(["var2-ball"]), "belongs to no gadget"),
        (
            changed(["clause1-p"], place(clause(1), "clause1", cell(0, LAYOUT.column(0)))),
            "3 balls can reach a clause that takes 1",
        ),
        (changed(adding=[Body(y=30, shape=Circle(0.2))]), "belongs to no gadget"),
        (replace(LEVEL, ground=-5), "ground"),
        (
            replace(LEVEL, materials={**LEVEL.materials, "glass": Material(health=None)}),
            "variable is refuted",
        ),
    ],
    ids=[
        "bump",
        "bump off the path",
        "no ball",
        "pig",
        "eave",
        "empty",
        "shallow",
        "falling",
        "ground",
        "glass",
    ],
)
def test_a_level_that_departs_from_the_gadgets_where_it_matters_is_not_verified(compose, level, reason):
    result = compose(level)
    assert result.fits == (reason is None)
    assert (reason or "") in result.reason


def test_an_input_narrower_than_the_output_before_it_does_not_fit(compose, monkeypatch):
    end = cells.end()
    monkeypatch.setattr(cells, "end", lambda: replace(end, inputs=[replace(end.inputs[0], speed=(2, 4))]))
    result = compose(LEVEL)
    assert "no verified gadget that tolerates it" in result.reason
    assert float(result.reason.split()[2].rstrip(",")) >= cell(0, LAYOUT.end_column - 1)[0]


def test_balls_that_may_meet_are_found(compose, monkeypatch):
    traces = []
    with monkeypatch.context() as patch:
        patch.setattr(meetings, "keep_apart", lambda trace, _: traces.append(trace))
        compose(LEVEL)
    (trace,) = traces
    at_once = {
        piece: each._replace(entrances=np.zeros_like(each.entrances)) for piece, each in trace.visits.items()
    }
    with pytest.raises(Misfit, match="two balls that one bird sets moving may meet"):
        meetings.keep_apart(Trace(at_once, trace.movers), NEVER)

    (end,) = (piece for piece in trace.visits if piece.gadget.name == "end")
    origins = trace.visits[end].origins.copy()
    origins[trace.visits[end].entrances == 0] = cell(4, LAYOUT.column(2))  # on the row of another literal
    with pytest.raises(Misfit, match="one that has come to rest"):
        meetings.keep_apart(
            Trace(trace.visits | {end: trace.visits[end]._replace(origins=origins)}, trace.movers), NEVER
        )


def test_a_very_long_clause_is_left_to_probing(compose):
    result = compose(reduce(Formula(13, [range(1, 14)])).level)
    assert (result.fits, "room for 13 balls" in result.reason) == (False, True)


def test_a_time_out_is_not_taken_for_a_misfit():
    with pytest.raises(OutOfTime):
        composing.compose(Scene(LEVEL), 0, Deadline(0))


def test_the_variable_is_verified_for_the_fastest_bird_that_can_arrive(compose):
    result = compose(replace(LEVEL, slingshot=replace(LEVEL.slingshot, max_speed=164)))
    assert result.fits
    assert "birds of up to 165 m/s" in result.reason
