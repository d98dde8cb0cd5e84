"""Solves a level that is a circuit: trace its netlist, solve that as a game, and play the strategy."""

import dataclasses

from birdsim.errors import Deadline
from birdsim.level import Level
from birdsim.physics.outcome import State
from birdsim.physics.scene import Scene
from birdsim.wording import counted
from formal.circuits.game import solve_game
from formal.circuits.logic import Circuit
from formal.circuits.netlist import STATEFUL, nodes_of
from formal.planning.solution import Solution
from gadgets.netlist.extraction import Extraction
from gadgets.netlist.finding import find_sites
from reductions.oldcircuits.playing import follow, state_seen

MAX_SHOTS = 10_000


def may_be_a_circuit(level: Level) -> bool:
    return level.spent_birds == "vanish" and any(site.kind == "pig" for site in find_sites(level))


def solve_circuit(scene: Scene, state: State, found: Extraction, deadline: Deadline) -> Solution:
    """From any state of a game. Raises `Fault`, or `OutOfTime`."""
    netlist = found.netlist.copy()
    netlist.remove_nodes_from([pig for pig in nodes_of(netlist, "pig") if not found.sites[pig].is_set(state)])
    circuit, found = Circuit(netlist), dataclasses.replace(found, netlist=netlist)
    now, birds = state_seen(circuit, found, state), len(scene.level.birds) - state.birds_used
    for node in nodes_of(netlist, *STATEFUL):
        netlist.nodes[node]["open"] = bool(now & circuit.bits[node])
    if circuit.won(now):
        return Solution("solved", "simulated", "Every pig is dead.", ())
    value = solve_game(netlist, birds, deadline)
    traced = "The level was traced to a netlist of gates"
    if value.won is None:
        return Solution("unknown", "sampled", f"{traced}, whose search gave up: {value.gave_up}.")
    if not value.won and scene.level.noise:
        return Solution(
            "unknown", "sampled", f"{traced}, in which no strategy wins on every outcome; luck may."
        )
    if not value.won:
        return Solution(
            "infeasible", "sampled", f"{traced}, which cannot be won with {counted(birds, 'bird')}."
        )
    if (value.birds or 0) > MAX_SHOTS:
        return Solution(
            "unknown", "sampled", f"{traced}. A win takes {value.birds:,} birds, too many to replay."
        )
    moves = list(follow(scene, state, found, value.strategy.get, birds, deadline))
    if not circuit.won(moves[-1][1][1]):
        return Solution("unknown", "simulated", f"{traced}, but its strategy did not win the replay.")
    luck = " They answer the outcomes of this level's seed; other outcomes need other shots." * bool(
        scene.level.noise
    )
    shots = tuple(found.shots[entrance] for entrance, _ in moves)
    return Solution("solved", "simulated", f"{traced}, and these shots won its replay.{luck}", shots)
