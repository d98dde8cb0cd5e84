"""How much of a game a picture or a page simulates. It counts steps, so the same input is always cut alike.

A game is played whole if it promises to fit, as judged by its shots so far. Otherwise only its beginning is
played, since a few shots of a game that would take hours tell as much as a few dozen.
"""

import warnings

from birdsim.errors import InputWarning
from birdsim.physics.turn import RunningTurn
from birdsim.wording import counted

WHOLE_GAME = 64_000_000  # steps; that of a random formula of 250 variables takes about 38,000,000
EXCERPT = 500_000  # steps of a longer game, after which no further shot is fired
ONE_SHOT = 15_000_000  # steps, each counted once for every body that moves in it


class TooLong(Exception):
    """A shot is beyond the budget, and the game ends before it."""


class BoundedTurn(RunningTurn):
    """Raises `TooLong`. The level's settling has no bound, since nothing can be shown without it."""

    bounded = True
    _work = 0

    def advance(self, dt: float) -> None:
        before, moving = self.steps, len(self.awake)
        super().advance(dt)
        self._work += moving * (self.steps - before)
        if self._work > ONE_SHOT and self.bounded and self.birds_used:
            raise TooLong


def may_go_on(steps: int, played: int, shots: int) -> bool:
    """Whether to fire the next of a game's shots, when those that were played took so many steps."""
    return steps < EXCERPT or steps * shots <= WHOLE_GAME * played


def warn_of_cut(played: int, shots: int, stacklevel: int = 4) -> None:
    warnings.warn(
        f"the game is too long to simulate, so the file shows {played:,} of its {counted(shots, 'shot')}; "
        "`replay` plays them all",
        InputWarning,
        stacklevel=stacklevel,
    )
