"""The gadgets that remember: each must act alike whichever birds are fired, and in whatever order."""

from collections import defaultdict
from typing import NamedTuple

from birdsim.shapes import Point
from gadgets.model.gadget import Gadget
from reductions.composition.matching import Matcher
from reductions.composition.pieces import Piece
from reductions.composition.tracing import Misfit, Trace

_DECIMALS = 3  # of an origin; two gadgets are never that near


class Ledger(NamedTuple):
    """Bodies are known by their keys in the level."""

    kills: list[set[int]]  # for each entrance
    moves: list[set[int]]  # for each entrance, pigs aside
    claimed: set[int]  # all that are in gadgets
    places: list[Point]  # the origins of those gadgets


def keep(matcher: Matcher, trace: Trace, entrances: int) -> Ledger:
    """Raises `Misfit`."""
    arrivals: defaultdict[tuple[Gadget, Point], list[tuple[Piece, int]]] = defaultdict(list)
    for piece, visits in trace.visits.items():
        if len(piece.gadget.states) > 1 or piece.scene.movable:
            for (x, y), entrance in zip(visits.origins.tolist(), visits.entrances.tolist(), strict=True):
                arrivals[piece.gadget, (round(x, _DECIMALS), round(y, _DECIMALS))].append((piece, entrance))

    dead: list[set[int]] = [set() for _ in range(entrances)]
    moves: list[set[int]] = [set() for _ in range(entrances)]
    owners: dict[int, tuple[Gadget, Point]] = {}
    for (gadget, origin), visitors in arrivals.items():
        pieces = list(dict.fromkeys(piece for piece, _ in visitors))
        if pieces[0].port.carrier == "bird":
            _fires_once(gadget, origin)
        else:
            _alike_for_all(gadget, origin, pieces, len(visitors))
        keys = {name: key for piece in pieces for name, key in matcher.movables(piece, origin).items()}
        for key in keys.values():
            if owners.setdefault(key, (gadget, origin)) != (gadget, origin):
                raise Misfit(f"two gadgets share {matcher.scene.solids[key].id}", origin)
        for piece, entrance in visitors:
            pigs = gadget.transition(gadget.states[0], piece.port.name).kills
            dead[entrance].update(keys[pig] for pig in pigs)
            moves[entrance].update(keys[name] for name in piece.moved.difference(pigs))
    return Ledger(dead, moves, set(owners), [origin for _, origin in arrivals])


def _fires_once(gadget: Gadget, origin: Point) -> None:
    """Any number of birds may come, so the first must end all that the gadget does."""
    start = gadget.states[0]
    for row in gadget.contract:
        if not row.allowed or row.next == start or (row.state != start and (row.fires or row.kills)):
            raise Misfit(f"the {gadget.name} does not ignore every bird after its first", origin)


def _alike_for_all(gadget: Gadget, origin: Point, pieces: list[Piece], balls: int) -> None:
    """However many have come before, a ball fires the same outputs, and leaves the same pigs dead."""
    if len(pieces) > 1:
        raise Misfit(f"balls reach the {gadget.name} by several inputs, so their order may matter", origin)
    first = row = gadget.transition(gadget.states[0], pieces[0].port.name)
    for count in range(1, balls + 1):
        if not row.allowed:
            raise Misfit(f"{balls} balls can reach a {gadget.name} that takes {count - 1}", origin)
        if row.fires != first.fires or not set(row.kills) <= set(first.kills):
            raise Misfit(f"{balls} balls can reach a {gadget.name} that does not treat them alike", origin)
        row = gadget.transition(row.next or row.state, row.input)
