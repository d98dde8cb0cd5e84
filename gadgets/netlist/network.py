"""A network of gadgets, as it was recognised in a level."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from birdsim.level import Shot
from birdsim.shapes import Point
from gadgets.model.gadget import Gadget

Terminal = tuple[int, str]  # a node's index, and one of its inputs or outputs


class RecognitionError(Exception):
    """The level cannot be accounted for, for a reason that shows at this place. It may still be right."""

    def __init__(self, reason: str, place: Sequence[float]) -> None:
        super().__init__(reason, (round(float(place[0]), 2) + 0.0, round(float(place[1]), 2) + 0.0))
        self.place: Point = self.args[1]

    def __str__(self) -> str:
        return f"At x {self.place[0]:.2f}, y {self.place[1]:.2f}, {self.args[0]}."


class ConstantsError(RecognitionError):
    """The reason holds for the whole level, so the message leaves out the place, which is the slingshot."""

    def __str__(self) -> str:
        return f"{self.args[0][0].upper()}{self.args[0][1:]}."


@dataclass(frozen=True, eq=False)
class Node:
    """A gadget at a place. Gadgets that only pass a body on are part of a link, and are no nodes."""

    gadget: Gadget
    origin: Point
    keys: Mapping[str, int]  # in the level, of the gadget's movable bodies, by their ids in the gadget
    moved: Mapping[str, frozenset[str]]  # for each input, the bodies that a first arrival moves or breaks
    capacity: float = math.inf  # the bodies that may pile up in it, where its contract does not count them


class Opening(NamedTuple):
    """An input that birds reach from the slingshot."""

    terminal: Terminal
    mouth: Point
    shot: Shot  # that was seen to fire it
    struck: frozenset[str]  # the movable bodies that this shot's bird hit


@dataclass(frozen=True, repr=False)
class Network:
    """Nothing in the level can happen but what these gadgets' contracts say."""

    nodes: tuple[Node, ...]
    links: Mapping[Terminal, Terminal]  # from each output that can fire
    lengths: Mapping[Terminal, int]  # the cells of wire behind each of those
    openings: tuple[Opening, ...]  # from left to right
    kinds: int  # of gadget that were verified ...
    trials: int  # ... in so many trials, ...
    boxes: int  # ... or by proofs of so many boxes; 0 unless all are proved
    passages: int  # through a gadget, that a body can make
    top_speed: float  # of the birds that the entrances were tried with
    rebounds: bool  # whether a bird that has set off an entrance may come back out, and set off another
    sealed: tuple[str, ...]  # the bodies that lie in chambers of their own

    def __repr__(self) -> str:
        return f"<Network: {len(self.nodes)} gadgets, {len(self.openings)} entrances>"
