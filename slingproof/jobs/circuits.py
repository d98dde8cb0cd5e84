"""The four variants, whose levels are circuits of gates: build one, verify one, or trace its netlist.

`timeout`, `jobs`, `scheduler` and `progress` are as for `verify`.
"""

from typing import NamedTuple

from birdsim.errors import Deadline, InputError
from birdsim.level import Level
from birdsim.physics.engines.world import DEFAULT_ENGINE
from formal.circuits.netlist import Netlist
from formal.cnf import Formula
from gadgets.netlist import extraction
from gadgets.netlist.building import netlist_level
from reductions.circuits.problems import Problem, build
from reductions.oldcircuits import verify
from reductions.oldcircuits.result import CircuitVerification
from reductions.oldcircuits.verify import Effort
from slingproof.batch import Progress, executor

MAX_GAMES = 10_000


class CircuitReduction(NamedTuple):
    level: Level
    netlist: Netlist


def reduce_variant(
    variant: str, problem: Problem | Formula, *, max_speed: float | None = None, seed: int = 0
) -> CircuitReduction:
    """Build the level of `abpd`, `abed`, `abps` or `abes`; `seed` is its noise's. Raises `InputError`."""
    built = build(variant, problem)
    return CircuitReduction(
        netlist_level(built.netlist, built.birds, max_speed=max_speed, seed=seed), built.netlist
    )


def verify_variant(
    variant: str,
    problem: Problem | Formula,
    level: Level | None = None,
    *,
    max_speed: float | None = None,
    engine: str = DEFAULT_ENGINE,
    samples: int | None = None,
    thorough: bool = False,
    seed: int = 0,
    timeout: float | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> CircuitVerification:
    """Check that a level is the problem's circuit, and is won just if the problem's answer is yes.

    With no level given, the problem's is built first. `samples` is the most games to replay under noise.
    """
    deadline = Deadline.after(timeout)
    if level is not None and max_speed is not None:
        raise InputError("a maximum speed is for building a level; a given level has its own slingshot")
    if samples is not None and not 1 <= samples <= MAX_GAMES:
        raise InputError(f"the number of games must lie between 1 and {MAX_GAMES:,}, not {samples}")
    effort = Effort(samples, thorough, seed, engine, max_speed)
    with executor(jobs, progress, scheduler) as run_all:
        return verify.verify_variant(variant, problem, level, effort, run_all, deadline)


def extract_netlist(
    level: Level,
    *,
    engine: str = DEFAULT_ENGINE,
    seed: int = 0,
    timeout: float | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Netlist:
    """Send birds through a level. Raises `InputError` if it is no circuit, or `TimeoutError`."""
    deadline = Deadline.after(timeout)
    with executor(jobs, progress, scheduler) as run_all:
        try:
            return extraction.extract_netlist(level, engine, seed, run_all, deadline).netlist
        except extraction.Fault as fault:
            raise InputError(f"the level is no circuit of gates. {fault.reason}") from None
