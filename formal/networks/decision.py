"""`consistent`: can intervals or rectangles satisfy a network? Either answer is checked first."""

import functools
import math
import time
from dataclasses import dataclass
from typing import Literal

from birdsim.errors import NEVER, Deadline, InputError, OutOfTime
from birdsim.level import Level
from era.networks.network import Graph, Network, network_of
from formal.networks.blocks.toppling import solid
from formal.networks.certificate import NetworkCertificate, certificate_of
from formal.networks.conflict import shrunk
from formal.networks.core import refute
from formal.networks.levels import level_of
from formal.networks.realisation import realise
from formal.networks.refutation import Refuted
from formal.networks.shapes import Realisation

SHRINKING_EFFORT = 10_000_000  # without a timeout, as `Search.work` counts it: about ten seconds


@dataclass(frozen=True, repr=False)
class Consistency:
    """A consistent network comes with a `realisation`, an inconsistent one with a `conflict`."""

    verdict: Literal["consistent", "inconsistent", "unknown"]
    reason: str
    network: Network
    realisation: Realisation | None = None
    clash: Network | None = None
    minimal: bool | None = None  # False if some constraint of the conflict was not shown to be needed
    evidence: Refuted | None = None  # unless the conflict is only with standing

    def __repr__(self) -> str:
        return f"<Consistency: {self.verdict}>"

    @property
    def basis(self) -> str | None:
        return None if self.verdict == "unknown" else "proved"

    @property
    def conflict(self) -> "Graph | None":
        """The constraints that cannot all hold, as a network."""
        return None if self.clash is None else self.clash.graph()

    @functools.cached_property
    def certificate(self) -> NetworkCertificate | None:
        """The evidence, for `check`. It is about the relations alone, and says nothing of standing."""
        found = self.evidence if self.realisation is None else self.realisation
        return None if found is None else certificate_of(self.network, found)

    def level(self) -> Level:
        """The realisation as blocks, with one row for each interval. Only with `stable` need they stand."""
        if self.realisation is None:
            raise InputError(f"only a consistent network has a level, and this one is {self.verdict}")
        return level_of(self.network, self.realisation)


def consistent(graph: Graph, *, stable: bool = False, timeout: float | None = None) -> Consistency:
    """Decide whether real intervals or rectangles can satisfy a network.

    Args:
        graph: A `DiGraph` with the attribute `algebra`, whose edges have `relations`.
        stable: Whether the rectangles must also stand.
        timeout: Seconds after which to give up. Half of what the verdict leaves may go into shrinking the
            conflict; without a timeout, that gets a fixed effort.

    Returns:
        The verdict, with a `realisation` or a `conflict`, and a `certificate`. It is `unknown` if the time
        runs out, and with `stable` the search can also end in `unknown` by itself.

    Raises:
        InputError: If the graph is no network, or is too large, or if intervals are to stand.

    Examples:
        >>> import formal
        >>> import era
        >>> formal.consistent(era.parse_network("algebra: allen\\na m b\\nb m c")).realisation
        {'a': (0, 1), 'b': (1, 2), 'c': (2, 3)}
    """
    deadline = Deadline.after(timeout)
    network = network_of(graph)
    if stable and network.algebra.dimensions != 2:
        raise InputError(f"only rectangles can stand, and {network.algebra.name} relates intervals")
    try:
        start = time.time()
        if isinstance(found := realise(network, deadline), Network):
            return _inconsistent(network, found, deadline, time.time() - start)
        if stable:
            return _standing(network, deadline)
    except OutOfTime:
        return Consistency("unknown", "The time ran out.", network)
    return Consistency(
        "consistent", "Shapes were found, and every constraint holds for them.", network, found
    )


def _inconsistent(network: Network, core: Network, deadline: Deadline, searched: float) -> Consistency:
    # The proof and its check keep half of the time that is left, and at least three times the search's.
    shrinking = Deadline(min((time.time() + deadline.at) / 2, deadline.at - 3 * searched))
    conflict, minimal = shrunk(core, shrinking, SHRINKING_EFFORT if deadline == NEVER else math.inf)
    evidence = refute(conflict, deadline)
    if minimal:
        rest = "without any one of them, the rest can"
    elif deadline == NEVER:
        rest = "the set may not be minimal, and a long timeout lets it shrink further"
    else:
        rest = "the time ran out before the set was minimal"
    clash = evidence.network.part(evidence.network.constraints)
    reason = f"These constraints cannot all hold; {rest}."
    return Consistency("inconsistent", reason, network, None, clash, minimal, evidence)


def _standing(network: Network, deadline: Deadline) -> Consistency:
    from formal.networks.blocks.standing import Toppling, stand  # CP-SAT is slow to load

    found = stand(network, deadline)
    if found is None:
        reason = "The constraints can hold, but neither blocks that stand nor a proof against them was found."
        return Consistency("unknown", reason, network)
    if isinstance(found, Toppling):
        rest = "without any one of them, they can" if found.minimal else "the set may not be minimal"
        reason = f"Under these constraints, solid blocks cannot stand without friction; {rest}."
        return Consistency("inconsistent", reason, network, None, found.network, found.minimal)
    reason = "Blocks were found for which every constraint holds, and they stand without friction."
    return Consistency("consistent", reason, solid(network), found)
