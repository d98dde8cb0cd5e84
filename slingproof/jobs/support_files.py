"""`write_support`: a support graph as GraphML, as DOT, or as a picture. Names stay text in each."""

import io
import re
from pathlib import Path

import networkx as nx

from birdsim.errors import InputError
from birdsim.files.atomic import write_file
from birdsim.files.text import StrPath
from era.support.graph import Support
from slingproof.pictures.formats.still import SUFFIXES, still
from slingproof.pictures.support import support_drawing

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_NOT_DOT = re.compile("[\x00-\x1f\x7f\ud800-\udfff]")
_DOT_SHAPES = {"block": "box", "pig": "ellipse", "tnt": "octagon", "terrain": "house", "ground": "house"}


def write_support(support: Support, path: StrPath) -> None:
    """Write a support graph, for other programs or as a picture.

    Args:
        support: From `support`.
        path: A `.graphml`, `.dot`, `.gv`, `.svg`, `.png` or `.pdf` to write.

    Raises:
        InputError: For another ending, or a file that cannot be written.

    Examples:
        >>> import slingproof
        >>> from pathlib import Path
        >>> _ = slingproof.write_examples()
        >>> level = slingproof.read_level("examples/tower.json")
        >>> slingproof.write_support(slingproof.support(level), "tower.graphml")
        >>> Path("tower.graphml").is_file()
        True
    """
    content: str | bytes
    match Path(path).suffix.lower():
        case ".graphml":
            content = graphml(support.graph)
        case ".dot" | ".gv":
            content = _dot(support)
        case suffix if suffix in SUFFIXES:
            content = still(support_drawing(support), path)
        case _:
            raise InputError(
                f"{path}: a support graph's name must end in .graphml, .dot, .gv, .svg, .png or .pdf"
            )
    write_file(path, content)


def graphml(original: "nx.DiGraph[str]") -> bytes:
    """XML cannot hold some characters at all. They are spelt out, without making two names one."""
    names, taken = {}, set(original)
    for name in filter(_NOT_XML.search, original):
        names[name] = _NOT_XML.sub(_spelt_out, name)
        while names[name] in taken:
            names[name] += "'"
        taken.add(names[name])
    graph = nx.relabel_nodes(original, names)
    for _, data in graph.nodes(data=True):
        data.update(
            {key: _NOT_XML.sub(_spelt_out, text) for key, text in data.items() if isinstance(text, str)}
        )
    file = io.BytesIO()
    nx.write_graphml_xml(graph, file, named_key_ids=True)
    return file.getvalue()


def _dot(support: Support) -> str:
    lines = ["digraph support {", "  rankdir=BT;"]
    for name, data in support.graph.nodes(data=True):
        label = _quoted(_NOT_DOT.sub(_spelt_out, name).replace("&", "&amp;"))  # Graphviz reads entities
        lines.append(f"  {_quoted(name)} [label={label}, shape={_DOT_SHAPES[data['kind']]}];")
    lines += (f"  {_quoted(lower)} -> {_quoted(upper)};" for lower, upper in support.edges)
    return "\n".join([*lines, "}\n"])


def _quoted(text: str) -> str:
    return '"' + _NOT_DOT.sub(_spelt_out, text.replace("\\", "\\\\").replace('"', '\\"')) + '"'


def _spelt_out(found: re.Match[str]) -> str:
    return ascii(found[0])[1:-1]
