"""Structures built from the peaks downwards, a row at a time.

See Stephenson and Renz, "Procedural Generation of Complex Stable Structures for Angry Birds Levels" (2016);
the mid-points and the three support rules are from their AIIDE paper, and block swapping from that of 2017.
"""

import itertools
import random
from collections.abc import Iterator, Mapping, Sequence
from typing import Literal, NamedTuple

from levelgen.methods.iratus.pieces import GAP, PlacedBox, Type, around

Row = tuple[PlacedBox, ...]  # from left to right
Rows = tuple[Row, ...]  # from the top down
Rule = Literal["middle-or-edges", "edges", "middle-and-edges"]

_PEAK_GAPS = (0.1, 1.0)  # m
_INSET = 0.11  # m from a subset's edge to the middle of the block under it: half the thinnest block
_EDGE = 0.02  # m; a block's edge counts as supported if the point this far in is
_SHARES = (0.0, 1.0, 0.5)  # under the middle, the edges and the mid-points
_PLACEMENTS = [shares for count in (1, 2, 3) for shares in itertools.combinations(_SHARES, count)]


class Style(NamedTuple):
    table: Mapping[Type, float]  # the probability table, without the types that have no chance
    rule: Rule = "middle-or-edges"
    peaks: int = 3  # at most
    swap: float = 0.5  # the paper's S


def build(style: Style, width: float, height: float, rng: random.Random) -> Rows:
    """A locally stable structure within these limits, about x = 0 and on y = 0. It may have no rows."""
    rows, row = list[Row](), _peaks(style, width, height, rng)
    while row and row[-1].right - row[0].left <= width and -row[0].bottom <= height:
        rows.append(row)
        row = _row_under(row, style, rng)
    return moved(_swapped(rows, style, width, rng), 0.0, -rows[-1][0].bottom) if rows else ()


def moved(rows: Sequence[Row], across: float, up: float) -> Rows:
    return tuple(tuple(each.type.at(each.x + across, each.bottom + up) for each in row) for row in rows)


def drawn(table: Mapping[Type, float], rng: random.Random) -> Iterator[Type]:
    """Every type once, in an order drawn from the table."""
    left = dict(table)
    while left:
        (chosen,) = rng.choices(list(left), list(left.values()))
        del left[chosen]
        yield chosen


def is_supported(block: PlacedBox, row: Sequence[PlacedBox], rule: Rule) -> bool:
    middle, left, right = (
        any(under.left + GAP <= x <= under.right - GAP for under in row)
        for x in (block.x, block.left + _EDGE, block.right - _EDGE)
    )
    if rule == "middle-or-edges":
        return middle or (left and right)
    return left and right and (middle or rule == "edges")


def places_under(subset: Sequence[PlacedBox], shares: Sequence[float] = _SHARES) -> set[float]:
    """Where supports go: at these shares of the way from the subset's middle to its edges."""
    left, _, right, _ = around(subset)
    middle, reach = (left + right) / 2, max((right - left) / 2 - _INSET, 0.0)
    return {round(middle + side * share * reach, 6) for share in shares for side in (-1, 1)}


def subsets(row: Row) -> Iterator[list[Row]]:
    """The row whole, and then cut at ever narrower gaps. Equal gaps are cut together, for symmetry."""
    gaps = [round(b.left - a.right, 4) for a, b in itertools.pairwise(row)]
    yield [row]
    for least in sorted(set(gaps), reverse=True):
        cuts = [0, *(index for index, gap in enumerate(gaps, 1) if gap >= least), len(row)]
        yield [row[start:stop] for start, stop in itertools.pairwise(cuts)]


def _peaks(style: Style, width: float, height: float, rng: random.Random) -> Row:
    for peak in drawn(style.table, rng):
        if peak.width <= width and peak.height <= height:
            pitch = peak.width + round(rng.uniform(*_PEAK_GAPS), 2)
            count = rng.randint(1, min(style.peaks, 1 + int((width - peak.width) / pitch)))
            return tuple(peak.at((index - (count - 1) / 2) * pitch, -peak.height) for index in range(count))
    return ()


def _row_under(row: Row, style: Style, rng: random.Random) -> Row:
    """One of the valid options, each as likely as the next, of the first type drawn that has any."""
    options: dict[tuple[float, ...], None] = {}
    for split in subsets(row):
        places = {share: [x for subset in split for x in places_under(subset, [share])] for share in _SHARES}
        options |= {
            tuple(sorted({x for share in shares for x in places[share]})): None for shares in _PLACEMENTS
        }
    shuffled = rng.sample(list(options), len(options))
    for block in drawn(style.table, rng):
        for middles in shuffled:
            if all(b - a >= block.width + GAP for a, b in itertools.pairwise(middles)):
                new = tuple(block.at(x, row[0].bottom - block.height) for x in middles)
                if all(is_supported(each, new, style.rule) for each in row):
                    return new
    return ()


def _swapped(rows: list[Row], style: Style, width: float, rng: random.Random) -> list[Row]:
    """Some blocks become others of their height, where every block stays supported."""
    for depth, row in enumerate(rows):
        for index, old in enumerate(row):
            if rng.random() >= style.swap:
                continue
            before, after = rows[depth][:index], rows[depth][index + 1 :]
            alike = {
                other: chance for other, chance in style.table.items() if other.height == old.type.height
            }
            for new in (other.at(old.x, old.bottom) for other in drawn(alike, rng) if other != old.type):
                changed = (*before, new, *after)
                if (
                    max(-new.left, new.right) <= width / 2
                    and not any(new.overlaps(each.box) for each in before[-1:] + after[:1])
                    and (depth + 1 == len(rows) or is_supported(new, rows[depth + 1], style.rule))
                    and (not depth or all(is_supported(up, changed, style.rule) for up in rows[depth - 1]))
                ):
                    rows[depth] = changed
                    break
    return rows
