import networkx as nx
import pytest
from hypothesis import given, settings

import slingproof
from birdsim.errors import NEVER, InputError
from era.networks.network import network_of
from era.networks.text import parse_network
from formal.checkers.drat import InvalidProof
from formal.networks.blocks import standing
from formal.networks.blocks.toppling import Allowance, must_topple
from formal.networks.decision import consistent
from tests.era.structures import piles

OVERHANG = "plank (loli, mi) base\n"


@pytest.mark.parametrize(
    "text",
    [
        "a (b, eq) b\nbeam (ldi, mi) a\nbeam (rdi, mi) b",
        "algebra: ra\na (o, mi) b",
        "algebra: ra\nnodes: spare\na (eq, bi) b",
        OVERHANG + "nodes: prop",
        OVERHANG + "weight (ld, mi) plank",
        "a (b, eq) | (eq, b) b\nb (bi, *) | (*, m) c",
    ],
)
def test_the_blocks_that_are_found_satisfy_the_network_and_stand(text):
    network = parse_network(text)
    result = consistent(network, stable=True)
    level = result.level()
    related = slingproof.relations(level, network.graph["algebra"])
    assert all(related[a, b] in held for a, b, held in network.edges(data="relations"))
    checked = slingproof.stability(level, friction=0)
    assert (result.verdict, checked.verdict, checked.overlapping) == ("consistent", "stable", ())
    assert slingproof.stability(level, method="simulation").verdict == "stable"


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ("a (d, d) b\nc (b, *) a", [1]),
        ("a (*, bi) b", [1]),
        (OVERHANG, [1]),
        (OVERHANG + "weight (rd, mi) plank", [1, 2]),
    ],
)
def test_overlap_floating_and_overhang_are_refuted_with_a_minimal_conflict(text, lines):
    assert consistent(parse_network(text)).verdict == "consistent"
    result = consistent(parse_network(text), stable=True)
    assert (result.verdict, result.basis, result.minimal) == ("inconsistent", "proved", True)
    assert sorted(line for _, _, line in result.conflict.edges(data="line")) == lines


@pytest.mark.slow
def test_a_network_that_is_neither_built_nor_refuted_is_unknown():
    # The weight is behind the centre of the plank, but itself beyond the edge.
    result = consistent(parse_network(OVERHANG + "weight (ld, mi) plank\nweight (bi, *) base"), stable=True)
    assert (result.verdict, result.basis, result.conflict) == ("unknown", None, None)


@settings(max_examples=25)
@given(piles())
def test_the_relations_of_a_pile_that_stands_are_never_refuted(pile):
    network = nx.DiGraph(algebra="era")
    network.add_edges_from((a, b, {"relations": (x, y)}) for a, b, x, y in slingproof.relations(pile))
    refuted = must_topple(network_of(network), Allowance(2000), NEVER)
    assert not refuted or slingproof.stability(pile, friction=0).verdict == "unstable"


def test_a_proposal_that_falls_or_breaks_a_constraint_is_rejected(monkeypatch):
    network = parse_network("algebra: ra\na (o, mi) b")
    monkeypatch.setattr(standing, "propose", lambda *_: {"a": (0, 1, 4, 2), "b": (3, 0, 5, 1)})
    assert consistent(network, stable=True).verdict == "unknown"
    monkeypatch.setattr(standing, "propose", lambda *_: {"a": (0, 1, 4, 2), "b": (0, 0, 4, 1)})
    with pytest.raises(InvalidProof):
        consistent(network, stable=True)


def test_intervals_cannot_be_asked_to_stand():
    with pytest.raises(InputError, match="only rectangles"):
        consistent(parse_network("a b c"), stable=True)


def test_a_case_that_is_dropped_without_cause_is_caught(monkeypatch):
    monkeypatch.setattr("formal.networks.blocks.toppling.narrow", lambda *_: False)
    with pytest.raises(InvalidProof, match="closure"):
        must_topple(network_of(parse_network("a (eq, m) b", algebra="era")), Allowance(100), NEVER)
