"""A spatial hash of boxes, for millions of boxes and small queries.

The simulator asks every few steps, so a query must cost microseconds: one through shapely's tree costs more
than the steps in between. numpy sorts the boxes into tiles; a tile becomes Python objects on first use.
"""

import functools
from collections.abc import Sequence
from math import floor

import numpy as np
from numpy.typing import NDArray

Boxes = NDArray[np.float64]  # one row of left, bottom, right, top for each
Indices = NDArray[np.int64]

_SMALLEST_TILE = 4.0  # m
_COLUMN = 2**32  # a tile's key is column × this + row


class Grid:
    def __init__(self, boxes: Boxes) -> None:
        self.boxes = boxes
        self.tile = _SMALLEST_TILE
        while True:
            tiles, rows, counts = self._spans(boxes)
            if counts.sum(dtype=np.float64) <= 8 * len(boxes) + 10_000:
                break
            self.tile *= 2
        owners, keys = _keys_of(tiles, rows, counts)
        order = np.argsort(keys, kind="stable")
        self._keys, self._owners = keys[order], owners[order]
        self._tiles: dict[int, list[tuple[int, float, float, float, float]]] = {}

    def overlapping(self, left: float, bottom: float, right: float, top: float) -> list[int]:
        """The boxes that meet this one, some of them more than once."""
        size = self.tile
        first, last = floor(left / size), floor(right / size)  # exact, as the size is a power of two
        low, high = floor(bottom / size), floor(top / size)
        keys: Sequence[int]
        if first == last and low == high:
            keys = (first * _COLUMN + low,)
        elif (last - first + 1) * (high - low + 1) <= 64:
            keys = []
            for column in range(first * _COLUMN, last * _COLUMN + 1, _COLUMN):
                keys += range(column + low, column + high + 1)
        else:
            lefts, bottoms, rights, tops = self.boxes.T
            meets = (lefts <= right) & (left <= rights) & (bottoms <= top) & (bottom <= tops)
            return list(np.flatnonzero(meets).tolist())
        found = []
        for key in keys:
            tile = self._tiles.get(key)
            for index, x0, y0, x1, y1 in self._unpack(key) if tile is None else tile:
                if x0 <= right and left <= x1 and y0 <= top and bottom <= y1:
                    found.append(index)
        return found

    def pairs(self, boxes: Boxes) -> tuple[Indices, Indices]:
        """For many small boxes at once: the index of each, and of each box here that it meets, in order."""
        askers, keys = _keys_of(*self._spans(boxes))
        filled, starts, counts = self._filled
        found = filled.searchsorted(keys)
        tile, place = expand(np.where(filled[found] == keys, counts[found], 0))
        theirs, ours = askers[tile], self._owners[starts[found][tile] + place]
        a, b = boxes.take(theirs, 0), self.boxes.take(ours, 0)
        meets = (a[:, 0] <= b[:, 2]) & (b[:, 0] <= a[:, 2]) & (a[:, 1] <= b[:, 3]) & (b[:, 1] <= a[:, 3])
        size = max(len(self.boxes), 1)
        codes = np.sort((theirs * size + ours)[meets], kind="stable")  # nearly sorted; `unique` would hash
        return np.divmod(codes[np.diff(codes, prepend=-1) > 0], size)

    @functools.cached_property
    def _filled(self) -> tuple[Indices, Indices, Indices]:
        """The key, first entry and entries of each tile that has any, and of one beyond all others."""
        keys = np.append(self._keys, np.iinfo(np.int64).max)
        starts = np.flatnonzero(np.append(True, keys[1:] != keys[:-1]))
        return keys[starts], starts, np.diff(starts, append=len(self._keys))

    def _spans(self, boxes: Boxes) -> tuple[Indices, Indices, Indices]:
        """For each box: its first and last tiles, how many rows of them it covers, and how many in all."""
        tiles = np.floor(boxes / self.tile).astype(np.int64)
        rows = tiles[:, 3] - tiles[:, 1] + 1
        return tiles, rows, (tiles[:, 2] - tiles[:, 0] + 1) * rows

    def _unpack(self, key: int) -> list[tuple[int, float, float, float, float]]:
        start, end = self._keys.searchsorted((key, key + 1)).tolist()
        tile = []
        if start < end:
            owners = self._owners[start:end]
            tile = list(zip(owners.tolist(), *self.boxes.take(owners, 0).T.tolist(), strict=True))
        self._tiles[key] = tile
        return tile


def _keys_of(tiles: Indices, rows: Indices, counts: Indices) -> tuple[Indices, Indices]:
    """Each box's index once for each of its tiles, and those tiles' keys."""
    owners, place = expand(counts)
    across, up = np.divmod(place, rows[owners])
    return owners, (tiles[owners, 0] + across) * _COLUMN + tiles[owners, 1] + up


def expand(counts: Indices) -> tuple[Indices, Indices]:
    """For counts [2, 3]: the owners [0, 0, 1, 1, 1], and the place of each with its owner [0, 1, 0, 1, 2]."""
    owners = np.repeat(np.arange(len(counts)), counts)
    return owners, np.arange(len(owners)) - np.repeat(np.cumsum(counts) - counts, counts)
