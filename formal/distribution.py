"""The CNF of a syntax tree by distribution: it adds no variables, but it can be exponentially long."""

from collections.abc import Mapping

from formal.cnf import Clause
from formal.syntax import Node

MAX_CLAUSES = 10_000  # from multiplying out one disjunction; what is already CNF does not count
_MAX_LITERALS = 2_000_000  # written during all the multiplying out, which keeps it to about a second


class TooLong(Exception):
    """Multiplying out went past a limit, at the operator with this offset."""

    def __init__(self, offset: int, cause: str) -> None:
        super().__init__(f"multiplying this out {cause}")
        self.offset = offset


def distribute(tree: Node, numbers: Mapping[str, int]) -> list[Clause]:
    """Equivalent clauses; what is already in CNF is kept as written. Raises `TooLong`."""
    return _Expansion(numbers).clauses(tree, positive=True)


class _Expansion:
    """Pushes negations inwards and multiplies disjunctions out, within the limits."""

    def __init__(self, numbers: Mapping[str, int]) -> None:
        self.numbers = numbers
        self.literals_written = 0
        # ↔ needs its operands in both polarities, which would double the work at each level of nesting.
        self.known: dict[tuple[Node, bool], list[Clause]] = {}

    def clauses(self, node: Node, positive: bool) -> list[Clause]:
        """The CNF of the node, or of its negation."""
        while node.kind == "not":
            node, positive = node.operands[0], not positive
        if (node, positive) in self.known:
            return self.known[node, positive]
        found: list[Clause]
        if node.kind == "name":
            found = [(self.numbers[node.name] * (1 if positive else -1),)]
        elif node.kind in ("true", "false"):
            found = [] if (node.kind == "true") == positive else [()]
        else:
            # Both polarities are found here, so that each level of the tree costs one stack frame.
            signs = self.signs(node, positive)
            parts = list(map(self.clauses, node.operands, signs))
            if node.kind in ("iff", "xor"):
                negations = list(map(self.clauses, node.operands, [False] * len(parts)))
                flipped = node.kind == "xor" and len(parts) % 2 == 0  # each ⊕ is a negated ↔
                found = self.equivalence(node, list(zip(parts, negations, strict=True)), positive != flipped)
            elif (node.kind == "and") == positive:
                self.spend(node, sum(len(part) for part in parts if len(part) > 1))
                found = [clause for part in parts for clause in part]
            else:
                found = self.disjunction(node, parts)
        self.known[node, positive] = found
        return found

    @staticmethod
    def signs(node: Node, positive: bool) -> list[bool]:
        if node.kind in ("iff", "xor"):
            return [True] * len(node.operands)
        leading = positive != (node.kind == "implies")  # a → b → c is ¬a ∨ ¬b ∨ c
        return [leading] * (len(node.operands) - 1) + [positive]

    def equivalence(
        self, node: Node, operands: list[tuple[list[Clause], list[Clause]]], positive: bool
    ) -> list[Clause]:
        """Of a chain of ↔, given the clauses of each operand and those of its negation."""
        (holds, fails), *middle, last = operands

        def agrees_with(true: list[Clause], false: list[Clause]) -> list[Clause]:
            return self.disjunction(node, [fails, true]) + self.disjunction(node, [holds, false])

        for true, false in middle:
            holds, fails = agrees_with(true, false), agrees_with(false, true)
        return agrees_with(*(last if positive else last[::-1]))

    def disjunction(self, node: Node, parts: list[list[Clause]]) -> list[Clause]:
        if not all(parts):
            return []
        written = tuple(literal for part in parts if len(part) == 1 for literal in part[0])
        product = [written]
        self.spend(node, len(written) if len(written) > len(parts) else 0)
        for part in parts:
            if len(part) > 1:
                product = self.multiply(node, product, part)
        return product

    def multiply(self, node: Node, left: list[Clause], right: list[Clause]) -> list[Clause]:
        """Every union of a left and a right clause, without tautologies and repeats."""
        product: dict[frozenset[int], Clause] = {}
        for one in left:
            for other in right:
                self.spend(node, 1 + len(one) + len(other))
                union = dict.fromkeys(one + other)
                if not any(-literal in union for literal in union):
                    product.setdefault(frozenset(union), tuple(union))
                if len(product) > MAX_CLAUSES:
                    raise TooLong(node.offset, f"gives more than {MAX_CLAUSES:,} clauses")
        return list(product.values())

    def spend(self, node: Node, literals: int) -> None:
        self.literals_written += literals
        if self.literals_written > _MAX_LITERALS:
            raise TooLong(node.offset, f"takes more than {_MAX_LITERALS:,} literals")
