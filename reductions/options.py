"""What the user asks of a verification, and every choice that depends on a level's size.

None of these choices touches the account, which is complete at every size. They only scale the cross-checks.
"""

from dataclasses import dataclass
from typing import NamedTuple

from birdsim.errors import InputError

MAX_SAMPLES, MAX_GAMES = 100_000, 10_000
PROBED_UP_TO = 100  # entrances; the cost of probing grows with their square
THOROUGH = 10  # times the usual effort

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
QUICK = Hostility(shots_per_entrance=10, most_shots=80, halvings=3, birds=3, shots_per_position=8)
UNACCOUNTED = Hostility(shots_per_entrance=80, most_shots=800, halvings=4, birds=3, shots_per_position=8)
# For a level too large to probe. Its wells are all alike, and each shot that enters one is a long simulation.
BRIEF = Hostility(shots_per_entrance=20, most_shots=40, halvings=2, birds=2, shots_per_position=7)
DEEP = Hostility(shots_per_entrance=800, most_shots=10_000, halvings=12, birds=8, shots_per_position=36)


@dataclass(frozen=True)
class Options:
    samples: int | None = None  # random assignments to play, or games under noise
    thorough: bool = False
    seed: int = 0
    engine: str = "pymunk"
    max_speed: float | None = None
    checking: bool = False  # whether the stored proofs of the gadgets are checked again

    def check(self, variant: str, level_given: bool) -> None:
        """Raises `InputError`."""
        if level_given and self.max_speed is not None:
            raise InputError("a maximum speed is for building a level; a given level has its own slingshot")
        what, most = ("samples", MAX_SAMPLES) if variant == "np" else ("games", MAX_GAMES)
        if self.samples is not None and not 1 <= self.samples <= most:
            raise InputError(f"the number of {what} must lie between 1 and {most:,}, not {self.samples}")

    def times(self, usual: int) -> int:
        return usual * (THOROUGH if self.thorough else 1)

    def probes(self, entrances: int) -> bool:
        """Whether to fire into each entrance of a level that has an account."""
        return self.thorough or entrances <= PROBED_UP_TO

    def random_games(self, entrances: int) -> int:
        return self.samples or (self.times(1) if self.probes(entrances) else 0)

    def hostility(self, entrances: int, accounted: bool) -> Hostility:
        if self.thorough:
            return DEEP
        if not accounted:
            return UNACCOUNTED
        return QUICK if self.probes(entrances) else BRIEF
