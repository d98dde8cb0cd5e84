import functools
import random

import pytest
import shapely
from gadgets.netlist.extraction import Fault, extract_netlist
from gadgets.netlist.finding import find_sites
from msgspec.structs import replace

from birdsim.errors import InputError
from birdsim.level import Body, Slingshot
from birdsim.shapes import Box, Circle
from formal.circuits.netlist import INPUTS, OUTPUTS, add, connect, new_netlist, tunnels
from gadgets.netlist.building import netlist_level
from gadgets.netlist.comparison import difference, match
from gadgets.netlist.routing import route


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
def test_physics_finds_the_netlist_that_was_built_without_any_name_or_annotation(seed, engine):
    netlist = random_netlist(seed, gates=5)
    level = netlist_level(netlist, 1)
    bodies = [replace(body, id="") for body in random.Random(0).sample(level.bodies, len(level.bodies))]
    found = extract_netlist(replace(level, bodies=bodies, annotations={}), engine, stray_shots=25)
    assert match(found.netlist, netlist)


def test_a_weak_slingshot_is_raised_until_it_reaches():
    level = netlist_level(door()[0], 2, max_speed=1)
    assert level.slingshot.max_speed == 1
    assert match(extract_netlist(level, stray_shots=0).netlist, door()[0])


def changed(level, name, **values):
    return replace(
        level, bodies=[replace(body, **values) if body.id == name else body for body in level.bodies]
    )


def without(level, prefix):
    return replace(level, bodies=[body for body in level.bodies if not body.id.startswith(prefix)])


def with_body(level, gate, port, dy, **values):
    site = next(site for site in find_sites(level) if site.kind == gate)
    at = site.input(port).centre
    return replace(level, bodies=[*level.bodies, Body(id="extra", x=at.x, y=at.y + dy, **values)])


SABOTAGE = {
    "another circuit: it has 1 of the kind 'open selector'": lambda level: changed(
        level, "selector3-slider", x=0.2 + next(b.x for b in level.bodies if b.id == "selector3-bed")
    ),
    "another circuit: it has 0 of the kind 'tunnel from out to T1'": lambda level: with_body(
        level, "selector", "T1", 0.6, kind="terrain", shape=Box(2, 0.1)
    ),
    "has no slider": lambda level: without(level, "selector3-slider"),
    "should be open then": lambda level: changed(
        replace(level, materials={**level.materials, "lead": replace(level.materials["slider"], density=50)}),
        "selector3-slider",
        material="lead",
    ),
    "selector3-slider can break": lambda level: replace(
        level, materials={**level.materials, "slider": replace(level.materials["slider"], health=1000)}
    ),
    "selector3-slider is a pig": lambda level: changed(level, "selector3-slider", kind="pig"),
    "kills no pig": lambda level: changed(level, "pit4-pig", material="slider"),
    "can move": lambda level: with_body(level, "selector", "T1", 40, shape=Circle(0.2)),
    "pile up": lambda level: replace(level, spent_birds=None),
    "not red": lambda level: replace(level, birds=("blue",)),
    "does not reach": lambda level: replace(level, slingshot=Slingshot(-50, 2, 1)),
}


@pytest.mark.parametrize("reason", SABOTAGE)
def test_a_sabotaged_circuit_is_caught(reason):
    netlist, level = door()
    with pytest.raises(Fault, match=reason):
        extract_netlist(SABOTAGE[reason](level), stray_shots=0).named_as(netlist)


def test_a_way_in_that_is_no_entrance_is_found_with_a_shot_that_shows_it():
    netlist = new_netlist()
    add(netlist, "pig", "pig")
    level = without(netlist_level(netlist, 1), ("cap", "platform"))
    with pytest.raises(Fault, match="reaches in of the pig") as caught:
        extract_netlist(replace(level, slingshot=Slingshot(-3.5, 2, 10)))
    assert len(caught.value.shots) == 1


def test_a_funnel_that_does_not_look_like_an_entrance_is_found_however_few_shots_stray():
    netlist = new_netlist()
    for number in range(20):
        add(netlist, f"e{number}", "entrance")
    connect(netlist, ("e19", "out"), (add(netlist, "pig", "pig"), "in"))
    level = netlist_level(netlist, 1)
    bodies = [
        replace(body, angle=1e-6) if body.id.startswith("entrance20-") else body for body in level.bodies
    ]
    with pytest.raises(Fault, match="by no entrance"):
        extract_netlist(replace(level, bodies=bodies), seed=1, stray_shots=25)


def test_a_random_gate_without_noise_is_no_random_gate():
    netlist = new_netlist()
    add(netlist, "coin", "random")
    with pytest.raises(Fault, match="A bird in the random at"):
        extract_netlist(replace(netlist_level(netlist, 1), noise=None), stray_shots=0)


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
    assert "joined in another way" in difference(chains([(0, 1), (2, 3)]), chains([(0, 1), (1, 2)]))


def test_what_cannot_be_a_level_is_refused():
    with pytest.raises(InputError, match="would need"):
        netlist_level(door()[0], 2**60)
    with pytest.raises(InputError, match="an entrance takes 300"):
        netlist_level(door()[0], 2, max_speed=500)
