"""What a recorded bird did in a circuit. It is read from the film, and owes nothing to the gates' tables."""

import functools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gadgets.library.gates import gate
from slingproof.recording.filming import Recording
from slingproof.viewer.circuits.sites import Site

_ON_TRACK = 0.6  # m to either side of a port; tracks lie 2 m apart


class Visit(NamedTuple):
    site: int
    input: str
    output: str | None  # None if the bird stayed there
    start: float  # seconds since the turn began
    end: float


def visits(sites: Sequence[Site], recording: Recording) -> list[Visit]:
    """The entrance and the gates that the turn's bird went through, in order."""
    if recording.shot is None or not recording.whole:
        return []
    track = recording.tracks[min(recording.arrivals)]
    fall = track[track[:, 2].argmax() :]
    depths = np.maximum.accumulate(-fall[:, 2])

    def passed(site: Site, ports: Sequence[tuple[str, float, float]]) -> tuple[str | None, float]:
        for name, across, down in ports:
            if depths[0] <= (depth := -site.y - down) <= depths[-1]:
                time, x = (float(np.interp(depth, depths, fall[:, column])) for column in (0, 1))
                if abs(x - site.x - across) < _ON_TRACK:
                    return name, time
        return None, recording.duration

    found = []
    for index, site in enumerate(sites):
        inputs, outputs = _ports(site.kind)
        # A bird comes into a funnel at any slant, so it is the outlet that tells which entrance it took.
        input, start = passed(site, outputs if site.kind == "entrance" else inputs)
        if input:
            output, end = passed(site, outputs)
            if site.kind == "entrance":
                input, start = "in", float(np.interp(-site.y, depths, fall[:, 0]))
            found.append(Visit(index, input, output, round(start, 3), round(end, 3)))
    return sorted(found, key=lambda visit: visit.start)


@functools.cache
def _ports(kind: str) -> list[list[tuple[str, float, float]]]:
    """The inputs and the outputs, each with its name and its place in the gate."""
    return [
        [(port.name, float(np.mean(port.x)), float(np.mean(port.y))) for port in ports]
        for ports in (gate(kind).inputs, gate(kind).outputs)
    ]
