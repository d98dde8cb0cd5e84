import itertools
import random
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from birdsim.errors import Deadline, InputError, OutOfTime
from era.algebra.algebras import algebra
from era.algebra.definitions import Order
from era.networks.closure import closure
from era.networks.network import network_of
from era.networks.text import parse_network
from era.relations import relations
from formal.checkers.drat import InvalidProof
from formal.checkers.network import Emptied, Split, Sum, check_refutation
from formal.networks import decision, search
from formal.networks.decision import consistent
from formal.networks.realisation import check_realisation

CLOSED = [
    "0 msi 1\n0 ldi 2\n0 ms 3\n1 mfi 2\n1 ms 3\n2 ld 3",
    "0 ld 1\n0 ld 2\n0 mf 3\n1 msi 2\n1 msi 3\n2 msi 3",
]
APART = "(b|m|mi|bi, *) | (*, b|m|mi|bi)"
# Three pigeons in two holes: each is the left or the right part of the box, and no two overlap.
PIGEONS = "\n".join(
    [f"{a} (s|f, eq) box" for a in "abc"] + [f"{a} {APART} {b}" for a, b in ("ab", "ac", "bc")]
)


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
def test_random_networks_get_a_level_or_a_minimal_conflict(name, nodes, size, monkeypatch):
    monkeypatch.setattr(search, "FIRST_PATIENCE", 1)
    chance, verdicts = random.Random(2), set()
    for _ in range(12):
        graph = random_network(chance, name, nodes, size)
        result = consistent(graph)
        verdicts.add(result.verdict)
        if result.verdict == "consistent":
            assert_read_back(graph, result)
        else:
            assert_minimal(result)
    assert verdicts == {"consistent", "inconsistent"}


def test_the_verdict_is_that_of_trying_every_placing():
    axis, chance, verdicts = algebra("allen").axis, random.Random(3), set()
    spans = np.array(list(itertools.combinations(range(8), 2)))  # four intervals have eight ends
    held = axis.classify(spans[:, None], spans[None]).astype(np.int32)
    for _ in range(40):
        graph = random_network(chance, "allen", 4, 3)
        fits = [axis.mask(allowed) >> held & 1 for _, _, allowed in graph.edges(data="relations")]
        possible = bool(np.einsum("ab,ac,ad,bc,bd,cd->", *fits))
        assert (consistent(graph).verdict == "consistent") == possible
        verdicts.add(possible)
    assert verdicts == {True, False}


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


def test_a_conflict_that_there_is_no_time_to_shrink_says_so(monkeypatch):
    def too_slow(*_):
        raise OutOfTime

    monkeypatch.setattr(decision, "smaller_conflicts", too_slow)
    result = consistent(parse_network(CLOSED[0]))
    assert (result.verdict, result.minimal, len(result.conflict.edges)) == ("inconsistent", False, 6)


@pytest.mark.parametrize("lie", [(Emptied(),), "origin"])
def test_a_lying_search_is_caught(monkeypatch, lie):
    answer = [search.Vertex.origin(4)] if lie == "origin" else lie
    monkeypatch.setattr(search.Search, "run", lambda *_: answer)
    with pytest.raises(InvalidProof):
        consistent(parse_network("a m b"))


def test_shapes_in_the_wrong_relation_are_rejected():
    with pytest.raises(InvalidProof, match="a is b to c, not m"):
        check_realisation(network_of(parse_network("a m c")), {"a": (0, 1), "c": (2, 3)})


def test_a_broken_sum_is_rejected():
    evidence = consistent(parse_network(CLOSED[0])).evidence
    (step,) = evidence.refutation
    (weight, order), *rest = step.weighted
    for broken in (
        rest,
        [],
        [(weight + 1, order), *rest],
        [(-weight, order) for weight, order in step.weighted],
        [(weight, order._replace(strict=False)) for weight, order in step.weighted],
        [(1, Order(0, 3, True)), (1, Order(3, 0, True))],
        [(1, Order(0, 99, True)), (1, Order(99, 0, True))],
    ):
        with pytest.raises(InvalidProof):
            check_refutation(evidence.network, (Sum(0, tuple(broken)),))


def test_a_broken_tree_or_a_looser_network_is_rejected():
    evidence = consistent(parse_network(PIGEONS)).evidence
    network, steps = evidence.network, evidence.refutation
    assert isinstance(steps[0], Split)
    for broken in (
        (),
        steps[:-1],
        steps[1:],
        (*steps, Emptied()),
        (replace(steps[0], a=9), *steps[1:]),
        (replace(steps[0], axis=2), *steps[1:]),
    ):
        with pytest.raises(InvalidProof):
            check_refutation(network, broken)
    with pytest.raises(InvalidProof):
        check_refutation(replace(network, constraints=network.constraints[1:]), steps)
    with pytest.raises(InvalidProof):
        check_refutation(network.part([]), (Emptied(),))
