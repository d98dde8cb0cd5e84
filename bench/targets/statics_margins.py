"""Margins, score and doorways

Walls are timed as commands, in CPU time. The cost of the score is that of `stability` with it over that
without, on the public levels of the game and of a GAN, and on a wall whose verdict needs no solver.
"""

import functools
import statistics
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path

import slingproof
from bench.measuring import Row, command, corpus, fastest
from bench.structures import wall, wall_with_doorways
from birdsim.level import Level

SCORE_COST = 2.0


def rows() -> Iterator[Row]:
    yield _timed("`--tilt`", wall(10, 10), None, "--tilt")
    yield _timed("`--margins`", wall(10, 10), 3, "--margins")
    yield _timed("`--margins`", wall(25, 20), 30, "--margins")
    for width, lintels in (1, False), (2, False), (3, False), (2, True):
        what = f"Doorways {width} m wide{', with lintels,' * lintels} in a wall"
        yield _timed(what, wall_with_doorways(40, 26, width, lintels), 10)

    paths = sorted([*corpus("levels").rglob("*.xml"), *corpus("gan").glob("*.xml")])
    with warnings.catch_warnings(action="ignore"):
        levels = [slingproof.read_level(path) for path in paths]
    for verdict in "unstable", "stable":
        ratios = [_score_cost(level) for level in levels if slingproof.stability(level).verdict == verdict]
        what, ratio = f"The score of {len(ratios)} {verdict} levels", statistics.median(ratios)
        measured = f"{ratio:.1f}× the verdict (median); at most {max(ratios):.1f}×"
        yield Row(what, measured, f"{SCORE_COST:g}×", ratio <= SCORE_COST)
    ratio = _score_cost(large := wall(25, 20))
    what = f"The score of a wall of {len(large.bodies)} bricks"
    yield Row(what, f"{ratio:.1f}× the verdict", f"{SCORE_COST:g}×", ratio <= SCORE_COST)


def _timed(what: str, level: Level, seconds: float | None, *options: str) -> Row:
    with tempfile.TemporaryDirectory() as folder:
        slingproof.write_level(level, Path(folder, "level.json"))
        run = command("stability", Path(folder, "level.json"), *options)
    what, result = f"{what} of {len(level.bodies):,} bricks", run.results[0]
    measured = f"{run.cpu_seconds:.1f} s, {result['verdict']}"
    if seconds is None:
        return Row(what, measured)
    return Row(what, measured, f"{seconds:g} s", run.cpu_seconds <= seconds and result["basis"] == "proved")


def _score_cost(level: Level) -> float:
    plain, scored = (fastest(functools.partial(slingproof.stability, level, score=s)) for s in (False, True))
    return scored / plain
