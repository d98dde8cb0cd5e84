"""Our own format: one constraint a line, as `post (ld, m) beam`. It takes in Allen's notation too.

`(o, m)` is a pair for rectangles here, and a choice for Allen. It is a pair unless the file shows otherwise.
"""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field

from birdsim.errors import InputError
from era.algebra.algebras import ALGEBRAS, Algebra, algebra
from era.algebra.intervals import ALLEN, EIA
from era.algebra.notation import Term, allens_list, parse_relations
from era.networks.formats.draft import Draft, Source
from era.networks.network import Network

BARE_NAME = r"""[^\s"“”#(){}\[\]|,;:*<>=]++"""

_NAME = rf'{BARE_NAME}|"[^"]++"|“[^”]++”'
_CODE = re.compile(r'(?:"[^"]*+"|“[^”]*+”|[^#])*+')
_HEADING = re.compile(r"(algebra|nodes|capitals)\s*:(.*)", re.IGNORECASE)
_CONSTRAINT = re.compile(rf"({_NAME})\s*+(\S.*?)(?<=[\s)}}<>=*])({_NAME})")
_DASH = "[-\N{EN DASH}\N{EM DASH}]"
_ARROW = re.compile(
    rf"(.*?[^\s(])(?<!{_DASH})\s*+{_DASH}++\s*+(\([^()]*+\))\s*+(?:{_DASH}++>|{_DASH}*+→)\s*+({_NAME})"
)
_CAPITAL = re.compile(r"\b[BPMOSDF]\b")
_LOWER_CASE = re.compile(r"\b[a-z]{1,2}\b")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u2060\ufeff"))


def networks(source: Source) -> Iterator[Network]:
    reader = _Reader(source)
    for line, content in source.lines():
        reader.read_line(line, content)
    yield reader.finish()


@dataclass
class _Reader:
    source: Source
    draft: Draft = field(default_factory=Draft)
    stated: Algebra | None = None
    converse_capitals: bool = False
    has_arrows: bool = False
    first_lines: dict[str, int] = field(default_factory=dict)  # by each spelling of a set of relations

    def read_line(self, line: int, content: str) -> None:
        code = _CODE.findall(unicodedata.normalize("NFC", content.translate(_INVISIBLE)))[0].strip()
        arrow = _ARROW.fullmatch(code) if "->" in code or not code.isascii() else None
        if heading := _HEADING.fullmatch(code):
            self.read_heading(heading[1].lower(), heading[2].strip())
        elif constraint := (
            arrow if arrow and re.fullmatch(_NAME, arrow[1]) else _CONSTRAINT.fullmatch(code)
        ):
            a, relations, b = constraint.groups()
            self.has_arrows |= constraint is arrow
            if self.converse_capitals:
                relations = _CAPITAL.sub(lambda capital: f"{capital[0].lower()}i", relations)
            if (relations := relations.strip()) not in self.first_lines:
                self.check_spelling(relations)
                self.first_lines[relations] = line
            self.draft.add(_unquoted(a), relations, _unquoted(b), line)
        elif code:
            raise InputError(
                f"cannot read {code!r:.60}; a line is a constraint such as `post (ld, m) beam`, "
                "`algebra: NAME`, `nodes: NAME ...` or a # comment"
            )

    def read_heading(self, key: str, value: str) -> None:
        if key == "nodes":
            if rest := re.sub(rf"{_NAME}|[\s,]", "", value):
                raise InputError(f"a name with {rest[0]!r} in it needs double quotes")
            for name in re.findall(_NAME, value):
                self.draft.node(_unquoted(name))
        elif key == "capitals":
            if value.lower() != "converse" or self.draft.constraints:
                raise InputError("write `capitals: converse`, above the first constraint")
            self.converse_capitals = True
        elif self.stated not in (None, algebra(value)):
            raise InputError("a second algebra is named; a file holds one network")
        elif self.source.algebra not in (None, algebra(value)):
            raise InputError(f"the file names the algebra {value}, and another was asked for")
        else:
            self.stated = algebra(value)

    def check_spelling(self, relations: str) -> None:
        if allens_list(relations) is None:
            parse_relations(relations)
        if "P" in _CAPITAL.findall(relations):
            raise InputError(
                "`P` is ambiguous, since in one notation a capital is the converse; "
                "write `capitals: converse` above for that, or write p or pi"
            )

    def finish(self) -> Network:
        if not self.draft.nodes:
            raise InputError("the network is empty; write one constraint a line, as `post (ld, m) beam`")
        self.doubt_capitals()
        return self.draft.network(self.source, self.stated or self.source.algebra or self.smallest_algebra())

    def doubt_capitals(self) -> None:
        capitals = [
            (line, found[0]) for text, line in self.first_lines.items() if (found := _CAPITAL.search(text))
        ]
        if capitals and any(map(_LOWER_CASE.search, self.first_lines)):
            line, capital = capitals[0]
            doubt = (
                f"the relations are in mixed case, and `{capital}` is read as `{capital.lower()}`; "
                "if a capital is the converse, write `capitals: converse` above"
            )
            self.source.doubts.append((f"line {line}", doubt))

    def smallest_algebra(self) -> Algebra:
        lists = {text: words for text in self.first_lines if (words := allens_list(text)) is not None}
        terms: list[Term] = [
            term for text in self.first_lines if text not in lists for term in parse_relations(text)
        ]
        used = {word for term in (*terms, lists.values()) for choice in term for word in choice}
        extended = bool(used & {*EIA.names} - {*ALLEN.names})
        intervals, rectangles = (ALGEBRAS[name] for name in (("eia", "era") if extended else ("allen", "ra")))
        if any(len(term) == 2 for term in terms):
            return rectangles
        pairs = [text for text, listed in lists.items() if len(listed) == 2 and "," in text]
        if not pairs or self.has_arrows:
            return intervals
        if extended:
            return rectangles
        if any(len(listed) != 2 for listed in lists.values()):
            return intervals
        if len(pairs) < len(lists) or any("*" not in choice for (choice,) in terms):
            chosen, doubt = intervals, "Allen's choice between two, since other lines relate intervals"
        else:
            chosen, doubt = rectangles, "a relation of rectangles, in x and in y"
        remedy = "write `algebra: allen` above for a choice, or `algebra: ra` for rectangles"
        self.source.doubts.append(
            (f"line {self.first_lines[pairs[0]]}", f"`{pairs[0]}` is read as {doubt}; {remedy}")
        )
        return chosen


def _unquoted(name: str) -> str:
    return name[1:-1] if name[0] in '"“' else name
