"""What `stability` returns, whichever method it used."""

import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from birdsim.verdicts import Basis
from era.stability.rule_outcome import RuleOutcome
from formal.statics.cause import Cause, causes_of
from formal.statics.certificate import Evidence, StabilityCertificate
from formal.statics.reading import Force, Move, forces_of, moves_of

Method = Literal["lp", "qualitative", "simulation"]
_MOST_NAMED = 5  # in a sentence


@dataclass(frozen=True, repr=False, kw_only=True)
class Stability:
    """Whether a level stands. The margins are None unless they were asked for, and the level has them."""

    verdict: Literal["stable", "unstable", "unknown"]
    basis: Basis | None  # None if the verdict is unknown
    method: Method
    reason: str
    moving: tuple[str, ...] = ()
    needs_friction: bool | None = None  # None unless the LP shows that it stands
    findings: tuple[RuleOutcome, ...] = ()  # of the qualitative method
    floating: tuple[str, ...] = ()
    overlapping: tuple[tuple[str, str], ...] = ()
    tolerance: float = 0.0
    tilt: tuple[float, float] | None = None
    tilt_score: int | None = None  # out of 18
    least_friction: float | None = None
    critical: tuple[str, ...] | None = None
    score: float | None = None  # above 0 if it stands, and below if it falls
    displacements: Mapping[str, float] | None = field(default=None, hash=False)  # m, if it was simulated
    margins_timed_out: bool = False
    _evidence: Evidence | None = field(default=None, compare=False)

    @functools.cached_property
    def forces(self) -> tuple[Force, ...]:
        """The contact forces that hold a stable level."""
        return forces_of(self._evidence) if self._evidence else ()

    @functools.cached_property
    def motion(self) -> tuple[Move, ...]:
        """How an unstable level starts to collapse."""
        return moves_of(self._evidence) if self._evidence else ()

    @functools.cached_property
    def causes(self) -> tuple[Cause, ...]:
        """Where the collapse of an unstable level begins."""
        return causes_of(self._evidence) if self._evidence else ()

    @property
    def certificate(self) -> StabilityCertificate | None:
        """The exact evidence, if the LP proved the verdict."""
        return self._evidence.certificate if self._evidence else None

    def __repr__(self) -> str:
        moving = f", {len(self.moving)} moving" if self.moving else ""
        basis = f" ({self.basis})" if self.basis else ""
        return f"<Stability: {self.verdict}{basis}{moving}>"


def listed(items: Sequence[str]) -> str:
    """The first few, for a sentence."""
    rest = len(items) - _MOST_NAMED
    return ", ".join(items[:_MOST_NAMED]) + (f" and {rest:,} more" if rest > 0 else "")
