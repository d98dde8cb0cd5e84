"""Searches a parametric gadget's dimensions for the widest margin.

A gadget's *width* is the greatest departure, as a multiple of the required one, up to which it keeps its
contract in every constant. That is a step function, and flat where the gadget is broken, so the search needs
no slope: it covers the ranges evenly, and then smaller and smaller boxes about the best so far. Of equally
wide candidates it takes the one furthest from any narrower one.
"""

import bisect
import functools
import itertools
import math
import random
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from birdsim.errors import Deadline, InputError, OutOfTime
from birdsim.executor import Executor
from birdsim.verdicts import Basis, Verdict
from gadgets.model.envelope import Span
from gadgets.model.gadget import Gadget
from gadgets.verify.conditions import Conditions
from gadgets.verify.margins import RUNGS, SAMPLES, SIDES, Subject
from gadgets.verify.verify import verify_contract

CANDIDATES = 30
MAX_CANDIDATES = 1000
_ROUNDS = 3
_SHRINK = 0.4  # of the box, from one round to the next
_DIGITS = 3  # of a range's length, to which values are rounded
_BROKEN = -1.0

Values = Mapping[str, float]


@dataclass(frozen=True)
class Tuning:
    """A width of None is a broken gadget. Without a gadget that holds, the verdict is `unknown`."""

    verdict: Verdict
    reason: str
    values: Values | None
    width: float | None
    width_before: float | None
    candidates: int
    gadget: Gadget | None
    basis: Basis = "sampled"

    def __repr__(self) -> str:
        return f"<Tuning: {self.verdict}, width {self.width}>"


class _Candidate(NamedTuple):
    values: Values
    gadget: Gadget | None  # None if these values make none
    width: float  # as estimated


def tune(
    build: Callable[..., Gadget],
    ranges: Mapping[str, Span],
    start: Values | None,
    conditions: Conditions,
    candidates: int,
    seed: int,
    executor: Executor,
    deadline: Deadline,
) -> Tuning:
    """`build` takes the parameters as keywords, and may raise `InputError` for values that make no gadget."""
    _check(ranges, candidates)
    tried: list[_Candidate] = []
    before = None

    def measure(batch: Sequence[Values]) -> None:
        floor = max((each.width for each in tried), default=_BROKEN)
        gadgets = [_built(build, values) for values in batch]
        tasks = [
            (Subject(gadget, conditions, SAMPLES, seed, deadline), floor) for gadget in gadgets if gadget
        ]
        widths = iter(executor("Tuning", _estimate, tasks))
        for values, gadget in zip(batch, gadgets, strict=True):
            tried.append(_Candidate(values, gadget, next(widths) if gadget else _BROKEN))

    try:
        if start is not None:
            gadget = _built(build, start)
            before = _width(Subject(gadget, conditions, SAMPLES, seed, deadline)) if gadget else None
            tried.append(_Candidate(start, gadget, _BROKEN if before is None else before))
        box = dict(ranges)
        for number in range(_ROUNDS):
            count = (candidates + _ROUNDS - 1 - number) // _ROUNDS
            measure(_spread(box, ranges, count, f"{seed}/{number}"))
            if (best := _ranked(tried, ranges)[0]).width != _BROKEN:
                box = {name: _narrowed(box[name], best.values[name], ranges[name]) for name in ranges}
        # The search tries each candidate at few points, so its choice is verified in full.
        for values, gadget, width in _ranked(tried, ranges):
            if gadget and width != _BROKEN:
                result = verify_contract(
                    gadget, conditions, seed=seed, executor=executor, deadline=deadline, bisecting=True
                )
                if result.verdict == "verified":
                    after = _width(Subject(gadget, conditions, SAMPLES, seed, deadline))
                    return Tuning("verified", result.reason, values, after, before, len(tried), gadget)
                deadline.check()
        reason = f"None of {len(tried)} candidates keeps the contract; others in these ranges may."
    except OutOfTime:
        reason = "The time ran out."
    return Tuning("unknown", reason, None, None, before, len(tried), None)


def _check(ranges: Mapping[str, Span], candidates: int) -> None:
    if not 1 <= candidates <= MAX_CANDIDATES:
        raise InputError(
            f"the number of candidates must lie between 1 and {MAX_CANDIDATES:,}, not {candidates}"
        )
    if not ranges:
        raise InputError("there is nothing to tune; give at least one parameter a range")
    for name, (low, high) in ranges.items():
        if not 0 < high - low < math.inf:
            raise InputError(f"the range of {name} must run from a lesser number to a greater one")


def _built(build: Callable[..., Gadget], values: Values) -> Gadget | None:
    try:
        return build(**values)
    except InputError:
        return None


def _holds(subject: Subject, rung: float) -> bool:
    sides = reversed(SIDES) if rung else SIDES[:1]  # the last are the likeliest to fail
    return all(subject.probe(side, rung).verdict == "verified" for side in sides)


def _width(subject: Subject) -> float | None:
    held = list(itertools.takewhile(functools.partial(_holds, subject), (0.0, *RUNGS)))
    return held[-1] if held else None


def _estimate(task: tuple[Subject, float]) -> float:
    """The width, by bisection. A candidate that fails at the width of the best so far gets 0."""
    subject, floor = task
    if not _holds(subject, 0.0):
        return _BROKEN
    if floor > 0 and not _holds(subject, floor):
        return 0.0
    rungs = [max(floor, 0.0), *(rung for rung in RUNGS if rung > floor)]
    return rungs[bisect.bisect(rungs, False, lo=1, key=lambda rung: not _holds(subject, rung)) - 1]


def _spread(box: Mapping[str, Span], ranges: Mapping[str, Span], count: int, seed: str) -> list[Values]:
    """A Latin hypercube: each parameter's span is cut into equal parts, and each part gets one candidate."""
    rng, columns = random.Random(seed), []
    for name, (low, high) in box.items():
        least, greatest = ranges[name]
        digits = _DIGITS - 1 - math.floor(math.log10(greatest - least))
        parts = rng.sample(range(count), count)
        values = (round(low + (high - low) * (part + rng.random()) / count, digits) for part in parts)
        columns.append([min(max(value, least), greatest) for value in values])
    return [dict(zip(box, row, strict=True)) for row in zip(*columns, strict=True)]


def _narrowed(span: Span, centre: float, limits: Span) -> Span:
    half = _SHRINK * (span[1] - span[0]) / 2
    return max(centre - half, limits[0]), min(centre + half, limits[1])


def _ranked(tried: Sequence[_Candidate], ranges: Mapping[str, Span]) -> list[_Candidate]:
    def place(candidate: _Candidate) -> list[float]:
        return [candidate.values[name] / (high - low) for name, (low, high) in ranges.items()]

    def merit(candidate: _Candidate) -> tuple[float, float]:
        narrower = (
            math.dist(place(candidate), place(other)) for other in tried if other.width < candidate.width
        )
        return candidate.width, min(narrower, default=math.inf)

    return sorted(tried, key=merit, reverse=True)
