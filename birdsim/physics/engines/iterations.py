"""How many iterations the contact solver needs. With too few, piles sway and light bodies are crushed.

An impulse passes from a heavy body through a light one in about as many iterations as the ratio of their
masses, and through a pile in about the square of its height.
"""

import math
from collections import defaultdict

UPRIGHT = 0.9  # a contact whose normal is this upright is one between two storeys
LEAST = 30
_MOST = 3000
_PER_MASS_RATIO = 3
_TALLEST = 40  # bodies; a taller pile gets no more, so that a large level stays affordable


class SolverIterations:
    """Follows the bodies and contacts of one turn. It never decreases."""

    def __init__(self, fixed: int | None = None) -> None:
        self._fixed = fixed
        self._lightest, self._heaviest = math.inf, 0.0
        self._above: defaultdict[int, set[int]] = defaultdict(set)
        self._storey: dict[int, int] = {}
        self._tallest = 1

    @property
    def count(self) -> int:
        if self._fixed:
            return self._fixed
        needed = max(LEAST, _PER_MASS_RATIO * self._heaviest / self._lightest, self._tallest**2)
        return round(min(needed, _MOST))

    @property
    def piled(self) -> int:
        """How many bodies are known to lie on others."""
        return len(self._storey)

    def add_body(self, mass: float) -> None:
        self._lightest, self._heaviest = min(self._lightest, mass), max(self._heaviest, mass)

    def add_rest(self, lower: int, upper: int) -> None:
        """One movable body has come to lie on another."""
        if upper in self._above[lower] or lower in self._above[upper] or self._tallest == _TALLEST:
            return
        self._above[lower].add(upper)
        rising = [(upper, self._storey.get(lower, 1) + 1)]
        while rising:
            key, storey = rising.pop()
            if self._storey.get(key, 1) < storey <= _TALLEST:
                self._storey[key], self._tallest = storey, max(self._tallest, storey)
                rising += ((above, storey + 1) for above in self._above[key])
