"""All that is seen and computed while a level is checked. A verdict is a function of these records alone."""

from typing import Annotated

from msgspec import Meta

from birdsim.level import MAX_BIRDS, Shot
from birdsim.record import Record
from formal.checkers.drat import Proof
from formal.cnf import Assignment, Clause, Formula
from reductions.verification.hostile.record import Count, HostilePlay


class Cnf(Record, frozen=True):
    """A formula, with literals as in DIMACS."""

    variables: Count
    clauses: tuple[Clause, ...]
    names: tuple[str, ...] = ()

    @classmethod
    def of(cls, formula: Formula) -> "Cnf":
        return cls(formula.variables, formula.clauses, formula.names)

    @property
    def formula(self) -> Formula:
        return Formula(self.variables, self.clauses, self.names)


class Survey(Record, frozen=True):
    """The level before any shot."""

    birds: Annotated[int, Meta(ge=0, le=MAX_BIRDS)]
    pigs: tuple[str, ...]  # alive once it has settled
    overlaps: tuple[tuple[str, str], ...]
    moved: tuple[str, ...]  # or were hit, while it settled
    at_rest: bool
    exposed: tuple[str, ...]  # the movable bodies that terrain does not shut off from the slingshot


class Entrance(Record, frozen=True):
    """A well in which a bird sets something off, and what that one bird did to the untouched level."""

    x: float
    y: float
    shot: Shot
    kills: tuple[str, ...]
    moves: tuple[str, ...]  # pigs aside
    at_rest: bool
    unbroken: tuple[str, ...] = ()  # the exposed bodies that it moved, but did not itself break


class Run(Record, frozen=True):
    """Birds fired into these entrances, counted from 0, in turn, and the pigs that each killed."""

    entrances: tuple[Count, ...]
    kills: tuple[tuple[str, ...], ...]
    at_rest: bool


class Observation(Record, frozen=True):
    """What physics says about a level, before any formula is looked at."""

    survey: Survey
    entrances: tuple[Entrance, ...]  # from left to right
    pairs: tuple[Run, ...]
    probed: bool = True  # if not, composition gave the entrances' effects, and no pair was fired

    def shots(self, entrances: tuple[int, ...]) -> tuple[Shot, ...]:
        return tuple(self.entrances[index].shot for index in entrances)


class Wiring(Record, frozen=True):
    """An entrance as the gadgets' contracts have it. Only the first bird at a variable has this effect."""

    x: float
    y: float
    shot: Shot | None  # a lob that arrives within the variable's envelope, if there is one
    kills: tuple[str, ...]
    moves: tuple[str, ...]  # pigs aside


class Composition(Record, frozen=True):
    """Whether the level is made of verified gadgets that fit together. One that is not may still be right."""

    fits: bool
    reason: str
    entrances: tuple[Wiring, ...] = ()  # from left to right
    seed: int = 0  # of the gadgets' trials


class Equivalence(Record, frozen=True):
    """RUP proofs that each of two formulas implies the other."""

    input_implies_extracted: Proof
    extracted_implies_input: Proof


class Evidence(Record, frozen=True):
    """Filled from the top. It ends early where the level is already refuted, or where time ran out."""

    input: Cnf
    observation: Observation | None = None
    equivalence: Equivalence | None = None
    difference: Assignment | None = None  # on which the level and the input disagree
    refutation: Proof | None = None  # DRAT, of the extracted CNF
    witness: Run | None = None  # the replay of the difference, of a model, or of a best assignment
    optimal: bool | None = None  # whether the solver found that no assignment beats that best one
    samples: tuple[Run, ...] | None = None
    hostile: HostilePlay | None = None  # a certificate without it claims no hostile play
    composition: Composition | None = None  # None if it was not tried
