"""The checker: do these boxes cover a disc's start, and does every step from one of them stay among them?

If so, they hold every state that the disc is in at an event, and the disc does only what the steps show. It
stays for ever only in a trap, or on a cycle of boxes.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from shapely.geometry.base import BaseGeometry

from birdsim.errors import NEVER, Deadline
from formal.checkers.errors import InvalidProof
from formal.checkers.reachability.flight import fly
from formal.checkers.reachability.grid import HIGH, LOW, MAX_PIECES, STEPS, Grid
from formal.checkers.reachability.impact import break_through
from formal.checkers.reachability.intervals import Flags, Integers, Interval, hulls
from formal.checkers.reachability.regions import Trap, footprint
from formal.checkers.reachability.sliding import slide
from formal.checkers.reachability.states import (
    BREAKING,
    BROKEN,
    FLYING,
    HOPPING,
    MODE,
    MODES,
    SLIDING,
    TAKING_OFF,
    TRACK,
    TRAPPED,
    Boxes,
    Model,
    Step,
    boxes,
    joined,
    numbered,
    stacked,
)
from formal.checkers.reachability.tracks import PAD, Span

STAYS = -1  # in place of an output
QUANTITIES = ("x", "y", "speed", "angle", "spin")

Spans = tuple[Span, ...]  # of those, with the angle in radians and the spin as a rim speed

_LAWS = (fly, (FLYING, TAKING_OFF, HOPPING)), (slide, (SLIDING,)), (break_through, (BREAKING,))
_BATCH = 2000  # boxes that are stepped at a time


@dataclass(frozen=True)
class Problem:
    """One disc, from its start until it leaves or stays."""

    model: Model
    starts: tuple[tuple[int, Spans], ...]  # each with the bits of the obstacles that are broken
    promises: tuple[Spans | None, ...]  # how it may leave by each output, if at all
    may_stay: bool


class Proof(NamedTuple):
    grid: Grid
    ceiling: float | None  # of the trap around the first start, if one is used
    rows: Integers  # the boxes


@dataclass(frozen=True)
class Reach:
    """What a valid proof shows."""

    outcomes: frozenset[tuple[int, int]]  # an output or `STAYS`, and the bits that are broken by then
    exits: dict[int, Interval]  # the five quantities, at each output
    tube: BaseGeometry  # the places of the centre, while it is followed
    trap: BaseGeometry  # those in the trap, if it gets there
    rest: BaseGeometry  # where it can stay


class Gap(InvalidProof):
    """The argument fails at the box with this number."""

    def __init__(self, reason: str, box: int) -> None:
        super().__init__(reason, box)
        self.reason, self.box = reason, int(box)

    def __str__(self) -> str:
        return self.reason


class Advance(NamedTuple):
    pieces: Integers  # that must be covered
    sources: Integers  # of each piece
    steps: list[Step]
    trapped: set[int]  # the bits broken, of discs that need no more following


def check(problem: Problem, proof: Proof, deadline: Deadline = NEVER) -> Reach:
    """Raises `InvalidProof`, or `OutOfTime`."""
    rows, trap = proof.rows, trap_of(problem, proof.ceiling)
    _check_form(problem.model, proof)
    _covering(proof, start_pieces(problem, proof.grid), "the start is not covered")
    edges, steps, trapped = [np.zeros((2, 0), np.int64)], list[Step](), set[int]()
    for numbers in batches(rows, np.arange(len(rows))):
        deadline.check()
        found = advance(problem, proof.grid, trap, rows, numbers)
        edges.append(
            np.array([found.sources, _covering(proof, found.pieces, "a step leads out of the boxes")])
        )
        steps, trapped = steps + found.steps, trapped | found.trapped
    staying = _may_stay(problem.model, rows, np.concatenate(edges, axis=1), steps)
    if staying.any() and not problem.may_stay:
        # The slowest box is the nearest to a rest.
        speeds = np.abs(rows[:, LOW] + rows[:, HIGH])[:, 2:].sum(axis=1)
        raise Gap("it may stay inside", int(np.where(staying, speeds, np.inf).argmin()))
    exits = joined([each for step in steps for each in step.exits])
    outcomes = {(STAYS, broken) for broken in trapped | set(rows[staying, BROKEN].tolist())}
    outcomes |= set(map(tuple, np.unique(exits.labels[:, [TRACK, BROKEN]], axis=0).tolist()))
    by_output = hulls(exits.values, exits.labels[:, TRACK], len(problem.promises))
    room, rest = (trap.region, trap.resting_places()) if trap and trapped else (shapely.Polygon(),) * 2
    # A disc's path is connected, so parts of the footprint that lie apart from its start are empty.
    starts = [shapely.box(x[0] - PAD, y[0] - PAD, x[1] + PAD, y[1] + PAD) for _, (x, y, *_) in problem.starts]
    parts = shapely.get_parts(footprint(steps, np.ones(len(rows), np.bool_)))
    tube = shapely.union_all(parts[shapely.intersects(parts, shapely.union_all(starts))])
    if tube.is_empty or not outcomes:
        raise InvalidProof("there is no room for the disc where it starts")
    return Reach(
        frozenset(outcomes),
        {output: by_output[output] for output, _ in outcomes if output != STAYS},
        tube,
        room,
        rest.union(footprint(steps, staying).intersection(tube)),
    )


def batches(rows: Integers, numbers: Integers) -> list[Integers]:
    """A box that breaks something leads to many more than others do."""
    batch = np.cumsum(np.where(rows[numbers, MODE] == BREAKING, 50, 1)) // _BATCH
    return np.split(numbers, np.flatnonzero(np.diff(batch)) + 1)


def trap_of(problem: Problem, ceiling: float | None) -> Trap | None:
    if ceiling is None:
        return None
    if not problem.may_stay:
        raise InvalidProof("a disc that has to leave is trapped")
    x, y = (sum(span) / 2 for span in problem.starts[0][1][:2])
    return Trap(problem.model, ceiling, (x, y))


def start_pieces(problem: Problem, grid: Grid) -> Integers:
    """Speeds and angles are cut finely, so that the boxes of (vx, vy) around them fit closely."""
    parts, marks = [], grid.marks(2)[:: STEPS // 4]
    for broken, (x, y, (slow, fast), (first, last), rim) in problem.starts:
        speeds = np.array([slow, *marks[(slow < marks) & (marks < fast)], fast])
        count = math.ceil(4 * (last - first) * fast / math.hypot(grid.speed, grid.growth * fast)) + 1
        if count * len(speeds) > MAX_PIECES:
            raise InvalidProof("the grid is too fine for the start")
        angles = np.linspace(first, last, count + 1)
        speed = Interval(speeds[:-1].repeat(count), speeds[1:].repeat(count))
        angle = Interval(np.tile(angles[:-1], len(speeds) - 1), np.tile(angles[1:], len(speeds) - 1))
        bulge = angle.width**2 / 8  # the most by which a sine exceeds its chord
        vx, vy = (speed * angle.through(each).padded(bulge) for each in (np.cos, np.sin))
        values = Interval(*x), Interval(*y), vx, vy, Interval(*rim)
        parts.append(boxes(np.zeros(len(bulge), np.int64), (broken, 0, FLYING, 0), values))
    return np.concatenate([grid.cut(problem.model, each)[0] for each in parts])


def advance(problem: Problem, grid: Grid, trap: Trap | None, rows: Integers, numbers: Integers) -> Advance:
    """One step from the rows with these numbers. Raises `Gap` if it may break a promise."""
    given, steps = grid.boxes(problem.model, rows[numbers], numbers), []
    for broken in np.unique(given.labels[:, BROKEN]).tolist():
        steps.append(step := Step(problem.model, broken))
        for law, modes in _LAWS:
            if (at := np.isin(given.labels[:, MODE], modes) & (given.labels[:, BROKEN] == broken)).any():
                try:
                    with np.errstate(divide="raise", over="raise", invalid="raise"):
                        law(step, given.rows(at))
                except FloatingPointError:
                    raise InvalidProof("the arithmetic overflows") from None
        for lost in step.lost:
            if len(lost):
                raise Gap("it may leave by no output", lost[0])
        for exits in step.exits:
            _check_exits(problem, exits)
    following = joined([each for step in steps for each in step.successors])
    done = np.zeros(len(following.source), np.bool_)
    if trap:  # a trapped disc stays so, and is followed only while there is something left for it to break
        following.labels[:, TRAPPED] = rows[following.source, TRAPPED] | trap.holds(following)
        done = (following.labels[:, TRAPPED] > 0) & (trap.bits & ~following.labels[:, BROKEN] == 0)
    return Advance(
        *grid.cut(problem.model, following.rows(~done)), steps, set(following.labels[done, BROKEN].tolist())
    )


def _check_exits(problem: Problem, exits: Boxes) -> None:
    """Also turns their angles by whole turns, to those of the promise."""
    for output in np.unique(exits.labels[:, TRACK]).tolist():
        at = exits.labels[:, TRACK] == output
        if (promise := problem.promises[output]) is None:
            raise Gap("it may leave by the wrong output", exits.source[at][0])
        allowed, values = (
            Interval(*np.transpose(promise)).padded(np.array([4, 4, 0, 0, 0]) * PAD),
            exits.values,
        )
        turns = np.round((values.lo[at, 3] + values.hi[at, 3] - sum(promise[3])) / 2 / math.tau) * math.tau
        values.lo[at, 3], values.hi[at, 3] = values.lo[at, 3] - turns, values.hi[at, 3] - turns
        kept = values[at].within(allowed)
        kept[:, 3] |= allowed.width[3] >= math.tau
        for box, quantity in np.argwhere(~kept)[:1]:
            raise Gap(
                f"its {QUANTITIES[quantity]} at the output may lie outside the promise", exits.source[at][box]
            )


def _check_form(model: Model, proof: Proof) -> None:
    rows, steps, bits = proof.rows, proof.grid.steps(proof.rows), sum(each.bit for each in model.obstacles)
    reach = np.array([2**40, 2**40, *(len(proof.grid.marks(axis)) // 2 for axis in (2, 3, 4))])
    sound = (rows[:, BROKEN] & ~bits == 0) & np.isin(rows[:, TRAPPED], (0, 1)) & np.isin(rows[:, MODE], MODES)
    sound &= ((-reach <= rows[:, LOW]) & (rows[:, LOW] <= rows[:, HIGH]) & (rows[:, HIGH] <= reach)).all(
        axis=1
    )
    sound &= (rows[:, HIGH] <= (rows[:, LOW] // steps + 1) * steps).all(axis=1) & (rows[:, TRACK] >= 0)
    for broken in np.unique(rows[sound, BROKEN]).tolist():
        sound &= (rows[:, BROKEN] != broken) | (rows[:, TRACK] < model.tracks(broken).count)
    if not sound.all():
        raise InvalidProof(f"box {sound.argmin() + 1} is malformed")


def _covering(proof: Proof, pieces: Integers, complaint: str) -> Integers:
    """The number of the box that holds each piece."""
    rows = proof.rows
    first, numbers = numbered(proof.grid.cells(np.concatenate([rows, pieces])))
    box = first[numbers[len(rows) :]]
    if (box >= len(rows)).any() or (
        (pieces[:, LOW] < rows[box, LOW]).any() or (pieces[:, HIGH] > rows[box, HIGH]).any()
    ):
        raise InvalidProof(complaint)
    return box


def _may_stay(model: Model, rows: Integers, edges: Integers, steps: list[Step]) -> Flags:
    """The boxes on a cycle that the disc may never leave.

    It does leave one on which it always moves left, or right, or down. It also leaves one whose tracks all
    push it to the same side, since the push that would bear it for ever would speed it up without bound.
    """
    graph = coo_array((np.ones(edges.shape[1]), (edges[0], edges[1])), (len(rows), len(rows)))
    parts, labels = connected_components(graph, connection="strong")
    part = labels.astype(np.int64)
    cyclic = np.isin(part, part[edges[0][part[edges[0]] == part[edges[1]]]])
    moves = [each for step in steps for each in step.velocities]
    sources = np.concatenate([np.zeros(0, np.int64), *(source for source, _ in moves)])
    velocity = hulls(stacked([each for _, each in moves], 2), part[sources], parts)
    left_soon = (velocity.lo[:, 0] > 0) | (velocity.hi < 0).any(axis=1)
    for broken in np.unique(rows[cyclic, BROKEN]).tolist():  # all boxes on a cycle have the same bits
        at, tracks = cyclic & (rows[:, BROKEN] == broken) & (rows[:, MODE] != FLYING), model.tracks(broken)
        friction, (tx, ty) = (
            tracks.friction[rows[at, TRACK]],
            tracks.tangent(rows[at, TRACK], Interval(0.0, 1.0)),
        )
        push = hulls(ty.padded((friction * tx.magnitude + model.noise * (2 + friction)).hi), part[at], parts)
        left_soon |= ~push.empty & ((push.lo > 0) | (push.hi < 0))
    return np.asarray(cyclic & ~left_soon[part])
