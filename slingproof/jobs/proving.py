"""`verify`, the main job, which needs both physics and a solver.

It takes `timeout` in seconds, `jobs` for the number of processes or `scheduler` for the address of a Dask
cluster, and `progress`, which is called with a stage's name, the tasks done and the tasks in all. With more
than one job, a script needs the usual `if __name__ == "__main__":` guard.
"""

from pathlib import Path

from birdsim.errors import Deadline
from birdsim.files.text import StrPath
from birdsim.level import Level
from birdsim.physics.engines.world import DEFAULT_ENGINE
from formal.cnf import Formula
from reductions import verify as pipeline
from reductions.circuits.problems import Problem
from reductions.circuits.reduction import CircuitReduction
from reductions.options import Options
from reductions.result import Verification
from reductions.sat.reduction import SatReduction
from slingproof.batch import Progress, executor


def verify(
    formula: Formula,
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
    checkpoint: StrPath | None = None,
) -> Verification:
    """Check that a level is the formula. With no level given, the formula's is built first.

    `samples` is the number of random assignments to play. `thorough` tries each gadget ten times as often,
    replays a game of any length, and searches deeply for cheats. `checkpoint` names a file that keeps the
    turns of a long game, so that the next call goes on where this one stopped. Raises `InputError`.
    """
    kept, deadline = None if checkpoint is None else Path(checkpoint), Deadline.after(timeout)
    options = Options(samples, thorough, seed, engine, max_speed, checkpoint=kept)
    with executor(jobs, progress, scheduler) as run:
        return pipeline.verify(SatReduction(formula), level, options, run, deadline)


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
) -> Verification:
    """As `verify`, for the circuit of `abpd`, `abed`, `abps` or `abes`.

    `samples` is the most games to replay under noise.
    """
    options, deadline = Options(samples, thorough, seed, engine, max_speed), Deadline.after(timeout)
    reduction = CircuitReduction.of(variant, problem)
    with executor(jobs, progress, scheduler) as run:
        return pipeline.verify(reduction, level, options, run, deadline)
