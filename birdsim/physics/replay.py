"""A whole game: the level settles, and then each shot is fired once the one before has come to rest."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from birdsim.errors import NEVER, Deadline, OutOfTime
from birdsim.executor import Progress
from birdsim.level import Level, Shot, check_shots
from birdsim.physics.engines.world import DEFAULT_ENGINE
from birdsim.physics.outcome import Event, State, Turn
from birdsim.physics.scene import Scene
from birdsim.physics.settling import settle
from birdsim.physics.turn import fire
from birdsim.science_birds.conversion import as_played, in_game
from birdsim.verdicts import Basis


@dataclass(frozen=True)
class Replay:
    """How a game went. The verdict is `unknown` if the level never came to rest, or time ran out."""

    verdict: Literal["won", "lost", "unknown"]
    surviving_pigs: tuple[str, ...]
    max_displacement: float  # the furthest that a body's centre has got from its place in the level
    events: tuple[Event, ...]
    shots_fired: int
    at_rest: bool
    timed_out: bool
    score: int
    basis: Basis = "simulated"

    @property
    def pigs_left(self) -> int:
        return len(self.surviving_pigs)

    def __repr__(self) -> str:
        return f"<Replay: {self.verdict}, {self.pigs_left} pigs left after {self.shots_fired} shots>"


def replay(
    level: Level,
    shots: Sequence[Shot] = (),
    *,
    timeout: float | None = None,
    engine: str = DEFAULT_ENGINE,
    progress: Progress | None = None,
    game: str | None = None,
) -> Replay:
    """Fire shots at a level, each once it has come to rest.

    Args:
        level: The level.
        shots: The shots, in order; with none, the level is left to stand.
        timeout: Seconds after which to give up.
        engine: The physics engine: `pymunk` or `box2d`.
        progress: Called with a stage's name, the work done and the work in all.
        game: `stock`, `phy-q` or `chatgpt4pcg`; by default the level's, or else that of the shots.

    Returns:
        The `verdict`, with `surviving_pigs`, `score`, `max_displacement` and `events`.

    Raises:
        InputError: For a shot that is too fast, or more shots than birds.

    Examples:
        >>> import slingproof
        >>> _ = slingproof.write_examples()
        >>> level = slingproof.read_level("examples/tower.json")
        >>> slingproof.replay(level, slingproof.read_shots("examples/tower-shots.json"))
        <Replay: won, 0 pigs left after 1 shots>
    """
    deadline = Deadline.after(timeout)
    level = as_played(level, shots) if game is None else in_game(level, game)
    check_shots(level, shots)
    turns: list[Turn] = []
    timed_out = False
    try:
        for turn in play(Scene(level, engine), shots, deadline=deadline):
            turns.append(turn)
            if progress and shots:
                progress("Replaying", turn.state.birds_used, len(shots))
    except OutOfTime:
        timed_out = True
    return _summary(level, turns, timed_out)


def replay_in_full(
    level: Level, shots: Sequence[Shot], deadline: Deadline, engine: str = DEFAULT_ENGINE
) -> Replay:
    """As `replay`, for a caller that must not take a time-out for a failure. Raises `OutOfTime`."""
    check_shots(level, shots)
    return _summary(level, list(play(Scene(level, engine), shots, deadline=deadline)), timed_out=False)


def _summary(level: Level, turns: Sequence[Turn], timed_out: bool) -> Replay:
    killed = {pig for turn in turns for pig in turn.killed}
    survivors = tuple(pig for pig in level.pigs if pig not in killed)
    at_rest = not timed_out and turns[-1].at_rest
    return Replay(
        verdict="unknown" if not at_rest else "lost" if survivors else "won",
        surviving_pigs=survivors,
        max_displacement=max((turn.displacement for turn in turns), default=0.0),
        events=tuple(event for turn in turns for event in turn.events),
        shots_fired=turns[-1].state.birds_used if turns else 0,
        at_rest=at_rest,
        timed_out=timed_out,
        score=sum(turn.score for turn in turns),
    )


def play(
    scene: Scene,
    shots: Sequence[Shot],
    start: State | None = None,
    deadline: Deadline = NEVER,
    trails: bool = False,
) -> Iterator[Turn]:
    """The turns of a game, up to the first that is restless. Without a `start`, settling is the first."""
    if start is None:
        turn = settle(scene, deadline, trails)
        yield turn
        if not turn.at_rest:
            return
        start = turn.state
    for shot in shots:
        turn = fire(scene, start, shot, deadline, trails)
        yield turn
        if not turn.at_rest:
            return
        start = turn.state
