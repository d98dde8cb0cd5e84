import json

import pytest

from birdsim.errors import InputError, InputWarning
from era.networks import text as reading
from era.networks.text import parse_network, read_networks


def read(text, **options):
    graph = parse_network(text, "my.net", **options)
    return graph.graph["algebra"], [(a, set(held), b) for a, b, held in graph.edges(data="relations")]


def qualreas(*edges, classes=("ProperInterval",), **keys):
    nodes = [[name, classes] for name in "01"]
    return json.dumps({"algebra": "Linear_Interval_Algebra", "nodes": nodes, "edges": edges} | keys)


@pytest.mark.parametrize(
    "text",
    [
        "0 (<, m, >) 1",
        "0 (< m >) 1",
        "0 --(<, m, >)--> 1",
        "0-(b m bi)→1",
        "0 p|m|pi 1",
        "0 {p, m, p⁻¹} 1",
        "0 precedes|meets|a 1",
        "capitals: converse\n0 (p m P) 1",
        "1 #one\n 0  1 ( < m > )\n.\n",
        "# a comment\n\n1\n0\t1(< m >) # why\n. \n",
        "((0 (b m bi) 1))",
        "; a comment\n(\n  (0 (B M b?) ; why\n 1))",
        qualreas(["0", "1", "B|M|BI"]),
        qualreas(["0", "1", "apart"], abbreviations={"apart": "B | M | BI"}),
        qualreas(["0", "1", "B|M|BI|PS"], algebra="Extended_Linear_Interval_Algebra"),
    ],
)
def test_every_notation_reads_alike(text):
    assert read(text) == ("allen", [("0", {"b", "m", "bi"}, "1")])


@pytest.mark.parametrize("text", ["1\n0 1 ( <,m =,> )\n.", "((0 (b_m EQ_BI) 1))"])
def test_the_rectangles_of_gqr_and_sparq_are_read(text):
    assert read(text) == ("ra", [("0", {("b", "m"), ("eq", "bi")}, "1")])


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("1\n0 1 ( )\n.", 0),
        ("((0 () 1))", 0),
        ("((0 * 1))", 13),
        (qualreas(["0", "1"]), 13),
        (qualreas(["0", "1", ""]), 13),
    ],
)
def test_no_relations_mean_what_they_do_in_each_tool(text, count):
    assert len(read(text)[1][0][1]) == count


def test_names_in_sparq_have_no_case_and_gqr_has_nodes_without_constraints():
    assert list(parse_network("((Lamp b c) (C b lamp))")) == ["Lamp", "c"]
    assert list(parse_network("3\n0 1 (<)\n.")) == ["0", "1", "2", "3"]


def test_a_pair_of_allens_relations_is_a_rectangles_unless_the_file_shows_otherwise():
    with pytest.warns(InputWarning, match=r"line 2: `\(o, m\)` .*rectangles.*algebra: allen"):
        assert read("\na (o, m) c")[0] == "ra"
    choice = ("a", {"o", "m"}, "c")
    assert read("a (o, m) c", algebra="allen") == read("algebra: allen\na (o, m) c") == ("allen", [choice])
    assert read("a -(o, m)-> c") == read("a (o m) c") == ("allen", [choice])
    assert read("a (o, m) c\nc (<) d") == ("allen", [choice, ("c", {"b"}, "d")])
    for text in "algebra: ra\na (o, m) c", "a (o, m) c\nc (b|m, *) d", "a (o, m) c\nc (eq, eq) d":
        assert read(text)[0] == "ra"


@pytest.mark.parametrize(
    ("text", "doubt", "edges"),
    [
        ("a o c\nc O d", "line 2: .*mixed case.*capitals: converse", [("a", {"o"}, "c"), ("c", {"o"}, "d")]),
        ("a (o, m) c\nc b d", "line 1: .*choice.*algebra: ra", [("a", {"o", "m"}, "c"), ("c", {"b"}, "d")]),
        ("a (b m) c\nc (o, m) d", "line 2: .*choice", [("a", {"b", "m"}, "c"), ("c", {"o", "m"}, "d")]),
        ("1\n0 1 (m)", "line 2: .*truncated", [("0", {"m"}, "1")]),
        (qualreas(["0", "1", "B"], ["1", "0", "E"]), r"edges\[1\]: .*replaces", [("1", {"eq"}, "0")]),
    ],
)
def test_a_doubtful_file_is_read_with_a_warning(text, doubt, edges):
    with pytest.warns(InputWarning, match=doubt):
        assert read(text)[1] == edges


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a P b", "line 1: `P` is ambiguous"),
        ("a m b\ncapitals: converse", "line 2: .*above"),
        ("a xx b", "line 1: allen has no relation 'xx'.* o s d f "),
        ("algebra: eia\na xx b", "line 2: eia has no relation 'xx'.* o s d f .* mom "),
        ("a (o, m) b\nb m c\nc (m, m) d", "line 2: .*pair"),
        ("a (ld, m) b\nb (m) c", "line 2: .*pair"),
        ("1\n0 2 ( < )\n.", "line 2: there is no node 2"),
        ("0 1 ( < )\n.", "line 1: .*GQR.*highest node"),
        ("1\n0 1 ( < )\n1 #next\n.", "line 3: .*full stop"),
        ("1\n0 1 ( DC EC )\n.", "line 2: .*RCC"),
        ("1\n0 1 ( S E )\n.", "line 2: .*'S'.*another calculus"),
        ("1\n0 1 ( < <,m )\n.", "line 2: .*mixed"),
        ("999999999\n.", "line 1: .*nodes.*limit"),
        ("((a b c)\n(c b", "line 2: .*never closed"),
        ("((a b c d))", "line 1: .*two names and a relation"),
        ("((a b (rrll) c))", "line 1: .*two names and a relation"),
        ("((a ntpp c))", "line 1: .*RCC"),
        ("(a b c)", "line 1: .*SparQ"),
        ("((a b c)))", "line 1: .*SparQ"),
        ("(" * 10_000, "line 1: .*SparQ"),
        ("; nothing", "line 1: .*no network"),
        (qualreas(algebra="RCC8_Algebra"), "at algebra: .*RCC8_Algebra"),
        (qualreas(classes=["Point"]), r"at nodes\[0\]: .*Point"),
        (qualreas(["0", "2", "B"]), r"at edges\[0\]: '2'"),
        (qualreas(["0", "1", "LB"]), r"at edges\[0\]: .*'lb'"),
        ('{"nodes": []}', "qualreas.*algebra"),
        ('{"bodies": []}', "slingproof-level"),
        ("((a b c)) ((a m c))", "2 networks"),
    ],
    ids=lambda value: value[:30],
)
def test_an_error_names_the_place_and_the_cause(text, message):
    with pytest.raises(InputError, match=f"^my.net.*{message}"):
        read(text)


def test_the_algebra_that_is_asked_for_must_be_that_of_the_file():
    assert read("1\n0 1 (s)\n.", algebra="eia") == ("eia", [("0", {"ms", "ls"}, "1")])
    with pytest.raises(InputError, match=r"line 1: .*names the algebra ra"):
        read("algebra: ra\na (m, m) c", algebra="allen")


def test_a_file_may_hold_several_networks_within_a_limit(tmp_path, monkeypatch):
    (file := tmp_path / "two.csp").write_text("1 #one\n0 1 ( < )\n.\n\n2 #two\n1 2 ( d )\n.\n")
    found = [(each.name, list(each.edges(data="line"))) for each in read_networks(file)]
    assert found == [("one", [("0", "1", 2)]), ("two", [("1", "2", 6)])]
    monkeypatch.setattr(reading, "MAX_IN_FILE", 5)
    with pytest.raises(InputError, match=r"line 7: .*limit"):
        read_networks(file)
