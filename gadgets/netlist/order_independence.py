"""What each entrance of a network kills, if that is the same whichever birds are fired, and in any order."""

import itertools
from collections import Counter, defaultdict
from typing import NamedTuple

from gadgets.netlist.network import Network, Node, RecognitionError, Terminal


class Effect(NamedTuple):
    """What the first bird at a gadget does by one opening. Bodies are known by their keys in the level."""

    kills: frozenset[int]
    moves: frozenset[int]  # pigs aside
    nodes: frozenset[int]  # that its bodies come to
    travel: int  # the cells that they pass, in all; the cost of simulating it follows this


def effects(network: Network) -> list[Effect]:
    """Of each opening. Raises `RecognitionError` if the order of the shots may matter."""
    check_variables(network)
    arrivals: defaultdict[int, Counter[str]] = defaultdict(Counter)
    found = []
    for opening in network.openings:
        kills, moves, visited = set[int](), set[int](), set[int]()
        pending: list[Terminal] = [opening.terminal]
        travel = 0
        while pending:
            index, input = pending.pop()
            node = network.nodes[index]
            if (index, input) != opening.terminal:
                arrivals[index][input] += 1
                _check_alike(node, arrivals[index])
            row = node.gadget.transition(node.gadget.states[0], input)
            kills.update(node.keys[pig] for pig in row.kills)
            moves.update(node.keys[name] for name in node.moved[input].difference(row.kills))
            visited.add(index)
            travel += 1 + sum(network.lengths[index, name] for name in row.fires)
            pending += (network.links[index, name] for name in row.fires)
        found.append(Effect(frozenset(kills), frozenset(moves), frozenset(visited), travel))
    return found


def check_variables(network: Network) -> None:
    """Entrances are read as literals by their order alone, so each two must be the wells of one variable."""
    for left, right in itertools.zip_longest(network.openings[::2], network.openings[1::2]):
        if right is None or left.terminal[0] != right.terminal[0]:
            reason = "the wells of two variables alternate from left to right, so they name no literals"
            raise RecognitionError(reason, left.mouth)
        _check_fires_once(network.nodes[left.terminal[0]])


def _check_fires_once(node: Node) -> None:
    """Any number of birds may come, so the first must end all that the gadget does."""
    start = node.gadget.states[0]
    for row in node.gadget.contract:
        if not row.allowed or row.next == start or (row.state != start and (row.fires or row.kills)):
            reason = f"the {node.gadget.name} does not ignore every bird after its first"
            raise RecognitionError(reason, node.origin)


def _check_alike(node: Node, arrivals: Counter[str]) -> None:
    """However many have come before, a ball fires the same outputs, and leaves the same pigs dead."""
    gadget, ((input, balls), *others) = node.gadget, arrivals.items()
    if others:
        raise RecognitionError(f"balls reach the {gadget.name} by several inputs, in any order", node.origin)
    if balls > node.capacity:
        raise RecognitionError(f"{balls} balls can reach a {gadget.name} that holds {balls - 1}", node.origin)
    first = row = gadget.transition(gadget.states[0], input)
    for count in range(1, min(balls, len(gadget.states) + 1) + 1):  # by then the states repeat
        if not row.allowed:
            raise RecognitionError(
                f"{count} balls can reach a {gadget.name} that holds {count - 1}", node.origin
            )
        if row.one_of or row.fires != first.fires or not set(row.kills) <= set(first.kills):
            raise RecognitionError(f"the {gadget.name} does not treat all its balls alike", node.origin)
        row = gadget.transition(row.next or row.state, input)
