"""One certified level: a method's candidates are tried until one passes."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from random import Random
from typing import Any, NamedTuple

from birdsim.errors import NEVER, Deadline, InputError
from birdsim.games import GameName
from birdsim.record import Record
from levelgen.certifying import Certified, Rejected, certify
from levelgen.methods import Order, method_named


@dataclass(frozen=True)
class Job:
    """What the levels of a run share."""

    method: str
    parameters: Record
    seed: int = 0
    brief: Any = None
    found: Any = None
    deadline: Deadline = NEVER
    game: GameName = "stock"
    spare_birds: int = 0


class Made(NamedTuple):
    certified: Certified
    attempts: int
    facts: Mapping[str, object]


def make(job: Job, index: int) -> Made:
    """Raises `InputError` if every attempt fails, and `OutOfTime`."""
    method, causes = method_named(job.method), Counter[str]()
    for attempt in range(method.attempts):
        job.deadline.check()
        rng = Random(f"{job.seed} {index} {attempt}")
        order = Order(job.parameters, rng, index, attempt, job.brief, job.found, job.deadline, job.game)
        try:
            candidate = method.propose(order)
            certified = certify(candidate, rng.getrandbits(32), job.deadline, job.game, job.spare_birds)
            return Made(certified, attempt + 1, candidate.facts)
        except Rejected as rejection:
            causes[str(rejection)] += 1
    told = "; ".join(f"in {count}, {cause}" for cause, count in causes.most_common(3))
    failure = f"{job.method} could not make level {index + 1} in {method.attempts} attempts"
    raise InputError(f"{failure}: {told}. {method.advice}".strip())
