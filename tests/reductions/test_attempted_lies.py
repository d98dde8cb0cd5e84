"""Levels that one game wins, made to look as if their gadgets allowed no win."""

import pytest
from msgspec.structs import replace

from birdsim.errors import NEVER
from birdsim.executor import in_turn
from birdsim.level import Body, Material, Repeat
from birdsim.shapes import Box, Circle, Polygon
from formal.cnf import Formula
from gadgets.library.honeycomb import cells, clause
from gadgets.library.honeycomb.crossover import STEP_X, STEP_Y, underside
from gadgets.model.gadget import Ball, Gadget, Port, Transition
from gadgets.parts import MATERIALS, glass, place, terrain
from reductions.account import examine
from reductions.evidence import Run
from reductions.options import Options
from reductions.probing.prober import Prober
from reductions.sat.layout import RIM, entrance
from slingproof import check, reduce, replay, verify, verify_gadget

PIT = cells.clause()
ONE_BALL = Transition("empty", "column", next="full"), Transition("full", "column", allowed=False)


def slab(name, left, bottom, right, top):
    return terrain(name, [(left, bottom), (right, bottom), (right, top), (left, top)])


def chute(left, right):
    """Two walls under a clause's cell, down to these heights."""
    outer, inner = ((x, STEP_Y + underside(x + STEP_X)) for x in (-2.45, -2.2))
    return [
        terrain("left", [outer, (-2.45, left), (-2.2, left), inner]),
        terrain("right", [(-1.25, underside(-1.25)), (-1.5, underside(-1.5)), (-1.5, right), (-1.25, right)]),
    ]


def cup(top, floor, lip=0.0):
    outside = [(-2.45, top), (-2.45, floor - 0.25), (-1.25, floor - 0.25), (-1.25, top - lip)]
    return terrain("cup", [*outside, (-1.5, top), (-1.5, floor), (-2.2, floor), (-2.2, top)])


SHELL = [
    slab("shell1", -2.7, -14, -2.45, -2.5),
    slab("shell2", -2.7, -14.25, 0.55, -14),
    slab("shell3", 0.3, -14, 0.55, -2.9),
    slab("shell4", -0.2, -2.9, 0.55, -2.65),
    slab("shell5", -0.2, -2.7, 0.2, -2.2),
]


def victim(x, y):
    """A pit to which no contract leads."""
    return place(clause.clause(1), "victim", (x - clause.AXIS, y))


def sink(bodies, **more):
    return Gadget(
        **{"bodies": bodies, "surroundings": PIT.surroundings, "inputs": PIT.inputs, "contract": ONE_BALL}
        | more
    )


def in_place_of_a_pit(balls, bodies):
    reduction = reduce(Formula(balls, [range(1, balls + 1)]))
    pit = reduction.level.body("clause1-pit")
    level = reduction.level.without_bodies(pit.id, "clause1-pig")
    return level.with_bodies(*place(tuple(bodies), "own", (pit.x, pit.y))), reduction.shots(
        range(1, balls + 1)
    )


def blast():
    tnt = Body(id="tnt", kind="tnt", material="glass", x=-1.85, y=-4.8, shape=Box(0.6, 0.4))
    own = [*chute(-3, -3), cup(-3, -5), tnt]
    return *in_place_of_a_pit(1, own + SHELL + victim(-0.9, -2.2)), [sink(own)]


def falling_crumb():
    own = [*chute(-3.49, -3.49), cup(-3.66, -5), glass("slab", -2.4, -3.66, -0.5, -3.5)]
    own.append(glass("crumb", -0.8, -3.5, -0.6, -3.3))
    gadget = sink(own, surroundings=(*PIT.surroundings, slab("tray", -1.2, -4.8, -0.2, -4.5)))
    return *in_place_of_a_pit(1, own + SHELL + victim(-0.7, -6)), [gadget]


def lighter_ball():
    rim = terrain("rim", [(-1.5, -4), (-1.5, -4.3), (-1.25, -4.3), (-1.25, -4.25), (0.0, -4.25), (0.0, -4)])
    own = [*chute(-2.4, -2.4), rim, slab("a", -2.45, -4.3, -2.2, -2.4), slab("b", -1.5, -3.0, -1.25, -2.4)]
    own.append(Body(id="plank", material="rock", x=-1.46, y=-3.98, shape=Box(1.0, 0.04)))
    feather = Material(density=0.001)
    level, shots = in_place_of_a_pit(1, own + SHELL + victim(-1.85, -4.3))
    level = level.replace(
        materials={**level.materials, "granite": MATERIALS["stone"], "stone": feather},
        bodies=[
            body.replace(material="granite") if body.material == "stone" else body for body in level.bodies
        ],
    )
    return level, shots, [sink(own, ball=Ball(material="feather"), materials={"feather": feather})]


def overflowing_pile():
    own = [*chute(-4.8, -3.7), cup(-4.8, -6.5, lip=0.15)]
    others = SHELL + victim(-0.85, -6.2) + [slab("guide", -0.5, -8, -0.25, -3)]
    return *in_place_of_a_pit(7, own + others), [sink(own, contract=[Transition("any", "column")])]


def shared_bridge():
    """One gadget only rolls a ball over some glass, which the next one breaks."""

    def y(x, sunk=0.0):
        return x, -7 - 0.3 * (x + 2.2) - sunk

    door = [y(-0.898, 0.005), (-0.898, -7.6), (-0.6, -7.6), y(1.75, 0.16), (1.75, -10.2), (1.898, -10.2)]
    own = [
        *chute(-6.9, -5.75),
        terrain("ramp", [y(-2.45), (-2.45, -7.9), (-0.7, -7.9), (-0.7, -7.6), (-0.9, -7.6), y(-0.9)]),
        Body(id="door", material="glass", shape=Polygon([*door, y(1.898, 0.005)])),
        terrain("second", [y(1.9, 0.01), (1.9, -8.8), (2.6, -8.8), y(2.6, 0.01)]),
        slab("back", 1.5, -10.2, 1.745, y(1.75, 0.2)[1]),
        slab("far", 3.4, -10.5, 3.65, -5.75),
        terrain("floor", [(1.5, -10.2), (1.5, -10.5), (3.4, -10.5), (3.4, -9.5), (1.9, -10.2)]),
    ]
    wide = Port(name="out", x=2.5, y=(-8.21, -8.01), speed=(0, 20), angle=(-60, 30), spin=(-5000, 5000))
    passing = [Transition("open", "column", ["out"])]
    seen = verify_gadget(sink(own, outputs=[wide], contract=passing), samples=16).observed["out"].spans
    margins = {"y": 0.01, "speed": 0.3, "angle": 2, "spin": 80}
    out = Port(
        name="out", x=2.5, **{key: (seen[key][0] - by, seen[key][1] + by) for key, by in margins.items()}
    )
    rows = [
        Transition("0", "out", next="1"),
        Transition("1", "out", next="2"),
        Transition("2", "out", allowed=False),
    ]
    around = [
        slab("shell1", -2.7, -16, -2.45, -2.5),
        slab("shell2", -2.7, -16.25, 3.9, -16),
        slab("shell3", 3.65, -16, 3.9, -5.5),
        slab("shell4", -1.25, -5.75, 3.9, -5.5),
        terrain("funnel", [(-1, -9.5), (-1, -11.3), (0.8, -11.3), (0.8, -11)]),
        slab("guide", 1.5, -13, 1.75, -10.2),
    ]
    gadgets = [
        sink(own, outputs=[out], contract=passing),
        Gadget(name="next", bodies=own, inputs=[out], contract=rows),
    ]
    return *in_place_of_a_pit(2, own + around + victim(1.15, -11.2)), gadgets


def account(level, gadgets=()):
    return examine(Prober(level, in_turn, NEVER), Options(gadgets=tuple(gadgets))).account


@pytest.mark.slow
@pytest.mark.parametrize(
    ("build", "reason"),
    [
        (blast, "blow"),
        (falling_crumb, ""),
        (lighter_ball, "another ball"),
        (overflowing_pile, "no room"),
        (shared_bridge, "two gadgets"),
    ],
)
def test_a_gadget_of_the_users_that_reaches_beyond_its_contract_leaves_no_account(build, reason):
    level, shots, gadgets = build()
    assert replay(level, shots).verdict == "won"
    found = account(level, gadgets)
    assert (found.fits, reason in found.reason) == (False, True), found.reason


@pytest.mark.parametrize("height", [0.022, 0.0195])
def test_a_thin_lid_on_a_well_is_seen(height):
    lid = Body(kind="terrain", material="rock", x=entrance(2)[0], y=RIM + height, shape=Box(3.0, 0.04))
    assert "no shot" in account(reduce("x & y").level.with_bodies(lid)).reason


def test_an_excerpt_that_nothing_replays_refutes_nothing():
    result = verify("x & y")
    forged = result.certificate.having(excerpt=Run((0, 2), ((), ()), True))
    outcome = check(replace(forged, verdict="refuted", satisfiable=None, assignment=None), result.level)
    assert (outcome.verdict, "excerpt" in outcome.reason) == ("invalid", True)


def test_a_vast_outline_is_given_up(monkeypatch):
    monkeypatch.setattr("birdsim.survey.flooding._PIECES", 50)
    far = Body(kind="terrain", y=-500, shape=Circle(0.4), repeat=Repeat(2_000_001, 1.0))
    level = reduce("x").level.with_bodies(far)
    assert "irregular" in account(level).reason
