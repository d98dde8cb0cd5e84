"""Why a network is consistent: a shape for each node. Its check classifies them, and loads no solver."""

from collections.abc import Hashable

import numpy as np

from era.networks.network import Network
from formal.checkers.errors import InvalidProof

Realisation = dict[Hashable, tuple[int, ...]]  # (start, end), or (left, bottom, right, top)


def check_realisation(network: Network, realisation: Realisation) -> None:
    """Raise `InvalidProof` unless every shape has a size, and every constraint holds exactly."""
    algebra = network.algebra
    ends = np.array([realisation[node] for node in network.nodes], object).reshape(-1, 2, algebra.dimensions)
    if not (ends[:, 0] < ends[:, 1]).all():
        raise InvalidProof("a shape does not end after it starts")
    firsts, seconds = (
        ends[[each.a for each in network.constraints]],
        ends[[each.b for each in network.constraints]],
    )
    relations = algebra.axis.classify(firsts.swapaxes(1, 2), seconds.swapaxes(1, 2)).tolist()
    for (a, b, bits, _), held in zip(network.constraints, relations, strict=True):
        if not bits & (actual := algebra.of_box(tuple(1 << index for index in held))):
            first, second = network.nodes[a], network.nodes[b]
            raise InvalidProof(f"{first} is {algebra.text(actual)} to {second}, not {algebra.text(bits)}")
