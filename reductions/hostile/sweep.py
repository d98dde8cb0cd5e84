"""Maps the launch space from one position, and bisects wherever two neighbouring shots end differently.

What a designer overlooks tends to lie between two outcomes that were foreseen: the bird that stays on the
ridge between two wells, or that is just fast enough.
"""

import math
import random
from collections import Counter, defaultdict
from collections.abc import Iterable

import shapely

from birdsim.level import Shot
from reductions.hostile.launches import FULL_TURN
from reductions.hostile.position import Outcome, Position

Bracket = tuple[Shot, Shot]
Boundary = tuple[int, int]  # two outcomes, by their order of discovery

_MOST_BRACKETS = 32  # bisected side by side, before the neighbours are found anew
_SAME_POINT = 1e-9  # of the launch space's width; keeps the triangulation clear of rounding


class Sweep:
    """Ask `next_shots`, `record` each, and repeat until there are none. Seeds come in rounds."""

    def __init__(
        self, start: Position, seeds: Iterable[list[Shot]], spare: int, halvings: int, rng: random.Random
    ) -> None:
        self.start = start
        self.outcomes: dict[Outcome, int] = {}
        self.refined: Counter[Boundary] = Counter()
        self._seeds, self._spare, self._halvings, self._rng = iter(seeds), spare, halvings, rng
        self._seen: dict[Shot, int] = {}
        self._odd: set[int] = set()
        self._brackets: list[Bracket] = []
        self._rounds_left = 0

    def next_shots(self) -> list[Shot]:
        for seeds in self._seeds:
            if fresh := [shot for shot in dict.fromkeys(seeds) if shot not in self._seen]:
                return fresh
        if self._rounds_left:
            self._brackets = [self._half(bracket) for bracket in self._brackets]
        else:
            self._brackets = self._choose(min(self._spare // self._halvings, _MOST_BRACKETS))
            self._spare -= len(self._brackets) * self._halvings
            self._rounds_left = self._halvings
        self._rounds_left -= 1
        return list(dict.fromkeys(map(_middle, self._brackets)))

    def record(self, position: Position) -> None:
        number = self.outcomes.setdefault(position.outcomes[-1], len(self.outcomes))
        self._seen[position.shots[-1]] = number
        if position.last_calls:
            self._odd.add(number)

    def boundaries(self) -> dict[Boundary, list[Bracket]]:
        """The neighbours in a Delaunay triangulation of the shots so far that differ in outcome."""
        fastest = max((shot.speed for shot in self._seen), default=0.0) or 1.0
        shots = {(shot.angle / FULL_TURN, shot.speed / fastest): shot for shot in self._seen}
        edges = shapely.delaunay_triangles(shapely.MultiPoint(list(shots)), _SAME_POINT, only_edges=True)
        found = defaultdict(list)
        for x0, y0, x1, y1 in sorted(shapely.get_coordinates(edges).reshape(-1, 4).tolist()):
            a, b = sorted((shots[x0, y0], shots[x1, y1]), key=self._seen.__getitem__)
            if self._seen[a] != self._seen[b]:
                found[self._seen[a], self._seen[b]].append((math.hypot(x1 - x0, y1 - y0), (a, b)))
        return {
            boundary: [bracket for _, bracket in sorted(brackets, key=lambda each: each[0])]
            for boundary, brackets in found.items()
        }

    def _choose(self, count: int) -> list[Bracket]:
        """Each boundary in turn, those of odd outcomes first, and of each its widest gap."""
        boundaries = self.boundaries() if count else {}
        order = self._rng.sample(list(boundaries), len(boundaries))
        chosen: list[Bracket] = []
        while order and len(chosen) < count:
            boundary = min(order, key=lambda pair: (self.refined[pair], self._odd.isdisjoint(pair)))
            self.refined[boundary] += 1
            chosen.append(boundaries[boundary].pop())
            if not boundaries[boundary]:
                order.remove(boundary)
        return chosen

    def _half(self, bracket: Bracket) -> Bracket:
        middle = _middle(bracket)
        return self._rng.choice([(end, middle) for end in bracket if self._seen[end] != self._seen[middle]])


def _middle(bracket: Bracket) -> Shot:
    a, b = bracket
    return Shot((a.angle + b.angle) / 2, (a.speed + b.speed) / 2)
