"""Counts the shots of a search, and keeps the best example of each trick."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import get_args

from msgspec.structs import replace

from birdsim.level import Shot
from reductions.evidence import Observation
from reductions.hostile.position import Call, Position
from reductions.hostile.record import Kind, Mark, Trick, Win

_CHART_DIGITS = 5
_MOST_WINS = 20


class Tally:
    def __init__(self, observation: Observation, triggers: Sequence[frozenset[str]]) -> None:
        self.shots: Counter[int] = Counter()  # by their number in the game
        self.entrances: set[int] = set()
        self.wins = 0
        self.win: tuple[Shot, ...] | None = None
        self.won_games: dict[frozenset[int], Win] = {}
        self.first_birds: list[tuple[float, float, Mark]] = []
        self._pigs, self._triggers = frozenset(observation.survey.pigs), triggers
        self._counts: Counter[tuple[Kind, bool]] = Counter()
        self._examples: dict[tuple[Kind, bool], Trick] = {}

    def add(self, positions: Iterable[Position]) -> None:
        """Shorter games must come first."""
        for position in positions:
            shots, outcome = position.shots, position.outcomes[-1]
            self.shots[len(shots)] += 1
            self.entrances.update(i for i, trigger in enumerate(self._triggers) if trigger & outcome.moved)
            self.entrances.update(index for index in position.used if not self._triggers[index])
            won = outcome.at_rest and bool(outcome.killed) and position.dead == self._pigs
            if won:
                self.wins, self.win = self.wins + 1, self.win or shots
                if len(self.won_games) < _MOST_WINS:
                    self.won_games.setdefault(position.used, Win(shots, tuple(sorted(position.used))))
            self._counts.update((call.kind, bool(call.pigs)) for call in position.last_calls)
            for call in position.calls:
                self._consider(call, shots, won)
            if len(shots) == 1:
                angle, speed = (float(f"{x:.{_CHART_DIGITS}g}") for x in (shots[0].angle, shots[0].speed))
                self.first_birds.append((angle, speed, _mark(position)))

    def tricks(self) -> tuple[Trick, ...]:
        """Cheats first, and of those the ones that won."""
        found = (replace(trick, count=self._counts[key]) for key, trick in self._examples.items())
        return tuple(sorted(found, key=lambda t: (not t.cheat, not t.won, get_args(Kind).index(t.kind))))

    def _consider(self, call: Call, shots: tuple[Shot, ...], won: bool) -> None:
        """The first example stays, unless a cheat goes on to win."""
        cheat = bool(call.pigs)
        known = self._examples.get((call.kind, cheat))
        if known is None or (cheat and won and not known.won):
            pigs = tuple(sorted(call.pigs))
            self._examples[call.kind, cheat] = Trick(call.kind, cheat, 0, shots, call.shot_number, pigs, won)


def _mark(position: Position) -> Mark:
    if position.calls:
        return "cheat" if position.calls[0].pigs else "trick"
    return "entrance" if position.used else "miss"
