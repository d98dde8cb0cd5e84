import networkx as nx
import pytest

from birdsim.errors import InputError
from formal.circuits.logic import Circuit
from formal.circuits.netlist import INPUTS, add, connect, depth, new_netlist, validate


def lone(kind, **attributes):
    """A gate with an entrance for each input, and a pig under T2."""
    netlist = new_netlist()
    add(netlist, "gate", kind, **attributes)
    add(netlist, "pig", "pig")
    for input in INPUTS[kind]:
        connect(netlist, (add(netlist, input, "entrance"), "out"), ("gate", input))
    if kind in ("selector", "aut"):
        connect(netlist, ("gate", "T2"), ("pig", "in"))
    return netlist


@pytest.mark.parametrize(
    ("kind", "inputs", "outputs"),
    [
        ("selector", "T1 L1 T1 T1 L1 T1 R1 T1 R1 T1", "T3 L2 T2 T2 L2 T2 R2 T3 R2 T3"),
        ("aut", "T1 T1 L1 L1 T1 T1", "T3 T3 L2 L2 T2 T3"),
        ("crossover", "L1 R1", "L2 R2"),
    ],
)
def test_the_gates_follow_the_papers_properties(kind, inputs, outputs):
    circuit = Circuit(lone(kind))
    state, flights = circuit.start, []
    for input in inputs.split():
        flights.append(circuit.shoot(state, input))
        state = flights[-1].state
    assert [flight.path[0].output for flight in flights] == outputs.split()
    assert sum(flight.killed for flight in flights) == circuit.won(state) == (kind != "crossover")


def test_a_random_gate_has_three_outcomes():
    circuit = Circuit(lone("random"))
    flights = circuit.flights(circuit.start, "T1")
    assert [flight.path for flight in flights] == [(("gate", "T1", out),) for out in ("L2", "R2", None)]
    assert [circuit.shoot(circuit.start, "T1", flight.outcomes) for flight in flights] == flights
    with pytest.raises(InputError, match="outcome"):
        circuit.shoot(circuit.start, "T1")
    with pytest.raises(InputError, match="no entrance 'gate'"):
        circuit.shoot(circuit.start, "gate")


def test_states_and_names_convert():
    circuit = Circuit(lone("aut", open=True))
    assert circuit.nodes_in(circuit.start) == ["gate", "pig"]
    assert circuit.state_of(["pig", "gate"]) == circuit.start
    assert depth(lone("aut")) == 1


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda n: n.add_node(3, kind="pig"), "node 3: .*name.*string"),
        (lambda n: n.add_node("x", kind=["door"]), "node 'x': .*kind"),
        (lambda n: n.add_node("x", kind="aut"), "node 'x': .*'open'.*None"),
        (lambda n: add(n, "pig", "pig"), "already.*'pig'"),
        (lambda n: connect(n, ("gate", "R2"), ("pig", "in")), "R2.*T2, T3, L2"),
        (lambda n: connect(n, ("gate", "T3"), ("T1", "in")), "entrance.*no input"),
        (lambda n: n.add_edge("gate", "pig"), "its source is None"),
        (lambda n: connect(n, ("gate", "T2"), ("pig", "in")), "cannot split"),
        (lambda n: connect(n, ("gate", "T3"), ("gate", "L1")), "gate -> gate.*cycle"),
        (lambda n: validate(nx.DiGraph(n)), "not DiGraph"),
    ],
)
def test_a_broken_netlist_is_refused_with_place_and_cause(damage, message):
    netlist = lone("aut")
    validate(netlist)
    with pytest.raises(InputError, match=message):
        damage(netlist)
        validate(netlist)
