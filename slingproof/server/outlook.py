"""What a formula's clauses say about a game under way. That takes no simulation, so it is known at once.

It is logic about the page's clauses, with one bird for each variable, and no verdict on the level.
"""

from collections.abc import Collection
from typing import Literal, NamedTuple

from birdsim.errors import Deadline
from formal import sat
from formal.cnf import Formula
from slingproof.viewer.conflict import decision, minimal_conflict
from slingproof.viewer.logic import Logic


class Outlook(NamedTuple):
    """Why the game cannot be won, or else the entrances that should win it. Neither, if that is too hard."""

    cause: Literal["values", "birds"] | None = None
    clauses: tuple[int, ...] = ()  # that the values so far leave in conflict
    entrances: tuple[int, ...] = ()


def outlook(
    logic: Logic, chosen: Collection[int], dead: Collection[str], birds: int, deadline: Deadline
) -> Outlook:
    """`chosen` are the entrances that have had their variable's ball, and `birds` are those that are left."""
    count = len(logic.literals)  # the solver's variable n + 1 says that a bird goes into the entrance n
    free = [index for index in range(count) if index not in chosen and index ^ 1 not in chosen]
    unmet = {
        number: [index for index in literals if index ^ 1 not in chosen]
        for number, (pig, literals) in enumerate(logic.clauses)
        if pig not in dead and not any(index in chosen for index in literals)
    }
    left = logic.formula_of(unmet.values())
    if (found := decision(left, deadline)) is None:
        return Outlook()
    if found.proof is not None:
        numbers = list(unmet)
        return Outlook("values", tuple(numbers[at] for at in minimal_conflict(left, found.proof, deadline)))
    rules = [tuple(index + 1 for index in literals) for literals in unmet.values()]
    rules += [(-index - 1, -index - 2) for index in free if index % 2 == 0 and index + 1 < count]
    limit = Formula(count, ())
    if 2 * birds < len(free):
        limit = sat.at_most([index + 1 for index in free], birds, count)
    if (found := decision(Formula(limit.variables, (*rules, *limit.clauses)), deadline)) is None:
        return Outlook()
    if found.model is None:
        return Outlook("birds")
    fired = {index for index in free if found.model[index] > 0}
    for index in sorted(fired, reverse=True):  # a shot that no clause needs is a poor hint
        if all(fired.intersection(literals) != {index} for literals in unmet.values()):
            fired.remove(index)
    return Outlook(entrances=tuple(sorted(fired)))
