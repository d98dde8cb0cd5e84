"""Shrinks an inconsistent network until every constraint in it is needed.

Constraints are dropped in runs that halve. Half of a network that is plainly inconsistent can be very hard,
so closure alone goes first, then an impatient search, and the complete one sees only what they leave.
"""

import functools
from collections.abc import Callable, Iterator

from birdsim.errors import Deadline
from era.networks.network import Network
from formal.checkers.network import Emptied
from formal.networks.case import first_case, narrow
from formal.networks.realisation import Refuted, realise
from formal.networks.search import FIRST_PATIENCE


def smaller_conflicts(refuted: Refuted, deadline: Deadline) -> Iterator[Refuted]:
    """Ever smaller conflicts. At the end, the last has been realised without each constraint in turn."""
    stages: list[Callable[[Network], object]] = [
        functools.partial(realise, deadline=deadline, patience=FIRST_PATIENCE),
        functools.partial(realise, deadline=deadline),
    ]
    if refuted.refutation == (Emptied(),):
        stages[0] = functools.partial(_by_closure, deadline=deadline)
    for stage in stages:
        run = len(refuted.network.constraints)
        while run > 1:
            run, start = (run + 1) // 2, 0
            while start < len(constraints := refuted.network.constraints):
                found = stage(refuted.network.part(constraints[:start] + constraints[start + run :]))
                if isinstance(found, Refuted):
                    # One part of what is left may be all that is refuted, and may lack earlier constraints.
                    start = start if len(found.network.constraints) >= len(constraints) - run else 0
                    yield (refuted := found)
                else:
                    start += run


def _by_closure(network: Network, deadline: Deadline) -> Refuted | None:
    axis = network.algebra.axis
    return (
        None
        if narrow(axis, *first_case(network), axis.everything, deadline)
        else Refuted(network, (Emptied(),))
    )
