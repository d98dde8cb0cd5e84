"""The four variants, whose levels are circuits of gates: build one, or recognise its netlist.

`timeout`, `jobs`, `scheduler` and `progress` are as for `verify`.
"""

from typing import NamedTuple

from birdsim.errors import Deadline, InputError
from birdsim.level import Level
from birdsim.physics.engines.world import DEFAULT_ENGINE
from formal.circuits.netlist import Netlist
from formal.cnf import Formula
from gadgets.netlist.building import netlist_level
from reductions.account import examine
from reductions.circuits.problems import Problem, build
from reductions.options import Options
from reductions.probing.prober import Prober
from slingproof.batch import Progress, executor


class CircuitLevel(NamedTuple):
    level: Level
    netlist: Netlist


def reduce_variant(
    variant: str, problem: Problem | Formula, *, max_speed: float | None = None, seed: int = 0
) -> CircuitLevel:
    """Build the level of `abpd`, `abed`, `abps` or `abes`; `seed` is its noise's. Raises `InputError`."""
    built = build(variant, problem)
    return CircuitLevel(
        netlist_level(built.netlist, built.birds, max_speed=max_speed, seed=seed), built.netlist
    )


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
    """The gates of a level. Raises `InputError` unless they account for it, or `TimeoutError`."""
    deadline = Deadline.after(timeout)
    with executor(jobs, progress, scheduler) as run:
        examination = examine(Prober(level, run, deadline, engine), Options(seed=seed, engine=engine))
    if examination.gates is None:
        reason = "It has no gates." if examination.account.fits else examination.account.reason
        raise InputError(f"the level is no circuit of gates. {reason}")
    return examination.gates.netlist
