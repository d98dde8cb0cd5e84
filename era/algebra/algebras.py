"""The four algebras behind one interface: Allen's and EIA on one axis, RA and ERA on two.

Inside, a set of relations is an integer with one bit for each of `Algebra.relations`. A *box* is a set that
is a product, given by one mask for each axis.
"""

import functools
import itertools
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from birdsim.errors import InputError
from era.algebra.definitions import IDENTITY, TO_ALLEN
from era.algebra.intervals import ALLEN, EIA, IntervalAlgebra, ones
from era.algebra.notation import Term, allens_list, parse_relations, relations_text

Relation = str | tuple[str, str]  # of intervals, or of rectangles in x and in y
RelationSet = Relation | Iterable[Relation]  # a string is read as in a network file
Box = tuple[int, ...]


def check_tolerance(tolerance: float) -> None:
    if not 0 <= tolerance < math.inf:
        raise InputError(f"the tolerance must be a distance of 0 or more, not {tolerance}")


@dataclass(frozen=True, eq=False, repr=False)
class Algebra:
    """Wherever a method takes relations, it takes one, a set of them, or text such as `b|m`.

    >>> sorted(algebra("eia").compose("ms", "ms"))
    ['ls', 'ms']
    """

    name: str
    axis: IntervalAlgebra
    dimensions: int

    def __repr__(self) -> str:
        return f"<Algebra {self.name}: {len(self.relations)} relations>"

    @functools.cached_property
    def relations(self) -> tuple[Relation, ...]:
        names = self.axis.names
        return names if self.dimensions == 1 else tuple(itertools.product(names, names))

    def compose(self, first: RelationSet, second: RelationSet) -> frozenset[Relation]:
        """The relations that a can have to c, when a has one of `first` to b, and b one of `second` to c."""
        return self.members(composed(self, self.bits(first), self.bits(second)))

    def converse(self, relations: RelationSet) -> frozenset[Relation]:
        """The relations that b can have to a, when a has one of these to b."""
        return self.members(conversed(self, self.bits(relations)))

    def to_allen(self, relations: RelationSet) -> frozenset[Relation]:
        """The relations of Allen's algebra, or of RA, that these refine."""
        return frozenset(
            TO_ALLEN.get(r, r) if isinstance(r, str) else (TO_ALLEN.get(r[0], r[0]), TO_ALLEN.get(r[1], r[1]))
            for r in self.members(self.bits(relations))
        )

    def classify(self, first: Sequence[float], second: Sequence[float], tolerance: float = 0) -> Relation:
        """The relation of two intervals (start, end), or of two rectangles (left, bottom, right, top)."""
        check_tolerance(tolerance)
        count = self.dimensions
        for ends in first, second:
            if len(ends) != 2 * count or not all(
                -math.inf < ends[axis] < ends[axis + count] < math.inf for axis in range(count)
            ):
                form = "(start, end)" if count == 1 else "(left, bottom, right, top)"
                raise InputError(f"{self.name} relates {form} of positive, finite size, not {ends}")
        a, b = (np.array(ends, object).reshape(2, count).T for ends in (first, second))
        x, *y = (self.axis.names[index] for index in self.axis.classify(a, b, tolerance))
        return (x, y[0]) if y else x

    @functools.cached_property
    def everything(self) -> int:
        return (1 << len(self.relations)) - 1

    @functools.cached_property
    def identity(self) -> int:
        return self.of_box((self.axis.mask([IDENTITY]),) * self.dimensions)

    def bits(self, relations: RelationSet) -> int:
        if isinstance(relations, str):
            listed = allens_list(relations) if self.dimensions == 1 else None
            return self._of_terms(parse_relations(relations)) if listed is None else self._mask(listed)
        if isinstance(relations, tuple) and self.dimensions == 2 and _is_pair(relations):
            return self.bits(f"({relations[0]}, {relations[1]})")
        if not isinstance(relations, Iterable):
            raise InputError(f"{relations!r:.40} is not a relation or a set of relations")
        bits = 0
        for relation in relations:
            bits |= _single(self, relation) if isinstance(relation, str | tuple) else self.bits(relation)
        return bits

    def members(self, bits: int) -> frozenset[Relation]:
        return frozenset(self.relations[index] for index in ones(bits))

    def text(self, bits: int) -> str:
        """The set as a network file spells it."""
        return relations_text(
            tuple(("*",) if mask == self.axis.everything else self.axis.members(mask) for mask in box)
            for box in boxes(self, bits)
        )

    def of_box(self, box: Box) -> int:
        if self.dimensions == 1:
            return box[0]
        return sum(box[1] << x * len(self.axis.names) for x in ones(box[0]))

    def rows(self, bits: int) -> list[int]:
        """For each relation in x, the mask of those in y that a set of rectangle relations allows with it."""
        size = len(self.axis.names)
        return [bits >> x * size & self.axis.everything for x in range(size)]

    def _of_terms(self, terms: Iterable[Term]) -> int:
        bits = 0
        for term in terms:
            if term == (("*",),):
                bits = self.everything
            elif len(term) == self.dimensions:
                bits |= self.of_box(tuple(map(self._mask, term)))
            elif self.dimensions == 2:
                raise InputError(
                    f"a relation of {self.name} is a pair (x, y), such as (b, eq); "
                    "for intervals, name the algebra allen or eia"
                )
            else:
                raise InputError(f"{self.name} relates intervals; pairs (x, y) need ra or era")
        return bits

    def _mask(self, words: tuple[str, ...]) -> int:
        names = self.axis.names
        for word in words:
            if word not in (*names, *ALLEN.names, "*"):
                known = " ".join(dict.fromkeys((*ALLEN.names, *names)))
                raise InputError(f"{self.name} has no relation {word!r:.40}; it has: {known}")
        return self.axis.mask(name for name in names if {name, TO_ALLEN.get(name), "*"} & {*words})


ALGEBRAS = {
    each.name: each
    for each in (
        Algebra("allen", ALLEN, 1),
        Algebra("eia", EIA, 1),
        Algebra("ra", ALLEN, 2),
        Algebra("era", EIA, 2),
    )
}


def algebra(name: str) -> Algebra:
    """Look up an algebra of intervals or of rectangles.

    Args:
        name: `allen` or `eia` for intervals, and `ra` or `era` for rectangles.

    Returns:
        The algebra, which classifies, composes and converses relations.

    Raises:
        InputError: If there is none of that name.

    References:
        Zhang and Renz (KR 2014), for the extended algebras.

    Examples:
        >>> import era
        >>> eia = era.algebra("eia")
        >>> eia.classify((0, 3), (1, 4)), sorted(eia.converse("b|ld"))
        ('mom', ['bi', 'ldi'])
    """
    if str(name).lower() not in ALGEBRAS:
        raise InputError(f"there is no algebra {name!r:.40}; choose from: {', '.join(ALGEBRAS)}")
    return ALGEBRAS[name.lower()]


def _is_pair(relations: tuple[object, ...]) -> bool:
    return len(relations) == 2 and all(isinstance(name, str) for name in relations)


@functools.lru_cache(maxsize=2**12)
def _single(algebra: Algebra, relation: Relation) -> int:
    if isinstance(relation, tuple) and algebra.dimensions == 1:
        raise InputError(f"{algebra.name} relates intervals; pairs (x, y) need ra or era")
    return algebra.bits(relation)


@functools.lru_cache(maxsize=2**14)
def boxes(algebra: Algebra, bits: int) -> tuple[Box, ...]:
    """The set as a union of boxes: one if it is a product, none if it is empty."""
    if algebra.dimensions == 1:
        return ((bits,),) if bits else ()
    xs: dict[int, int] = {}
    for x, row in enumerate(algebra.rows(bits)):
        if row:
            xs[row] = xs.get(row, 0) | 1 << x
    return tuple((mask, row) for row, mask in xs.items())


def projection(algebra: Algebra, bits: int, axis: int) -> int:
    """The mask of the relations that the set allows on one axis."""
    return functools.reduce(int.__or__, (box[axis] for box in boxes(algebra, bits)), 0)


@functools.lru_cache(maxsize=2**16)
def composed(algebra: Algebra, first: int, second: int) -> int:
    bits = 0
    for a, b in itertools.product(boxes(algebra, first), boxes(algebra, second)):
        bits |= algebra.of_box(tuple(map(algebra.axis.compose, a, b)))
    return bits


@functools.lru_cache(maxsize=2**14)
def conversed(algebra: Algebra, bits: int) -> int:
    return sum(algebra.of_box(tuple(map(algebra.axis.converse, box))) for box in boxes(algebra, bits))
