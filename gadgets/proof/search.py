"""Searches for boxes that are closed under one step. Nothing here is trusted: the checker has the last word.

Boxes grow from the start until no step adds to them. The highest are stepped first, so that most have their
final size by then. If the search fails on one grid, it begins again on a finer one.
"""

import numpy as np

from birdsim.errors import Deadline
from formal.checkers.errors import InvalidProof
from formal.checkers.reachability.closure import (
    Gap,
    Problem,
    Proof,
    Reach,
    advance,
    batches,
    check,
    start_pieces,
    trap_of,
)
from formal.checkers.reachability.grid import HIGH, LOW, Grid
from formal.checkers.reachability.intervals import Integers, Interval
from formal.checkers.reachability.states import BROKEN, MODE, SLIDING, TRACK, in_the_plane, numbered

# Each with the greatest speed at the start, in m/s, for which it is too coarse to be worth trying.
GRIDS = {
    Grid(3, 1.0, 0.7, 6.0, 2.0): 1000.0,
    Grid(3, 0.5, 0.2, 3.0, 0.7): 7.0,
    Grid(4, 0.4, 0.12, 3.0, 0.7): 7.0,
    Grid(6, 0.1, 0.05, 3.0, 0.7, in_air=3): 7.0,
    Grid(5, 0.2, 0.06, 0.8, 0.7): 0.0,
    Grid(6, 0.06, 0.015, 2.0, 0.7): 0.0,
    Grid(6, 0.06, 0.015, 0.3, 0.6): 0.0,
    Grid(7, 0.04, 0.012, 0.3, 0.4): 0.0,
}
MAX_BOXES = 200_000  # for one disc

_MAX_WAVES = 600
_PATIENCE = 3  # steps from a box, after which it grows to its cell's border if it grows at all
_LAYER = 0.25  # m; boxes that are this near in height are stepped together
_AFTER_A_BREAK = ", after it has broken a body; the model lets that take any share of its speed, or none"
_HEADROOM = 0.22  # m from the start up to the ceiling of a trap


class Failure(InvalidProof):
    """The box at which the search gave up, and a start that leads there, as (x, y, vx, vy, rim speed)."""

    def __init__(self, reason: str, start: Interval, box: Interval, radius: float) -> None:
        super().__init__(reason, start, box, radius)
        self.reason, self.start, self.box, self.radius = reason, start, box, radius

    def __str__(self) -> str:
        return self.reason


def search(problem: Problem, deadline: Deadline) -> tuple[Proof, Reach]:
    """Raises `InvalidProof`, which is a `Failure` if there is a box to blame; or `OutOfTime`."""
    failure, ceiling = None, _ceiling(problem)
    fastest = max(spans[2][1] for _, spans in problem.starts)
    for grid in (grid for grid, speed in GRIDS.items() if fastest >= speed):
        try:
            return _Search(problem, grid, ceiling, deadline).run()
        except Failure as error:
            failure = error
        except InvalidProof as error:  # such as too many boxes: a finer grid would only fail sooner
            raise failure or error from None
    assert failure is not None
    raise failure


def _ceiling(problem: Problem) -> float | None:
    """A disc that can hardly get back to its start is trapped, if the room under that is closed."""
    ceiling = round(problem.starts[0][1][1][1] + _HEADROOM, 3)
    try:
        trap_of(problem, ceiling)
    except InvalidProof:
        return None
    return ceiling


class _Search:
    def __init__(self, problem: Problem, grid: Grid, ceiling: float | None, deadline: Deadline) -> None:
        self.problem, self.grid, self.ceiling, self.deadline = problem, grid, ceiling, deadline
        self.trap = trap_of(problem, ceiling)
        self.rows = np.zeros((0, 14), np.int64)
        self.parent = np.zeros(0, np.int64)  # the first box that led to each; -1 at the start
        self.stepped = np.zeros(0, np.int64)  # how often
        self.height, self.waiting = np.zeros(0), np.zeros(0, np.bool_)

    def run(self) -> tuple[Proof, Reach]:
        start = start_pieces(self.problem, self.grid)
        try:
            self.add(start, np.full(len(start), -1))
            self.grow()
            proof = Proof(self.grid, self.ceiling, self.rows)
            reach = check(self.problem, proof, self.deadline)
        except Gap as gap:
            first = gap.box
            while self.parent[first] >= 0:
                first = self.parent[first]
            both = self.in_the_plane(np.array([first, gap.box]))
            glanced = self.rows[first, BROKEN] != self.rows[gap.box, BROKEN]
            raise Failure(
                gap.reason + _AFTER_A_BREAK * int(glanced), both[0], both[1], self.problem.model.radius
            ) from None
        return proof._replace(rows=self.rows[np.lexsort(self.rows.T[::-1])]), reach

    def grow(self) -> None:
        for _ in range(_MAX_WAVES):
            if not self.waiting.any():
                return
            top = np.where(self.waiting, self.height, -np.inf).argmax()
            alike = (self.rows[:, MODE] == SLIDING) == (self.rows[top, MODE] == SLIDING)
            near = (self.rows[:, TRACK] == self.rows[top, TRACK]) | (self.height >= self.height[top] - _LAYER)
            chosen = np.flatnonzero(self.waiting & ((alike & near) | (self.stepped > 1)))
            self.waiting[chosen] = False
            self.stepped[chosen] += 1
            for numbers in batches(self.rows, chosen):
                self.deadline.check()
                self.add(*advance(self.problem, self.grid, self.trap, self.rows, numbers)[:2])
        raise Gap("the boxes keep growing", int(self.waiting.argmax()))

    def add(self, pieces: Integers, sources: Integers) -> None:
        known = len(self.rows)
        rows, first = _hulls(self.grid, np.concatenate([self.rows, pieces]))
        if len(rows) > MAX_BOXES:
            raise InvalidProof(f"it takes more than {MAX_BOXES:,} boxes")
        steps = self.grid.steps(self.rows)
        changed, border = rows[:known] != self.rows, self.rows[:, LOW] // steps * steps
        jump = changed & (self.stepped >= _PATIENCE)[:, None]  # on a cycle, a box would creep step by step
        rows[:known, LOW] = np.where(jump[:, LOW], border, rows[:known, LOW])
        rows[:known, HIGH] = np.where(jump[:, HIGH], border + steps, rows[:known, HIGH])
        self.rows, fresh = rows, np.arange(known, len(rows))
        self.parent = np.concatenate([self.parent, sources[first[known:] - known]])
        self.stepped = np.concatenate([self.stepped, 0 * fresh])
        self.waiting = np.concatenate([self.waiting | changed.any(axis=1), fresh >= 0])
        self.height = np.concatenate([self.height, self.in_the_plane(fresh).hi[:, 1]])

    def in_the_plane(self, numbers: Integers) -> Interval:
        low, high = np.zeros((2, len(numbers), 5))
        for broken in np.unique(self.rows[numbers, BROKEN]).tolist():
            at = self.rows[numbers, BROKEN] == broken
            given = self.grid.boxes(self.problem.model, self.rows[numbers[at]], numbers[at])
            plane = in_the_plane(self.problem.model.tracks(broken), given)
            low[at], high[at] = plane.lo, plane.hi
        return Interval(low, high)


def _hulls(grid: Grid, rows: Integers) -> tuple[Integers, Integers]:
    """One box for each cell, in the order in which the cells first come up; and where they do."""
    first, numbers = numbered(grid.cells(rows))
    found = rows[first]
    for column in range(LOW.start, LOW.stop):
        np.minimum.at(found[:, column], numbers, rows[:, column])
    for column in range(HIGH.start, HIGH.stop):
        np.maximum.at(found[:, column], numbers, rows[:, column])
    order = first.argsort()
    return found[order], first[order]
