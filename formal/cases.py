"""Satisfiability by trying cases, for small questions in places where no solver may be loaded."""

from collections.abc import Iterable

from birdsim.errors import Deadline

_MOST_CASES = 20_000


def can_satisfy(clauses: Iterable[frozenset[int]], deadline: Deadline) -> bool:
    """Whether some literals, no two of them opposite, meet every clause. If in doubt, it says so."""
    cases = [list(clauses)]
    for _ in range(_MOST_CASES):
        deadline.check()
        if not cases:
            return False
        if not (case := cases.pop()):
            return True
        refused: set[int] = set()
        shortest = min(case, key=len)
        for literal in sorted(shortest):
            cases.append([clause - refused - {-literal} for clause in case if literal not in clause])
            refused.add(literal)
    return True
