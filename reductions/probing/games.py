"""Replays a game of a formula's level that has an account: whole, or if it is too long, as much as fits."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from birdsim.shapes import Point
from gadgets.model.envelope import Motion
from gadgets.netlist.network import Terminal
from reductions.account import Examination
from reductions.evidence import Observation, Run
from reductions.probing.checkpoint import Checkpoint
from reductions.probing.parallel_replay import play_rounds

_SHORT = 6000  # cells of travel; a shorter game is over before workers could start
_ROUND = 32  # birds, at most
_NEAR = 3.0  # m from that straight way, within which a ball may wake a body


class Played(NamedTuple):
    """As the evidence has them: a witness, or else the other two."""

    witness: Run | None = None
    predicted: tuple[int, ...] | None = None
    excerpt: Run | None = None


def play_game(
    examination: Examination, game: Sequence[int], observation: Observation | None = None
) -> Played:
    """The shots are put in an order that lets many be played side by side. Raises `OutOfTime`."""
    if examination.promised.order_matters:
        return Played(play_whole(examination, observation or examination.promised, game, in_order=True))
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
    """The bodies and ends that each entrance's balls come near, if each goes straight to the next gadget."""
    network, effects, scene = examination.network, examination.effects, examination.prober.scene
    assert network is not None and effects is not None
    centres, ways = dict[tuple[int, str, bool], Motion](), defaultdict(list)

    def place(terminal: Terminal, leaving: bool) -> Point:
        node, name = network.nodes[terminal[0]], terminal[1]
        if (key := (id(node.gadget), name, leaving)) not in centres:
            centres[key] = (node.gadget.output if leaving else node.gadget.input)(name).centre
        return node.origin[0] + centres[key].x, node.origin[1] + centres[key].y

    visited = frozenset().union(*(effects[each].nodes for each in game))
    for output, input in network.links.items():
        if output[0] in visited and input[0] in visited:
            ways[output[0]].append((input[0], (place(output, True), place(input, False))))
    ends = [index for index, node in enumerate(network.nodes) if not node.gadget.outputs]  # where balls stay
    keys = [*scene.movable, *(-1 - index for index in ends)]
    places = [*scene.centres[scene.movable], *(network.nodes[index].origin for index in ends)]
    bodies, found = shapely.STRtree(np.asarray(shapely.points(places))), {}
    for entrance in game:
        examination.prober.deadline.check()
        nodes = effects[entrance].nodes
        lines = shapely.linestrings([line for node in nodes for end, line in ways[node] if end in nodes])
        near = (keys[index] for index in bodies.query(lines, "dwithin", _NEAR)[1].tolist())
        wells = (
            network.openings[each].terminal[0]
            for each in (entrance - 1, entrance, entrance + 1)
            if 0 <= each < len(effects)
        )
        beside = (
            key for node in wells for key in network.nodes[node].keys.values()
        )  # the bird may wake these
        found[entrance] = effects[entrance].kills.union(effects[entrance].moves, near, beside)
    return found


def _rounds(game: Sequence[int], footprints: dict[int, frozenset[int]], in_order: bool) -> list[list[int]]:
    """Each entrance joins the first round whose balls wake none of its bodies. That is only a plan."""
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
