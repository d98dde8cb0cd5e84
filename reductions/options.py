"""What the user asks of a verification, and every choice that depends on a level's size.

None of these choices touches the account, which is complete at every size. They scale the replay and the
cross-checks by *travel*: the number of cells that balls pass, which is what a simulation costs.
"""

import random
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from birdsim.errors import InputError
from gadgets.model.gadget import Gadget
from reductions.evidence import Account

MAX_SAMPLES, MAX_GAMES = 100_000, 10_000
THOROUGH = 10  # times the usual effort

WHOLE_GAME = 600_000  # cells of travel in the longest game that is replayed whole ...
EXCERPT = 40_000  # ... and in the shots of a longer one that are
CROSS_CHECK, THOROUGH_CROSS_CHECK = 8000, 5_000_000  # cells for each kind of cross-check
PROBED = 300  # cells within which more than one variable is probed
MOST_SHAPES_TO_PROBE = 2_000_000  # in a level without an account
FEW_ENTRANCES = 100  # beyond them, such a level is played with one assignment

GADGET_SAMPLES = 16  # for each configuration and input of a gadget, besides its envelope's centre and corners
SUSPECT_GAMES = 16  # assignments that are played in a level without an account ...
SEARCH_SHOTS = 120  # ... and shots at its entrances in search of a win

MAX_FALL = 250_000  # rows of a circuit that the birds of all replays may fall
MAX_POSITIONS = 100_000  # of a game's search, if the intended strategy can decide instead
GAMES = 64  # under noise


class Hostility(NamedTuple):
    """The size of a search for cheats."""

    shots_per_entrance: int
    most_shots: int
    halvings: int  # of each bracket around a boundary
    birds: int  # in the longest game
    shots_per_position: int  # for a later bird; more, if there are few positions to fire from


# With an account it is only a cross-check. Without one there may well be a way in.
PROVED = Hostility(shots_per_entrance=4, most_shots=12, halvings=1, birds=2, shots_per_position=4)
SAMPLED = Hostility(shots_per_entrance=10, most_shots=40, halvings=2, birds=3, shots_per_position=7)
UNACCOUNTED = Hostility(shots_per_entrance=80, most_shots=800, halvings=4, birds=3, shots_per_position=8)
DEEP = Hostility(shots_per_entrance=800, most_shots=10_000, halvings=12, birds=8, shots_per_position=36)


@dataclass(frozen=True)
class Options:
    samples: int | None = None  # random assignments to play, or games under noise
    thorough: bool = False
    seed: int = 0
    engine: str = "pymunk"
    max_speed: float | None = None
    checking: bool = False  # whether the stored proofs of the gadgets are checked again
    checkpoint: Path | None = None  # a file that keeps the turns of a long game as they are played
    gadgets: tuple[Gadget, ...] = ()  # the user's, which are recognised besides the library's

    def check(self, variant: str, level_given: bool) -> None:
        """Raises `InputError`."""
        if level_given and self.max_speed is not None:
            raise InputError("a maximum speed is for building a level; a given level has its own slingshot")
        what, most = ("samples", MAX_SAMPLES) if variant == "np" else ("games", MAX_GAMES)
        if self.samples is not None and not 1 <= self.samples <= most:
            raise InputError(f"the number of {what} must lie between 1 and {most:,}, not {self.samples}")

    def times(self, usual: int) -> int:
        return usual * (THOROUGH if self.thorough else 1)

    @property
    def cross_check(self) -> int:
        return THOROUGH_CROSS_CHECK if self.thorough else CROSS_CHECK

    def replayed(self, travel: Sequence[int]) -> list[int]:
        """Which shots of a game are played, given the travel of each: all, or as many as fit."""
        shots = range(len(travel))
        if self.thorough or sum(travel) <= WHOLE_GAME:
            return list(shots)
        return self._fitting(travel, EXCERPT) or [shot for shot in shots if travel[shot] <= WHOLE_GAME][-1:]

    def probed(self, travel: Sequence[int]) -> list[int]:
        """Which variables are probed, given the travel of both shots at each."""
        fitting = self._fitting(travel, self.cross_check)
        return fitting if self.thorough else self._fitting(travel, PROBED) or fitting[:1]

    def random_games(self, travel: int) -> int:
        """How many are played, given the travel of one."""
        return self.samples or min(THOROUGH, self.cross_check // max(travel, 1)) * self.thorough

    def hostility(self, account: Account, travel: int) -> Hostility:
        """Given the travel of one shot that enters."""
        effort = PROVED if account.proved else SAMPLED if account.fits else UNACCOUNTED
        effort = DEEP if self.thorough else effort
        return effort._replace(most_shots=min(effort.most_shots, self.cross_check // max(travel, 1)))

    def _fitting(self, travel: Sequence[int], budget: int) -> list[int]:
        """The last comes first, since its bird is the fastest. The others are drawn at random."""
        others = random.Random(self.seed).sample(range(len(travel[1:])), len(travel[1:]))
        chosen = []
        for index in [len(travel) - 1, *others] if travel else ():
            if (budget := budget - travel[index]) < 0:  # to go on would fill the rest with the shortest
                break
            chosen.append(index)
        return sorted(chosen)
