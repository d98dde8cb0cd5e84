"""A network while its file is being read, and what the readers of all formats share."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from birdsim.errors import InputError
from era.algebra.algebras import ALGEBRAS, Algebra
from era.algebra.intervals import ALLEN
from era.networks.network import Constraint, Network, check_size

MAX_LINE = 20_000  # characters; all 729 pairs of ERA, spelt out, take half of that

# Allen's relations as other tools spell them. There, our synonyms such as `e` are of other calculi.
ALLEN_NAMES = (*ALLEN.names, "<", "=", ">")

_CONTENT = re.compile(r"^[^\S\n]*+[^\s#].*", re.MULTILINE)
_REGIONS = {"dc", "ec", "po", "tpp", "ntpp", "tppi", "ntppi", "dr", "pp", "ppi"}


@dataclass
class Source:
    """A file that is being read. Its errors and doubts give the cause, and the caller adds the place."""

    text: str
    algebra: Algebra | None  # the caller's choice, for a file that names none
    place: str = ""  # such as "line 3"
    doubts: list[tuple[str, str]] = field(default_factory=list)  # each a place and a cause

    def lines(self) -> Iterator[tuple[int, str]]:
        """Those that are not blank or a # comment, with their numbers."""
        self.place, line, counted = "line 1", 1, 0
        for found in _CONTENT.finditer(self.text):
            line += self.text.count("\n", counted, found.start())
            self.place, counted = f"line {line}", found.start()
            if len(found[0]) > MAX_LINE:
                raise InputError(f"the line has more than {MAX_LINE:,} characters, which is the limit")
            yield line, found[0]


@dataclass
class Draft:
    """The relations stay text, in our own notation, until the algebra is known."""

    name: str | None = None
    nodes: dict[str, int] = field(default_factory=dict)
    constraints: list[tuple[int, int, str, int | None]] = field(default_factory=list)

    def node(self, name: str) -> int:
        index = self.nodes.setdefault(name, len(self.nodes))
        check_size(len(self.nodes), 0)
        return index

    def add(self, a: str, relations: str, b: str, line: int | None) -> None:
        self.constraints.append((self.node(a), self.node(b), relations, line))
        check_size(0, len(self.constraints))

    def network(self, source: Source, algebra: Algebra | None = None) -> Network:
        """By default in the caller's algebra; else in Allen's, or in RA if a relation is a pair."""
        paired = any(relations.startswith("(") for _, _, relations, _ in self.constraints)
        chosen = algebra or source.algebra or ALGEBRAS["ra" if paired else "allen"]
        bits: dict[str, int] = {}
        before = source.place
        for _, _, relations, line in self.constraints:
            if relations not in bits:
                source.place = f"line {line}" if line else before
                bits[relations] = chosen.bits(relations)
        source.place = before
        constraints = (Constraint(a, b, bits[relations], line) for a, b, relations, line in self.constraints)
        return Network(chosen, tuple(self.nodes), tuple(constraints), self.name)


def union(words: list[str], separator: str) -> str:
    """Another tool's relations in our notation. It puts the `separator` between x and y of a rectangle's."""
    terms = []
    for word in words:
        if len(axes := word.split(separator)) > 2 or not set(axes) <= {*ALLEN_NAMES}:
            calculus = "RCC, the calculus of regions" if word.lower() in _REGIONS else "another calculus"
            raise InputError(
                f"the relation {word!r:.40} is misspelt or belongs to {calculus}; only Allen's relations "
                f"({' '.join(ALLEN_NAMES)}) and pairs of them (m{separator}o) are read"
            )
        terms.append(axes[0] if len(axes) == 1 else f"({axes[0]}, {axes[1]})")
    if len({term[0] == "(" for term in terms}) > 1:
        raise InputError("relations of intervals and pairs for rectangles are mixed")
    return "|".join(terms) or "{}"
