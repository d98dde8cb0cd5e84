"""The network file: one constraint a line, as `post (ld, m) beam`."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field

from birdsim.errors import InputError
from birdsim.files.kinds import NETWORK, expecting
from birdsim.files.text import StrPath, display_name, read_text
from era.algebra.algebras import ALGEBRAS, Algebra, algebra
from era.algebra.intervals import ALLEN
from era.algebra.notation import Term, parse_relations
from era.networks.network import Constraint, Graph, Network, check_size

MAX_LINE = 20_000  # characters; all 729 pairs of ERA, spelt out, take half of that

_BARE = r"""[^\s"“”#(){}\[\]|,;:*<>=]++"""
_NAME = rf'{_BARE}|"[^"]++"|“[^”]++”'
_CONTENT = re.compile(r"^[^\S\n]*+[^\s#].*", re.MULTILINE)  # a line that is not blank or a comment
_CODE = re.compile(r'(?:"[^"]*+"|“[^”]*+”|[^#])*+')
_HEADING = re.compile(r"(algebra|nodes)\s*:(.*)", re.IGNORECASE)
_CONSTRAINT = re.compile(rf"({_NAME})\s*+(\S.*?)(?<=[\s)}}<>=*])({_NAME})")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u2060\ufeff"))


def read_network(path: StrPath) -> Graph:
    """Read a network of relations from a file.

    Args:
        path: The file, plain or compressed, or `-` for standard input.

    Returns:
        A `MultiDiGraph` with the attribute `algebra`, whose edges have `relations`.

    Raises:
        InputError: With the file, the place and the cause, if it cannot be used.

    Examples:
        >>> import era
        >>> from pathlib import Path
        >>> _ = Path("day.net").write_text("algebra: allen\\nlunch b|m walk")
        >>> list(era.read_network("day.net").edges())
        [('lunch', 'walk')]
    """
    with expecting(text := read_text(path), NETWORK):
        return parse_network(text, display_name(path))


def parse_network(text: str, name: str = "<text>") -> Graph:
    """Read a network of relations from the text of a network file.

    Args:
        text: The text, with one edge a line.
        name: What messages call the text.

    Returns:
        A `MultiDiGraph` with the attribute `algebra`, whose edges have `relations`.

    Raises:
        InputError: With the line, if the text is no network.

    Examples:
        >>> import era
        >>> network = era.parse_network("algebra: allen\\nlunch b|m walk")
        >>> network.graph["algebra"], list(network.edges())
        ('allen', [('lunch', 'walk')])
    """
    reader = _Reader()
    try:
        for reader.line, content in _content_lines(text):
            reader.read_line(content)
        network = reader.finish()
    except InputError as error:
        raise InputError(f"{name}, line {reader.line}: {error}") from None
    return network.graph()


def name_text(node: object) -> str:
    """A node's name as the file spells it."""
    name = str(node)
    if re.fullmatch(_BARE, name):
        return name
    return f"“{name}”" if '"' in name else f'"{name}"'


def _content_lines(text: str) -> Iterator[tuple[int, str]]:
    line, counted = 1, 0
    for found in _CONTENT.finditer(text):
        line += text.count("\n", counted, found.start())
        counted = found.start()
        yield line, found[0]


@dataclass
class _Reader:
    line: int = 1
    stated: Algebra | None = None
    nodes: dict[str, int] = field(default_factory=dict)
    constraints: list[tuple[int, int, str, int]] = field(default_factory=list)
    terms: dict[str, tuple[Term, ...]] = field(default_factory=dict)

    def read_line(self, content: str) -> None:
        if len(content) > MAX_LINE:
            raise InputError(f"the line has more than {MAX_LINE:,} characters, which is the limit")
        code = _CODE.findall(unicodedata.normalize("NFC", content.translate(_INVISIBLE)))[0].strip()
        if heading := _HEADING.fullmatch(code):
            self.read_heading(heading[1].lower(), heading[2].strip())
        elif constraint := _CONSTRAINT.fullmatch(code):
            a, relations, b = constraint.groups()
            if relations not in self.terms:
                self.terms[relations] = parse_relations(relations)
            self.constraints.append((self.node(a), self.node(b), relations, self.line))
        elif code:
            raise InputError(
                f"cannot read {code!r:.60}; a line is a constraint such as `post (ld, m) beam`, "
                "`algebra: NAME`, `nodes: NAME ...` or a # comment"
            )
        check_size(len(self.nodes), len(self.constraints))

    def read_heading(self, key: str, value: str) -> None:
        if key == "nodes":
            if rest := re.sub(rf"{_NAME}|[\s,]", "", value):
                raise InputError(f"a name with {rest[0]!r} in it needs double quotes")
            for name in re.findall(_NAME, value):
                self.node(name)
        elif self.stated not in (None, algebra(value)):
            raise InputError("a second algebra is named; a file holds one network")
        else:
            self.stated = algebra(value)

    def node(self, name: str) -> int:
        return self.nodes.setdefault(name[1:-1] if name[0] in '"“' else name, len(self.nodes))

    def finish(self) -> Network:
        if not self.nodes:
            raise InputError("the network is empty; write one constraint a line, as `post (ld, m) beam`")
        chosen = self.stated or self.smallest_algebra()
        bits: dict[str, int] = {}
        for _, _, relations, line in self.constraints:
            self.line = line
            if relations not in bits:
                bits[relations] = chosen.bits(relations)
        constraints = (Constraint(a, b, bits[relations], line) for a, b, relations, line in self.constraints)
        return Network(chosen, tuple(self.nodes), tuple(constraints))

    def smallest_algebra(self) -> Algebra:
        terms = [term for terms in self.terms.values() for term in terms]
        extended = not {word for term in terms for words in term for word in words} <= {*ALLEN.names, "*"}
        if any(len(term) == 2 for term in terms):
            return ALGEBRAS["era" if extended else "ra"]
        return ALGEBRAS["eia" if extended else "allen"]
