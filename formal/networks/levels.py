"""A realisation as a level, at a scale at which `relations` reads the constraints back."""

from fractions import Fraction

import numpy as np

from birdsim.errors import InputError
from birdsim.level import Body, Level
from birdsim.record import MAX_COORDINATE
from birdsim.shapes import Box
from era.networks.network import Network
from formal.networks.shapes import Realisation

SMALLEST_GAP = Fraction(1, 4)  # m between two points that have to differ; well above the usual tolerance


def level_of(network: Network, realisation: Realisation) -> Level:
    """One block for each node. Intervals get a row each. Raises `InputError` if no level is large enough."""
    shapes, count = [realisation[node] for node in network.nodes], network.algebra.dimensions
    axes = [
        _in_metres(network, [(ends[axis], ends[axis + count]) for ends in shapes]) for axis in range(count)
    ]
    if count == 1:
        height = float(2 * SMALLEST_GAP)
        axes.append([((row + 0.5) * height, height) for row in range(len(shapes))])
    return Level(
        bodies=tuple(
            Body(id=str(node), x=x, y=y, shape=Box(width, height))
            for node, (x, width), (y, height) in zip(network.nodes, *axes, strict=True)
        )
    )


def _in_metres(network: Network, spans: list[tuple[int, int]]) -> list[tuple[float, float]]:
    """The centre and length of each."""
    if not spans:
        return []
    axis, ends = network.algebra.axis, np.array(spans, object)
    doubled = [(2 * start, start + end, 2 * end) for start, end in spans]
    firsts, seconds = [each.a for each in network.constraints], [each.b for each in network.constraints]
    gaps = {end - start for start, end in spans}
    for a, b, held in zip(firsts, seconds, axis.classify(ends[firsts], ends[seconds]), strict=True):
        points = doubled[a] + doubled[b]
        gaps.update(
            points[high] - points[low] for low, high, strict in axis.definitions[axis.names[held]] if strict
        )
    unit = SMALLEST_GAP / min(gaps)
    if 2 * ends.max() * unit > MAX_COORDINATE:
        raise InputError(
            f"the network is consistent, but the shapes found span more than {MAX_COORDINATE:g} m, "
            "the limit for a level"
        )
    return [(float((start + end) * unit), float(2 * (end - start) * unit)) for start, end in spans]
