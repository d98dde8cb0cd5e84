"""Regions of gadgets at their places in a level. A level has few regions, at very many places."""

import functools
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.affinity import translate
from shapely.geometry.base import BaseGeometry

from birdsim.physics.grid import Boxes, Grid, Indices
from birdsim.shapes import Point
from gadgets.netlist.matching import Points
from gadgets.netlist.passageways import Passageway
from gadgets.netlist.tracing import Trace


@dataclass(frozen=True)
class Rooms:
    """A *room* is a region at an origin. Each array has a row for each."""

    regions: list[BaseGeometry]
    indices: Indices  # into the regions
    origins: Points

    @classmethod
    def of(cls, trace: Trace, regions_of: Callable[[Passageway], Iterable[BaseGeometry]]) -> "Rooms":
        """These regions of each passageway, wherever the trace has it."""
        numbers = {way: number for number, way in enumerate(dict.fromkeys(trace.ways))}
        kinds = np.array([numbers[way] for way in trace.ways], dtype=np.int64)
        parts = [
            (region, trace.origins[kinds == number])
            for way, number in numbers.items()
            for region in regions_of(way)
            if not region.is_empty
        ]
        indices = np.repeat(np.arange(len(parts)), [len(origins) for _, origins in parts])
        origins = np.concatenate([np.zeros((0, 2)), *(origins for _, origins in parts)])
        return cls([region for region, _ in parts], indices, origins)

    @functools.cached_property
    def boxes(self) -> Boxes:
        bounds = np.reshape([region.bounds for region in self.regions], (-1, 4))
        return np.asarray(bounds[self.indices] + np.tile(self.origins, 2))

    @functools.cached_property
    def grid(self) -> Grid:
        return Grid(self.boxes)

    def contact(self, shape: BaseGeometry) -> Point | None:
        """A point at which the shape meets one of the rooms, if it does."""
        near = np.unique(self.grid.overlapping(*shape.bounds)).astype(np.int64)
        for row in near[shapely.intersects(shape, shapely.box(*self.boxes[near].T))].tolist():
            if shape.intersects(room := translate(self.regions[self.indices[row]], *self.origins[row])):
                point = shape.intersection(room).representative_point()
                return point.x, point.y
        return None
