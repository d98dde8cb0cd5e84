"""The centre of mass and the support area of a set of bodies, taken as one. Floating bodies are left out."""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse import csgraph

from era.stability.rule_outcome import RuleOutcome, position
from era.support.support_contacts import Span, SupportContacts

MOST_BEHIND = 100  # of the bodies that load a block, so that a tall stack's findings stay linear in size

Keys = NDArray[np.int32]


class Loads:
    def __init__(self, supports: SupportContacts) -> None:
        self.supports, self.count = supports, len(supports.level.bodies)
        self.movable = sorted(supports.grounded - supports.fixed)
        self.masses = np.array(supports.masses)
        self.xs = np.array([x for x, _ in supports.centres])
        # Every fixed body is one node here, the last.
        edges = [
            (self.count if lower in supports.fixed else lower, upper, *span)
            for upper in self.movable
            for lower, span in supports.below[upper].items()
            if lower in supports.grounded
        ]
        table = np.array(edges).reshape(-1, 4)
        self.lowers, self.uppers = table[:, :2].T.astype(np.int32)
        self.lefts, self.rights = table[:, 2:].T
        shape = (self.count + 1, self.count + 1)
        self._matrix = sparse.csr_array((np.ones(len(edges)), (self.lowers, self.uppers)), shape=shape)

    def with_supportees(self, key: int) -> Keys:
        """The body, and then its supportees, the nearest first."""
        return csgraph.breadth_first_order(self._matrix, key, return_predecessors=False)

    def weigh(self, rule: str, members: Keys, words: str) -> RuleOutcome:
        """Whether the members' centre of mass is over their support area. The first is the one judged."""
        inside = np.zeros(self.count + 1, bool)
        inside[members] = True
        feet = np.flatnonzero(inside[self.uppers] & ~inside[self.lowers])
        area = Span(float(self.lefts[feet].min()), float(self.rights[feet].max()))
        key, masses = int(members[0]), self.masses[members]
        x = float(self.xs[key] + (masses * (self.xs[members] - self.xs[key])).sum() / masses.sum())
        outer = self.uppers[feet[[self.lefts[feet].argmin(), self.rights[feet].argmax()]]].tolist()
        below, grounded = self.supports.below, self.supports.grounded
        holding = {
            lower
            for upper in (key, *outer)
            for lower in below[upper]
            if lower in grounded and not inside[lower]  # `GROUND` is -1, and so the last node
        }
        behind = self.supports.named(holding) + self.supports.named(members[1 : MOST_BEHIND + 1].tolist())
        return self.finding(rule, key, behind, words, len(members) - 1, x, area)

    def finding(
        self, rule: str, key: int, behind: tuple[str, ...], words: str, others: int, x: float, area: Span
    ) -> RuleOutcome:
        name = self.supports.names[key]
        load = f", with {others:,} {'body' if others == 1 else 'bodies'} {words}," if others else ""
        message = f"{name}{load} has its centre of mass {position(x, area)}."
        return RuleOutcome(rule, name, behind, message, area.holds(x))
