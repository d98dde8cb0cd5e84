"""Formulas from files and from text."""

from birdsim.files.text import StrPath
from formal.cnf import Formula
from formal.dimacs import read_dimacs
from formal.expression import parse_expression
from reductions.sat.layout import admit


def read_formula(path: StrPath) -> Formula:
    """Read a DIMACS file, plain or compressed, or standard input for `-`.

    Raises `InputError`, and does so at the header if the formula's level would be too large. A header that
    disagrees with the body gives an `InputWarning`.
    """
    return read_dimacs(path, admit)


def parse_formula(text: str) -> Formula:
    """Read a formula such as `(x | ~y) & z`. Variables are numbered in the order of their names."""
    return parse_expression(text)
