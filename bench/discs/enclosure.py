"""Whether runs of the integrator stay inside what a proof encloses."""

import cmath
import functools
import math
import random
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from bench.discs.integrator import State, integrate, overlaps
from formal.checkers.reachability.closure import STAYS, Problem, Proof, Reach, check
from formal.checkers.reachability.intervals import Interval
from formal.checkers.reachability.states import BROKEN, Model, in_the_plane, stacked
from gadgets.proof.certificate import GADGET_CERTIFICATE
from gadgets.proof.model import parts_of
from gadgets.proof.obligations import establish
from gadgets.proof.prove import GadgetProof
from gadgets.proof.stored import FOLDER

_ERROR = 1e-4  # of the integrator, in m or m/s; it takes a smooth join for an impact of a few microradians


class Stored(NamedTuple):
    proof: GadgetProof
    discs: list[tuple[Problem, Proof, Reach]]


@functools.cache
def stored_runs(name: str) -> Stored:
    """A proof that comes with the package, checked, and with what it shows of each disc."""
    certificate, discs = (
        GADGET_CERTIFICATE.read(FOLDER / f"{name}.json.xz"),
        list[tuple[Problem, Proof, Reach]](),
    )

    def settle(problem: Problem) -> Reach:
        proof = certificate.discs[len(discs)].proof
        discs.append((problem, proof, check(problem, proof)))
        return discs[-1][2]

    gadget, ranges = certificate.gadget, certificate.ranges
    theorem = establish(parts_of(gadget, ranges), settle)
    return Stored(GadgetProof("verified", "proved", "", gadget, ranges, certificate, theorem), discs)


def escapes(
    problem: Problem, proof: Proof, reach: Reach, runs: int, seed: int, model: Model | None = None
) -> Iterator[str]:
    """What the runs do outside the enclosure. They obey `model`, which is by default the problem's."""
    rng, model = random.Random(seed), model or problem.model
    room, given = (
        reach.tube.union(reach.trap).buffer(_ERROR),
        proof.grid.boxes(problem.model, proof.rows, proof.rows[:, 0]),
    )
    parts = [(each, given.labels[:, BROKEN] == each) for each in np.unique(given.labels[:, BROKEN]).tolist()]
    boxes = stacked(
        [in_the_plane(problem.model.tracks(each), given.rows(at)) for each, at in parts], 5
    ).padded(_ERROR)
    for _ in range(runs):
        broken, start = _start(problem, rng)
        run = integrate(model, broken, start, rng)
        where = f"From {start}"
        if (outcome := (STAYS if run.output is None else run.output, run.broken)) not in reach.outcomes:
            yield f"{where}, the outcome is {outcome}."
        elif run.output is not None and not _leaves_within(run.last, reach.exits[run.output].padded(_ERROR)):
            yield f"{where}, the disc leaves with {run.last}."
        for place in run.path:
            if not room.covers(shapely.Point(place.real, place.imag)):
                yield f"{where}, the disc comes to {place}."
                break
        for place, velocity, rim in run.impacts:
            point = Interval([place.real, place.imag, velocity.real, velocity.imag, rim])
            if not point.within(boxes).all(axis=1).any() and not reach.trap.dwithin(
                shapely.Point(point.lo[:2]), _ERROR
            ):
                yield f"{where}, an impact leaves the disc at {point.lo}, in no box."
                break


def _start(problem: Problem, rng: random.Random) -> tuple[int, State]:
    for _ in range(1000):
        broken, spans = rng.choice(problem.starts)
        x, y, speed, angle, rim = (rng.choice([*span, rng.uniform(*span)]) for span in spans)
        if not overlaps(problem.model, broken, complex(x, y)):
            return broken, State(complex(x, y), cmath.rect(speed, angle), rim)
    raise ValueError("the start lies in a solid")


def _leaves_within(state: State, box: Interval) -> bool:
    (place, velocity, rim), middle = state, (box.lo[3] + box.hi[3]) / 2
    angle = middle + math.remainder(cmath.phase(velocity) - middle, math.tau)
    return bool(Interval([place.real, place.imag, abs(velocity), angle, rim]).within(box).all())
