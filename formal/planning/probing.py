"""Trying shots from positions, within a budget. The SAT planner and the beam search both use this."""

import functools
import math
import random
from collections import Counter
from collections.abc import Callable, Sequence

from birdsim.agents.tree import GameTree, Position
from birdsim.level import Level, Shot
from formal.planning.candidates import Candidates, nudged

BATCH = 4  # shots tried together, so that processes can share them
MOST_SHOTS = 1_000_000
_STAMINA = 8  # times the usual budget, while no plan has won
_ALTERNATIVES = 3  # plans of one bird, with which a search ends early ...
_GRACE = 12  # ... as it does this many shots after the first
_UNWANTED = 0.2  # the worth of a pig that other birds are expected to kill
_NUDGED = 0.3  # the share of shots that vary a good one
_WEARINESS = 0.25  # in pigs: what a position loses in appeal each time that its visits double


class Spent(Exception):
    """The search is over: its shots are used up, or no plan can have fewer birds."""


def usual_budget(level: Level) -> int:
    """Shots cost in proportion to the movable bodies, so a smaller level gets more of them."""
    return max(48, 6000 // (15 + sum(body.kind != "terrain" for body in level.bodies)))


class Prober:
    def __init__(
        self,
        tree: GameTree,
        budget: int | None,
        seed: int,
        progress: Callable[[int, int], None] | None = None,
        replaying: bool = False,
    ) -> None:
        """If `replaying`, each plan with fewer birds than any before is replayed as soon as it is found."""
        self._replaying = replaying
        self.tree, self.rng, self._progress = tree, random.Random(seed), progress
        self._budget = budget or usual_budget(tree.level)
        self._limit = budget or _STAMINA * self._budget
        self.wins: list[Position] = []  # those with the fewest birds
        self.visits = Counter[Position]()
        self.hardness = dict.fromkeys(sorted(tree.root.pigs), 1.0)  # of each pig; their mean is 1
        self._chances, self._deaths = (
            Counter[int](),
            Counter[int](),
        )  # shots while it lived; those that killed it
        self._lives = functools.cache(functools.partial(lives_in, tree))
        self._candidates = functools.lru_cache(maxsize=64)(lambda at: Candidates(tree, at, self.rng))

    @property
    def horizon(self) -> int:
        """The most birds that a plan worth finding may use."""
        return max(self.wins[0].depth - 1, 1) if self.wins else len(self.tree.level.birds)

    def fire(self, position: Position, shots: list[Shot]) -> list[Position]:
        """As `GameTree.fire`. Raises `Spent`."""
        known = self.tree.simulated
        if known >= self._limit:
            raise Spent
        children = self.tree.fire(position, shots[: self._limit - known])
        for child in self.tree.positions[known + 1 :]:
            self._chances.update(position.pigs)
            self._deaths.update(child.killed)
            if child.won and (not self.wins or child.depth <= self.wins[0].depth):
                self._note(child)
        rarity = {pig: -math.log((self._deaths[pig] + 1) / (self._chances[pig] + 3)) for pig in self.hardness}
        self.hardness = {pig: each * len(rarity) / sum(rarity.values()) for pig, each in rarity.items()}
        if self._progress:
            self._progress(self.tree.simulated, self._limit)
        return children

    def probe(self, position: Position, wanted: frozenset[int], hints: Sequence[Shot] = ()) -> list[Position]:
        """Try a batch of shots: the hints, and new ones against the wanted pigs above all."""
        self.visits[position] += 1
        rng, limit = self.rng, self.tree.level.slingshot.max_speed
        tried = sorted(
            (child for child in position.children.values() if self.cost(child) < self.cost(position)),
            key=lambda child: len(child.pigs & wanted) + self.cost(child),
        )
        shots = list(hints)
        for _ in range(BATCH - len(hints) if tried else 0):
            if rng.random() < _NUDGED:
                shot = tried[min(int(rng.expovariate(0.7)), len(tried) - 1)].shots[-1]
                shots.append(nudged(shot, limit, rng))
        worth = {pig: self.hardness[pig] * (1.0 if pig in wanted else _UNWANTED) for pig in position.pigs}
        shots += self._candidates(position).draw(BATCH - len(shots), worth)
        known = self.tree.simulated
        children = self.fire(position, shots)
        if self.tree.simulated == known:  # a slingshot with few different shots must not search for ever
            self._limit -= 1
        return children

    def vary_the_end(self) -> None:
        """After the search, try two more batches in place of the first plan's last shot."""
        before = self.wins[0].parent
        for _ in range(2):
            if before:
                self._limit = self.tree.simulated + BATCH
                self.probe(before, before.pigs)

    def most_appealing(self, depth: int, count: int) -> list[Position]:
        """The open positions after this many shots that look nearest to a win, and are not worn out."""
        found = (each for each in self.tree.positions if each.depth == depth and self.tree.is_open(each))
        return sorted(found, key=self.reluctance)[:count]

    def cost(self, position: Position) -> float:
        """The pigs that are left, of which those that seldom die count for more."""
        return sum(self.hardness[pig] * life for pig, life in self._lives(position).items())

    def reluctance(self, position: Position) -> float:
        return self.cost(position) + _WEARINESS * math.log2(1 + self.visits[position])

    def _note(self, win: Position) -> None:
        if self.wins and win.depth == self.wins[0].depth:
            self.wins.append(win)
        else:
            self.wins = [win]
            if self._replaying:
                self.tree.replay(win, self.tree.deadline)
        self._limit = min(self._limit, max(self._budget, self.tree.simulated + self._budget // 2))
        if win.depth == 1:
            grace = _GRACE if len(self.wins) < _ALTERNATIVES else 0
            self._limit = min(self._limit, self.tree.simulated + grace)


def lives_in(tree: GameTree, position: Position) -> dict[int, float]:
    """For each pig: 1, or less if it is hurt, or if things near it have been disturbed."""
    scene, start, state = tree.scene, tree.root.outcome.state, position.outcome.state
    gone = [pose[:2] for key, pose in start.poses.items() if key not in state.poses]
    moved = [
        pose[:2]
        for key, pose in state.poses.items()
        if key not in start.poses or math.dist(pose[:2], start.poses[key][:2]) > 0.2
    ]
    lives = {}
    for pig in sorted(position.pigs):
        place, health = state.poses[pig][:2], scene.solids[pig].material.health
        cleared = sum(1 / (1 + math.dist(place, other)) for other in gone)
        nearest = min((math.dist(place, other) for other in moved), default=math.inf)
        hurt = state.damage.get(pig, 0.0) / health if health else 0.0
        lives[pig] = 1 - 0.25 * hurt - 0.25 * cleared / (1 + cleared) - 0.1 / (1 + nearest)
    return lives
