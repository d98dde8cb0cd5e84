"""What rests on what, by real contacts; and what lies beside what, by the ERA of bounding rectangles."""

import functools

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from birdsim.physics.scene import Scene
from era.algebra.intervals import EIA
from era.relations import ROUNDING, all_pairs
from era.support.support_contacts import SupportContacts

_BEFORE = ("b", "m")
_AFTER = ("bi", "mi")


class Structure:
    """The *objects* are the blocks, crates and pigs, numbered as the scene's placements are."""

    def __init__(self, scene: Scene, supports: SupportContacts, tolerance: float) -> None:
        self.boxes = scene.shapes.copies
        self.bodies = [scene.level.bodies[key] for key in scene.owner.tolist()]
        self.level, self.slack = scene.level, tolerance + ROUNDING
        self.objects = [index for index, body in enumerate(self.bodies) if body.kind != "terrain"]
        self.pigs = [index for index in self.objects if self.bodies[index].kind == "pig"]
        self.x, self.y = all_pairs(EIA, self.boxes, tolerance)
        self._supports = supports
        self._keys = {index: scene.owner.item(index) for index in self.objects}
        indices = {key: index for index, key in self._keys.items()}
        self._graph: nx.DiGraph[int] = nx.DiGraph()
        self._graph.add_nodes_from(self.objects)
        self._graph.add_edges_from((indices[a], indices[b]) for a in indices for b in supports.above[a])
        self.supporters = functools.cache(functools.partial(nx.ancestors, self._graph))
        self.supportees = functools.cache(functools.partial(nx.descendants, self._graph))

    def direct_supporters(self, index: int) -> set[int]:
        return set(self._graph.pred[index])

    def direct_supportees(self, index: int) -> set[int]:
        return set(self._graph.succ[index])

    def slenderness(self, index: int) -> float:
        """Height over width, rounded so that 0.3 / 0.2 reaches 1.5."""
        left, bottom, right, top = self.boxes[index].tolist()
        return round(float((top - bottom) / (right - left)), 6)

    def is_borne(self, index: int) -> bool:
        return bool(self._supports.below[self._keys[index]])

    def stands_without(self, index: int, lost: int) -> bool:
        """Whether the object has its centre over the span of its other supports: ERA rules 1.1 to 1.3."""
        key = self._keys[index]
        return self._supports.support_area(key, [self._keys[lost]]).holds(self._supports.centres[key][0])

    def shelters(self, pig: int) -> set[int]:
        """The nearest things in line with the pig to its left, to its right and above it, if blocks."""
        level_with, under = (~_among(axis[:, pig], _BEFORE + _AFTER) for axis in (self.y, self.x))
        sides = (
            (level_with & _among(self.x[:, pig], _BEFORE), -self.boxes[:, 2]),
            (level_with & _among(self.x[:, pig], _AFTER), self.boxes[:, 0]),
            (under & _among(self.y[:, pig], _AFTER), self.boxes[:, 1]),
        )
        nearest = (index for side, distances in sides for index in self._nearest(side, distances))
        return {index for index in nearest if self.bodies[index].kind in ("block", "tnt")}

    def struck_by(self, index: int) -> list[int]:
        """The nearest objects that this one hits when it topples away from the slingshot, about its foot."""
        left, bottom, right, top = self.boxes[index]
        rightwards = self.level.slingshot.x <= (left + right) / 2
        gaps = self.boxes[:, 0] - right if rightwards else left - self.boxes[:, 2]
        beyond = _among(self.x[:, index], _AFTER if rightwards else _BEFORE)
        beside = beyond & ~_among(self.y[:, index], _BEFORE + _AFTER)
        swept = np.hypot(gaps, np.maximum(self.boxes[:, 1] - bottom, 0)) < top - bottom
        return [other for other in self._nearest(beside & swept, gaps) if other in self._graph]

    def _nearest(self, chosen: NDArray[np.bool_], distances: NDArray[np.float64]) -> list[int]:
        least = distances[chosen].min(initial=np.inf)
        return list(np.flatnonzero(chosen & (distances <= least + self.slack)).tolist())


def _among(indices: NDArray[np.int8], names: tuple[str, ...]) -> NDArray[np.bool_]:
    return np.array([name in names for name in EIA.names])[indices]
