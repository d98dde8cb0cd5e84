"""`verify`, the main job, which needs both physics and a solver.

It takes `timeout` in seconds, `jobs` for the number of processes or `scheduler` for the address of a Dask
cluster, and `progress`, which is called with a stage's name, the tasks done and the tasks in all. With more
than one job, a script needs the usual `if __name__ == "__main__":` guard.
"""

from collections.abc import Iterable
from pathlib import Path

from birdsim.errors import Deadline, InputError
from birdsim.files.text import StrPath
from birdsim.level import Level
from birdsim.physics.engines.world import DEFAULT_ENGINE
from formal.conversion import FormulaLike, as_formula
from gadgets.model.gadget import Gadget
from reductions import verify as pipeline
from reductions.circuits.problems import Problem, as_problem
from reductions.circuits.reduction import CircuitReduction
from reductions.interface import Reduction, is_reduction
from reductions.options import Options
from reductions.result import Verification
from reductions.sat.layout import admit
from reductions.sat.reduction import SatReduction
from slingproof.batch import Progress, executor


def verify(
    formula: FormulaLike | Reduction,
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
    gadgets: Iterable[Gadget] = (),
    crossover: Gadget | None = None,
) -> Verification:
    """Check that a level is a formula: account for it, compare the two, solve, and replay.

    Args:
        formula: Anything that `as_formula` takes, or a `Reduction` of your own.
        level: The level to check; by default the formula's own is built.
        max_speed: The slingshot's strength in m/s; it is then raised as high as that needs. By default it is
            as strong as the level needs.
        engine: The physics engine: `pymunk` or `box2d`.
        samples: The number of random assignments to play.
        thorough: Whether to try each gadget ten times as often, replay a game of any length, and search
            deeply for cheats.
        seed: The seed of every random choice.
        timeout: Seconds after which the verdict is `unknown`.
        jobs: The number of processes.
        scheduler: The address of a Dask cluster, to use in their place.
        progress: Called with a stage's name, the work done and the work in all.
        checkpoint: A file that keeps the turns of a long game, so that the next call goes on where this one
            stopped.
        gadgets: Gadgets of your own, which are recognised besides the library's, and verified like them.
        crossover: One to take the place of the library's crossover in the formula's level.

    Returns:
        The `verdict` and its `basis`, with `satisfiable`, `assignment`, `shots`, `counterexample`, `level`
        and `certificate`.

    Raises:
        InputError: If the formula cannot be read, or its level would be too large; or if it needs Tseitin's
            encoding, and the given level has only its own variables.
        TypeError: If `formula` is of no type that holds one.

    References:
        Stephenson, Renz and Ge, "The Computational Complexity of Angry Birds and Similar Physics-Simulation
        Games" (AIIDE 2017).

    Examples:
        >>> import slingproof
        >>> result = slingproof.verify("(x xor y) & y")
        >>> result, result.assignment
        (<Verification: verified, satisfiable>, (-1, 2))
    """
    kept, deadline = None if checkpoint is None else Path(checkpoint), Deadline.after(timeout)
    options = Options(samples, thorough, seed, engine, max_speed, checkpoint=kept, gadgets=tuple(gadgets))
    reduction = (
        formula if is_reduction(formula) else SatReduction(as_formula(formula, admit=admit), crossover)
    )
    with executor(jobs, progress, scheduler) as run:
        result = pipeline.verify(reduction, level, options, run, deadline)
    _check_comparable(result)
    return result


def verify_variant(
    variant: str,
    problem: Problem | FormulaLike,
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
    as_published: bool = False,
) -> Verification:
    """Check that a level is the circuit of a variant's problem.

    Args:
        variant: `abpd`, `abed`, `abps` or `abes`.
        problem: What `parse_problem` returns, its text, the `Path` of its file, or anything that `as_formula`
            takes.
        level: The level to check; by default the problem's own is built.
        max_speed: The slingshot's strength in m/s; it is then raised as high as that needs. By default it is
            as strong as the level needs.
        engine: The physics engine: `pymunk` or `box2d`.
        samples: The most games to replay under noise.
        thorough: Whether to try each gadget ten times as often, replay a game of any length, and search
            deeply for cheats.
        seed: The seed of every random choice.
        timeout: Seconds after which the verdict is `unknown`.
        jobs: The number of processes.
        scheduler: The address of a Dask cluster, to use in their place.
        progress: Called with a stage's name, the work done and the work in all.
        as_published: Whether to leave out the repairs of the paper's construction, which then fails on some
            problems.

    Returns:
        As for `verify`, with `netlist` and `strategy`.

    Raises:
        InputError: If the problem does not suit the variant, or is too large.
        TypeError: If `problem` is of no type that holds one.

    References:
        Stephenson, Renz and Ge, "The Computational Complexity of Angry Birds".

    Examples:
        >>> import slingproof
        >>> slingproof.verify_variant("abpd", "x")
        <Verification: abpd verified, satisfiable>
    """
    options, deadline = Options(samples, thorough, seed, engine, max_speed), Deadline.after(timeout)
    reduction = CircuitReduction.of(variant, as_problem(variant, problem), as_published)
    with executor(jobs, progress, scheduler) as run:
        return pipeline.verify(reduction, level, options, run, deadline)


def _check_comparable(result: Verification) -> None:
    """A level with just the author's variables is not the encoding, but it may well be the expression."""
    formula, example = result.formula, result.counterexample
    if not (formula and formula.auxiliary and example and example.kind == "entrances"):
        return
    own, observation = formula.variables - formula.auxiliary, result.certificate.evidence.observation
    if observation and len(observation.entrances) == 2 * own:
        raise InputError(
            f"the level has the expression's {own} variables, but the expression is too large to multiply "
            f"out, and Tseitin's encoding adds {formula.auxiliary}; write it in CNF to compare the two"
        )
