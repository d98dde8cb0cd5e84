"""What a hostile search leaves in the certificate: how far it looked, and what it found."""

from typing import Annotated, Literal

from msgspec import Meta

from birdsim.level import Shot
from birdsim.record import Record

Count = Annotated[int, Meta(ge=0, le=10**9)]
Kind = Literal[
    "pig",  # `finding.DEEDS` says what each one is
    "tunnel",
    "knock-out",
    "both-values",
    "undo",
    "uneven",  # no cheat, but another shot might be
    "two-variables",  # no cheat: there is a bird for each variable anyway
    "blocked",  # this and the next are the player's own loss
    "dud",
    "restless",
]
Mark = Literal["miss", "entrance", "trick", "cheat"]


class Trick(Record, frozen=True):
    """A kind of shot that does something other than set one variable or miss, with one example.

    It is a cheat if pigs die that no one value of each variable used would kill. Any other trick gives the
    player no more than an honest assignment does.
    """

    kind: Kind
    cheat: bool
    count: Count  # of the shots that did it
    shots: tuple[Shot, ...]  # a game that shows it ...
    shot_number: Count  # ... at this shot, counted from 1
    pigs: tuple[str, ...]  # that it kills by cheating
    won: bool  # whether that game kills every pig


class Coverage(Record, frozen=True):
    """How many shots were fired, and how closely they cover the launch space."""

    shots_by_bird: tuple[Count, ...]  # as the first bird of a game, as the second, ...
    positions: Count  # from which later birds were fired
    grid: tuple[Count, Count]  # angles by speeds, over all of both; a first bird was fired in each cell
    outcomes: Count  # distinct, of first birds
    boundaries: Count  # pairs of those that lie side by side ...
    boundaries_refined: Count  # ... and how many of them were bisected
    halvings: Count  # in a bisection
    entrances_set: Count  # by hostile shots
    wins: Count

    @property
    def shots(self) -> int:
        return sum(self.shots_by_bird)


class Win(Record, frozen=True):
    """A game that kills every pig, and the entrances, counted from 0, that it may have set off."""

    shots: tuple[Shot, ...]
    entrances: tuple[Count, ...]


class HostilePlay(Record, frozen=True):
    """A search, which the level, `seed` and `thorough` determine. It has no coverage if time ran out."""

    seed: int
    thorough: bool
    coverage: Coverage | None = None
    tricks: tuple[Trick, ...] = ()  # cheats first
    win: tuple[Shot, ...] | None = None  # the shortest game found that kills every pig
    first_birds: tuple[tuple[float, float, Mark], ...] = ()  # angle and speed, rounded for a chart
    wins: tuple[Win, ...] = ()  # one for each of the first few sets of entrances that won

    @property
    def cheats(self) -> tuple[Trick, ...]:
        return tuple(trick for trick in self.tricks if trick.cheat)

    @property
    def doubts(self) -> tuple[Trick, ...]:
        """Tricks that show an entrance to be more than a switch: a shot that was not tried may do more."""
        return tuple(trick for trick in self.tricks if trick.kind in ("knock-out", "uneven"))
