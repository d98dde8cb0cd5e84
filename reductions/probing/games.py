"""Replays a game of a formula's level that has an account: whole, or if it is too long, as much as fits."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from birdsim.physics.grid import Grid
from reductions.account import Examination
from reductions.evidence import Observation, Run
from reductions.probing.checkpoint import Checkpoint
from reductions.probing.parallel_replay import play_rounds

_SHORT = 6000  # cells of travel; a shorter game is over before workers could start
_ROUND = 32  # birds, at most
_NEAR = 3.0  # m between two gadgets' origins, within which a passage through one may wake the other's bodies


class Played(NamedTuple):
    """As the evidence has them: a witness, or else the other two."""

    witness: Run | None = None
    predicted: tuple[int, ...] | None = None
    excerpt: Run | None = None


def play_game(
    examination: Examination, game: Sequence[int], observation: Observation | None = None
) -> Played:
    """The shots are put in an order that lets many be played side by side. Raises `OutOfTime`."""
    chosen = examination.options.replayed([examination.travel[entrance] for entrance in game])
    run = play_whole(examination, observation or examination.promised, [game[index] for index in chosen])
    if len(chosen) == len(game):
        return Played(run)
    played = set(run.entrances)
    return Played(None, (*run.entrances, *(each for each in game if each not in played)), run)


def play_whole(
    examination: Examination, observation: Observation, game: Sequence[int], in_order: bool = False
) -> Run:
    prober, path = examination.prober, examination.options.checkpoint
    if sum(examination.travel[entrance] for entrance in game) <= _SHORT:
        return prober.play(observation, [tuple(game)])[0]
    rounds = _rounds(game, _footprints(examination, game), in_order)
    if not in_order:  # the longest first, so that no worker is left with one at the end
        rounds = [sorted(each, key=lambda entrance: -examination.travel[entrance]) for each in rounds]
    order = tuple(entrance for each in rounds for entrance in each)
    checkpoint = Checkpoint(path, prober.scene, observation.shots(order)) if path else None
    shots = [observation.shots(tuple(each)) for each in rounds]
    _, turns = play_rounds(prober.scene, prober.start, shots, prober.executor, prober.deadline, checkpoint)
    return Run(order, tuple(prober.listed(killed) for killed, _ in turns), all(rest for _, rest in turns))


def _footprints(examination: Examination, game: Sequence[int]) -> dict[int, frozenset[int]]:
    """The gadgets with a state that each entrance's balls come to, and those beside them."""
    assert examination.network is not None and examination.effects is not None
    places = np.tile(np.reshape([node.origin for node in examination.network.nodes], (-1, 2)), 2)
    beside = defaultdict(list)
    nodes, others = Grid(places + _NEAR * np.array([-1, -1, 1, 1])).pairs(places)
    for node, other in zip(nodes.tolist(), others.tolist(), strict=True):
        beside[node].append(other)
    effects = examination.effects
    return {each: frozenset(other for node in effects[each].nodes for other in beside[node]) for each in game}


def _rounds(game: Sequence[int], footprints: dict[int, frozenset[int]], in_order: bool) -> list[list[int]]:
    """Each entrance joins the first round whose balls keep away from its gadgets. That is only a plan."""
    rounds: list[tuple[list[int], set[int]]] = []
    full = 0  # rounds that need not be looked at
    for entrance in game:
        roomy = (each for each in rounds[-1 if in_order else full :] if len(each[0]) < _ROUND)
        if (
            found := next((each for each in roomy if each[1].isdisjoint(footprints[entrance])), None)
        ) is None:
            rounds.append(found := ([], set()))
        found[0].append(entrance)
        found[1].update(footprints[entrance])
        full += len(rounds[full][0]) == _ROUND if full < len(rounds) else 0
    return [entrances for entrances, _ in rounds]
