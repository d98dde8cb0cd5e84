"""All that is seen and computed while a level is checked. A verdict is a function of these records alone."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal

from msgspec import Meta
from msgspec.structs import asdict

from birdsim.level import MAX_BIRDS, Shot
from birdsim.record import Record
from birdsim.verdicts import Basis
from formal.cnf import Assignment, Clause, Formula
from formal.drat.proof import Proof
from formal.machine_logic import Logic, logic_of
from formal.machines import Wiring
from reductions.hostile.record import Count, HostilePlay

MODEL = "Bodies move as the model says: rigid discs among fixed shapes, with friction and no bounce."
_UNTRIED = (
    "A gadget keeps its contract at the points of its envelopes that were not tried, and with more spent "
    "birds or balls in it than were tried.",
    "The simulator lets no body pass through terrain.",
)
_SEVERAL_BALLS = "If a bird knocks a spent one into another variable, the balls of the two do not meet."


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
    exposed: tuple[str, ...]  # the movable bodies that a bird from the slingshot can strike


class Entrance(Record, frozen=True):
    """A way into the level, and what one bird does there: by the account, or without one as it was seen."""

    x: float
    y: float
    shot: Shot
    kills: tuple[str, ...]
    moves: tuple[str, ...]  # pigs aside
    at_rest: bool
    unbroken: tuple[str, ...] = ()  # stored certificates may have it; nothing reads it
    name: str | None = None  # in the netlist, if the level is a circuit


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
    probed: bool = True  # whether birds were fired into each entrance, and into pairs of them
    wiring: Wiring | None = None  # the gadgets' contracts, unless each entrance kills its pigs by itself

    @property
    def logic(self) -> Logic | None:
        return logic_of(self.wiring, self.survey.pigs) if self.wiring else None

    @property
    def order_matters(self) -> bool:
        return bool(self.logic and self.logic.order_matters)

    def shots(self, entrances: tuple[int, ...]) -> tuple[Shot, ...]:
        return tuple(self.entrances[index].shot for index in entrances)

    def survivors(self, run: Run) -> tuple[str, ...]:
        dead = {pig for kills in run.kills for pig in kills}
        return tuple(pig for pig in self.survey.pigs if pig not in dead)

    def expected_kills(self, game: Sequence[int]) -> list[set[str]]:
        """The pigs that each bird kills by an account, in which only the first at a variable counts."""
        spent, dead, kills = set[int](), set[str](), []
        steps = self.wiring and self.wiring.play(game)
        for index in game:
            own = () if index // 2 in spent else self.entrances[index].kills
            kills.append(set(next(steps).kills if steps else own) - dead)
            spent.add(index // 2)
            dead |= kills[-1]
        return kills

    def is_won(self, run: Run) -> bool:
        return run.at_rest and self.survey.at_rest and not self.survivors(run)


class Account(Record, frozen=True):
    """Whether every part of the level is accounted for. One that is not may still be right."""

    fits: bool
    reason: str
    place: tuple[float, float] | None = None  # that could not be accounted for
    encodes: Literal["cnf", "game"] | None = None
    rebounds: bool = False  # whether one bird may set off two entrances
    seed: int = 0  # of the gadgets' trials
    proved: bool = False  # whether the gadgets' contracts are, and not only tried
    birds_stay: bool = False  # then one shot may set off several entrances

    @property
    def basis(self) -> Basis:
        return "proved" if self.proved and self.fits else "sampled"

    @property
    def assumptions(self) -> tuple[str, ...]:
        """What no finding establishes, and every verdict that rests on this account needs."""
        return (MODEL,) if self.basis == "proved" else (*_UNTRIED, *[_SEVERAL_BALLS] * self.birds_stay)


class Equivalence(Record, frozen=True):
    """RUP proofs that each of two formulas implies the other."""

    input_implies_extracted: Proof
    extracted_implies_input: Proof


class Gate(Record, frozen=True, omit_defaults=True):
    """A netlist's node. The selectors, AUT gates and pigs, in order, are a state's bits, lowest first."""

    name: str
    kind: str
    open: bool | None = None


Tunnel = tuple[str, str, str, str]  # node, output, node, input


class Search(Record, frozen=True):
    """How a circuit was solved as a game."""

    expected: bool  # the problem's answer, from a solver that sees no gates
    positions: Count
    fewest_birds: Annotated[int, Meta(ge=0)] | None = None  # that win, if the search ended
    gave_up: str = ""  # why


class Evidence(Record, frozen=True):
    """Filled step by step. It ends early where the level is already refuted, or where time ran out."""

    input: Cnf | None = None  # the formula of the variant np
    observation: Observation | None = None
    equivalence: Equivalence | None = None
    difference: Assignment | None = None  # on which the level's CNF and the input disagree
    refutation: Proof | None = None  # DRAT, of the level's CNF
    witness: Run | None = None  # the replay of the difference, of a model, or of a best assignment
    predicted: tuple[Count, ...] | None = None  # the entrances of that game instead, if it is too long ...
    excerpt: Run | None = None  # ... and those of its shots that were played
    optimal: bool | None = None  # whether the solver found that no assignment beats that best one
    samples: tuple[Run, ...] | None = None  # other games
    hostile: HostilePlay | None = None
    account: Account | None = None  # the first release recorded none
    gadgets: tuple[dict[str, Any], ...] = ()  # the user's, as in their files
    as_published: bool = False  # whether a circuit was built without the repairs of the paper
    other_circuit: tuple[tuple[Gate, ...], tuple[Tunnel, ...]] | None = (
        None  # if the level is not the netlist
    )
    places: tuple[tuple[str, float, float], ...] = ()  # of the netlist's nodes in the level
    reduction_birds: Annotated[int, Meta(ge=0)] | None = None  # that the reduction gives a circuit's problem
    search: Search | None = None
    mismatch: str | None = None  # the first bird of a circuit's games that its gates' tables do not allow
    moves: tuple[Count, Count] | None = None  # that chance made in those games, and that the strategy has
    omissions: tuple[str, ...] = ()  # what was too large to do
    composition: dict[str, Any] | None = None  # stored certificates may have it; nothing reads it

    @property
    def game(self) -> Run | None:
        """The witness, or the game that is predicted, as the account says that it goes."""
        if self.witness or self.predicted is None or self.observation is None:
            return self.witness
        kills = self.observation.expected_kills(self.predicted)
        return Run(self.predicted, tuple(tuple(sorted(each)) for each in kills), at_rest=True)

    @property
    def runs(self) -> list[Run]:
        pairs = self.observation.pairs if self.observation else ()
        return [*filter(None, (self.witness, self.excerpt)), *(self.samples or ()), *pairs]

    @property
    def proofs(self) -> dict[str, Proof]:
        """By their keys in the certificate."""
        found = asdict(self.equivalence) if self.equivalence else {}
        return found if self.refutation is None else found | {"refutation": self.refutation}
