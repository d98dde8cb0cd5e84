"""Reads a level or a formula, told apart by content."""

import re

from birdsim.errors import InputError
from birdsim.files.kinds import EXPRESSION, expecting
from birdsim.files.levels import parse_level
from birdsim.files.text import StrPath, display_name, read_bytes, text_in
from birdsim.level import Level
from formal.cnf import Formula
from formal.dimacs import parse_dimacs, parse_qdimacs
from formal.expression import parse_expression
from formal.games.prefix import parse_quantified
from formal.games.qbf import QuantifiedFormula
from reductions.sat.layout import admit

Subject = Level | Formula | QuantifiedFormula

# A header, or a line of numbers that ends a clause; an expression has neither.
_DIMACS = re.compile(
    r"^[^\S\n]*+(?:p\s++\w*cnf\s++\d|(?:[-+]?[1-9]\d*+[^\S\n]++)++0(?!\S))", re.MULTILINE | re.IGNORECASE
)
_LEVEL = re.compile(r"\s*+(?:<|\{(?![\s\w~!¬(]*+[&|∧∨]))")  # an expression may open with a brace too


def read_subject(path: StrPath) -> Subject:
    """Level JSON, Science Birds XML, DIMACS or an expression."""
    return subject_in(read_bytes(path), display_name(path))


def subject_in(content: bytes, name: str) -> Subject:
    """The same, from the bytes of a file. `name` is for messages only, and never a path."""
    text = text_in(content, name)
    if _LEVEL.match(text) or not text.strip():
        return parse_level(text, name)
    if _DIMACS.search(text):
        if re.search(r"^[ae] ", text, re.MULTILINE):
            return parse_qdimacs(text, name, admit)
        return parse_dimacs(text, name, admit)
    with expecting(text, EXPRESSION):
        try:
            return expression_in(text)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None


def expression_in(text: str) -> Formula | QuantifiedFormula:
    """A formula as it is typed. It keeps its quantifiers only if one is universal."""
    try:
        return parse_expression(text, admit=admit)
    except InputError:
        quantified = parse_quantified(text, admit)
    return quantified if quantified.universal else quantified.matrix
