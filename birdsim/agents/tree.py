"""The positions that a player has reached. Each is a snapshot, so a search can branch without a replay."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from msgspec.structs import replace

from birdsim.errors import Deadline
from birdsim.executor import Executor, in_turn
from birdsim.level import Bird, Body, Level, Shot
from birdsim.physics.engines.world import DEFAULT_ENGINE, ENGINES
from birdsim.physics.outcome import State
from birdsim.physics.replay import Replay, replay_in_full
from birdsim.physics.scene import Scene
from birdsim.physics.settling import settle
from birdsim.physics.solid import body_at
from birdsim.physics.turn import RunningTurn
from birdsim.shapes import Circle

# A shot after which things go on rocking or creeping can cost as much as a hundred others. Unless it has
# killed the last pig, it is given up after this many steps of one body, and is a dead end.
_MOST_WORK = 400_000


class Outcome(NamedTuple):
    """What a shot did. Bodies go by their keys."""

    state: State
    at_rest: bool
    touched: frozenset[int]  # the level's movable bodies that were hit, damaged, moved or removed
    score: int


@dataclass(eq=False, repr=False)
class Position:
    outcome: Outcome  # of the last shot, or of settling
    pigs: frozenset[int]  # alive
    parent: "Position | None" = None
    shots: tuple[Shot, ...] = ()
    children: "dict[Shot, Position]" = field(default_factory=dict)

    @property
    def depth(self) -> int:
        return len(self.shots)

    @property
    def won(self) -> bool:
        return not self.pigs and self.outcome.at_rest

    @property
    def killed(self) -> frozenset[int]:
        return self.parent.pigs - self.pigs if self.parent else frozenset()

    @property
    def path(self) -> "list[Position]":
        """The position after each shot, up to this one."""
        path, position = [], self
        while position.parent:
            path.append(position)
            position = position.parent
        return path[::-1]


class GameTree:
    """Begins with the settled level. No shot is simulated twice from one position."""

    def __init__(
        self, level: Level, deadline: Deadline, executor: Executor = in_turn, engine: str = DEFAULT_ENGINE
    ) -> None:
        self.level = replace(level, annotations={})  # so that nothing can rest on them
        self.scene, self.deadline, self._executor = _scene_of(self.level, engine), deadline, executor
        turn = settle(self.scene, deadline)
        pigs = frozenset(key for key in turn.state.poses if self.scene.solids[key].kind == "pig")
        self.root = Position(Outcome(turn.state, turn.at_rest, frozenset(), turn.score), pigs)
        self.positions = [self.root]  # in the order in which they were reached
        self.replays: dict[Position, Replay] = {}

    @property
    def simulated(self) -> int:
        return len(self.positions) - 1

    def on(self, engine: str) -> "GameTree":
        """A new tree of the same level. Raises `OutOfTime`."""
        return GameTree(self.level, self.deadline, self._executor, engine)

    def bird(self, position: Position) -> Bird:
        """The one that is fired next."""
        return self.level.birds[position.depth]

    def is_open(self, position: Position) -> bool:
        """Whether the game goes on."""
        return bool(position.pigs) and position.outcome.at_rest and position.depth < len(self.level.birds)

    def score(self, position: Position) -> int:
        return sum(each.outcome.score for each in (self.root, *position.path))

    def best(self) -> Position:
        """The position at rest with the fewest pigs, then the fewest shots, then the highest score."""
        rested = (each for each in self.positions if each.outcome.at_rest)
        return min(
            rested, key=lambda each: (len(each.pigs), each.depth, -self.score(each)), default=self.root
        )

    def replay(self, position: Position, deadline: Deadline) -> Replay:
        """The position's shots, played once from the level itself, without snapshots. Raises `OutOfTime`."""
        if position not in self.replays:
            self.replays[position] = replay_in_full(self.level, position.shots, deadline, self.scene.engine)
        return self.replays[position]

    def kill_all(self, games: Sequence[Sequence[Shot]]) -> list[bool]:
        """Whether each game kills every pig. Its positions are not kept. Raises `OutOfTime`."""
        level, engine = self.scene.level, self.scene.engine
        tasks = [(level, engine, self.root.outcome.state, shots, self.deadline) for shots in games]
        return self._executor("Trying aiming errors", _kills_all, tasks)

    def fire(self, position: Position, shots: Sequence[Shot]) -> list[Position]:
        """The position that each shot leads to from this one. Raises `OutOfTime`."""
        new = [shot for shot in dict.fromkeys(shots) if shot not in position.children]
        level, engine = self.scene.level, self.scene.engine
        tasks = [(level, engine, position.outcome.state, shot, self.deadline) for shot in new]
        for shot, outcome in zip(new, self._executor("Firing", _fire, tasks), strict=True):
            pigs = frozenset(pig for pig in position.pigs if pig in outcome.state.poses)
            position.children[shot] = child = Position(outcome, pigs, position, (*position.shots, shot))
            self.positions.append(child)
        return [position.children[shot] for shot in shots]

    def view(self, position: Position) -> tuple[Level, list[int]]:
        """The position as a level of its own, and the key here of each of its bodies.

        It has the birds that are left. Spent birds are unbreakable blocks, and damage does not show.
        """
        level, poses = self.level, position.outcome.state.poses
        keys = [key for key, body in enumerate(level.bodies) if body.kind == "terrain" or key in poses]
        keys += sorted(key for key in poses if key >= len(level.bodies))
        bodies, materials, taken = [], dict(level.materials), {body.id for body in level.bodies}
        for key in keys:
            solid = self.scene.solids[key]
            if solid.kind == "terrain":
                bodies.append(level.bodies[key])
                continue
            if key < len(level.bodies):
                bodies.append(body_at(level.bodies[key], poses[key]))
                continue
            name, (x, y, _) = solid.id, poses[key]
            while name in taken or name in materials:
                name += "'"
            materials[name] = solid.material
            bodies.append(Body(id=name, material=name, x=x, y=y, shape=Circle(solid.form.outer)))
        birds = level.birds[position.depth :]
        return replace(level, birds=birds, materials=materials, bodies=tuple(bodies)), keys


_scene_of = functools.lru_cache(maxsize=len(ENGINES))(Scene)


class _BoundedTurn(RunningTurn):
    work = 0

    def advance(self, dt: float) -> None:
        before = self.steps
        super().advance(dt)
        self.work += (self.steps - before) * len(self.awake)

    def is_hopeless(self) -> bool:
        return super().is_hopeless() or (self.work > _MOST_WORK and self.has_pigs())

    def has_pigs(self) -> bool:
        return any(self.scene.solids[key].kind == "pig" for key in self.before.poses.keys() - self.removed)


class _ImpatientTurn(_BoundedTurn):
    def is_hopeless(self) -> bool:
        return super().is_hopeless() or not self.has_pigs()


def _kills_all(task: tuple[Level, str, State, Sequence[Shot], Deadline]) -> bool:
    level, engine, state, shots, deadline = task
    for shot in shots:
        running = _ImpatientTurn(_scene_of(level, engine), state, trails=False)
        running.launch(shot)
        turn = running.run(deadline)
        if not running.has_pigs() or not turn.at_rest:
            return not running.has_pigs()
        state = turn.state
    return False


def _fire(task: tuple[Level, str, State, Shot, Deadline]) -> Outcome:
    level, engine, state, shot, deadline = task
    running = _BoundedTurn(_scene_of(level, engine), state, trails=False)
    running.launch(shot)
    turn = running.run(deadline)
    hit = {name for event in turn.events for name in (event.body, event.other)} | turn.moved
    touched = frozenset(
        key
        for key in state.poses
        if key < len(level.bodies)
        and (level.bodies[key].id in hit or turn.state.damage.get(key) != state.damage.get(key))
    )
    return Outcome(turn.state, turn.at_rest, touched, turn.score)
