"""`verify`, the main job, which needs both physics and a solver.

It takes `timeout` in seconds, `jobs` for the number of processes or `scheduler` for the address of a Dask
cluster, and `progress`, which is called with a stage's name, the shots done and the shots in all. With more
than one job, a script needs the usual `if __name__ == "__main__":` guard.
"""

import functools

from birdsim.errors import Deadline, InputError
from birdsim.executor import Executor
from birdsim.level import Level
from birdsim.physics.engines.world import DEFAULT_ENGINE
from birdsim.physics.scene import Scene
from formal.cnf import Formula
from reductions.sat.level import reduce
from reductions.probing.prober import Composed
from reductions.verify import COMPOSED_FROM, Plan, Tools, Verification, verify_level
from slingproof.batch import Progress, workers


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
) -> Verification:
    """Check by playing it that a level is the formula. With no level given, the formula's is built first.

    `thorough` makes the search for cheats a deep one, and has a level of any size both composed and probed.
    """
    deadline = Deadline.after(timeout)
    if level is None:
        level = reduce(formula, max_speed=max_speed).level
    elif max_speed is not None:
        raise InputError("a maximum speed is for building a level; a given level has its own slingshot")
    eager = thorough or formula.variables >= COMPOSED_FROM
    with workers(jobs, progress, eager, scheduler) as pool:
        tools = Tools(pool.map, pool.map, functools.partial(_compose, pool.map))
        return verify_level(level, formula, Plan(samples, thorough, seed, engine), tools, deadline)


def _compose(executor: Executor, scene: Scene, seed: int, deadline: Deadline) -> Composed:
    from reductions.composition.compose import compose  # slow to load, and a small formula does without it

    return compose(scene, seed, deadline, executor=executor)
