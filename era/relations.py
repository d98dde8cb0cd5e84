"""The relation of every two bodies of a level, by their minimum bounding rectangles."""

import functools
import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from birdsim.errors import InputError
from birdsim.level import Body, Level
from birdsim.physics.grid import Boxes
from birdsim.physics.scene import enclosing, extent
from birdsim.physics.solid import form_of, pose_of
from birdsim.shapes import Bounds
from era.algebra import algebras
from era.algebra.algebras import Algebra, check_tolerance
from era.algebra.intervals import IntervalAlgebra

MAX_BODIES = 2000
TOLERANCE = 0.05  # m; Science Birds leaves 0.02, and at times twice that, between stacked blocks
ROUNDING = 1e-8  # m, added to every tolerance: 0.1 + 0.2 meets 0.3, and a box turned by 90° is upright


class Pair(NamedTuple):
    """`a` has the relation `x` to `b` across, and `y` upwards."""

    a: str
    b: str
    x: str
    y: str


@dataclass(frozen=True, eq=False, repr=False)
class Relations:
    """Iterating gives each pair once, in the order of the level; `relations[a, b]` gives (x, y)."""

    algebra: Algebra
    tolerance: float
    ids: tuple[str, ...]
    indices: NDArray[np.int8]  # by axis, a and b, into the names of the algebra's axis

    def __repr__(self) -> str:
        return f"<Relations: {len(self)} pairs in {self.algebra.name}, tolerance {self.tolerance:g}>"

    def __len__(self) -> int:
        return len(self.ids) * (len(self.ids) - 1) // 2

    def __iter__(self) -> Iterator[Pair]:
        names = np.array(self.algebra.axis.names, object)
        for index, a in enumerate(self.ids):
            xs, ys = names[self.indices[:, index, index + 1 :]].tolist()
            rows = zip(itertools.repeat(a), self.ids[index + 1 :], xs, ys, strict=False)
            yield from map(functools.partial(tuple.__new__, Pair), rows)  # twice as fast as calling `Pair`

    def __getitem__(self, pair: tuple[str, str]) -> tuple[str, str]:
        x, y = self.indices[:, self._places[pair[0]], self._places[pair[1]]]
        return self.algebra.axis.names[x], self.algebra.axis.names[y]

    @functools.cached_property
    def _places(self) -> dict[str, int]:
        return {name: index for index, name in enumerate(self.ids)}


def relations(level: Level, algebra: str = "era", *, tolerance: float = TOLERANCE) -> Relations:
    """Find the relation between the bounding rectangles of every two bodies.

    Args:
        level: The level.
        algebra: `era` or `ra`.
        tolerance: Points that are no further apart than this, in metres, coincide.

    Returns:
        The relation in x and in y of each pair, which can be looked up by two ids.

    Raises:
        InputError: For another algebra, a negative tolerance, or too many bodies.

    References:
        Zhang and Renz (KR 2014), for the extended algebras.

    Examples:
        >>> import era
        >>> from slingproof import Body, Box, Circle, Level
        >>> post = Body(id="post", y=1, shape=Box(0.4, 2))
        >>> level = Level(bodies=[post, Body(id="pig", kind="pig", y=2.25, shape=Circle(0.25))])
        >>> era.relations(level)["post", "pig"]
        ('eq', 'm')
    """
    chosen = algebras.algebra(algebra)
    if chosen.dimensions != 2:
        raise InputError(f"{chosen.name} relates intervals; bodies need era or ra")
    check_tolerance(tolerance)
    if len(level.bodies) > MAX_BODIES:
        raise InputError(
            f"the level has {len(level.bodies):,} bodies; all pairs of {MAX_BODIES:,} is the limit"
        )
    rectangles = np.array([bounding_rectangle(body) for body in level.bodies]).reshape(-1, 4)
    ids = tuple(body.id for body in level.bodies)
    return Relations(chosen, tolerance, ids, all_pairs(chosen.axis, rectangles, tolerance))


def all_pairs(algebra: IntervalAlgebra, rectangles: Boxes, tolerance: float) -> NDArray[np.int8]:
    """The index of the relation, by axis, first rectangle and second rectangle."""
    spans = rectangles[:, 0::2], rectangles[:, 1::2]
    return np.array([algebra.classify(span[:, None], span[None], tolerance + ROUNDING) for span in spans])


def bounding_rectangle(body: Body) -> Bounds:
    """The least upright rectangle around a body, with all its repeats."""
    left, bottom, right, top = extent(form_of(body.shape), pose_of(body))
    x, y = body.origin(body.copies - 1)
    dx, dy = x - body.x, y - body.y
    return enclosing([(left, bottom, right, top), (left + dx, bottom + dy, right + dx, top + dy)])
