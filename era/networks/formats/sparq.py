"""SparQ's networks, which are Lisp lists: `((a (b m) c) (c b d))`. A file may hold several.

As in Lisp, case does not matter, even in names. The file does not name its calculus. Allen's is read, and the
block algebra, whose relations are such as `b_m`.
"""

import fnmatch
import itertools
import re
from collections.abc import Iterator

from birdsim.errors import InputError
from era.algebra.intervals import ALLEN
from era.networks.formats.draft import Draft, Source, union
from era.networks.network import Network

BEGINNING = re.compile(r"[(;]")

_TOKEN = re.compile(r"[;#].*|[()]|[^\s();]++")
_RELATIONS = (*ALLEN.names, *map("_".join, itertools.product(ALLEN.names, repeat=2)))
_LONGEST = 10 * len(_RELATIONS)  # tokens of a constraint, with room for repetitions
_FORM = "in SparQ's format a network is a list of constraints, such as ((a (b m) c) (c o d))"


def networks(source: Source) -> Iterator[Network]:
    tokens = _tokens(source)
    for _, opening in tokens:
        if opening != "(":
            raise InputError(f"cannot read {opening!r:.40}; {_FORM}")
        draft, spellings = Draft(), dict[str, str]()
        while (start := _next(tokens))[1] == "(":
            a, words, b = _constraint(tokens)
            a, b = (spellings.setdefault(name.casefold(), name) for name in (a, b))
            draft.add(a, _relations(words), b, start[0])
        if start[1] != ")" or not draft.nodes:
            raise InputError(f"cannot read {start[1]!r:.40}; {_FORM}")
        yield draft.network(source)


def _tokens(source: Source) -> Iterator[tuple[int, str]]:
    """With their lines. SparQ prints a whole network on one, so a line has no limit."""
    line, counted = 1, 0
    for found in _TOKEN.finditer(source.text):
        line += source.text.count("\n", counted, found.start())
        source.place, counted = f"line {line}", found.start()
        if found[0][0] not in ";#":
            yield line, found[0]


def _next(tokens: Iterator[tuple[int, str]]) -> tuple[int, str]:
    if (token := next(tokens, None)) is None:
        raise InputError("a bracket of this SparQ network is never closed, so the file may be truncated")
    return token


def _constraint(tokens: Iterator[tuple[int, str]]) -> tuple[str, list[str], str]:
    """The rest of one whose opening bracket has been read."""
    words: list[str] = []
    depth = 1
    while depth and depth <= 2 and len(words) <= _LONGEST:
        words.append(word := _next(tokens)[1])
        depth += (word == "(") - (word == ")")
    match words:
        case [a, "(", *relations, ")", b, ")"] | [a, *relations, b, ")"] if (
            not depth and (words[1] == "(" or len(relations) == 1) and not {"(", ")"} & {a, b, *relations}
        ):
            return a, relations, b
    raise InputError(f"cannot read {'(' + ' '.join(words[:12])!r:.60} as two names and a relation; {_FORM}")


def _relations(words: list[str]) -> str:
    """`*` is every relation, and `?` in a relation's name is any one letter."""
    if "*" in words:
        return "*"
    names = []
    for word in map(str.lower, words):
        names += (re.fullmatch(r"[a-z_?]{1,5}", word) and fnmatch.filter(_RELATIONS, word)) or [word]
    return union(names, "_")
