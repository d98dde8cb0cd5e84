"""Proposes a repair by laying the bodies of a falling part down again, upright and with props."""

import functools
import math
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from birdsim.errors import Deadline
from birdsim.level import Body, Level
from birdsim.science_birds.catalogue import Catalogue
from formal.or_tools.lp import Vector
from formal.statics.repairing import laying
from formal.statics.repairing.annealing import anneal
from formal.statics.repairing.edits import Leave
from formal.statics.repairing.laying import Site
from formal.statics.repairing.nudging import least_nudges, places_in
from formal.statics.repairing.pieces import Piece, obstacles, piece_of, straightened, swaps
from formal.statics.repairing.props import Column, columns, filling

_STEPS, _FEWEST_STEPS = 6000, 30_000  # of annealing, for each body and in all
_MOST_WORK = 10**9  # steps, times the bodies that move, times all that are near
_AROUND = 3.5  # m beside the bodies, within which others are obstacles
_ABOVE = 1.5  # m, likewise
_STEP_DOWN = 0.0105  # m by which a seat may be lower than the highest, if leaning is allowed


class Attempt(NamedTuple):
    seed: int
    caution: float  # multiplies the margin by which loads stay inside their seats
    leaning: bool


class Restacked(NamedTuple):
    """The new state of each body that was laid, by id, with None for one that is gone; and the props."""

    bodies: dict[str, Body | None]
    props: tuple[Body, ...]


def restacked(
    level: Level, loose: Collection[str], leave: Leave, attempt: Attempt, deadline: Deadline
) -> Iterator[Restacked]:
    """With the least nudges, and then as the search left it. Bodies that are not `loose` count as fixed."""
    choices = [_choices(body, leave) for body in level.bodies if body.id in loose]
    left = min(own.x - own.form[laying.WIDTH] / 2 for own, *_ in choices) - _AROUND
    right = max(own.x + own.form[laying.WIDTH] / 2 for own, *_ in choices) + _AROUND
    top = max(own.y + own.form[laying.HEIGHT] for own, *_ in choices) + _ABOVE
    fixed = [
        [piece]
        for body in deadline.over(level.bodies)
        if body.id not in loose
        for piece in obstacles(body)
        if piece.y < top
        and left - piece.form[laying.WIDTH] / 2 < piece.x < right + piece.form[laying.WIDTH] / 2
    ]
    props = columns(leave.catalogue) if "add" in leave.kinds else ()
    site = _site(level, choices, fixed, props, leave, attempt)
    steps = min(max(_STEPS * len(choices), _FEWEST_STEPS), _MOST_WORK // (len(site.pieces) ** 2))
    if anneal(site, max(steps, 1), attempt.seed, deadline):
        forms = [piece for each in (*choices, *fixed) for piece in each]
        for places in least_nudges(site, deadline), places_in(site):
            if places is not None:
                yield _read(site, places, choices, forms, props)


def _choices(body: Body, leave: Leave) -> list[Piece]:
    """The forms that it may take, with its own first."""
    if not leave.may_change(body):
        return [piece_of(body)]
    own = piece_of(straightened(body) if "nudge" in leave.kinds else body)
    return [own, *(swaps(own, leave.catalogue) if "swap" in leave.kinds else ())]


def _site(
    level: Level,
    choices: Sequence[list[Piece]],
    fixed: Sequence[list[Piece]],
    props: Sequence[Column],
    leave: Leave,
    attempt: Attempt,
) -> Site:
    pieces, forms = [], list[tuple[float, ...]]()
    for number, each in enumerate((*choices, *fixed)):
        body, x, y, _ = each[0]
        mode = laying.FREE if leave.may_change(body) else laying.PINNED
        mode = mode if number < len(choices) else laying.FIXED
        density = level.material_of(body).density
        pieces.append(
            (mode, x, y, density, len(forms), len(each), leave.may_remove(body), body.kind == "pig")
        )
        forms += (piece.form for piece in each)
    first, width = len(forms), max((column.width for column in props), default=0.0)
    for column in props:
        foot, head, height = column.blocks[0].width / 2, column.blocks[-1].width / 2, column.height
        forms.append((width, height, -foot, foot, -head, head, 0, height / 2, width * height, column.cost))
    step_down = _STEP_DOWN if attempt.leaning else 0.0
    fills = _fills(leave.catalogue, step_down) if props else np.full(1, -1)
    floor = -math.inf if level.ground is None else level.ground
    nudges = "nudge" in leave.kinds
    settings = floor, nudges or "close" in leave.kinds, nudges, attempt.caution, step_down, first
    count = len(pieces)
    return Site(
        pieces=np.array(pieces, dtype=float),
        forms=np.array(forms, dtype=float),
        fills=np.where(fills < 0, 0, fills + first),
        settings=np.array(settings, dtype=float),
        order=np.argsort([piece[laying.HOME_Y] for piece in pieces], kind="stable"),
        laid=np.zeros((3 * count, laying.LAID_COLUMNS)),
        seats=np.zeros((6 * count, laying.AT + 1)),
        outcome=np.zeros((count, laying.BLAME + 1)),
        totals=np.zeros(laying.SEATS + 1),
    )


@functools.lru_cache(maxsize=8)
def _fills(catalogue: Catalogue, slack: float) -> NDArray[np.int64]:
    """For each height of a space, the number of the column that fills it, or -1."""
    props = columns(catalogue)
    heights = np.array([column.height for column in props])
    spaces = np.arange(math.ceil(heights[-1] / laying.FILL_STEP) + 2) * laying.FILL_STEP
    starts, ends = np.searchsorted(heights, [spaces - slack - 1e-6, spaces + 1e-6])
    fills = np.full(len(spaces), -1)
    for place in np.flatnonzero(starts < ends).tolist():
        near = props[starts[place] : ends[place]]
        if column := filling(near, spaces[place], slack):
            fills[place] = starts[place] + near.index(column)
    return fills


def _read(
    site: Site,
    places: Vector,
    choices: Sequence[list[Piece]],
    forms: Sequence[Piece],
    props: Sequence[Column],
) -> Restacked:
    bodies: dict[str, Body | None] = {own.body.id: None for own, *_ in choices}
    added: list[Body] = []
    for x, row in zip(places.tolist(), site.laid.tolist(), strict=False):
        form, owner, bottom = int(row[laying.LAID_FORM]), int(row[laying.OWNER]), row[laying.BOTTOM]
        if row[laying.IS_PROP]:
            added += props[form - len(forms)].built(x, bottom, choices[owner][0].body)
        elif owner < len(choices):
            bodies[forms[form].body.id] = forms[form].moved_to(x, bottom)
    return Restacked(bodies, tuple(added))
