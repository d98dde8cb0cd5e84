"""Proofs that no rectangles which satisfy a network stand, from conditions that ERA can state.

Without friction or walls, every force between upright rectangles is vertical. So, of each block that stands:
something is right under it; and on each side, something holds it up there or holds its other side down.
A realisation that breaks one of these is split into the ways to mend it, and every case must be refuted.
The conditions are necessary and no more, so that a failure proves nothing.
"""

import functools
import itertools
from dataclasses import dataclass, replace

from birdsim.errors import Deadline
from era.algebra.algebras import ALGEBRAS
from era.algebra.definitions import Order, orders
from era.algebra.intervals import EIA
from era.networks.network import Constraint, Network
from era.networks.triangles import close
from formal.checkers.errors import InvalidProof
from formal.networks.case import first_case, narrow
from formal.networks.core import refute
from formal.networks.realisation import realise
from formal.networks.shapes import Realisation

ERA = ALGEBRAS["era"]
_EFFORT = 200_000  # for one case, as `Search.work` counts it

# What some other body, from s to e, must be to the block, from S to E with centre C.
_NEEDS = (
    {"m": "s < E, S < e"},
    {"m": "s <= C, S < e", "mi": "C < e, s < E"},
    {"m": "C <= e, s < E", "mi": "s < C, S < e"},
)


@dataclass
class Allowance:
    """The work that is left. A case costs the square of its number of nodes."""

    work: int


def solid(network: Network) -> Network:
    """The network in ERA, with no two of its rectangles overlapping."""
    in_era = functools.cache(lambda bits: ERA.bits(network.algebra.text(bits)))
    apart = ERA.bits("(b|m|mi|bi, *) | (*, b|m|mi|bi)")
    pairs = itertools.combinations(range(len(network.nodes)), 2)
    stated = (each._replace(bits=in_era(each.bits)) for each in network.constraints)
    return Network(ERA, network.nodes, (*stated, *(Constraint(a, b, apart) for a, b in pairs)))


def must_topple(network: Network, allowance: Allowance, deadline: Deadline) -> bool:
    """True only once the refutation of every case has been checked."""
    count, over = len(network.nodes), ERA.bits("(d, mi|bi)")
    on_ground = (*solid(network).constraints, *(Constraint(node, count, over) for node in range(count)))
    cases = [Network(ERA, tuple(range(count + 1)), on_ground)]
    while cases:
        allowance.work -= (count + 1) ** 2
        if allowance.work < 0:
            return False
        case = cases.pop()
        if not narrow(EIA, *first_case(case), EIA.everything, deadline):  # most end so, with no search
            _check_closure_refutes(case, deadline)
            continue
        found = realise(case, deadline, _EFFORT)
        if isinstance(found, Network):
            refute(found, deadline)
        elif found is None or (mends := _mends(case, found)) is None:
            return False
        else:
            cases += (replace(case, constraints=(*case.constraints, mend)) for mend in mends)
    return True


def _check_closure_refutes(case: Network, deadline: Deadline) -> None:
    """With the textbook's closure, which shares no code with `narrow`."""
    pairs = itertools.combinations_with_replacement(range(len(case.nodes)), 2)
    if close(case.algebra, case.matrix(), pairs, deadline):
        raise InvalidProof("the search has dropped a case in which closure leaves every pair a relation")


def _mends(case: Network, shapes: Realisation) -> list[Constraint] | None:
    """The ways to meet the unmet need that has fewest; None if all are met. The ground is the last node."""
    nodes, matrix = range(len(case.nodes)), case.matrix()
    unmet = []
    for block in nodes[:-1]:
        held = ERA.bits({ERA.classify(shapes[other], shapes[block]) for other in nodes})
        for bits in _needs():
            if not held & bits:
                unmet.append(
                    [Constraint(other, block, bits) for other in nodes if matrix[other][block] & bits]
                )
    return min(unmet, key=len, default=None)


@functools.cache
def _needs() -> tuple[int, ...]:
    def possible(conditions: str) -> int:
        mask = EIA.everything
        for low, high, strict in orders(conditions):
            mask &= ~EIA.implying[Order(high, low, not strict)]
        return mask

    return tuple(sum(ERA.of_box((possible(x), EIA.mask([y]))) for y, x in need.items()) for need in _NEEDS)
