"""An agent plays a level again and again, until it has used up its simulated shots."""

import contextlib
import math
import random
import traceback
from collections.abc import Iterator
from dataclasses import dataclass
from numbers import Real

from birdsim.agents.baselines import Agent, AgentMaker, Simulating
from birdsim.agents.tree import GameTree, Position
from birdsim.ballistics.reach import MAX_SHAPES
from birdsim.errors import InputError, OutOfTime
from birdsim.level import Level, Shot, check_shots
from birdsim.physics.rules import POINTS

SPARE_BIRD = 2 * POINTS["pig"]  # as in the original game; the simulator gives no points for one
_REPEATS = 4  # a shot that was simulated before is free, up to this many times the budget in all
_ENOUGH_GAMES = 20  # once one of them was won with a single bird


@dataclass(frozen=True)
class Match:
    """How an agent did on a level. `shots` and `score` are those of its best game, won or not."""

    won: bool
    shots: tuple[Shot, ...]
    score: int
    games: int
    games_won: int
    mean_birds: float | None  # in the games that it won
    simulated: int

    @property
    def birds_used(self) -> int | None:
        return len(self.shots) if self.won else None

    def __repr__(self) -> str:
        return f"<Match: {self.games_won} of {self.games} games won>"


def play_match(tree: GameTree, maker: AgentMaker, budget: int, seed: int) -> Match:
    """`tree` must be new. A game that the budget cuts short is not counted. Raises `OutOfTime`."""
    rng, fired, tried = random.Random(seed), 0, 0
    ends: list[Position] = []
    while fired < _REPEATS * budget:
        position, own = _game(tree, maker, random.Random(rng.getrandbits(64)), budget - tried)
        tried += own
        if tree.is_open(position):
            break
        ends.append(position)
        fired += position.depth
        if not position.depth or (
            len(ends) >= _ENOUGH_GAMES and any(end.won and end.depth == 1 for end in ends)
        ):
            break
    best, birds = tree.best(), [end.depth for end in ends if end.won]
    mean = sum(birds) / len(birds) if birds else None
    return Match(best.won, best.shots, tree.score(best), len(ends), len(birds), mean, tree.simulated + tried)


def play_game(tree: GameTree, maker: AgentMaker, rng: random.Random, budget: float = math.inf) -> Position:
    """Where one game ends, or where it is when the tree holds `budget` shots. Raises `OutOfTime`."""
    return _game(tree, maker, rng, budget)[0]


def competition_score(tree: GameTree, end: Position) -> int:
    """A win gets points for its unused birds too, and a lost game scores nothing."""
    return tree.score(end) + SPARE_BIRD * (len(tree.level.birds) - end.depth) if end.won else 0


def check_size(level: Level, name: str = "the level") -> None:
    if level.shape_count > MAX_SHAPES:
        raise InputError(f"{name} has {level.shape_count:,} shapes, and the agents take {MAX_SHAPES:,}")


def _game(tree: GameTree, maker: AgentMaker, rng: random.Random, budget: float) -> tuple[Position, int]:
    """Where it ends, and how many shots the agent simulated by itself."""
    with _blamed_on_the_agent("making it from a random.Random"):
        agent, position = maker(rng), tree.root
    own = agent if isinstance(agent, Simulating) else Simulating()
    while tree.is_open(position) and tree.simulated + own.simulated < budget:
        tree.deadline.check()
        own.deadline, own.allowance = tree.deadline, budget - tree.simulated - 1
        level, _ = tree.view(position)
        (position,) = tree.fire(position, [_shot_of(agent, level)])
    return position, own.simulated


def _shot_of(agent: Agent, level: Level) -> Shot:
    with _blamed_on_the_agent("its shoot"):
        shot = agent.shoot(level)
    if not (isinstance(shot, Shot) and isinstance(shot.angle, Real) and isinstance(shot.speed, Real)):
        raise InputError(f"its shoot returned {shot!r:.60}, where a Shot is needed")
    # NumPy's numbers would be simulated in their own precision, and could not be written as JSON.
    shot = Shot(float(shot.angle), float(shot.speed), None if shot.tap is None else float(shot.tap))
    check_shots(level, [shot])
    return shot


@contextlib.contextmanager
def _blamed_on_the_agent(doing: str) -> Iterator[None]:
    try:
        yield
    except OutOfTime:
        raise
    except (Exception, SystemExit) as error:
        frames = (frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename != __file__)
        place = next((f" ({frame.filename}, line {frame.lineno})" for frame in frames), "")
        raise InputError(f"{doing} raised {error!r:.200}{place}") from error
