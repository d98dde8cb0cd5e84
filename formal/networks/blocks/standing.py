"""Rectangles that satisfy a network and also stand: of one density, on level ground, without friction.

Weights are products of unknown lengths, so this is no linear problem, and the search is not complete.
"""

import contextlib
from dataclasses import dataclass, replace

from birdsim.contacts.finder import find_contacts
from birdsim.errors import Deadline, OutOfTime
from birdsim.level import Level
from era.networks.network import Network
from formal.networks.blocks.stacking import Attempt, propose
from formal.networks.blocks.toppling import Allowance, must_topple, solid
from formal.networks.levels import level_of
from formal.networks.shapes import Realisation, check_realisation
from formal.statics.snapping import assemble
from formal.statics.solving.decision import stands

# Small grids go first, since they give blocks of ordinary proportions.
_NESTED = (
    Attempt(12, weighed=False, improvise=False, effort=0.1),
    Attempt(64, weighed=False, improvise=False, effort=0.6),
    Attempt(16, weighed=False, improvise=True, effort=0.2),
    Attempt(256, weighed=False, improvise=True, effort=0.6),
    Attempt(4096, weighed=False, improvise=True, effort=0.3),
)
_WEIGHED = (
    Attempt(12, weighed=True, improvise=True, effort=0.5),
    Attempt(40, weighed=True, improvise=True, effort=2),
)
_MOST_WEIGHED = 30  # nodes
_WORK = 20_000  # for a proof, and as much again for shrinking its conflict


@dataclass(frozen=True)
class Toppling:
    """Constraints under which the network's nodes, all of them, cannot stand."""

    network: Network
    minimal: bool


def stand(network: Network, deadline: Deadline) -> Realisation | Toppling | None:
    """None if neither a structure nor a proof is found."""
    if (found := _search(network, _NESTED, deadline)) is not None:
        return found
    if must_topple(network, Allowance(_WORK), deadline):
        return _shrunk(network, deadline)
    return _search(network, _WEIGHED, deadline)


def _search(network: Network, attempts: tuple[Attempt, ...], deadline: Deadline) -> Realisation | None:
    apart = solid(network)
    for attempt in attempts:
        if attempt.weighed and len(network.nodes) > _MOST_WEIGHED:
            break
        if (shapes := propose(network, attempt, deadline)) is not None:
            check_realisation(apart, shapes)
            if _stands(level_of(apart, shapes), deadline):
                return shapes
    return None


def _stands(level: Level, deadline: Deadline) -> bool:
    structures = assemble(find_contacts(level), 0.0).structures()
    return all(stands(structure, deadline) for structure in structures)


def _shrunk(network: Network, deadline: Deadline) -> Toppling:
    """Constraints are dropped in runs that halve, for as long as the proof goes through."""

    def without(start: int, run: int) -> Network:
        return replace(network, constraints=network.constraints[:start] + network.constraints[start + run :])

    allowance, run, minimal = Allowance(_WORK), 2 * len(network.constraints), False
    with contextlib.suppress(OutOfTime):
        while run > 1 and allowance.work > 0:
            run, start = (run + 1) // 2, 0
            while start < len(network.constraints) and allowance.work > 0:
                if must_topple(rest := without(start, run), allowance, deadline):
                    network = rest
                else:
                    start += run
        minimal = allowance.work > 0 and all(
            _search(without(start, 1), _NESTED + _WEIGHED, deadline) is not None
            for start in range(len(network.constraints))
        )
    return Toppling(network, minimal)
