"""The syntax tree of a propositional formula, and its parser, by recursive descent.

From tightest to loosest the operators are ¬, ∧, ⊕, ∨, → (grouping to the right) and ↔.
"""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

from birdsim.errors import InputError
from formal.notation import Token, error_at, quote, tokenize

MAX_DEPTH = 50  # brackets within brackets; each costs up to 14 of Python's 1000 stack frames

_LOOSEST_FIRST = ("iff", "implies", "or", "xor", "and")
_WORDS = ("iff", "implies", "xor")  # operators between two operands, and names anywhere else
_CLOSING = {"(": ")", "[": "]", "{": "}"}


@dataclass(frozen=True, eq=False)
class Node:
    """A name, a constant, or an operator with all the operands of its chain, so that trees stay shallow."""

    kind: str  # "name", "true", "false", "not", or one of _LOOSEST_FIRST
    operands: tuple["Node", ...] = ()
    name: str = ""
    offset: int = 0  # in the text, if there is one


def parse_tree(text: str) -> tuple[Node, tuple[str, ...]]:
    """The tree, and its names in their natural order. Raises `InputError`."""
    parser = _Parser(text)
    return parser.formula(), in_natural_order(parser.names)


def in_natural_order(names: Iterable[str]) -> tuple[str, ...]:
    """Runs of digits, subscripts too, compare as numbers: x2 comes before x10."""

    def key(name: str) -> tuple[list[str | tuple[int, str]], str]:
        parts = re.split(r"0*([0-9]+)", unicodedata.normalize("NFKC", name).casefold())
        return [(len(part), part) if index % 2 else part for index, part in enumerate(parts)], name

    return tuple(sorted(names, key=key))


class _Parser:
    def __init__(self, text: str) -> None:
        self.text = text
        self.ahead = tokenize(text)[::-1]
        self.names: set[str] = set()
        self.bracketed: set[Node] = set()

    def formula(self) -> Node:
        tree = self.chain(level=0, depth=0)
        token = self.ahead.pop()
        if token.kind == "close":
            raise error_at(self.text, token.offset, f"{token.text!r} closes nothing; remove it, or open it")
        if token.kind != "end":
            raise self.expected("an operator such as & or |", token)
        return tree

    def chain(self, level: int, depth: int) -> Node:
        if level == len(_LOOSEST_FIRST):
            return self.negation(depth)
        kind, operators = _LOOSEST_FIRST[level], []
        operands = [self.chain(level + 1, depth)]
        while self.ahead[-1].kind == kind or (kind in _WORDS and self.ahead[-1].text.lower() == kind):
            operators.append(self.ahead.pop())
            operands.append(self.chain(level + 1, depth))
        if not operators:
            return operands[0]
        if shift := next((operator for operator in operators if operator.text == ">>"), None):
            self.check_shift(shift, operands)
        return Node(kind, tuple(operands), offset=operators[0].offset)

    def check_shift(self, shift: Token, operands: list[Node]) -> None:
        """`>>` is sympy's implication, which Python binds more tightly than & and groups to the left."""
        if len(operands) > 2 or any(len(n.operands) > 1 and n not in self.bracketed for n in operands):
            cause = "'>>' binds tightly in Python and loosely in logic; add brackets, or write ->"
            raise error_at(self.text, shift.offset, cause)

    def negation(self, depth: int) -> Node:
        signs = 0
        while self.ahead[-1].kind == "not":
            self.ahead.pop()
            signs += 1
        operand = self.atom(depth)
        return Node("not", (operand,)) if signs % 2 else operand

    def atom(self, depth: int) -> Node:
        token = self.ahead.pop()
        if token.kind == "name":
            self.names.add(token.text)
            return Node("name", name=token.text)
        if token.kind in ("true", "false"):
            return Node(token.kind)
        if token.kind != "open":
            raise self.expected("a variable or an opening bracket", token)
        if depth == MAX_DEPTH:
            raise error_at(self.text, token.offset, f"brackets nest more than {MAX_DEPTH} deep; remove some")
        inside = self.chain(0, depth + 1)
        closing, wanted = self.ahead.pop(), _CLOSING[token.text]
        if closing.kind == "end":
            raise error_at(self.text, token.offset, f"{token.text!r} is never closed; add {wanted!r}")
        if closing.text != wanted:
            raise self.expected(f"{wanted!r} or an operator such as & or |", closing)
        self.bracketed.add(inside)
        return inside

    def expected(self, wanted: str, token: Token) -> InputError:
        found = "the end of the formula" if token.kind == "end" else quote(token.text)
        return error_at(self.text, token.offset, f"expected {wanted}, but found {found}")
