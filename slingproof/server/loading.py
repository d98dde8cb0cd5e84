"""Reads a level or a formula, told apart by content."""

from birdsim.errors import InputError
from birdsim.files.formats import is_dimacs, is_level
from birdsim.files.levels import parse_level
from birdsim.files.text import StrPath, display_name, read_bytes, text_in
from birdsim.level import Level
from formal.cnf import Formula
from formal.dimacs import parse_qdimacs, refuse_other_qbf_formats
from formal.expression import parse_expression
from formal.games.prefix import parse_quantified
from formal.games.qbf import QuantifiedFormula
from reductions.sat.layout import admit

Subject = Level | Formula | QuantifiedFormula


def read_subject(path: StrPath, game: str | None = None) -> Subject:
    """Level JSON, Science Birds XML, DIMACS or an expression. A level is read as `read_level` does."""
    return subject_in(read_bytes(path), display_name(path), game)


def subject_in(content: bytes, name: str, game: str | None = None) -> Subject:
    """The same, from the bytes of a file. `name` is for messages only, and never a path."""
    text = text_in(content, name)
    if is_level(text) or not text.strip():
        return parse_level(text, name, game=game)
    if is_dimacs(text):
        return _plain_unless_universal(parse_qdimacs(text, name, admit))
    try:
        return expression_in(text)
    except InputError as error:
        refuse_other_qbf_formats(text, name)
        raise InputError(f"{name}: {error}") from None


def expression_in(text: str) -> Formula | QuantifiedFormula:
    """A formula as it is typed. It keeps its quantifiers only if one is universal."""
    try:
        return parse_expression(text, admit=admit)
    except InputError:
        return _plain_unless_universal(parse_quantified(text, admit))


def _plain_unless_universal(quantified: QuantifiedFormula) -> Formula | QuantifiedFormula:
    return quantified if quantified.universal else quantified.matrix
