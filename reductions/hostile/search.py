"""The search: sweep the launch space with a first bird, then with later birds from the positions reached.

Its effort is a number of shots, never a time, so that its result is the same on any number of processes.
"""

import itertools
import math
import random
from collections.abc import Iterable, Iterator, Sequence

from birdsim.level import Shot
from birdsim.physics.trials import Trial
from reductions.account import Examination
from reductions.evidence import Observation
from reductions.hostile.clause_referee import ClauseReferee
from reductions.hostile.gate_referee import GateReferee
from reductions.hostile.launches import spread
from reductions.hostile.position import Position, Referee
from reductions.hostile.record import Coverage, HostilePlay
from reductions.hostile.sweep import Sweep
from reductions.hostile.tactics import Tactics
from reductions.hostile.tally import Tally
from reductions.options import Hostility
from reductions.probing.prober import Prober

_FIRST_BIRD = 0.65  # its share of all shots, if there is a second ...
_GRID, _AIMED, _HARDER, _BISECTING = 0.2, 0.35, 0.15, 0.3  # ... and how that is spent
_HARDER_ROUNDS = 3
_BISECTING_LATER = 0.4  # of the shots from a later position
_ANGLES_PER_SPEED = 3  # in the grid
_BATCH = 256  # shots; each result holds a whole state of the level


def hostile_play(
    examination: Examination, observation: Observation, known: Iterable[Sequence[Shot]] = ()
) -> HostilePlay:
    """The `known` games are played too, and judged like those that it finds. Raises `OutOfTime`."""
    prober, options, entrances = examination.prober, examination.options, len(observation.entrances)
    effort, rng = (
        options.hostility(examination.account, examination.usual_travel),
        random.Random(options.seed),
    )
    budget = min(effort.shots_per_entrance * (entrances + 1), effort.most_shots)
    birds = min(observation.survey.birds, effort.birds) if observation.survey.at_rest and budget else 0
    referee = GateReferee(examination.gates) if examination.gates else ClauseReferee(prober, observation)
    tactics, tally = Tactics(prober, observation, referee.triggers, rng), Tally(observation, referee.triggers)

    opening = budget * (_FIRST_BIRD if birds > 1 else 1)
    speeds = max(math.ceil(math.sqrt(_GRID * opening / _ANGLES_PER_SPEED)), 1)
    grid = (math.ceil(_GRID * opening / speeds), speeds) if birds else (0, 0)
    start = Position(prober.start)
    for shots in known:
        tally.add(_game(prober, referee, start, shots))
    seeds = itertools.chain(
        [spread(prober.scene.level, *grid, rng) + tactics.openings(start, round(_AIMED * opening))],
        (tactics.harder(round(_HARDER * opening / _HARDER_ROUNDS)) for _ in range(_HARDER_ROUNDS)),
    )
    first = Sweep(start, seeds, round(_BISECTING * opening), effort.halvings, rng)

    per_bird = round((budget - opening) / max(birds - 1, 1))
    width = math.ceil(per_bird / effort.shots_per_position)
    sweeps, positions = [first], 0
    for bird in range(1, birds + 1):
        best: list[Position] = []
        for reached in _play(prober, referee, sweeps):
            tally.add(reached)
            tactics.learn(reached)
            best = tactics.promising([*best, *reached], width) if bird < birds else []
        if any(trick.cheat and trick.won for trick in tally.tricks()):
            break  # nothing worse can be found
        sweeps = [_follow_up(each, per_bird // len(best), effort, tactics, rng) for each in best]
        positions += len(sweeps)

    coverage = Coverage(
        shots_by_bird=tuple(tally.shots.values()),
        positions=positions,
        grid=grid,
        outcomes=len(first.outcomes),
        boundaries=len(first.boundaries().keys() | first.refined.keys()),
        boundaries_refined=len(first.refined),
        halvings=effort.halvings,
        entrances_set=len(tally.entrances),
        wins=tally.wins,
    )
    found = tally.tricks(), tally.win, tuple(tally.first_birds), tuple(tally.won_games.values())
    return HostilePlay(options.seed, options.thorough, coverage, *found)


def _game(prober: Prober, referee: Referee, position: Position, shots: Sequence[Shot]) -> Iterator[Position]:
    for shot in shots:
        (result,) = prober.run("Replaying", [Trial(position.state, (shot,))])
        yield (position := referee.after(position, shot, result))
        if not result.at_rest:
            return


def _follow_up(
    position: Position, shots: int, effort: Hostility, tactics: Tactics, rng: random.Random
) -> Sweep:
    bisecting = int(_BISECTING_LATER * shots) // effort.halvings * effort.halvings
    return Sweep(position, [tactics.follow_ups(position, shots - bisecting)], bisecting, effort.halvings, rng)


def _play(prober: Prober, referee: Referee, sweeps: Sequence[Sweep]) -> Iterator[list[Position]]:
    """Runs the sweeps side by side to their ends, and yields the positions reached, a batch at a time."""
    while wanted := [(sweep, shot) for sweep in sweeps for shot in sweep.next_shots()]:
        for begin in range(0, len(wanted), _BATCH):
            batch = wanted[begin : begin + _BATCH]
            name = f"Hostile play, bird {len(sweeps[0].start.shots) + 1}"
            results = prober.run(name, [Trial(sweep.start.state, (shot,)) for sweep, shot in batch])
            reached = []
            for (sweep, shot), result in zip(batch, results, strict=True):
                reached.append(referee.after(sweep.start, shot, result))
                sweep.record(reached[-1])
            yield reached
