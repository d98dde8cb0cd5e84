import math
import random
import re
from dataclasses import replace

import networkx as nx
import pytest

from birdsim.errors import Deadline, InputError
from formal.checkers.strategy import Bounds, InvalidEvidence, check_bounds, check_strategy
from formal.circuits.game import solve_game
from formal.circuits.logic import Circuit
from formal.circuits.netlist import INPUTS, OUTPUTS, add, connect, new_netlist
from reductions.circuits.problems import build, parse_problem


def random_netlist(rng):
    """Gates in a column, with tunnels that mostly lead to the next few."""
    netlist = new_netlist()
    kinds = rng.choices(["selector", "aut", "random", "crossover"], (6, 6, 1, 1), k=rng.randint(3, 9))
    kinds += ["pig"] * rng.choice((1, 1, 2))
    gates = len(kinds) - kinds.count("pig")
    for place, kind in enumerate(kinds):
        add(netlist, str(place), kind, open=rng.random() < 0.4)

    def lead(output, place):
        connect(netlist, output, (str(place), rng.choice(INPUTS[kinds[place]])))

    for place, kind in enumerate(kinds):
        for output in OUTPUTS[kind]:
            below = min(place + rng.randint(1, 3), len(kinds) - 1)
            if (output == "T2" or below < gates) and rng.random() < (0.3 if output == "T3" else 0.85):
                lead((str(place), output), below)
    for number in range(rng.randint(4, 9)):
        lead((add(netlist, f"e{number}", "entrance"), "out"), rng.randrange(gates))
    return netlist


def naive_birds(circuit):
    """For every state that can be reached, by value iteration with no reduction at all."""
    shots, pending = {}, [circuit.start]
    while pending:
        if (state := pending.pop()) not in shots:
            shots[state] = [{f.state for f in circuit.flights(state, e)} for e in circuit.entrances]
            pending += set().union(*shots[state])
    birds, before = {state: 0 if circuit.won(state) else math.inf for state in shots}, None
    while birds != before:
        before = birds
        birds = {s: min([before[s], *(1 + max(map(before.get, shot)) for shot in shots[s])]) for s in shots}
    return birds


def compare_with_naive(netlist):
    circuit = Circuit(netlist)
    birds = naive_birds(circuit)
    least, value = birds[circuit.start], solve_game(netlist)
    assert (value.won, value.birds) == ((False, None) if least == math.inf else (True, least))
    for (free, fixed), bound in value.bounds.birds.items():
        assert all(birds[state] >= bound for state in birds if state & ~free == fixed)
    if value.won:
        assert solve_game(netlist, least).birds == least
        assert solve_game(netlist, least - 1).won is False
    return least


@pytest.mark.parametrize("count", [400, pytest.param(8000, marks=pytest.mark.slow)])
def test_the_solver_agrees_with_a_naive_search_on_random_netlists(count):
    rng = random.Random(count)
    assert {1, 2, 3, 4, math.inf} <= {compare_with_naive(random_netlist(rng)) for _ in range(count)}


def netlist_of(variant, text):
    return build(variant, parse_problem(variant, text)).netlist


@pytest.mark.parametrize(
    ("variant", "text", "birds"),
    [
        ("abed", "forall x exists y: x <-> y", 14),
        ("abed", "exists y forall x: x <-> y", math.inf),
        ("abps", "forall x exists y: x <-> y", 6),
        ("abes", "player: a b; opponent: x; player wins: a & b; opponent wins: x & ~b", 9),
    ],
)
def test_the_solver_agrees_with_a_naive_search_on_the_constructions(variant, text, birds):
    assert compare_with_naive(netlist_of(variant, text)) == birds


def wired(*routes, **gates):
    netlist = new_netlist()
    for name, (kind, is_open) in gates.items():
        add(netlist, name, kind, open=is_open)
    add(netlist, "pig", "pig")
    for route in routes:
        output, input = (tuple(port.split(".")) for port in route.split())
        if output[1] == "out":
            add(netlist, output[0], "entrance")
        connect(netlist, output, input)
    return netlist


def test_a_gate_that_was_wrongly_forgotten_is_remembered_on_a_second_search():
    # Opening a would close b, unless d is closed first. With d forgotten, that seems to cost no bird.
    routes = ["e.out a.L1", "a.L2 d.T1", "d.T2 b.R1", "f.out d.R1", "g.out a.T1", "a.T2 b.T1", "b.T2 pig.in"]
    netlist = wired(*routes, a=("selector", False), b=("selector", True), d=("selector", True))
    assert compare_with_naive(netlist) == 3
    assert not any(free for free, _ in solve_game(netlist).bounds.birds)


def test_a_bird_may_stay_on_the_tip_every_time():
    netlist = wired("e.out r.T1", "r.L2 pig.in", "r.R2 pig.in", r=("random", None))
    assert solve_game(netlist).won is False


def test_names_and_labels_play_no_part():
    netlist = netlist_of("abed", "forall x exists y: x <-> y")
    bare = new_netlist()
    names = {node: f"n{number}" for number, node in enumerate(sorted(netlist, key=lambda name: name[::-1]))}
    for node, name in names.items():
        bare.add_node(name, **{key: netlist.nodes[node].get(key) for key in ("kind", "open")})
    bare.add_edges_from(nx.relabel_nodes(netlist, names).edges(data=True))
    assert solve_game(bare).birds == 14


def test_a_search_that_is_cut_short_is_unknown():
    netlist = netlist_of("abpd", "x & y & z")
    assert re.search(r"unknown.*\btime\b", repr(solve_game(netlist, deadline=Deadline(0))))
    assert re.search(r"unknown.*\b5 positions", repr(solve_game(netlist, max_positions=5)))
    with pytest.raises(InputError, match="not -1"):
        solve_game(netlist, -1)


def test_a_strategy_that_fails_on_one_outcome_is_rejected():
    netlist = netlist_of("abps", "forall x exists y: x <-> y")
    circuit, strategy = Circuit(netlist), solve_game(netlist).strategy
    assert check_strategy(circuit, strategy.get) == 6
    for state in strategy:
        with pytest.raises(InvalidEvidence, match="no shot"):
            check_strategy(circuit, {**strategy, state: None}.get)
    with pytest.raises(InvalidEvidence, match="for ever"):
        check_strategy(circuit, lambda state: "E2.true")


def test_bounds_that_claim_too_much_are_rejected():
    netlist = netlist_of("abed", "forall x exists y: x <-> y")
    circuit, bounds = Circuit(netlist), solve_game(netlist).bounds
    assert check_bounds(circuit, bounds) == 14
    assert circuit.nodes_in(bounds.fuses) == ["finish.S1"]
    forged = [
        replace(bounds, birds={**bounds.birds, c: n + 1}) for c, n in bounds.birds.items() if n < math.inf
    ]
    forged += [
        replace(bounds, birds=dict.fromkeys(bounds.birds, math.inf)),
        replace(bounds, fuses=0),
        replace(bounds, fuses=bounds.fuses | circuit.bits["C1.S1"]),
        replace(
            bounds,
            wider=dict.fromkeys(bounds.wider, bounds.wider.get((0, circuit.start), (0, circuit.start))),
        ),
        Bounds({(circuit.state_of(circuit.bits), 0): math.inf}, {}, 0),
    ]
    for each in forged:
        with pytest.raises(InvalidEvidence):
            check_bounds(circuit, each)
