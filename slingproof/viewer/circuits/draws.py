"""Lets the reader choose what chance draws: a shot is simulated again with other noise until it does."""

import copy
from collections.abc import Mapping

from birdsim.errors import Deadline, InputError
from birdsim.level import Shot
from formal.circuits.logic import Circuit
from reductions.circuits.problems import build
from slingproof.recording.filming import film_shot
from slingproof.viewer.circuits.labels import read_labels
from slingproof.viewer.circuits.visits import visits
from slingproof.viewer.turn_tree import ROOT, TurnTree

MAX_UNIVERSAL = 4  # variables for which every outcome is filmed, if the film lasts
_TRIES = 24  # each goes the wanted way about every other time


def drawn(tree: TurnTree, parent: int, shot: Shot, wanted: Mapping[int, bool], deadline: Deadline) -> int:
    """A shot's turn, with noise that sends its bird left at these Random gates, or not, if any does."""
    first, level = tree.after(parent, shot, deadline, bounded=False), tree.scene.level
    recording, scene = tree.recordings[first], copy.copy(tree.scene)
    for tried in range(_TRIES if level.noise else 0):
        left = {visit.site: visit.output == "L2" for visit in visits(tree.sites, recording)}
        if all(left.get(site, wish) == wish for site, wish in wanted.items()):
            return tree.redrawn(parent, recording) if tried else first
        scene.level = level.seeded(tried)
        recording = film_shot(scene, tree.recordings[parent].turn.state, shot, deadline, bounded=False)
    return first


def film_draws(tree: TurnTree, budget: int, deadline: Deadline) -> list[int]:
    """The last turns of the paper's strategy for `abps`, one for each way in which chance can go."""
    reading = read_labels(sites := tree.sites)
    coins = [index for index, site in enumerate(sites) if site.kind == "random"]
    if not reading.quantifiers or not 0 < len(coins) <= MAX_UNIVERSAL:
        return []
    try:
        construction = build("abps", reading.formula)
    except InputError:
        return []
    kinds = {name: data["kind"] for name, data in construction.netlist.nodes(data=True)}
    if list(kinds.values()) != [site.kind for site in sites]:
        return []
    named, circuit = dict(zip(kinds, sites, strict=True)), Circuit(construction.netlist)
    policy, limit = construction.plan(deadline).policy, tree.samples + budget
    endings, pending = [], [ROOT]
    while pending and tree.samples < limit:
        turn = tree.recordings[last := pending.pop()].turn
        opened = circuit.state_of(name for name in circuit.bits if named[name].is_open(turn.state))
        entrance = None if turn.killed or not tree.can_follow(last) else policy(opened | circuit.pigs)
        if entrance is None or (shot := named[entrance].shot) is None:
            endings.append(last)
            continue
        pending.append(tree.after(last, shot, deadline))
        for visit in visits(sites, tree.recordings[pending[-1]]):
            if visit.site in coins:
                other = drawn(tree, last, shot, {visit.site: visit.output != "L2"}, deadline)
                pending += [other] * (other not in pending)
    return endings
