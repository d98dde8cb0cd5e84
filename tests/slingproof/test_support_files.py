from xml.etree import ElementTree

import networkx as nx
import pytest
from PIL import Image

import slingproof
from slingproof.pictures.support import support_drawing
from tests.era.structures import block, level

NAMES = ['<b>&amp;"', "back\\", "two\nlines", "bell\a", "bell\\x07", "a -> b; }", "żółw"]
STACK = slingproof.support(level(*(block(name, 0, 1, row) for row, name in enumerate(NAMES))))


def test_graphml_reads_back_with_every_name_that_xml_can_hold(tmp_path):
    slingproof.write_support(STACK, tmp_path / "stack.GraphML")
    read = nx.read_graphml(tmp_path / "stack.GraphML")
    expected = nx.relabel_nodes(STACK.graph, {"bell\a": "bell\\x07'"})
    assert dict(read.nodes(data=True)) == dict(expected.nodes(data=True))
    assert list(read.edges(data=True)) == list(expected.edges(data=True))


def test_dot_quotes_every_name(tmp_path):
    slingproof.write_support(STACK, tmp_path / "stack.dot")
    lines = (tmp_path / "stack.dot").read_text(encoding="utf-8").splitlines()
    assert len(lines) == 3 + len(STACK.graph) + len(STACK.edges)
    assert r'  "<b>&amp;\"" [label="<b>&amp;amp;\"", shape=box];' in lines
    assert r'  "back\\" -> "two\nlines";' in lines
    assert r'  "bell\x07" -> "bell\\x07";' in lines


def test_the_picture_has_an_arrow_for_each_edge_and_names_as_text(tmp_path):
    slingproof.write_support(STACK, tmp_path / "stack.svg")
    root = ElementTree.parse(tmp_path / "stack.svg")
    assert len(root.findall(".//{*}polyline")) == 2 * len(STACK.edges)
    assert NAMES[0] in [text.text for text in root.findall(".//{*}text")]


def test_labels_in_a_crowd_do_not_cover_each_other():
    row = level(*(block(f"a rather long name {x}", x, x + 1, 0) for x in range(12)))
    boxes = [label.bounds for label in support_drawing(slingproof.support(row)).labels]
    assert len(boxes) > 6
    for index, a in enumerate(boxes):
        assert all(a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1] for b in boxes[:index])


def test_an_empty_level_has_a_picture(tmp_path):
    slingproof.write_support(slingproof.support(level()), tmp_path / "empty.png")
    with Image.open(tmp_path / "empty.png") as image:
        assert max(image.size) == 1600


def test_a_graph_is_drawn_as_pdf(tmp_path):
    slingproof.write_support(STACK, tmp_path / "stack.pdf")
    assert (tmp_path / "stack.pdf").read_bytes().startswith(b"%PDF")


def test_an_unknown_format_is_refused_and_nothing_is_written(tmp_path):
    with pytest.raises(slingproof.InputError, match=r"\.graphml"):
        slingproof.write_support(STACK, tmp_path / "stack.bmp")
    assert not list(tmp_path.iterdir())
