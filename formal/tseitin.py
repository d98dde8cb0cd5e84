"""Tseitin's encoding of a syntax tree: a CNF of linear size, with an auxiliary variable for each gate.

Each gate is defined in both directions, so a model of the tree has exactly one extension to a model of the
CNF. The definitions come first, each after those of its inputs; `Formula.extended` relies on that. See
Tseitin, "On the complexity of derivation in propositional calculus" (1968).
"""

import functools
import itertools
from collections.abc import Iterable, Sequence

from formal.cnf import Clause, Formula
from formal.syntax import Node

_TRUE = 2**62  # stands where a literal would, and its negation is false


def tseitin_encoding(tree: Node, names: Sequence[str]) -> Formula:
    """The auxiliary variables follow `names`, and are called t1, t2, ... unless such a name is taken."""
    encoder = _Encoder(names)
    encoder.require(tree, positive=True)
    count, taken = len(encoder.gates), set(names)
    stems = ("t" * length for length in itertools.count(1))
    stem = next(each for each in stems if not any(f"{each}{n + 1}" in taken for n in range(count)))
    auxiliary = (f"{stem}{n + 1}" for n in range(count))
    return Formula(len(names) + count, (*encoder.definitions, *encoder.required), (*names, *auxiliary), count)


def encoding_note(formula: Formula | None) -> str | None:
    """What to tell the author of a formula that has auxiliary variables."""
    if formula is None or not (count := formula.auxiliary):
        return None
    own = formula.variables - count
    first, last = formula.name(own + 1), formula.name(formula.variables)
    added = f"{count:,} auxiliary variables, {first} to {last}," if count > 1 else f"the variable {first}"
    return f"The formula has Tseitin's encoding, which adds {added} to its own {own:,}."


class _Encoder:
    def __init__(self, names: Sequence[str]) -> None:
        self.numbers = {name: number for number, name in enumerate(names, 1)}
        self.gates: dict[tuple[str, frozenset[int]], int] = {}  # equal gates share a variable
        self.literals: dict[Node, int] = {}
        self.done: set[tuple[Node, bool]] = set()
        self.definitions: list[Clause] = []
        self.required: list[Clause] = []

    def require(self, node: Node, positive: bool) -> None:
        """The outermost operators need no variables, so a conjunct that is a clause stays one."""
        if (node, positive) in self.done:
            return
        self.done.add((node, positive))
        sign = 1 if positive else -1
        if node.kind == "not":
            self.require(node.operands[0], not positive)
        elif node.kind in ("xor", "iff"):
            *leading, last = map(self.literal, node.operands)
            a, b = functools.reduce(self.xor, leading), last * sign * _parity_sign(node)
            self.add([a, b])
            self.add([-a, -b])
        elif not node.operands:
            self.add([sign * self.literal(node)])
        elif (node.kind == "and") == positive:
            for operand, own in zip(node.operands, _disjunct_signs(node), strict=True):
                self.require(operand, own < 0)
        else:
            pairs = zip(node.operands, _disjunct_signs(node), strict=True)
            self.add([own * self.literal(operand) for operand, own in pairs])

    def add(self, clause: Sequence[int]) -> None:
        if _TRUE not in clause:
            self.required.append(tuple(literal for literal in clause if literal != -_TRUE))

    def literal(self, node: Node) -> int:
        """One that has the node's value."""
        if node.kind == "name":
            return self.numbers[node.name]
        if not node.operands:
            return _TRUE if node.kind == "true" else -_TRUE
        if node not in self.literals:
            inputs = list(map(self.literal, node.operands))
            if node.kind == "not":
                found = -inputs[0]
            elif node.kind in ("xor", "iff"):
                found = functools.reduce(self.xor, inputs) * _parity_sign(node)
            else:
                found = self.any(map(int.__mul__, inputs, _disjunct_signs(node)))
                found *= -1 if node.kind == "and" else 1
            self.literals[node] = found
        return self.literals[node]

    def any(self, literals: Iterable[int]) -> int:
        inputs = dict.fromkeys(literal for literal in literals if literal != -_TRUE)
        if _TRUE in inputs or any(-literal in inputs for literal in inputs):
            return _TRUE
        if len(inputs) < 2:
            return next(iter(inputs), -_TRUE)
        if (key := ("or", frozenset(inputs))) not in self.gates:
            gate = self.new(key)
            self.definitions += [(-gate, *inputs), *((gate, -literal) for literal in inputs)]
        return self.gates[key]

    def xor(self, first: int, second: int) -> int:
        sign = 1 if (first > 0) == (second > 0) else -1
        a, b = sorted((abs(first), abs(second)))
        if a == b:
            return -sign * _TRUE
        if b == _TRUE:
            return -sign * a
        if (key := ("xor", frozenset((a, b)))) not in self.gates:
            gate = self.new(key)
            self.definitions += [(-gate, a, b), (-gate, -a, -b), (gate, -a, b), (gate, a, -b)]
        return sign * self.gates[key]

    def new(self, key: tuple[str, frozenset[int]]) -> int:
        self.gates[key] = len(self.numbers) + len(self.gates) + 1
        return self.gates[key]


def _disjunct_signs(node: Node) -> list[int]:
    """The operands' signs in the disjunction that an ∨ or an → is, and that an ∧ is the negation of."""
    leading, last = {"or": (1, 1), "implies": (-1, 1), "and": (-1, -1)}[node.kind]
    return [leading] * (len(node.operands) - 1) + [last]


def _parity_sign(node: Node) -> int:
    """Each ↔ is a negated ⊕."""
    return -1 if node.kind == "iff" and len(node.operands) % 2 == 0 else 1
