"""The user's formula beside the clauses that a refuted level has, row by row."""

from collections import defaultdict, deque

from birdsim.verdicts import Counterexample
from formal.cnf import Formula
from reductions.sat.choices import entrances_of
from slingproof.viewer.logic import Logic
from slingproof.viewer.scenery import Json

_MAX_PAIRS = 250_000  # of clauses that are compared for likeness


def comparison(formula: Formula, logic: Logic, example: Counterexample | None) -> Json:
    """`partners` has, for each of the level's clauses, the user's clause most like it, if any is left.

    Literals are numbered as the page's entrances are. They mean the same only if `matched`.
    """
    wanted = [frozenset(entrances_of(clause)) for clause in formula.clauses]
    found = [frozenset(literals) for _, literals in logic.clauses]
    partners: list[int | None] = [
        index if wanted[index : index + 1] == [clause] else None for index, clause in enumerate(found)
    ]
    spare: defaultdict[frozenset[int], deque[int]] = defaultdict(deque)
    for index in sorted(set(range(len(wanted))).difference(partners)):
        spare[wanted[index]].append(index)
    for index, clause in enumerate(found):
        if partners[index] is None and spare[clause]:
            partners[index] = spare[clause].popleft()
    left = {index for indices in spare.values() for index in indices}
    alone = [index for index, partner in enumerate(partners) if partner is None]
    if len(alone) * len(left) <= _MAX_PAIRS:
        likeness = sorted((len(found[a] ^ wanted[b]), abs(a - b), a, b) for a in alone for b in left)
        for *_, own, theirs in likeness:
            if partners[own] is None and theirs in left:
                partners[own] = theirs
                left.remove(theirs)
    return {
        "names": [formula.name(variable) for variable in range(1, formula.variables + 1)],
        "matched": len(logic.literals) == 2 * formula.variables,
        "clauses": [entrances_of(clause) for clause in formula.clauses],
        "partners": partners,
        "pig": example and example.pig,
    }
