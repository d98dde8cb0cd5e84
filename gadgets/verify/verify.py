"""Whether a gadget keeps its contract: explore it, infer its machine, and say what the verdict rests on."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from birdsim.errors import NEVER, Deadline, InputError, OutOfTime
from birdsim.executor import Executor, in_turn
from birdsim.shapes import Outline
from birdsim.verdicts import Basis, Verdict
from gadgets.model.envelope import Envelope
from gadgets.model.gadget import Gadget
from gadgets.verify.conditions import Conditions
from gadgets.verify.exploration import DRAWS, Exploration, Route, explore
from gadgets.verify.machine import Observed, infer
from gadgets.verify.sequence import InputSequence

SAMPLES = 40  # for each configuration and input, besides the centre and the corners
MAX_SAMPLES = 10_000
_SAMPLES_FOR_A_GAP = 10
_CONFIDENCE = 0.95


@dataclass(frozen=True)
class GadgetVerification:
    """Whether a gadget kept its contract in every trial, or a counterexample."""

    verdict: Verdict
    basis: Basis
    reason: str
    counterexample: InputSequence | None  # a shortest one among the sequences that were tried
    machine: tuple[Observed, ...]
    observed: Mapping[str, Envelope]  # for each output that fired, the least envelope around all that left
    trials: int
    configurations: int
    load: int | None  # the most bodies that were let pile up; None if no input leads anywhere untried
    paths: Mapping[Route, tuple[Outline, ...]]  # of the centres of all that moved
    moved: Mapping[
        str, frozenset[str]
    ]  # for each input, the bodies that it moves or breaks if it comes first
    gadget: Gadget
    conditions: Conditions

    def __repr__(self) -> str:
        return f"<GadgetVerification: {self.gadget.name} {self.verdict}>"


def verify_contract(
    gadget: Gadget,
    conditions: Conditions,
    samples: int = SAMPLES,
    seed: int = 0,
    executor: Executor = in_turn,
    deadline: Deadline = NEVER,
    hasty: bool = False,
    bisecting: bool = False,
) -> GadgetVerification:
    """If `hasty`, stop at the first fault and keep no paths. If `bisecting`, also look where paths part."""
    if not 0 <= samples <= MAX_SAMPLES:
        raise InputError(f"the number of samples must lie between 0 and {MAX_SAMPLES:,}, not {samples}")
    found, timed_out = Exploration(), False
    try:
        gaps = math.ceil(samples / _SAMPLES_FOR_A_GAP) if bisecting else 0
        explore(found, gadget, conditions, samples, seed, executor, deadline, hasty, gaps)
    except OutOfTime:
        timed_out = True

    verdict: Verdict = "unknown"
    counterexample = None
    if found.faults:
        arrivals, fault = min(found.faults, key=lambda each: each[1].kind == "restless")
        counterexample = InputSequence(arrivals=arrivals, conditions=conditions, gadget=gadget)
        verdict, reason = "unknown" if fault.kind == "restless" else "refuted", fault.message
    elif timed_out:
        reason = "The time ran out."
    elif found.unseen:
        arrival, output = found.unseen[0]
        reason = f"In {DRAWS} draws, input {arrival.input} at {arrival.motion} never fired {output}."
    elif found.overflowed:
        reason = f"No fault was found, but the gadget has more than {len(found.nodes)} configurations."
    else:
        verdict, reason = "verified", f"{_coverage(found)} {_bound(samples)}"
    return GadgetVerification(
        verdict=verdict,
        basis="simulated" if counterexample else "sampled",
        reason=reason,
        counterexample=counterexample,
        machine=infer(found.nodes),
        observed={
            port.name: port.around(found.exits[port.name])
            for port in gadget.outputs
            if found.exits[port.name]
        },
        trials=found.trials,
        configurations=len(found.nodes),
        load=found.load,
        paths={route: tuple(paths) for route, paths in found.paths.items()},
        moved={name: frozenset(bodies) for name, bodies in found.moved.items()},
        gadget=gadget,
        conditions=conditions,
    )


def _coverage(found: Exploration) -> str:
    count = len(found.nodes)
    reached = f"{count} configuration{'s' * (count > 1)}"
    tried = f"The contract held in {found.trials:,} trials, which reached {reached}"
    if found.load is None:
        return f"{tried}; no input led to another."
    return f"{tried}; bodies stay inside, and no more than {found.load} were let pile up."


def _bound(samples: int) -> str:
    """If a share p of an envelope fails, n random points all miss it with the probability (1 - p) ** n."""
    if not samples:
        return "No random point was tried, so the trials do not bound how much of an envelope may fail."
    share = math.ceil(1000 * (1 - (1 - _CONFIDENCE) ** (1 / samples))) / 10
    where = "of any one input's envelope in any one configuration"
    return f"With {_CONFIDENCE:.0%} confidence, no fault fills {share:g}% {where}."
