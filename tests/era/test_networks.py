import itertools
import random

import networkx as nx
import pytest

from birdsim.errors import InputError
from era.algebra.algebras import algebra
from era.networks.closure import closure
from era.networks.network import MAX_NODES
from era.networks.text import name_text, parse_network, read_network


def edges(text):
    return list(parse_network(text).edges(data="relations"))


@pytest.mark.parametrize("line", ["a b|m c", "a {b, m} c", "a{b m}c", "\ta  B | M\xa0c # x", '"a" <|m “c”'])
def test_the_spellings_of_a_set_agree(line):
    assert edges(line) == [("a", "c", {"b", "m"})]


def test_pairs_unions_and_names():
    assert edges('"#1 post" (b|m, eq) | (=, >) b') == [
        ("#1 post", "b", {("b", "eq"), ("m", "eq"), ("eq", "bi")})
    ]
    assert edges("b b b\nb {} m") == [("b", "b", {"b"}), ("b", "m", set())]
    assert edges("algebra: EIA\n0 s 1") == [("0", "1", {"ms", "ls"})]
    assert list(parse_network('nodes: z, "y y"\na m z')) == ["z", "y y", "a"]


@pytest.mark.parametrize(
    ("text", "name"),
    [("a o b", "allen"), ("a o b\nb ms c", "eia"), ("a (o, *) b", "ra"), ("a (o, cd) b\nb * c", "era")],
)
def test_the_algebra_is_the_smallest_that_fits(text, name):
    assert parse_network(text).graph["algebra"] == name


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("# nothing", "line 1: the network is empty"),
        ("a b c\n\na xx c\na m d", "line 3: allen has no relation 'xx'"),
        ("a m b\na (m, m) b", "line 1: a relation of ra is a pair"),
        ("algebra: allen\na (m, m) b", "line 2: allen relates intervals"),
        ("algebra: allen\nalgebra: eia", "line 2: a second algebra"),
        ("algebra: rcc8", "line 1: there is no algebra"),
        ("a m", "line 1: cannot read"),
        ("a,m,b", "line 1: cannot read"),
        ("left post m beam", "line 1: cannot read the relation 'post m'.*double quotes"),
        ("a (m, b c", "line 1: cannot read the relation"),
        ("nodes: a;b", "line 1: a name with ';'"),
        ("a " + "b|" * 20_000, "line 1: the line has more than"),
        (
            "".join(f"{i} b {i + 1}\n" for i in range(999)),
            f"line {MAX_NODES}: .* more than {MAX_NODES} nodes",
        ),
    ],
    ids=range(13),
)
def test_an_error_names_the_file_the_line_and_the_cause(tmp_path, text, message):
    (tmp_path / "my.net").write_text(text)
    with pytest.raises(InputError, match=f"my.net, {message}"):
        read_network(tmp_path / "my.net")


def test_a_graph_is_checked():
    with pytest.raises(InputError, match="directed graph"):
        closure(nx.Graph(algebra="eia"))
    with pytest.raises(InputError, match="from 1 to 2: it has no attribute"):
        closure(nx.DiGraph([(1, 2)], algebra="eia"))


def naive_closure(graph):
    chosen = algebra(graph.graph["algebra"])
    held = {pair: frozenset(chosen.relations) for pair in itertools.permutations(graph, 2)}
    for a, b, relations in graph.edges(data="relations"):
        held[a, b], held[b, a] = frozenset(relations), chosen.converse(relations)
    before = None
    while held != before:
        before = dict(held)
        for a, b, c in itertools.permutations(graph, 3):
            held[a, c] &= chosen.compose(held[a, b], held[b, c])
    return held if all(held.values()) else None


@pytest.mark.parametrize(
    ("name", "nodes", "size"), [("allen", 6, 3), ("eia", 5, 3), ("ra", 4, 3), ("era", 4, 1)]
)
def test_closure_is_the_fixed_point_of_composition(name, nodes, size):
    chance, outcomes = random.Random(1), set()
    for _ in range(20):
        graph = nx.gnp_random_graph(nodes, 0.7, seed=chance)
        graph = nx.DiGraph(list(graph.edges), algebra=name)
        for _, _, data in graph.edges(data=True):
            data["relations"] = set(chance.sample(algebra(name).relations, size))
        closed = closure(graph)
        assert (closed and nx.get_edge_attributes(closed, "relations")) == naive_closure(graph)
        outcomes.add(closed is None)
    assert outcomes == {True, False}


@pytest.mark.parametrize("text", ["a b a", "a {} b", "a b c\nc b a"])
def test_closure_sees_faults_among_fewer_than_three_nodes(text):
    assert closure(parse_network(text)) is None


def test_allens_words_may_be_spelt_out():
    network = parse_network("a Before|met-by|contains c")
    assert [held for _, _, held in network.edges(data="relations")] == [{"b", "mi", "di"}]


@pytest.mark.parametrize("name", ["plain", "two words", '2" nail', "# 1", "“odd”"])
def test_a_name_is_printed_so_that_it_reads_back(name):
    assert list(parse_network(f"{name_text(name)} b c")) == [name, "c"]
