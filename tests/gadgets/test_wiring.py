import functools
import random
import re

import pytest
import shapely
from msgspec.structs import replace

from birdsim.errors import InputError
from birdsim.level import Body, Slingshot
from birdsim.shapes import Box, Circle
from formal.circuits.netlist import INPUTS, OUTPUTS, add, connect, new_netlist, tunnels
from gadgets.library.gates import gate
from gadgets.netlist.building import netlist_level
from gadgets.netlist.comparison import difference, match
from gadgets.netlist.landmarks import Landmarks
from gadgets.netlist.routing import route
from slingproof import extract_netlist


def random_netlist(seed, gates):
    rng, netlist = random.Random(seed), new_netlist()
    kinds = ["entrance"] * rng.randint(1, 4) + rng.choices(
        ["selector", "aut", "random", "crossover"], k=gates
    )
    nodes = [
        add(
            netlist,
            f"n{index}",
            kind,
            **({"open": rng.random() < 0.5} if kind in ("selector", "aut") else {}),
        )
        for index, kind in enumerate([*kinds, "pig"])
    ]
    for index, node in enumerate(nodes):
        later = [(each, name) for each in nodes[index + 1 :] for name in INPUTS[netlist.nodes[each]["kind"]]]
        for output in OUTPUTS[netlist.nodes[node]["kind"]]:
            if rng.random() < 0.8:
                connect(netlist, (node, output), rng.choice(later))
    return netlist


def followed(placed):
    """The tunnels that the cells make, read from the grid alone."""
    inlets = {
        (each.track + at, each.row): (each, name) for each in placed for name, at in each.cell.inputs.items()
    }
    leads = {}
    for start in (each for each in placed if each.node):
        for output in start.cell.outputs:
            here, name = start, output
            while found := inlets.get((here.track + here.cell.outputs[name], here.row + here.cell.rows)):
                here, inlet = found
                if here.node:
                    leads[start.node, output] = (here.node, inlet)
                    break
                name = inlet.replace("1", "2") if here.cell.name == "crossover-gate" else "out"
    return leads


@functools.cache
def door():
    """One entrance opens a selector, and the other passes it to the pig."""
    netlist = new_netlist()
    for node, kind in ("key", "entrance"), ("go", "entrance"), ("door", "selector"), ("pig", "pig"):
        add(netlist, node, kind)
    for output, input in (
        (("key", "out"), ("door", "L1")),
        (("go", "out"), ("door", "T1")),
        (("door", "T2"), ("pig", "in")),
    ):
        connect(netlist, output, input)
    return netlist, netlist_level(netlist, 2)


@pytest.mark.parametrize("seed", range(25))
def test_any_netlist_is_routed_with_its_own_tunnels_and_no_two_cells_overlap(seed):
    netlist = random_netlist(seed, gates=seed % 12)
    placed = route(netlist)
    assert followed(placed) == tunnels(netlist)
    boxes = [shapely.box(p.track, p.row, p.track + p.cell.tracks, p.row + p.cell.rows) for p in placed]
    assert shapely.union_all(boxes).area == sum(box.area for box in boxes)


def test_crossovers_are_inserted_only_where_wires_must_cross():
    counts = [
        sum(each.cell.name == "crossover-gate" and not each.node for each in route(netlist))
        for netlist in (door()[0], random_netlist(11, 11))
    ]
    assert counts[0] == 0 < counts[1]


@pytest.mark.parametrize(("seed", "engine"), [(1, "pymunk"), (2, "pymunk"), (3, "box2d")])
def test_the_netlist_that_was_built_is_recognised_without_any_name_or_annotation(seed, engine):
    netlist = random_netlist(seed, gates=5)
    level = netlist_level(netlist, 1)
    bodies = [replace(body, id="") for body in random.Random(0).sample(level.bodies, len(level.bodies))]
    found = extract_netlist(replace(level, bodies=bodies, annotations={}), engine=engine)
    assert match(found, netlist)


def test_a_weak_slingshot_is_raised_until_it_reaches():
    level = netlist_level(door()[0], 2, max_speed=1)
    assert level.slingshot.max_speed == 1
    assert match(extract_netlist(level), door()[0])


def changed(level, name, **values):
    return replace(
        level, bodies=[replace(body, **values) if body.id == name else body for body in level.bodies]
    )


def without(level, prefix):
    return replace(level, bodies=[body for body in level.bodies if not body.id.startswith(prefix)])


def with_body(level, name, port, dy, **values):
    at = gate(name).input(port).translated(*Landmarks(level).origins(gate(name))[0]).centre
    return replace(level, bodies=[*level.bodies, Body(id="extra", x=at.x, y=at.y + dy, **values)])


def of_material(level, **properties):
    return replace(
        level, materials={**level.materials, "slider": replace(level.materials["slider"], **properties)}
    )


SABOTAGE = {
    "a plug": (
        lambda level: with_body(level, "selector", "T1", 0.6, kind="terrain", shape=Box(2, 0.1)),
        "no verified|not as",
    ),
    "no slider": (lambda level: without(level, "selector3-slider"), "no verified"),
    "a heavy slider": (lambda level: of_material(level, density=50), "selector.*contract"),
    "a slider that wears": (lambda level: of_material(level, health=1000), "slider.*break"),
    "a pig for a slider": (lambda level: changed(level, "selector3-slider", kind="pig"), "no verified"),
    "an immortal pig": (lambda level: changed(level, "pit4-pig", material="slider"), "no verified"),
    "a loose ball": (lambda level: with_body(level, "selector", "T1", 40, shape=Circle(0.2)), "can move"),
    "birds that stay": (lambda level: replace(level, spent_birds=None), "no gadget"),
    "a blue bird": (lambda level: replace(level, birds=("blue",)), "blue bird"),
    "a weak slingshot": (lambda level: replace(level, slingshot=Slingshot(-50, 2, 1)), "no shot"),
}


@pytest.mark.parametrize("name", SABOTAGE)
def test_a_sabotaged_circuit_has_no_account(name):
    spoil, reason = SABOTAGE[name]
    with pytest.raises(InputError, match=reason):
        extract_netlist(spoil(door()[1]))


def test_a_gate_that_starts_in_its_other_state_makes_another_circuit():
    netlist, level = door()
    bed = next(body for body in level.bodies if body.id == "selector3-bed")
    found = extract_netlist(changed(level, "selector3-slider", x=0.2 + bed.x))
    assert re.search(r"\b1\b.*'open selector'", difference(found, netlist))


def test_a_way_in_that_is_no_entrance_is_found():
    netlist = new_netlist()
    add(netlist, "pig", "pig")
    assert len(extract_netlist(netlist_level(netlist, 1))) == 1
    with pytest.raises(InputError, match=r"bird.*pit1-pig.*no entrance"):
        extract_netlist(without(netlist_level(netlist, 1), "cap"))


def test_a_funnel_that_does_not_look_like_an_entrance_is_no_entrance():
    level = door()[1]
    bodies = [
        replace(body, angle=1e-6) if body.id.startswith("entrance1-") else body for body in level.bodies
    ]
    with pytest.raises(InputError, match="no entrance"):
        extract_netlist(replace(level, bodies=bodies))


def test_a_random_gate_without_noise_is_no_random_gate():
    netlist = new_netlist()
    connect(netlist, (add(netlist, "go", "entrance"), "out"), (add(netlist, "coin", "random"), "T1"))
    with pytest.raises(InputError, match="no verified"):
        extract_netlist(replace(netlist_level(netlist, 1), noise=None))


def test_netlists_with_the_same_parts_joined_otherwise_do_not_match():
    def chains(targets):
        netlist = new_netlist()
        for index in range(4):
            add(netlist, f"a{index}", "aut")
        for source, target in targets:
            connect(netlist, (f"a{source}", "T2"), (f"a{target}", "T1"))
        return netlist

    assert match(chains([(0, 1), (2, 3)]), chains([(0, 2), (1, 3)]))
    assert match(chains([(0, 1), (2, 3)]), chains([(0, 1), (1, 2)])) is None
    assert "joined" in difference(chains([(0, 1), (2, 3)]), chains([(0, 1), (1, 2)]))


def test_what_cannot_be_a_level_is_refused():
    with pytest.raises(InputError, match="would need"):
        netlist_level(door()[0], 2**60)
    with pytest.raises(InputError, match=r"entrance.*300"):
        netlist_level(door()[0], 2, max_speed=500)
