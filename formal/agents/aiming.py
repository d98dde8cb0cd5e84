"""What the agents that do not simulate have in common: they rate many shots, and fire the best."""

import abc
import random
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from birdsim.ballistics.sight import Floats
from birdsim.level import Level, Shot
from formal.agents.view import Arc, View
from formal.planning.candidates import tidy

JUST_BEFORE = 0.06  # s before the impact, at which a tap no longer spoils the aim
_DOUBT = 0.1  # the largest share that chance takes off a rating, so that an agent's games differ
_TRIED = 0.6  # what is left of a rating for each earlier shot at the same body in the same place
_WRECKAGE = 0.1  # the share that each falling body adds to a rating: it scores, and may kill by chance


class Option(NamedTuple):
    """A shot, the arc on which it hits, and its chance of killing each pig."""

    shot: Shot
    arc: Arc
    kills: Floats
    wreckage: float = 0.0  # bodies that should come down


class Aimer(abc.ABC):
    """Fires the option that should kill most pigs, and tires of a target that does not give way."""

    def __init__(self, rng: random.Random) -> None:
        self._rng, self._tried = rng, Counter[object]()

    @abc.abstractmethod
    def options(self, view: View) -> Iterable[Option]:
        """The shots to choose from; at least one."""

    def shoot(self, level: Level) -> Shot:
        view = View(level)

        def target(option: Option) -> object:
            if not option.arc.path:
                return None
            key, (x, y, *_) = option.arc.path[0].key, view.at(option.arc, option.arc.impact)
            return view.scene.solids[key].id, round(x * 2), round(y * 2)

        def rating(option: Option) -> float:
            worth = float(option.kills.sum()) * (1 + _WRECKAGE * option.wreckage)
            return worth * _TRIED ** self._tried[target(option)] * (1 - _DOUBT * self._rng.random())

        best = max(self.options(view), key=rating)
        self._tried[target(best)] += 1
        return tidy(best.shot.angle, best.shot.speed, best.shot.tap, level.slingshot.max_speed)
