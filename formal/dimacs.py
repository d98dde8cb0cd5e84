"""DIMACS CNF and QDIMACS as they are found in the wild, which is wider than what most solvers read.

A misread formula would be verified just as happily as the right one. So a harmless habit is accepted, a
doubtful file is accepted with a warning, and anything that could lose a clause is an error. The text is
scanned lazily, so that a formula that is too large is refused before it has been parsed.
"""

import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field

from birdsim.errors import InputError, InputWarning
from birdsim.files.text import StrPath, display_name, read_text
from formal.cnf import Admit, Clause, Formula
from formal.games.qbf import QuantifiedFormula

MAX_NUMBER = 2**31 - 1  # solvers hold a literal in a C int
MAX_TOKENS = 300_000  # where there is an `admit`, which cannot see one endless clause
_TOKENS_BETWEEN_ADMISSIONS = 4096
_QUOTED_CHARACTERS = 30

_CONTENT = re.compile(r"^[^\S\n]*+([^\scC#].*)", re.MULTILINE)  # a line that is not blank or a comment
_TOKEN = re.compile(r"\S+")
_INTEGER = re.compile(r"[-+]?[0-9]+")  # int() alone would also take 1_0 and the digits of other scripts
_HEADER = re.compile(r"p\s+cnf\s+([0-9]+)\s+([0-9]+)(?:\s+(?:[c#%]|//).*|\s*)", re.IGNORECASE)
_QUANTIFIER = re.compile(r"[aeAE](?![^\s0-9])")
_NUMBERS_ONLY = re.compile(r"[-+0-9\s]*")
_COMMENT_MARKS = ("c", "C", "#", "%", "//")
_HEADER_FORM = "'p cnf VARIABLES CLAUSES'"
_OTHER_FORMATS = {
    r"h\s+-?[0-9]|p\s+wcnf\b": "weighted CNF, for MaxSAT",
    r"p\s+(edges?|col)\b": "a DIMACS graph",
    r"[{\[]": "JSON",
    r"<[?!a-z]": "XML or HTML",
    r"[ae]\s+[0-9]": "a QDIMACS quantifier, for the variants abed and abps",
    r"x(\s+-?|-|)[0-9]+(\s+-?[0-9]+)*+\s*$": "an XOR constraint",
    r"s\s+(UN)?SAT|v\s+-?[0-9]": "a solver's answer",
    r">>(graph|sparse|digraph)6<<": "a graph6 graph",
}
_HEAD = 2**20  # characters in which another format is looked for
_QCIR = r"^[ \t]*+(#[ ]?QCIR|(?:forall|exists|free|output)[ ]?\([-\w, \t]*+\)[ \t]*+$)"
_DQDIMACS = r"^[ \t]*+p[ \t]++(?:cnf.*+(?:\s*+[cae].*+)*+\s*+(d[ \t]++[0-9])|(dqdimacs|dqcnf))"
_OTHER_QBF_FORMATS = {
    _QCIR: "this is QCIR, a quantified circuit, which is not read; convert it to QDIMACS",
    _DQDIMACS: "this is DQDIMACS, which gives variables their own dependencies and is not read; give QDIMACS",
}


def read_dimacs(path: StrPath, admit: Admit | None = None) -> Formula:
    """Read a DIMACS CNF file. A header that is missing or miscounts gives an `InputWarning`.

    Args:
        path: The file, plain or compressed, or `-` for standard input.
        admit: Raises `InputError` for numbers of variables, clauses and literals that are too much.

    Returns:
        The formula, with its clauses as they are written.

    Raises:
        InputError: With the file, the place and the cause, if it cannot be used.

    Examples:
        >>> import formal
        >>> from pathlib import Path
        >>> _ = Path("formula.cnf").write_text("p cnf 2 2\\n1 -2 0\\n2 0\\n")
        >>> formal.read_dimacs("formula.cnf")
        <Formula: 2 variables, 2 clauses>
    """
    return parse_dimacs(read_text(path), display_name(path), admit)


def parse_dimacs(text: str, name: str = "<text>", admit: Admit | None = None) -> Formula:
    """Read the text of a DIMACS CNF file. A header that is missing or miscounts gives an `InputWarning`.

    Args:
        text: The text.
        name: What messages call the text.
        admit: Raises `InputError` for too many variables and clauses. It sees the header's counts before the
            body is read, and the body's whenever they outgrow those.

    Returns:
        The formula, with its clauses as they are written.

    Raises:
        InputError: With the line, if the text is not DIMACS CNF, or may have lost a clause.

    Examples:
        >>> import formal
        >>> formal.parse_dimacs("p cnf 2 2\\n1 -2 0\\n2 0\\n%\\n0\\n").clauses
        ((1, -2), (2,))
    """
    return _parse(text, name, _Reader(admit))


def read_qdimacs(path: StrPath, admit: Admit | None = None) -> QuantifiedFormula:
    """Read a QDIMACS file.

    Args:
        path: The file, plain or compressed, or `-` for standard input.
        admit: Raises `InputError` for numbers of variables, clauses and literals that are too much.

    Returns:
        The quantified formula. A variable that no line binds is existential and outermost.

    Raises:
        InputError: With the file, the place and the cause, if it cannot be used.

    Examples:
        >>> import formal
        >>> from pathlib import Path
        >>> _ = Path("formula.qdimacs").write_text("p cnf 2 1\\na 1 0\\n1 -2 0\\n")
        >>> print(formal.read_qdimacs("formula.qdimacs"))
        ∃x2 ∀x1: (x1 ∨ ¬x2)
    """
    return parse_qdimacs(read_text(path), display_name(path), admit)


def parse_qdimacs(text: str, name: str = "<text>", admit: Admit | None = None) -> QuantifiedFormula:
    """As `parse_dimacs`, with lines `a 1 2 0` and `e 3 0` above the clauses.

    A variable that no line binds is existential and outermost, so plain DIMACS asks for satisfiability.

    >>> print(parse_qdimacs("p cnf 2 1\\na 1 0\\n1 -2 0\\n"))
    ∃x2 ∀x1: (x1 ∨ ¬x2)
    """
    reader = _QuantifiedReader(admit)
    return QuantifiedFormula.closing(_parse(text, name, reader), reader.bound)


def refuse_other_qbf_formats(text: str, name: str) -> None:
    """Raise `InputError`, with the format's name, if the text is QCIR or DQDIMACS."""
    head = text[:_HEAD]
    for pattern, cause in _OTHER_QBF_FORMATS.items():
        if found := re.search(pattern, head, re.IGNORECASE | re.MULTILINE):
            line = head.count("\n", 0, found.start(found.lastindex or 0)) + 1
            raise InputError(f"{name}, line {line}: {cause}") from None


def _parse(text: str, name: str, reader: "_Reader") -> Formula:
    text = text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    try:
        for reader.line, content in _content_lines(text):
            reader.read_line(content)
        reader.finish()
    except InputError as error:
        refuse_other_qbf_formats(text, name)
        raise InputError(f"{name}, line {reader.line}: {error}") from None
    for doubt in reader.doubts():
        warnings.warn(f"{name}: {doubt}", InputWarning, stacklevel=3)
    return Formula(reader.variables, tuple(reader.clauses))


@dataclass(frozen=True)
class _Size:
    variables: int
    clauses: int


@dataclass
class _Reader:
    """What has been read so far. Its errors give the cause, and the caller adds the place."""

    admit: Admit | None
    line: int = 1
    header: _Size | None = None
    admitted: _Size | None = None
    variables: int = 0
    tokens: int = 0
    clauses: list[Clause] = field(default_factory=list)
    open_clause: list[int] = field(default_factory=list)
    trailer_line: int | None = None
    open_lines: int = 0  # those that end inside a clause
    first_open_line: int = 0

    def read_line(self, content: str) -> None:
        if content.startswith("//"):
            return
        if content.startswith("%"):
            if self.header or self.tokens:  # above the formula, it can only be a comment
                self.read_trailer(content[1:])
        elif self.trailer_line is not None:
            if content.strip() != "0":
                raise self.after_trailer(content)
        elif content[0] in "pP":
            self.read_header(content)
        else:
            self.read_clauses(content)
            if self.open_clause:
                self.open_lines += 1
                self.first_open_line = self.first_open_line or self.line

    def read_header(self, content: str) -> None:
        match = _HEADER.fullmatch(content)
        if not match:
            raise InputError(
                _other_format(content) or f"{_quote(content)} is not a header; write {_HEADER_FORM}"
            )
        if self.header:
            raise InputError("a second header; keep one formula in each file")
        if self.tokens:
            raise InputError("the header comes after a clause; move it above the first one")
        self.header = _Size(_number(match[1]), _number(match[2]))
        self.variables = self.header.variables
        self.ask_admission()

    def read_clauses(self, content: str) -> None:
        for match in _TOKEN.finditer(content):
            token = match[0]
            if _INTEGER.fullmatch(token):
                self.read_literal(token)
            elif token == "%" and content[match.end() :].strip() in ("", "0"):
                self.read_trailer("")
                return
            elif token in _COMMENT_MARKS or (token.startswith(_COMMENT_MARKS) and not self.open_clause):
                return
            else:
                raise InputError(_other_format(content) or self.not_a_literal(token))

    def read_literal(self, token: str) -> None:
        if literal := _number(token):
            self.open_clause.append(literal)
            self.variables = max(self.variables, abs(literal))
        elif token.startswith("-"):
            raise InputError("-0 is not a literal; count variables from 1, and end each clause with 0")
        else:
            self.close_clause()
        self.tokens += 1
        if self.tokens % _TOKENS_BETWEEN_ADMISSIONS == 0:
            self.ask_admission()
        if self.admit and self.tokens > MAX_TOKENS:
            raise InputError(f"the formula has more than {MAX_TOKENS:,} literals and clauses, the limit")

    def read_trailer(self, rest: str) -> None:
        """SATLIB's files end in `%` and a `0` that is not an empty clause."""
        self.trailer_line = self.trailer_line or self.line
        if _NUMBERS_ONLY.fullmatch(rest) and rest.strip() not in ("", "0"):
            raise self.after_trailer(rest)

    def close_clause(self) -> None:
        self.clauses.append(tuple(self.open_clause))
        self.open_clause.clear()

    def ask_admission(self) -> None:
        size = _Size(self.variables, max(len(self.clauses), self.header.clauses if self.header else 0))
        if self.admit and size != self.admitted:
            self.admit(size.variables, size.clauses)
            self.admitted = size

    def finish(self) -> None:
        if self.header is None:
            if not self.tokens:
                raise InputError(
                    f"the file is empty, or all comments; a DIMACS CNF file has {_HEADER_FORM}, then clauses"
                )
            if self.open_clause:
                raise InputError(
                    "there is no header and the last clause does not end in 0, so the file is truncated or "
                    f"not DIMACS CNF; begin with {_HEADER_FORM}, and end each clause with 0"
                )
        elif self.header.clauses and not self.tokens:
            raise InputError(
                f"truncated: no clause follows a header that declares {self.header.clauses}; "
                "get the whole file, or correct the header"
            )
        elif self.open_clause:
            self.close_clause()
            if len(self.clauses) < self.header.clauses:
                raise InputError(
                    f"truncated: the file ends inside clause {len(self.clauses)} of {self.header.clauses}; "
                    "get the whole file, or end each clause with 0"
                )
        self.ask_admission()

    def doubts(self) -> Iterator[str]:
        found = len(self.clauses)
        if self.header is None:
            yield f"there is no header; reading it as 'p cnf {self.variables} {found}'"
            return
        if self.variables > self.header.variables:
            yield (
                f"the header declares {self.header.variables} variables but the clauses use "
                f"{self.variables}; going by the clauses"
            )
        if found != self.header.clauses:
            doubt = f"the header declares {self.header.clauses} clauses but the file has {found}"
            if found > self.header.clauses and not self.clauses[-1]:
                yield f"{doubt}; the last is a lone 0, the empty clause, which nothing satisfies"
            elif found < self.header.clauses <= found + self.open_lines:
                yield (
                    f"{doubt}; lines seem to lack their closing 0, first line {self.first_open_line}, "
                    "and each of them is joined to the next; end every clause with 0"
                )
            else:
                yield f"{doubt}; going by the file"

    def after_trailer(self, content: str) -> InputError:
        return InputError(
            f"{_quote(content)} comes after the '%' on line {self.trailer_line}, which ends the formula; "
            "remove one of them (a comment begins with 'c')"
        )

    def not_a_literal(self, token: str) -> str:
        if token in ("-", "+"):
            return f"{token!r} has no number, so the file may be truncated; write literals such as 3 and -3"
        if self.header or self.clauses:
            return (
                f"{_quote(token)} is not a literal; write whole numbers such as 3 and -3 in plain ASCII, "
                "with spaces between them, and begin a comment with 'c'"
            )
        return f"this is not DIMACS CNF: found {_quote(token)}; begin the file with {_HEADER_FORM}"


@dataclass
class _QuantifiedReader(_Reader):
    bound: dict[int, bool] = field(default_factory=dict)  # whether each is universal, outermost first

    def read_header(self, content: str) -> None:
        if self.bound and not self.header:
            raise InputError("the header comes after a quantifier; move it above the first one")
        super().read_header(content)

    def read_clauses(self, content: str) -> None:
        if not _QUANTIFIER.match(content):
            return super().read_clauses(content)
        if self.tokens:
            raise InputError("a quantifier comes after a clause; move it above the first one")
        universal, ended = False, True
        for match in _TOKEN.finditer(f"{content[0]} {content[1:]}"):
            token = match[0]
            if token.startswith(_COMMENT_MARKS):
                break
            if ended and token in ("a", "A", "e", "E"):
                universal, ended = token in "aA", False
            elif ended:
                raise InputError(f"{_quote(token)} follows the 0 that ends a quantifier; begin a new line")
            elif not _INTEGER.fullmatch(token) or token.startswith("-"):
                raise InputError(f"{_quote(token)} is not a variable; write a quantifier as in 'a 1 2 0'")
            elif variable := _number(token):
                self.bind(variable, universal)
            else:
                ended = True
        if not ended:  # the next line could be more of its variables, or a clause
            raise InputError("the quantifier does not end in 0; write it on one line, as in 'a 1 2 0'")
        return None

    def bind(self, variable: int, universal: bool) -> None:
        if variable in self.bound:
            raise InputError(f"variable {variable} is quantified twice; keep one of them")
        self.bound[variable] = universal
        self.variables = max(self.variables, variable)
        self.ask_admission()


def _content_lines(text: str) -> Iterator[tuple[int, str]]:
    line, position = 1, 0
    for match in _CONTENT.finditer(text):
        line += text.count("\n", position, match.start())
        position = match.start()
        yield line, match[1]


def _number(token: str) -> int:
    # The length comes first because int() is quadratic, and itself fails on thousands of digits.
    if len(token) > _QUOTED_CHARACTERS or abs(number := int(token)) > MAX_NUMBER:
        raise InputError(f"{_quote(token)} is too large; keep numbers within {MAX_NUMBER}")
    return number


def _other_format(content: str) -> str | None:
    for pattern, kind in _OTHER_FORMATS.items():
        if re.match(pattern, content, re.IGNORECASE):
            return f"{_quote(content)} looks like {kind}; give a plain DIMACS CNF file"
    return None


def _quote(text: str) -> str:
    text = text.strip()
    return ascii(text[:_QUOTED_CHARACTERS]) + ("..." if len(text) > _QUOTED_CHARACTERS else "")
