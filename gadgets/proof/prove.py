"""Proves a gadget, or finds an input that fails in the simulator, or says where the proof was lost."""

import itertools
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from birdsim.errors import NEVER, Deadline, OutOfTime
from birdsim.verdicts import Basis, Verdict
from formal.checkers.reachability.closure import Problem, Reach
from formal.checkers.reachability.intervals import Interval, direction
from gadgets.model.envelope import Envelope
from gadgets.model.gadget import Gadget, Port
from gadgets.proof.certificate import DiscProof, GadgetCertificate, statement
from gadgets.proof.model import OutsideModel, Ranges, parts_of
from gadgets.proof.obligations import Theorem, Unproved, establish
from gadgets.proof.search import Failure, search
from gadgets.verify.conditions import Conditions
from gadgets.verify.sequence import InputSequence
from gadgets.verify.verify import SAMPLES, GadgetVerification, verify_contract

_DEGREES = 180 / math.pi
_CLOSE_SAMPLES = 10  # around the box at which a proof failed; they are enough for one bisection


class Loss(NamedTuple):
    """Where a proof lost its precision, or met a fault that the simulator does not have."""

    inputs: tuple[str, ...]  # that lead there; the last is the one at fault
    start: Envelope  # a box of the disc's start
    box: Envelope  # a box that follows from it, and from which the contract may be broken


@dataclass(frozen=True)
class GadgetProof:
    """Whether a gadget keeps its contract over its whole envelopes, with the evidence."""

    verdict: Verdict
    basis: Basis
    reason: str
    gadget: Gadget
    ranges: Ranges
    certificate: GadgetCertificate | None = None
    theorem: Theorem | None = None
    counterexample: InputSequence | None = None
    loss: Loss | None = None
    outside_model: bool = False

    def __repr__(self) -> str:
        return f"<GadgetProof: {self.gadget.name} {self.verdict}>"

    @property
    def enclosures(self) -> Mapping[str, Envelope]:
        """For each output, an envelope around every way in which the model lets a body leave by it."""
        found: dict[int, Interval] = {}
        for mover in self.theorem.movers if self.theorem else ():
            for index, box in mover.reach.exits.items():
                box = box * np.array([1, 1, 1, _DEGREES, -_DEGREES / mover.radius])
                found[index] = found.get(index, box) | box
        return {self.gadget.outputs[index].name: _clipped(found[index]) for index in sorted(found)}


def derive(gadget: Gadget, ranges: Ranges, deadline: Deadline = NEVER) -> tuple[GadgetCertificate, Theorem]:
    """The proof alone, with no simulation. Raises `Unproved`, `OutsideModel` or `OutOfTime`."""
    discs = []

    def settle(problem: Problem) -> Reach:
        proof, reach = search(problem, deadline)
        discs.append(DiscProof.of(proof))
        return reach

    theorem = establish(parts_of(gadget, ranges), settle)
    return GadgetCertificate(gadget=gadget, ranges=ranges, discs=tuple(discs)), theorem


def prove(gadget: Gadget, ranges: Ranges, engine: str, deadline: Deadline = NEVER) -> GadgetProof:
    """A fault in the simulator outweighs a proof in the model, so some trials come first."""

    def trials(subject: Gadget, conditions: Conditions, samples: int) -> GadgetVerification:
        found = verify_contract(subject, conditions, samples, deadline=deadline, bisecting=True)
        if found.verdict != "refuted":
            deadline.check()
        return found

    def refuted(found: GadgetVerification) -> GadgetProof:
        assert found.counterexample is not None
        sequence = replace(found.counterexample, gadget=gadget)
        return GadgetProof("refuted", "simulated", found.reason, gadget, ranges, counterexample=sequence)

    usual, *extremes = _conditions(gadget, ranges, engine)
    open_case = GadgetProof("unknown", "proved", "The time ran out.", gadget, ranges)
    try:
        tried = []
        for conditions in usual, *extremes:
            tried.append(trials(gadget, conditions, SAMPLES * (conditions is usual)))
            if tried[-1].verdict == "refuted":
                return refuted(tried[-1])
        first = next((each for each in tried if each.verdict != "verified"), tried[0])
        try:
            certificate, theorem = derive(gadget, ranges, deadline)
        except OutsideModel as error:
            reason = f"The gadget lies outside the model: {error}. `gadget verify` can still try it."
            open_case = GadgetProof("unknown", "proved", reason, gadget, ranges, outside_model=True)
        except Unproved as error:
            reason = f"No proof was found, and no input that fails. {error}"
            open_case = GadgetProof("unknown", "proved", reason, gadget, ranges, loss=_loss(error))
        else:
            if first.verdict == "verified":
                return GadgetProof(
                    "verified",
                    "proved",
                    statement(certificate, theorem),
                    gadget,
                    ranges,
                    certificate,
                    theorem,
                )
            reason = (
                f"The contract holds in the model, but the simulator does not bear that out. {first.reason}"
            )
            return GadgetProof(
                "unknown", "sampled", reason, gadget, ranges, counterexample=first.counterexample
            )
        for conditions in (usual, *extremes) if (loss := open_case.loss) else ():
            if (
                loss
                and (found := trials(_narrowed(gadget, loss), conditions, _CLOSE_SAMPLES)).verdict
                == "refuted"
            ):
                return refuted(found)
    except OutOfTime:
        pass
    return open_case


def _conditions(gadget: Gadget, ranges: Ranges, engine: str) -> list[Conditions]:
    """The values in the ranges that are nearest to the gadget's own, and then the ranges' corners."""
    gravities = [each / gadget.gravity for each in ranges.gravity]
    pairs = [tuple(min(max(1.0, low), high) for low, high in (gravities, ranges.friction))]
    pairs += itertools.product(gravities, ranges.friction)
    return [Conditions(engine=engine, gravity=g, friction=f) for g, f in dict.fromkeys(pairs)]


def _loss(error: Unproved) -> Loss | None:
    failure = error.__cause__
    if not isinstance(failure, Failure):
        return None
    return Loss(error.inputs, *(_envelope(box, failure.radius) for box in (failure.start, failure.box)))


def _envelope(box: Interval, radius: float) -> Envelope:
    """Around a box of (x, y, vx, vy, rim speed)."""
    vx, vy = box[2], box[3]
    spans = (
        box[0],
        box[1],
        (vx.square() + vy.square()).sqrt(),
        direction(vx, vy) * _DEGREES,
        box[4] * (-_DEGREES / radius),
    )
    return _clipped(Interval([each.lo for each in spans], [each.hi for each in spans]))


def _clipped(box: Interval) -> Envelope:
    return Envelope.clipped(list(zip(box.lo.tolist(), box.hi.tolist(), strict=True)))


def _narrowed(gadget: Gadget, loss: Loss) -> Gadget:
    """The gadget, with the input at fault cut down to the neighbourhood of the box where the proof failed."""

    def narrowed(port: Port) -> Port:
        spans = {}
        for name, (low, high) in port.spans.items():
            least, greatest = loss.start.spans[name]
            turn = 360 * round((low + high - least - greatest) / 720) * (name == "angle")
            wanted = np.array([2 * least - greatest, 2 * greatest - least]) + turn
            spans[name] = tuple(wanted.clip(low, high).tolist())
        return replace(port, **spans)

    return replace(
        gadget,
        inputs=tuple(narrowed(port) if (port.name,) == loss.inputs[-1:] else port for port in gadget.inputs),
    )
