"""What falls when blocks go, and the weak points that follow from it.

See Stephenson and Renz, "Procedural Generation of Levels for Angry Birds Style Physics Games" (AIIDE 2016).
Their local support requirement is here: the centre of mass lies over the span of the body's contacts.
"""

import itertools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import networkx as nx

from birdsim.physics.scene import Scene
from era.support.reach import Reach
from era.support.support_contacts import SupportContacts, reached

BLOCK_SCORE, PIG_SCORE = 1, 10
THRESHOLD = 30  # the paper's W


@dataclass(frozen=True)
class WeakPoint:
    id: str
    score: int
    falls: tuple[str, ...]


class Removal:
    def __init__(self, supports: SupportContacts) -> None:
        self.supports = supports
        graph: nx.DiGraph[int] = nx.DiGraph((a, b) for a, uppers in supports.above.items() for b in uppers)
        rings = (ring for ring in nx.strongly_connected_components(graph) if len(ring) > 1)
        self.ring_of = {key: ring for ring in rings for key in ring}

    def falls(self, removed: Iterable[int]) -> Iterator[int]:
        """The bodies that lose a supporter and are not balanced on those that are left, as they are found."""
        supports, queue = self.supports, list(removed)
        gone = set(queue)
        for key in queue:  # it grows as it goes
            for upper in supports.above[key]:
                if upper not in gone:
                    if supports.support_area(upper, gone).holds(supports.centres[upper][0]):
                        lost = self._adrift(upper, gone)
                    else:
                        lost = [upper]
                    gone.update(lost)
                    queue += lost
                    yield from lost

    def _adrift(self, key: int, gone: set[int]) -> list[int]:
        """Interlocked bodies may bear each other. Those that nothing outside their ring bears fall."""
        if key not in self.ring_of:
            return []
        ring, below = self.ring_of[key] - gone, self.supports.below
        held = {member for member in ring if below[member].keys() - ring - gone}
        steps = {member: ring.intersection(self.supports.above[member]) for member in ring}
        return sorted(ring - held - reached(steps, held))

    def weak_points(self, threshold: float) -> tuple[WeakPoint, ...]:
        supports = self.supports
        blocks = (key for key, body in enumerate(supports.level.bodies) if body.kind in ("block", "tnt"))
        # Scoring stops at the threshold, so that only blocks within reach are followed to the end.
        candidates = [
            key
            for key in blocks
            if any(score > threshold for score in itertools.accumulate(map(self._score, self.falls([key]))))
        ]
        if not candidates:
            return ()
        scene = Scene(supports.level)
        reach, found = Reach(scene, supports.contacts.tolerance / 2), []
        for key, placement in zip(candidates, scene.shapes.firsts[candidates].tolist(), strict=True):
            if reach.can_hit(placement):
                falls = list(self.falls([key]))
                found.append(
                    WeakPoint(supports.names[key], sum(map(self._score, falls)), supports.named(falls))
                )
        return tuple(sorted(found, key=lambda point: -point.score))

    def _score(self, key: int) -> int:
        return PIG_SCORE if self.supports.level.bodies[key].kind == "pig" else BLOCK_SCORE
