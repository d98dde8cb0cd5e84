"""The state machine that the geometry implements: configurations, merged where no input tells them apart."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from gadgets.verify.exploration import Node
from gadgets.verify.passage import Reaction


@dataclass(frozen=True)
class Observed:
    """A transition that was seen. An input whose effect varies within its envelope has several."""

    state: str
    input: str
    fires: tuple[str, ...]
    kills: tuple[str, ...]
    next: str | None  # None if what follows was not explored
    trials: int


def infer(nodes: Sequence[Node]) -> tuple[Observed, ...]:
    """A state is named after the one that the contract was in when it was first reached."""
    classes: list[list[int]] = []
    for index, node in enumerate(nodes):
        if node.edges is not None:
            fitting = [each for each in classes if all(_compatible(nodes, other, index) for other in each)]
            if fitting:
                min(fitting, key=lambda each: nodes[each[0]].state != node.state).append(index)
            else:
                classes.append([index])
    names: dict[int | None, str] = {}
    for members in classes:
        name = nodes[members[0]].state
        while name in names.values():
            name += "'"
        names.update(dict.fromkeys(members, name))

    rows: dict[tuple[str, str, Reaction], Counter[str | None]] = {}
    for index in (index for members in classes for index in members):
        for port, edges in (nodes[index].edges or {}).items():
            for (reaction, following), count in edges.items():
                rows.setdefault((names[index], port, reaction), Counter())[names.get(following)] += count
    for counts in rows.values():
        if None in counts and len(counts) == 2:  # the unexplored ones are taken to end as the others do
            unexplored = counts.pop(None)
            counts[next(iter(counts))] += unexplored
    return tuple(
        Observed(state, port, *reaction, following, count)
        for (state, port, reaction), counts in rows.items()
        for following, count in counts.items()
    )


def _compatible(nodes: Sequence[Node], first: int, second: int) -> bool:
    """Whether all that was tried from both gave the same reactions."""
    pairs, seen = [(first, second)], {(first, second)}
    for one, other in pairs:  # grows as it goes
        ours, theirs = nodes[one].edges, nodes[other].edges
        if one == other or ours is None or theirs is None:
            continue
        if ours.keys() != theirs.keys():
            return False
        for port, edges in ours.items():
            if {reaction for reaction, _ in edges} != {reaction for reaction, _ in theirs[port]}:
                return False
            for reaction, a in edges:
                for same, b in theirs[port]:
                    if same == reaction and a is not None and b is not None and (a, b) not in seen:
                        seen.add((a, b))
                        pairs.append((a, b))
    return True
