"""Whether a level deceives the naive agent, and in the way that is claimed. Only its games are consulted.

Each kind has a *sign*, which the winning game has to show, and a *control*: the level without the thing that
the kind is about. The planner must find no win there. That is sampled; the rest is simulated.
"""

import contextlib
import itertools
from collections.abc import Callable, Iterable, Mapping, Sequence
from random import Random
from typing import Any, Literal, NamedTuple

from msgspec.structs import replace

from birdsim.agents.baselines import TAPS, Naive
from birdsim.agents.tree import GameTree, Position
from birdsim.ballistics.flight import first_leg
from birdsim.ballistics.sight import Sight
from birdsim.errors import NEVER, Deadline
from birdsim.level import Level, Shot
from birdsim.physics.birds.flock import species_of
from birdsim.physics.outcome import Event
from birdsim.physics.replay import replay_in_full
from formal.planning.effects import Knowledge
from formal.planning.probing import Prober, Spent
from formal.planning.search import plan
from levelgen.certifying import Rejected

Kind = Literal["material", "non-greedy", "tap-time", "rolling", "tnt", "clearing"]

_FALL = 0.5  # m by which a block has to start above the pig that it kills
_GREEDY_BATCHES = 5


class _Win(NamedTuple):
    tree: GameTree
    shots: Sequence[Shot]
    events: Sequence[Event]
    seed: int

    def changed(self, **fields: Any) -> GameTree:
        return GameTree(replace(self.tree.level, **fields), self.tree.deadline)

    def without(self, ids: Iterable[str], first_bird: int = 0) -> GameTree:
        level, gone = self.tree.level, set(ids)
        return self.changed(
            bodies=tuple(b for b in level.bodies if b.id not in gone), birds=level.birds[first_bird:]
        )


class _Control(NamedTuple):
    sign: str
    change: str
    tree: GameTree
    shots: Sequence[Shot]  # what is left of the win


def naive_games(tree: GameTree) -> int:
    """How many games the naive agent can play. Raises `Rejected` unless it loses all, and `OutOfTime`."""
    games, positions = 0, [tree.root]
    for position in positions:  # it grows as it goes
        if position.won:
            raise Rejected("the naive agent won a game")
        if not position.outcome.at_rest:  # the tree has given it up, so it may yet be won
            raise Rejected("a game of the naive agent did not come to rest")
        if tree.is_open(position):
            positions += tree.fire(position, naive_shots(tree.view(position)[0]))
        else:
            games += 1
    return games


def naive_shots(level: Level) -> list[Shot]:
    """Every shot that the naive agent may choose: it draws a pig, and then an arc."""
    draws = itertools.product(range(len(level.pigs)), range(2))
    return list(dict.fromkeys(Naive(_Scripted(each)).shoot(level) for each in draws))


def confirm(
    level: Level, kind: Kind, shots: Sequence[Shot], budget: int, seed: int = 0, deadline: Deadline = NEVER
) -> dict[str, object]:
    """The evidence that these shots win by the kind's means. Raises `Rejected` and `OutOfTime`."""
    game = replay_in_full(level, shots, deadline)
    if game.verdict != "won":
        raise Rejected("the shots did not win when replayed from the start")
    control = _CONTROLS[kind](_Win(GameTree(level, deadline), shots, game.events, seed))
    if _wins(control.tree, control.shots) or _is_solved(control.tree, budget, seed):
        raise Rejected(f"the level was also won {control.change}")
    return {
        "sign": control.sign,
        "control": f"no win {control.change} in {control.tree.simulated} simulated shots",
    }


def _material(win: _Win) -> _Control:
    level = win.tree.level
    ice = {body.id for body in level.bodies if body.material == "ice"}
    blue = {f"bird-{number}" for number, bird in enumerate(level.birds, 1) if bird == "blue"}
    if not any(
        e.kind == "broke" and e.body in ice and str(e.other).partition(".")[0] in blue for e in win.events
    ):
        raise Rejected("no blue bird broke ice in the win")
    bodies = tuple(replace(body, material="stone") if body.id in ice else body for body in level.bodies)
    return _Control("a blue bird breaks ice", "with stone for the ice", win.changed(bodies=bodies), win.shots)


def _non_greedy(win: _Win) -> _Control:
    tree, root = win.tree, win.tree.root
    prober = Prober(tree, None, win.seed)
    with contextlib.suppress(Spent):
        for _ in range(_GREEDY_BATCHES):
            prober.probe(root, root.pigs)
    (patient, *_) = tree.fire(root, [win.shots[0], *naive_shots(tree.view(root)[0])])
    greedy = min(root.children.values(), key=lambda each: (not each.outcome.at_rest, len(each.pigs)))
    if len(greedy.pigs) >= len(patient.pigs):
        raise Rejected("no first shot killed more pigs than that of the win")
    sign = f"the first bird kills {len(patient.killed)} of the pigs, where it could kill {len(greedy.killed)}"
    return _Control(
        sign, "after the greedy shot", GameTree(tree.view(greedy)[0], tree.deadline), win.shots[1:]
    )


def _tap_time(win: _Win) -> _Control:
    if not any(event.kind == "tapped" for event in win.events):
        raise Rejected("no bird was tapped in the win")
    return _Control(
        "a bird is tapped", "with fixed taps", _FixedTaps(win.tree.level, win.tree.deadline), win.shots
    )


def _rolling(win: _Win) -> _Control:
    bodies = {body.id: body for body in win.tree.level.bodies}
    deaths = ((bodies[e.body], bodies.get(e.other or "")) for e in win.events if e.kind == "died")
    fallen = [by.id for pig, by in deaths if by and by.kind == "block" and by.y >= pig.y + _FALL]
    if not fallen:
        raise Rejected("no block came down on a pig in the win")
    return _Control("a block comes down on a pig", "without that block", win.without(fallen), win.shots)


def _tnt(win: _Win) -> _Control:
    crates = {body.id for body in win.tree.level.bodies if body.kind == "tnt"}
    if not any(event.kind == "exploded" and event.body in crates for event in win.events):
        raise Rejected("no TNT exploded in the win")
    return _Control("TNT explodes", "without the TNT", win.without(crates), win.shots)


def _clearing(win: _Win) -> _Control:
    spent = min((event.shot for event in win.events if event.kind == "died"), default=0) - 1
    cleared = [event.body for event in win.events if event.kind == "broke" and event.shot <= spent]
    if spent < 1 or not cleared or not _wins(win.without(cleared, spent), win.shots[spent:]):
        raise Rejected("no bird cleared a path for a later one in the win")
    sign = "birds that kill nothing break blocks, and without those the other shots win alone"
    return _Control(sign, "with a bird fewer", win.without((), 1), win.shots[1:])


_CONTROLS: Mapping[Kind, Callable[[_Win], _Control]] = {
    "material": _material,
    "non-greedy": _non_greedy,
    "tap-time": _tap_time,
    "rolling": _rolling,
    "tnt": _tnt,
    "clearing": _clearing,
}


def _wins(tree: GameTree, shots: Sequence[Shot]) -> bool:
    position = tree.root
    for shot in shots:
        if tree.is_open(position):
            (position,) = tree.fire(position, [shot])
    return position.won


def _is_solved(tree: GameTree, budget: int, seed: int) -> bool:
    prober = Prober(tree, budget, seed)
    if tree.is_open(tree.root):
        plan(prober, Knowledge(tree))
    return bool(prober.wins)


class _Scripted(Random):
    def __init__(self, draws: Iterable[int]) -> None:
        super().__init__(0)
        self._draws = iter(draws)

    def choice(self, seq: Any) -> Any:
        return seq[next(self._draws) % len(seq)]


class _FixedTaps(GameTree):
    """Whatever a shot asks, its bird is tapped at the naive agent's share of the way to what it would hit."""

    def fire(self, position: Position, shots: Sequence[Shot]) -> list[Position]:
        bird = self.bird(position)
        share, sight = TAPS.get(bird), Sight(self.scene, species_of(self.level, bird).radius)
        paths = sight.trace([first_leg(self.level, shot, bird) for shot in shots])
        taps = (share * path[0].time if share and path else None for path in paths)
        return super().fire(position, [replace(shot, tap=tap) for shot, tap in zip(shots, taps, strict=True)])
