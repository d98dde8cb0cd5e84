"""GQR's files. A network is its highest node's number, lines such as `0 1 ( < m )`, and a full stop.

The file does not name its calculus. Allen's is read, and `allen+allen`, whose relations are such as `<,m`.
"""

import re
from collections.abc import Iterator

from birdsim.errors import InputError
from era.networks.formats.draft import Draft, Source, union
from era.networks.network import Network

BEGINNING = re.compile(r"[0-9]++[^\S\n]*+(?:#|\n|\Z)|[0-9]++[^\S\n]++[0-9]++[^\S\n]*+\(")

_HEADER = re.compile(r"\s*+([0-9]{1,9})\s*+(?:#(.*))?")
_CONSTRAINT = re.compile(r"\s*+([0-9]{1,9})\s++([0-9]{1,9})\s*+\(([^()]*+)\)\s*+(?:#.*)?")
_END = re.compile(r"\s*+\.\s*+(?:#.*)?")


def networks(source: Source) -> Iterator[Network]:
    draft = None
    for line, content in source.lines():
        if draft is None:
            if not _END.fullmatch(content):
                draft = _begun(content)
        elif _END.fullmatch(content):
            yield draft.network(source)
            draft = None
        elif constraint := _CONSTRAINT.fullmatch(content):
            a, b = int(constraint[1]), int(constraint[2])
            if max(a, b) >= len(draft.nodes):
                raise InputError(
                    f"there is no node {max(a, b)}; the header gives 0 to {len(draft.nodes) - 1}"
                )
            draft.add(str(a), union(constraint[3].split(), ","), str(b), line)
        else:
            raise InputError(
                f"cannot read {content.strip()!r:.60}; a constraint of GQR is such as `0 1 ( < m )`, "
                "and a full stop ends the network"
            )
    if draft is not None:
        source.doubts.append(
            (source.place, "no full stop ends this GQR network, so the file may be truncated")
        )
        yield draft.network(source)


def _begun(content: str) -> Draft:
    if not (header := _HEADER.fullmatch(content)):
        raise InputError(
            f"cannot read {content.strip()!r:.60}; in GQR's format a network begins with a line that has "
            "the number of its highest node"
        )
    draft = Draft((header[2] or "").strip() or None)
    for node in range(int(header[1]) + 1):
        draft.node(str(node))
    return draft
