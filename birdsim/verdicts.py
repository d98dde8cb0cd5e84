"""The words that every result shares: what was decided, what that rests on, and what each step found."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, get_args

if TYPE_CHECKING:
    from birdsim.level import Shot

Verdict = Literal["verified", "refuted", "unknown"]
Basis = Literal["sampled", "simulated", "proved"]  # the weakest first


@dataclass(frozen=True)
class Counterexample:
    """Why a level is not its problem. Replaying `shots`, if there are any, shows it."""

    kind: Literal["entrances", "set-twice", "birds", "differs", "cheat"]
    message: str
    assignment: tuple[int, ...] | None = None  # literals as in DIMACS
    clause: tuple[int, ...] | None = None
    clause_number: int | None = None  # counted from 1
    pig: str | None = None
    shots: "tuple[Shot, ...]" = ()


@dataclass(frozen=True)
class Finding:
    """The result of one step of a verification. `holds` is None if the step could not decide.

    A `cross_check` can contradict a verdict, but the verdict does not rest on it.
    """

    step: str
    basis: Basis
    holds: bool | None
    detail: str
    counterexample: Counterexample | None = None
    cross_check: bool = False


def failed(step: str, basis: Basis, counterexample: Counterexample) -> Finding:
    return Finding(step, basis, False, counterexample.message, counterexample)


def weakest(bases: Iterable[Basis]) -> Basis:
    return min(bases, key=get_args(Basis).index)
