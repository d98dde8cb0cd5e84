"""The search for shots that still win when each is a little off, on every engine that is installed.

One plan is played in several *replays* at once. The first on each engine is exact, and the others have aiming
errors. Each bird gets the shot that does most over all of them, so a pig that only luck has killed is shot at
again. When every replay is won, the plan is tried with fresh errors. A trial that fails joins the replays,
and the search goes on; so the trials that a plan passes have had no part in making it.
"""

import math
import random
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from birdsim.agents.tree import GameTree, Position
from birdsim.level import Level, Shot
from birdsim.physics.engines.loading import installed_engines
from formal.planning.candidates import Candidates, nudged
from formal.planning.probing import lives_in
from formal.planning.robustness import missed

TRIALS = 30  # all of which a robust plan has won; one that wins 90% of its games passes once in 24 times
_ON_THE_OTHER = 3  # one trial in so many is on the other engine, which is slower
_REPLAYS = 4  # at first
_BATCH = 3  # new shots
_BATCHES = 4  # for a bird, before the best so far has to do
_NUDGED = 0.35  # the share of new shots that vary the best
_NEARLY = 0.95
_LAST_ONLY = 0.5  # the chance that only the last shot of a failed plan is chosen again

Adviser = Callable[[Level], Iterable[Shot]]  # shots worth trying, for the level as it stands


class RobustPlan(NamedTuple):
    shots: tuple[Shot, ...]
    engines: tuple[str, ...]  # the trials are shared among them, and the exact shots win on each


class _Replay(NamedTuple):
    tree: GameTree
    position: Position
    exact: bool

    def back_to(self, depth: int) -> "_Replay":
        path = [self.tree.root, *self.position.path]
        return self._replace(position=path[min(depth, len(path) - 1)])


def robust_plan(
    tree: GameTree,
    budget: int,
    rng: random.Random,
    wins: Sequence[Sequence[Shot]] = (),
    adviser: Adviser | None = None,
    aim: int | None = None,
) -> RobustPlan | None:
    """None if about `budget` simulated shots find none. It tries to do with `aim` birds. Raises `OutOfTime`.

    `wins` are plans that win without errors. For half the budget, the search stays near them: a shot that
    only prepares the next one would otherwise lose to any that kills.
    """
    trees = [tree, *(tree.on(engine) for engine in installed_engines() if engine != tree.scene.engine)]
    if not all(each.is_open(each.root) for each in trees):
        return None
    for near in (wins, ()) if wins else ((),):
        search = _Search(trees, budget // (1 + bool(wins)), rng, near, adviser, aim or len(tree.level.birds))
        if shots := search.run():
            return RobustPlan(shots, tuple(each.scene.engine for each in trees))
    return None


class _Search:
    def __init__(
        self,
        trees: list[GameTree],
        budget: int,
        rng: random.Random,
        wins: Sequence[Sequence[Shot]],
        adviser: Adviser | None,
        aim: int,
    ) -> None:
        self.wins = wins
        self.trees, self.budget, self.rng, self.adviser, self.aim = trees, budget, rng, adviser, aim
        self.birds, self.limit = len(trees[0].level.birds), trees[0].level.slingshot.max_speed
        self.replays = [
            _Replay(tree := trees[index % len(trees)], tree.root, exact=index < len(trees))
            for index in range(_REPLAYS)
        ]
        self.shots: tuple[Shot, ...] = ()
        self.options: defaultdict[tuple[Shot, ...], list[Shot]] = defaultdict(list)  # after these shots
        self.results: dict[tuple[int, Position, Shot], Position] = {}  # by the replay's index
        self._candidates: dict[Position, Candidates] = {}
        self._lives: dict[Position, dict[int, float]] = {}

    def run(self) -> tuple[Shot, ...] | None:
        while True:
            if all(replay.position.won for replay in self.replays):
                if not (failed := self._failed_trial()):
                    return self.shots
                self.replays.append(failed)
            if self.budget <= 0:
                return None
            if not all(each.position.won or each.tree.is_open(each.position) for each in self.replays):
                self._take_back()
            shot = self._choose()
            for index in self._open():
                self.replays[index] = self.replays[index]._replace(position=self._fire(index, shot))
            self.shots += (shot,)

    def _open(self) -> list[int]:
        return [index for index, replay in enumerate(self.replays) if not replay.position.won]

    def _failed_trial(self) -> _Replay | None:
        for number in range(TRIALS):
            tree = self.trees[-1 if number % _ON_THE_OTHER == 1 else 0]
            shots = [missed(shot, self.limit, self.rng) for shot in self.shots]
            if not tree.kill_all([shots])[0]:
                self.budget -= 2 * len(shots)  # the trials that were won are free
                position = tree.root
                for shot in shots:
                    if tree.is_open(position):
                        (position,) = tree.fire(position, [shot])
                return _Replay(tree, position, exact=False)
        return None

    def _take_back(self) -> None:
        """Undo the last shot or more, and always one after which a replay never came to rest."""
        last = min(each.position.depth for each in self.replays if not each.position.won) - 1
        depth = last if self.rng.random() < _LAST_ONLY else self.rng.randint(0, last)
        options = self.options[self.shots[:depth]]
        if depth < self.birds - 1:  # the last bird's options are all compared anew in any case
            options[options.index(self.shots[depth])] = nudged(self.shots[depth], self.limit, self.rng)
        self.shots = self.shots[:depth]
        self.replays = [replay.back_to(depth) for replay in self.replays]

    def _choose(self) -> Shot:
        """New shots are tried in one replay, and the best so far in one more, until it has been in all."""
        options, replays = self.options[self.shots], self._open()
        left = self._alive(replays)
        wanted = sum(map(math.sqrt, left.values())) / max(self.aim - len(self.shots), 1)
        for batch in range(_BATCHES):
            guide = max(replays, key=lambda index: self._need(index, left) * self.rng.uniform(0.5, 1))
            for shot in self._new_shots(guide, left, replays):
                self.budget -= 1  # also for a repeated one, so that the search ends
                if shot not in options:
                    options.append(shot)
                    self._fire(guide, shot, free=True)
            while True:
                best = max(options, key=lambda shot: self._gain(shot, replays, left))
                untried = [i for i in replays if (i, self.replays[i].position, best) not in self.results]
                if not untried:
                    break
                self._fire(self.rng.choice(untried), best)
            if self._known() and 0 in replays:  # it need only do everywhere what it does without errors
                wanted = self._gain(best, [0], left) * _NEARLY
            if self._gain(best, replays, left) >= wanted * (1 - 1e-9) or (self.budget <= 0 and batch):
                break
        return best

    def _known(self) -> list[Shot]:
        """What the known wins do with this bird."""
        return [win[len(self.shots)] for win in self.wins if len(win) > len(self.shots)]

    def _new_shots(self, guide: int, left: dict[int, float], replays: list[int]) -> list[Shot]:
        tree, position, _ = self.replays[guide]
        options = self.options[self.shots]
        if not options and (known := self._known()):
            return known
        if not options and self.adviser and (advice := list(self.adviser(tree.view(position)[0]))):
            return advice
        best = max(options, key=lambda shot: self._gain(shot, replays, left), default=None)
        share = 1.0 if self._known() else _NUDGED if best and self._gain(best, replays, left) > 0 else 0.0
        shots = [
            nudged(best, self.limit, self.rng) for _ in range(_BATCH) if best and self.rng.random() < share
        ]
        if len(shots) == _BATCH:
            return shots
        if position not in self._candidates:
            self._candidates[position] = Candidates(tree, position, self.rng)
        return shots + self._candidates[position].draw(_BATCH - len(shots), left)

    def _fire(self, index: int, shot: Shot, free: bool = False) -> Position:
        tree, position, exact = self.replays[index]
        if (index, position, shot) not in self.results:
            self.budget -= not free
            fired = shot if exact else missed(shot, self.limit, self.rng)
            (self.results[index, position, shot],) = tree.fire(position, [fired])
        return self.results[index, position, shot]

    def _alive(self, replays: list[int]) -> dict[int, float]:
        """For each pig, the share of the open replays in which it lives."""
        counts = Counter(pig for index in replays for pig in sorted(self.replays[index].position.pigs))
        return {pig: count / len(replays) for pig, count in counts.items()}

    def _need(self, index: int, left: dict[int, float]) -> float:
        return sum(left[pig] for pig in sorted(self.replays[index].position.pigs))

    def _gain(self, shot: Shot, replays: list[int], left: dict[int, float]) -> float:
        """In pigs. The root makes a sure kill worth more than two even chances, which need more birds."""
        spared: defaultdict[int, list[float]] = defaultdict(list)
        for index in replays:
            tree, before, _ = self.replays[index]
            if after := self.results.get((index, before, shot)):
                if not after.outcome.at_rest:
                    return -1.0
                old, new = self._lives_in(tree, before), self._lives_in(tree, after)
                for pig in old:
                    spared[pig].append(new.get(pig, 0.0) / old[pig])
        return sum(
            math.sqrt(left[pig]) * (1 - math.sqrt(sum(shares) / len(shares)))
            for pig, shares in spared.items()
        )

    def _lives_in(self, tree: GameTree, position: Position) -> dict[int, float]:
        if position not in self._lives:
            self._lives[position] = lives_in(tree, position)
        return self._lives[position]
