"""The one contact finder: which bodies of a level touch, within a tolerance."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from birdsim.contacts.closing import FURTHER, TOUCH, Contact, Found, closed, unhidden
from birdsim.contacts.hulls import FLOOR, Figure, Hull, figure_of
from birdsim.contacts.meeting import NOISE, meet
from birdsim.errors import InputError
from birdsim.level import GROUND, Level
from birdsim.physics.rules import MOVED
from birdsim.physics.runs import Runs, listed

MIN_TOLERANCE, MAX_TOLERANCE = 1e-6, 1e3  # m; a smaller one, 0 included, is raised to the least
MAX_NEIGHBOURS = 100  # of a piece, on average; more means bodies heaped inside each other

_MOST_PIECES = 1_000_000  # that count towards that average
_BATCH = 256  # pieces looked up at once


@dataclass(frozen=True, repr=False)
class Contacts:
    """The contacts of a level's movable bodies. Terrain is one rigid mass, and may overlap itself."""

    level: Level
    tolerance: float  # the greatest of any two bodies
    given: float | None  # the tolerance that was asked for
    figures: tuple[Figure, ...]
    contacts: tuple[Contact, ...]

    def __repr__(self) -> str:
        return f"<Contacts: {len(self.contacts)}, within {self.tolerance:g} m>"

    def name(self, key: int) -> str:
        return "ground" if key == GROUND else self.level.bodies[key].id

    def names(self, contact: int) -> tuple[str, str]:
        """Of the lower and the upper body."""
        return self.name(self.contacts[contact].lower), self.name(self.contacts[contact].upper)

    def is_fixed(self, key: int) -> bool:
        return key == GROUND or self.level.bodies[key].kind == "terrain"

    def overlaps(self) -> tuple[tuple[str, str], ...]:
        """The pairs that go into each other by the tolerance or more, each with a movable body first."""
        deep = {
            tuple(sorted(contact[:2], key=lambda key: (self.is_fixed(key), key)))
            for contact in self.contacts
            if contact.is_deep
        }
        return tuple((self.name(a), self.name(b)) for a, b in sorted(deep))

    def drops(self) -> Mapping[int, float]:
        """How far each body sinks as the gaps beneath it close. A body that nothing bears is left out.

        One that is sunk in the ground or in terrain rises all the way out.
        """
        bearing = defaultdict(list)
        for contact in self.contacts:
            if contact.normal[1] > NOISE and not self.is_fixed(contact.upper):
                bearing[contact.lower].append(contact)
        drops = {key: 0.0 for key in bearing if self.is_fixed(key)}
        queue = list(drops)
        for key in queue:  # breadth first; it grows as it goes
            for contact in bearing.get(key, ()):
                if contact.upper not in drops:
                    deepest = min(-contact.tolerance, contact.gap if self.is_fixed(key) else 0.0)
                    gap = max(deepest, min(contact.tolerance, contact.gap / contact.normal[1]))
                    drops[contact.upper] = drops[key] + gap
                    queue.append(contact.upper)
        return drops

    def floating(self) -> tuple[str, ...]:
        """The movable bodies that have nothing beneath them, or only others of their kind."""
        borne = self.drops()
        bodies = enumerate(self.level.bodies)
        return tuple(body.id for key, body in bodies if body.kind != "terrain" and key not in borne)


def usual_tolerance(figure: Figure) -> float:
    """A movable body's: 0.1 m, or half its thickness if that is less."""
    return min(MOVED, figure.thickness / 2)


def check_tolerance(tolerance: float) -> None:
    if not 0 <= tolerance <= MAX_TOLERANCE:
        raise InputError(f"the tolerance must lie between 0 and {MAX_TOLERANCE:g} m, not {tolerance}")


def find_contacts(level: Level, tolerance: float | None = None) -> Contacts:
    """With no tolerance given, two bodies have the smaller of their usual ones."""
    figures = tuple(figure_of(body.shape, body.angle) for body in level.bodies)
    movable = [key for key, body in enumerate(level.bodies) if body.kind != "terrain"]
    if tolerance is None:
        own = {key: usual_tolerance(figures[key]) for key in movable}
    else:
        check_tolerance(tolerance)
        own = dict.fromkeys(movable, tolerance := max(float(tolerance), MIN_TOLERANCE))
    greatest = max(own.values(), default=tolerance or MOVED)
    meetings = list(_meetings(level, figures, own, greatest)) if movable else []
    discs = {key for key in movable if not figures[key].hulls[0].corners}
    return Contacts(level, greatest, tolerance, figures, tuple(unhidden(closed(meetings, own), discs)))


class _PlacedHull(NamedTuple):
    key: int
    hull: Hull
    x: float
    y: float


def _meetings(
    level: Level, figures: tuple[Figure, ...], own: Mapping[int, float], greatest: float
) -> Iterator[Found]:
    for (a, hull_a, ax, ay), (b, hull_b, bx, by) in _neighbours(level, figures, greatest):
        tolerance = min(own[a], own.get(b, greatest)) if a in own else own[b]
        if meeting := meet(hull_a, hull_b, bx - ax, by - ay, tolerance - NOISE):
            yield (
                (a, b, ax, ay, tolerance, meeting)
                if meeting.ny >= 0
                else (b, a, ax, ay, tolerance, meeting.reversed())
            )


def _neighbours(
    level: Level, figures: tuple[Figure, ...], tolerance: float
) -> Iterator[tuple[_PlacedHull, _PlacedHull]]:
    """The pairs of pieces, of two bodies not both fixed, whose bounding boxes are within the tolerance."""
    bodies = level.bodies
    pieces = [
        _PlacedHull(key, hull, body.x, body.y)
        for key, body in enumerate(bodies)
        for hull in figures[key].hulls
    ]
    pieces.sort(key=lambda piece: bodies[piece.key].kind == "terrain")
    count = sum(bodies[piece.key].kind != "terrain" for piece in pieces)
    boxes = np.array([piece.hull.bounds for piece in pieces]) + [piece[2:] * 2 for piece in pieces]
    near = boxes[:count] + tolerance * np.array([-TOUCH - FURTHER, -1, TOUCH + FURTHER, 1])

    if level.ground is not None:
        for index in np.flatnonzero(near[:, 1] < level.ground).tolist():
            yield _PlacedHull(GROUND, FLOOR, pieces[index].x, level.ground), pieces[index]

    repeats = [bodies[piece.key].repeat for piece in pieces]
    steps = np.array([(repeat.dx, repeat.dy) if repeat else (0.0, 0.0) for repeat in repeats])
    runs = Runs(boxes, steps, np.array([bodies[piece.key].copies for piece in pieces]))
    room, found = MAX_NEIGHBOURS * (min(runs.total, _MOST_PIECES) + 100), []
    for start in range(0, count, _BATCH):
        others, sources = runs.candidates(batch := near[start : start + _BATCH])
        first, counts = runs.within(sources, batch[others])
        if (room := room - counts.sum()) < 0:
            raise InputError(f"bodies are heaped in one place, with over {MAX_NEIGHBOURS} neighbours each")
        rows, places = listed(counts * (sources > others + start))
        found += np.column_stack([sources[rows], first[rows] + places, others[rows] + start]).tolist()
    for source, copy, other in sorted(found):
        if (piece := pieces[source]).key != pieces[other].key:
            yield pieces[other], _PlacedHull(*piece[:2], *bodies[piece.key].origin(copy)) if copy else piece
