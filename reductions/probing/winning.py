"""Looks for games that win with shots at the entrances alone, with no idea of what the level computes."""

import heapq
import itertools
from collections.abc import Iterator

from birdsim.physics import rules
from birdsim.physics.outcome import State
from birdsim.physics.trials import Trial
from reductions.evidence import Observation, Run
from reductions.probing.prober import Prober


def wins(prober: Prober, observation: Observation, shots: int) -> Iterator[Run]:
    """Best first: positions with more dead pigs, and then those with more birds fired. Raises `OutOfTime`."""
    entrances, numbers = observation.entrances, itertools.count()
    front = [(0, 0, next(numbers), Run((), (), observation.survey.at_rest), prober.start)]
    seen = {_configuration(prober, prober.start)}
    while front and 0 < len(entrances) <= shots:
        *_, before, state = heapq.heappop(front)
        if not before.at_rest or len(before.entrances) >= prober.birds:
            continue
        shots -= len(entrances)
        results = prober.run("Looking for a win", [Trial(state, (entrance.shot,)) for entrance in entrances])
        for index, result in enumerate(results):
            run = Run(
                (*before.entrances, index), (*before.kills, prober.listed(result.killed[0])), result.at_rest
            )
            if observation.is_won(run):
                yield run
            elif (configuration := _configuration(prober, result.end)) not in seen:
                seen.add(configuration)
                rank = len(observation.survivors(run)), -len(run.entrances), next(numbers)
                heapq.heappush(front, (*rank, run, result.end))


def _configuration(prober: Prober, state: State) -> frozenset[tuple[int, ...]]:
    """Roughly where the level's own bodies lie, and their damage."""
    home = prober.start.poses
    return frozenset(
        (
            key,
            round((pose.x - home[key].x) / (2 * rules.MOVED)),
            round((pose.y - home[key].y) / (2 * rules.MOVED)),
            round(state.damage.get(key, 0.0)),
        )
        for key, pose in state.poses.items()
        if key in home
    )
