"""A hostile game so far, and what a referee of such games does."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, Protocol

from birdsim.level import Shot
from birdsim.physics.outcome import State
from birdsim.physics.trials import TrialResult
from reductions.hostile.record import Kind

Zone = Literal["gone", "outside", "well", "tunnel"]


class Call(NamedTuple):
    """The referee's word on a shot that was out of the ordinary. It is a cheat if it has `pigs`."""

    kind: Kind
    shot_number: int
    pigs: frozenset[str] = frozenset()


class Outcome(NamedTuple):
    """What tells one shot from another. The search refines wherever this changes."""

    moved: frozenset[str]
    killed: frozenset[str]
    zone: Zone  # where the bird stopped ...
    near: int | None  # ... and by which entrance
    at_rest: bool


@dataclass(frozen=True)
class Position:
    """A game so far."""

    state: State
    shots: tuple[Shot, ...] = ()
    outcomes: tuple[Outcome, ...] = ()
    used: frozenset[int] = frozenset()  # both entrances of each variable that has been set off
    dead: frozenset[str] = frozenset()
    calls: tuple[Call, ...] = ()

    @property
    def last_calls(self) -> list[Call]:
        return [call for call in self.calls if call.shot_number == len(self.shots)]


class Referee(Protocol):
    @property
    def triggers(self) -> Sequence[frozenset[str]]:
        """For each entrance, the bodies that its bird strikes first."""

    def after(self, before: Position, shot: Shot, result: TrialResult) -> Position:
        """The position that a shot has led to."""
