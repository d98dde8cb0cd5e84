"""Margins: how far the physics may depart from a gadget's own, one constant at a time, before it fails.

A departure is measured in multiples of the one that is required, so that different constants compare.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from msgspec.structs import replace

from birdsim.errors import Deadline
from birdsim.executor import Executor
from birdsim.verdicts import Basis, Verdict
from gadgets.model.gadget import Gadget
from gadgets.verify.conditions import Conditions
from gadgets.verify.verify import verify_contract

SAMPLES = 4  # besides the centre and the corners
RUNGS = (0.25, 0.5, 1.0, 1.5, 2.0, 3.0, 4.0)
_DRAWS = 3  # of the directions in which bodies are misplaced


class Side(NamedTuple):
    """One constant, departing one way."""

    constant: str
    value: Callable[[float], float]  # at a rung
    required: bool


SIDES = (
    Side("gravity", lambda rung: 1 - 0.2 * rung, True),
    Side("gravity", lambda rung: 1 + 0.2 * rung, True),
    Side("friction", lambda rung: 1 - 0.2 * rung, True),
    Side("friction", lambda rung: 1 + 0.2 * rung, True),
    Side("time_step", lambda rung: 1 / (1 + rung), True),
    Side("time_step", lambda rung: 1 + rung, True),
    Side("restitution", lambda rung: 0.1 * rung, False),
    Side("placement", lambda rung: 0.005 * rung, False),
)


@dataclass(frozen=True)
class Probe:
    value: float
    verdict: Verdict
    reason: str


@dataclass(frozen=True)
class Margin:
    """The contract held at every value that was tried from `least` to `greatest`."""

    constant: str
    least: float
    greatest: float
    required: tuple[float, float] | None
    probes: tuple[Probe, ...]  # by value; each side ends at the first that did not hold

    @property
    def met(self) -> bool:
        return not self.required or (self.least <= self.required[0] and self.required[1] <= self.greatest)


@dataclass(frozen=True)
class Margins:
    """The verdict is about the required margins. There are none at all if the gadget fails as it is."""

    verdict: Verdict
    reason: str
    margins: tuple[Margin, ...]
    gadget: Gadget
    basis: Basis = "sampled"

    def __repr__(self) -> str:
        return f"<Margins: {self.gadget.name} {self.verdict}>"


class Subject(NamedTuple):
    """A gadget, and how it is tried."""

    gadget: Gadget
    conditions: Conditions
    samples: int
    seed: int
    deadline: Deadline

    def probe(self, side: Side, rung: float) -> Probe:
        """Raises `OutOfTime`."""
        value = round(side.value(rung), 6)
        for draw in range(_DRAWS if side.constant == "placement" and rung else 1):
            changed = replace(self.conditions, draw=self.seed + draw, **{side.constant: value})
            result = verify_contract(
                self.gadget, changed, self.samples, self.seed, deadline=self.deadline, hasty=True
            )
            if result.verdict != "verified":
                self.deadline.check()
                break
        return Probe(value, result.verdict, result.reason)

    def as_it_is(self) -> Probe:
        return self.probe(SIDES[0], 0.0)


def find_margins(subject: Subject, executor: Executor) -> Margins:
    """Raises `OutOfTime`."""
    gadget, nominal = subject.gadget, subject.as_it_is()
    if nominal.verdict != "verified":
        return Margins(nominal.verdict, nominal.reason, (), gadget)
    climbs = executor(gadget.name, _climb, [(subject, index) for index in range(len(SIDES))])
    margins = tuple(
        _margin(
            [(side, climb) for side, climb in zip(SIDES, climbs, strict=True) if side.constant == name],
            nominal,
        )
        for name in dict.fromkeys(side.constant for side in SIDES)
    )
    misses = [
        (side, climb[-1])
        for side, climb in zip(SIDES, climbs, strict=True)
        if side.required and climb[-1].verdict != "verified" and RUNGS[len(climb) - 1] <= 1
    ]
    if not misses:
        reason = "The contract held at ±20% gravity and friction, and at half and double the time step."
        return Margins("verified", reason, margins, gadget)
    side, probe = min(misses, key=lambda miss: miss[1].verdict == "unknown")
    reason = f"With {side.constant.replace('_', ' ')} ×{probe.value:.3g}: {probe.reason}"
    return Margins(probe.verdict, reason, margins, gadget)


def _climb(task: tuple[Subject, int]) -> list[Probe]:
    subject, index = task
    probes = []
    for rung in RUNGS:
        probes.append(subject.probe(SIDES[index], rung))
        if probes[-1].verdict != "verified":
            break
    return probes


def _margin(climbs: Sequence[tuple[Side, list[Probe]]], nominal: Probe) -> Margin:
    first = climbs[0][0]
    probes = [
        Probe(first.value(0.0), nominal.verdict, nominal.reason),
        *(each for _, climb in climbs for each in climb),
    ]
    held = [probe.value for probe in probes if probe.verdict == "verified"]
    asked = [round(side.value(1.0), 6) for side, _ in climbs if side.required]
    required = (min(asked), max(asked)) if asked else None
    return Margin(
        first.constant, min(held), max(held), required, tuple(sorted(probes, key=lambda probe: probe.value))
    )
