import functools
import itertools
import random

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import linprog

from birdsim.errors import NEVER, Deadline, InputError
from era.algebra.algebras import ALGEBRAS, algebra
from era.algebra.definitions import PROPER
from era.networks.closure import closure
from era.networks.network import network_of
from era.networks.text import parse_network
from era.relations import relations
from formal.checkers.errors import InvalidProof
from formal.networks import conflict, decision, search
from formal.networks.core import refute
from formal.networks.decision import consistent
from formal.networks.dive import Dive
from formal.networks.encoding import clause_form
from formal.networks.placement import Placed
from formal.networks.shapes import check_realisation

CLOSED = [
    "0 msi 1\n0 ldi 2\n0 ms 3\n1 mfi 2\n1 ms 3\n2 ld 3",
    "0 ld 1\n0 ld 2\n0 mf 3\n1 msi 2\n1 msi 3\n2 msi 3",
]
APART = "(b|m|mi|bi, *) | (*, b|m|mi|bi)"
# Three pigeons in two holes: each is the left or the right part of the box, and no two overlap.
PIGEONS = "\n".join(
    [f"{a} (s|f, eq) box" for a in "abc"] + [f"{a} {APART} {b}" for a, b in ("ab", "ac", "bc")]
)


@pytest.fixture(params=["as shipped", "no dive", "no dive, no transitivity"])
def _each_way(request, monkeypatch):
    """A dive realises most small networks, so the search is also tried alone."""
    if "no dive" in request.param:
        monkeypatch.setattr(Dive, "run", lambda *_: None)
    if "no transitivity" in request.param:
        monkeypatch.setattr(search, "FIRST_ROUND", 10**6)


def random_network(chance, name, nodes, size):
    graph = nx.DiGraph(algebra=name)
    for a, b in itertools.combinations(range(nodes), 2):
        graph.add_edge(a, b, relations=set(chance.sample(algebra(name).relations, size)))
    return graph


def assert_minimal(result):
    assert result.minimal
    for edge in result.conflict.edges:
        rest = result.conflict
        rest.remove_edge(*edge)
        assert consistent(rest).verdict == "consistent"


def assert_read_back(graph, result):
    name = graph.graph["algebra"]
    found, flat = (
        relations(result.level(), "era" if name in ("eia", "era") else "ra"),
        name in ("allen", "eia"),
    )
    for a, b, allowed in graph.edges(data="relations"):
        held = found[str(a), str(b)]
        assert (held[0] if flat else held) in allowed


@pytest.mark.usefixtures("_each_way")
@pytest.mark.parametrize("text", [*CLOSED, PIGEONS])
def test_a_network_that_closure_accepts_is_refuted(text):
    graph = parse_network(text)
    assert closure(graph) is not None
    result = consistent(graph)
    assert (result.verdict, result.basis) == ("inconsistent", "proved")
    assert_minimal(result)


@pytest.mark.parametrize(
    ("name", "nodes", "size"), [("allen", 7, 5), ("eia", 6, 7), ("ra", 4, 6), ("era", 4, 9)]
)
def test_random_networks_get_a_level_or_a_minimal_conflict(name, nodes, size):
    chance, verdicts = random.Random(2), set()
    for _ in range(8):
        graph = random_network(chance, name, nodes, size)
        result = consistent(graph)
        verdicts.add(result.verdict)
        if result.verdict == "consistent":
            assert_read_back(graph, result)
        else:
            assert_minimal(result)
    assert verdicts == {"consistent", "inconsistent"}


@functools.cache
def placings(axis, nodes, grid):
    """For every placing of intervals on the grid, the relation of each pair, without repeats."""
    spans = np.array(list(itertools.combinations(range(grid), 2)))
    held, places = axis.classify(spans[:, None], spans[None]), np.indices([len(spans)] * nodes, sparse=True)
    pairs = [held[a, b] for a, b in itertools.combinations(places, 2)]
    shape = [len(axis.names)] * len(pairs)
    return np.transpose(np.unravel_index(np.unique(np.ravel_multi_index(pairs, shape)), shape))


@pytest.mark.usefixtures("_each_way")
@pytest.mark.parametrize(
    ("name", "nodes", "grid", "size"),
    [("allen", 4, 8, 3), ("eia", 3, 17, 2), ("ra", 3, 6, 3), ("era", 3, 17, 4)],
)
def test_the_verdict_is_that_of_trying_every_placing(name, nodes, grid, size):
    chosen, chance, verdicts = algebra(name), random.Random(3), set()
    possible = {
        tuple(chosen.axis.names[at] for at in row) for row in placings(chosen.axis, nodes, grid).tolist()
    }
    for _ in range(30):
        graph = random_network(chance, name, nodes, size)
        choices = itertools.product(*(allowed for _, _, allowed in graph.edges(data="relations")))
        by_axis = ([choice] if chosen.dimensions == 1 else zip(*choice, strict=True) for choice in choices)
        expected = any(possible.issuperset(axes) for axes in by_axis)
        assert (consistent(graph).verdict == "consistent") == expected
        verdicts.add(expected)
    assert verdicts == {True, False}


def has_solution(axis, edges, chosen=()):
    """Tries every choice of relations for four intervals, with HiGHS."""
    rows, bounds = [], []
    for (a, b, _), name in zip(edges, chosen, strict=False):
        for low, high, strict in (order.between(a, b) for order in PROPER + axis.definitions[name]):
            rows.append(np.eye(12)[low] - np.eye(12)[high])
            bounds.append(-strict)
    if (
        rows
        and not linprog(
            [0] * 8, np.array(rows) @ np.kron(np.eye(4), [[2, 0], [1, 1], [0, 2]]), bounds
        ).success
    ):
        return False
    return len(chosen) == len(edges) or any(
        has_solution(axis, edges, (*chosen, name)) for name in sorted(edges[len(chosen)][2])
    )


def test_where_only_lengths_decide_the_verdict_is_that_of_linear_programming(monkeypatch):
    monkeypatch.setattr(Dive, "run", lambda *_: None)
    eia, chance, verdicts = algebra("eia"), random.Random(4), set()
    for _ in range(25):
        # The ends can be ordered, and each relation is a random refinement of that order.
        spans, graph = [sorted(chance.sample(range(5), 2)) for _ in range(4)], nx.DiGraph(algebra="eia")
        for a, b in itertools.combinations(range(4), 2):
            finer = sorted(eia.members(eia.bits(algebra("allen").classify(spans[a], spans[b]))))
            graph.add_edge(a, b, relations={chance.choice(finer)})
        expected = has_solution(eia.axis, list(graph.edges(data="relations")))
        assert (consistent(graph).verdict == "consistent") == expected
        verdicts.add(expected)
    assert verdicts == {True, False}


@pytest.mark.parametrize("chosen", ALGEBRAS.values(), ids=ALGEBRAS)
def test_shapes_satisfy_the_clauses_of_just_the_relations_that_they_have(chosen):
    chance = random.Random(5)
    for size in [0, 1, 2, 6, len(chosen.relations) - 1, len(chosen.relations)] * 5:
        allowed = set(chance.sample(chosen.relations, size))
        clauses = clause_form(chosen, chosen.bits(allowed))
        for _ in range(60):
            axes = [[sorted(chance.sample(range(9), 2)) for _ in "ab"] for _ in range(chosen.dimensions)]
            points = [[p for s, e in axis for p in (2 * s, s + e, 2 * e)] for axis in axes]
            satisfied = all(
                any(points[axis][high] - points[axis][low] >= strict for axis, (low, high, strict) in clause)
                for clause in clauses
            )
            assert satisfied == (chosen.classify(*np.transpose(axes, (1, 2, 0)).reshape(2, -1)) in allowed)


@pytest.mark.slow
def test_a_network_that_needs_a_long_search_gets_a_minimal_conflict():
    chance, graph = random.Random(1), nx.gnm_random_graph(25, 165, seed=1)
    graph = nx.DiGraph(list(graph.edges), algebra="allen")
    for _, _, data in graph.edges(data=True):
        data["relations"] = set(chance.sample(algebra("allen").relations, 7))
    assert closure(graph) is not None
    result = consistent(graph)
    assert (result.verdict, result.minimal) == ("inconsistent", True)
    assert 20 < result.conflict.number_of_edges() < 150


@pytest.mark.parametrize("relation", ["b", "ls", "(ld|mom, b|m)"])
def test_a_long_cycle_is_its_own_conflict(relation):
    result = consistent(parse_network("".join(f"{n} {relation} {(n + 1) % 120}\n" for n in range(120))))
    assert (result.verdict, result.minimal, result.conflict.number_of_edges()) == ("inconsistent", True, 120)


def test_lengths_may_outgrow_any_machine_number():
    result = consistent(parse_network("\n".join(f"{i} ls {i + 1}" for i in range(70))))
    assert result.realisation["70"][1] > 2**70
    with pytest.raises(InputError, match="consistent, but"):
        result.level()


def test_blocks_can_be_kept_apart_and_unrelated_ones_are():
    graph = parse_network(
        "nodes: lone\nx (ms, eq) y\n"
        + "\n".join(f"{a} {APART} {b}" for a, b in itertools.combinations("abcde", 2))
    )
    result = consistent(graph)
    assert_read_back(graph, result)
    overlapping = [pair[:2] for pair in relations(result.level()) if not {*pair[2:]} & {"b", "m", "mi", "bi"}]
    assert overlapping == [("x", "y")]


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ("a m b\na b a", [2]),
        ("a m b\nb {} c", [2]),
        ("a b|m c\nx m y\nc b|mi a\na b c", [3, 4]),
        ("a (*, b) b\nb (m, b) c\nc (m, *) d\nc (*, m) a", [1, 2, 4]),
        ("a (b, m) | (m, b) c\na (b, b) | (m, m) c", [1, 2]),
    ],
)
def test_the_conflict_names_its_lines(text, lines):
    assert sorted(line for *_, line in consistent(parse_network(text)).conflict.edges(data="line")) == lines


def test_networks_without_constraints_are_consistent():
    assert consistent(nx.DiGraph(algebra="era")).level().bodies == ()
    assert len(consistent(parse_network("nodes: a b")).level().bodies) == 2


def test_running_out_of_time_is_unknown(monkeypatch):
    monkeypatch.setattr(Deadline, "after", lambda _: Deadline(0))
    result = consistent(parse_network(PIGEONS), timeout=1)
    assert (result.verdict, result.basis, result.conflict) == ("unknown", None, None)
    with pytest.raises(InputError, match="unknown"):
        result.level()


@pytest.mark.parametrize(("timeout", "cause"), [(None, "may not be minimal"), (600, "time ran out")])
def test_a_conflict_that_could_not_be_shrunk_says_so(monkeypatch, timeout, cause):
    monkeypatch.setattr(decision, "SHRINKING_EFFORT", -1)
    if timeout:
        monkeypatch.setattr(
            decision, "shrunk", lambda core, _, effort: conflict.shrunk(core, Deadline(0), effort)
        )
    result = consistent(parse_network(PIGEONS), timeout=timeout)
    assert (result.verdict, result.minimal, cause in result.reason) == ("inconsistent", False, True)


def test_a_lying_dive_is_caught(monkeypatch):
    monkeypatch.setattr(Dive, "run", lambda *_: [Placed(np.array([[0, 1], [0, 1]]), 1)])
    with pytest.raises(InvalidProof, match="not m"):
        consistent(parse_network("a m b"))


def test_a_lying_theory_is_caught(monkeypatch):
    monkeypatch.setattr(Dive, "run", lambda *_: None)
    monkeypatch.setattr(search, "place", lambda *_: [((1, 0),)])
    monkeypatch.setattr(decision, "shrunk", lambda core, *_: (core, True))
    with pytest.raises(InvalidProof, match="add up"):
        consistent(parse_network("a m b"))


def test_a_core_that_lacks_a_clause_of_the_proof_is_caught(monkeypatch):
    monkeypatch.setattr("formal.networks.core._proof_core", lambda *_: ({0}, []))
    with pytest.raises(InvalidProof, match="hints"):
        consistent(parse_network(CLOSED[0]))


def test_a_consistent_network_cannot_be_refuted():
    with pytest.raises(InvalidProof, match="realised"):
        refute(network_of(parse_network("a m b")), NEVER)


def test_shapes_in_the_wrong_relation_are_rejected():
    with pytest.raises(InvalidProof, match="a is b to c, not m"):
        check_realisation(network_of(parse_network("a m c")), {"a": (0, 1), "c": (2, 3)})
