"""A hit in a game: two bodies touch that did not. Its speed is that of one centre against the other."""

import math
from collections import Counter

from birdsim.shapes import Point


class Touches:
    """A body of several pieces may touch another with each. Only the first of those contacts is a hit."""

    def __init__(self) -> None:
        self._contacts = Counter[tuple[int, int]]()

    def begin(self, a: int, b: int, velocity_a: Point, velocity_b: Point) -> tuple[float, bool]:
        """The speed of the hit, or 0, and whether the second body is the faster."""
        pair = min(a, b), max(a, b)
        self._contacts[pair] += 1
        if self._contacts[pair] > 1:
            return 0.0, False
        return math.dist(velocity_a, velocity_b), math.hypot(*velocity_b) > math.hypot(*velocity_a)

    def end(self, a: int, b: int) -> None:
        self._contacts[min(a, b), max(a, b)] -= 1
