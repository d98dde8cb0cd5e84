"""The JSON networks of qualreas: `algebra`, `nodes` with classes, and `edges` such as ["a", "c", "B|M"].

Only proper intervals on a line are read. As in qualreas, an edge with no relations allows any, and a later
edge between two nodes replaces an earlier one.
"""

import re
from collections.abc import Iterator

import msgspec

from birdsim.errors import InputError
from era.networks.formats.draft import Draft, Source, union
from era.networks.network import Network

BEGINNING = re.compile(r"[{\[]")

_LINEAR = "Linear_Interval_Algebra", "Extended_Linear_Interval_Algebra"
_OF_POINTS = {"pe", "ps", "psi", "pf", "pfi"}  # in the extended algebra; no two proper intervals have one


class _Edge(msgspec.Struct, array_like=True, forbid_unknown_fields=True):
    a: str
    b: str
    relations: str | None = None


class _File(msgspec.Struct):
    algebra: str
    nodes: list[tuple[str, list[str]]]
    edges: list[_Edge]
    name: str | None = None
    abbreviations: dict[str, str] = {}


def networks(source: Source, keys: object) -> Iterator[Network]:
    """The keys are the file's JSON."""
    if isinstance(keys, dict) and (own := keys.get("format", "slingproof-level" * ("bodies" in keys))):
        raise InputError(f"a network is needed, and the file seems to be a {own!s:.40} file")
    try:
        file = msgspec.convert(keys, _File)
    except msgspec.ValidationError as error:
        raise InputError(
            f"a network in JSON is read in the format of qualreas, and this is not one: {error}"
        ) from None
    if file.algebra not in _LINEAR:
        source.place = "at algebra"
        raise InputError(f"qualreas's {file.algebra!r:.60} is not read; only {_LINEAR[0]} is")
    draft = Draft(file.name)
    for index, (name, classes) in enumerate(file.nodes):
        source.place = f"at nodes[{index}]"
        if set(classes) != {"ProperInterval"}:
            raise InputError(f"{name!r:.40} may be {' or '.join(classes)!s:.60}; only ProperInterval is read")
        draft.node(name)
    if not draft.nodes:
        raise InputError("the network is empty")
    last: dict[frozenset[str], tuple[str, str, str]] = {}
    for index, edge in enumerate(file.edges):
        source.place = f"at edges[{index}]"
        if unknown := sorted({edge.a, edge.b} - draft.nodes.keys()):
            raise InputError(f"{unknown[0]!r:.40} is not among the nodes")
        if last.pop(pair := frozenset((edge.a, edge.b)), None) and not source.doubts:
            source.doubts.append(
                (source.place, "as in qualreas, this replaces the earlier edge between its nodes")
            )
        last[pair] = edge.a, _relations(file.abbreviations.get(edge.relations or "", edge.relations)), edge.b
    source.place = "at edges"
    for a, relations, b in last.values():
        draft.add(a, relations, b, None)
    yield draft.network(source)


def _relations(text: str | None) -> str:
    if not text:
        return "*"
    words = ("eq" if word == "e" else word for word in map(str.strip, text.lower().split("|")))
    return union([word for word in words if word not in _OF_POINTS], ",")
