"""How far the engines stray from what the model allows."""

from typing import NamedTuple

import shapely

import slingproof
from gadgets.model.envelope import Envelope
from gadgets.proof.prove import GadgetProof

# What an engine may add to an enclosure. Bodies sink into each other in it, and time goes in steps.
PATH = 0.04  # m
AT_AN_OUTPUT = {"x": 0.006, "y": 0.006, "speed": 0.01, "angle": 0.5, "spin": 5.0}


class Strays(NamedTuple):
    path: float  # m of the centre from the tubes, at most
    outputs: dict[str, float]  # for each quantity, the most by which it lay outside an enclosure


def strays(proof: GadgetProof, engine: str, samples: int) -> Strays:
    assert proof.theorem is not None
    seen, furthest = slingproof.verify_gadget(proof.gadget, engine=engine, samples=samples), 0.0
    for (name, body), paths in seen.paths.items():
        movers = (each for row, movers, _ in proof.theorem.passages for each in movers if row.input == name)
        rooms = [each.room for each in movers if each.body == (body or None)]
        if rooms and (
            body or proof.theorem.any_bird is None
        ):  # birds that land on spent ones are not followed
            points = shapely.points([point for path in paths for point in path])
            furthest = max(furthest, float(shapely.distance(shapely.union_all(rooms), points).max()))
    excess = dict.fromkeys(AT_AN_OUTPUT, 0.0)
    for name, envelope in seen.observed.items():
        for quantity, (low, high) in proof.enclosures[name].spans.items():
            least, greatest = envelope.spans[quantity]
            excess[quantity] = max(excess[quantity], low - least, greatest - high)
    return Strays(furthest, excess)


def widened(enclosure: Envelope, port: Envelope) -> Envelope:
    """By the tolerance, in every quantity in which the port is more than a single value."""
    spans = enclosure.spans.items()
    slack = {name: AT_AN_OUTPUT[name] * (low < high) for name, (low, high) in port.spans.items()}
    return Envelope.clipped([(low - slack[name], high + slack[name]) for name, (low, high) in spans])
