"""Growth

The CPU time of each main job, with warm caches, on a seeded input and on one of ten times its size. Ten times
the blocks have a hundred times the pairs. `view` films other assignments up to a fixed budget, which hides
some of its growth.
"""

import functools
import random
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import slingproof
from bench.hamlets import hamlet
from bench.measuring import Row
from bench.structures import wall as bonded_wall
from bench.targets.closure import planted
from bench.targets.relations import wall
from formal.cnf import Formula
from slingproof.jobs.generating import generate

Work = Callable[[], object]


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as scratch:
        for what, size, prepare in _jobs(Path(scratch)):
            prepare(size)()
            small, large = _seconds(prepare(size)), _seconds(prepare(10 * size))
            measured = f"{large / small:.1f}× ({small:.2g} s, then {large:.3g} s)"
            yield Row(what.format(f"{size:,} and {10 * size:,}"), measured)


def _jobs(folder: Path) -> Iterator[tuple[str, int, Callable[[int], Work]]]:
    """What is done, the smaller size, and how to make the work of a size ready."""
    call = functools.partial
    yield "`reduce`, {} variables, 4 clauses for each", 25, lambda n: call(slingproof.reduce, _cnf(n, 4 * n))
    yield "`verify`, 4 variables, {} clauses", 5, lambda n: call(_verify, _cnf(4, n))
    yield "`verify`, {} variables, 5 clauses", 3, lambda n: call(_verify, _cnf(n, 5))
    yield "`replay`, 4 variables, {} clauses", 20, lambda n: _game(slingproof.replay, n)
    yield "`view` of the same, {} clauses", 20, lambda n: _game(call(_view, folder / "view.html"), n)
    yield "`render` as SVG, {} blocks", 1000, lambda n: call(slingproof.render, wall(n), folder / "a.svg")
    yield "`check` of a wall's stability, {} courses of 50 bricks", 10, _check
    yield "`relations`, {} blocks", 100, lambda n: call(_pairs, wall(n))
    yield "`difficulty`, {} blocks", 100, lambda n: call(slingproof.difficulty, wall(n))
    yield "closure in EIA, {} nodes", 20, lambda n: call(slingproof.closure, planted("eia", n))
    yield "`solve`, {} huts, 25 simulated shots for each", 2, _solve
    yield "`generate iratus`, {} levels", 1, lambda n: call(generate, "iratus", _fresh(folder), count=n)


def _seconds(work: Work) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def _cnf(variables: int, clauses: int) -> Formula:
    rng = random.Random(0)
    chosen = (rng.sample(range(1, variables + 1), 3) for _ in range(clauses))
    return Formula(variables, tuple(tuple(rng.choice((v, -v)) for v in each) for each in chosen))


def _verify(formula: Formula) -> None:
    if (verdict := slingproof.verify(formula).verdict) != "verified":
        raise RuntimeError(f"the level of a formula is {verdict}")


def _game(job: Callable[[slingproof.Level, tuple[slingproof.Shot, ...]], object], clauses: int) -> Work:
    reduction = slingproof.reduce(_cnf(4, clauses))
    return functools.partial(job, reduction.level, tuple(reduction.shots([1, 2, 3, 4])))


def _view(page: Path, level: slingproof.Level, shots: tuple[slingproof.Shot, ...]) -> None:
    slingproof.view(level, page, shots)


def _check(courses: int) -> Work:
    level = bonded_wall(50, courses)
    if (certificate := slingproof.stability(level).certificate) is None:
        raise RuntimeError("a wall got no certificate")
    return functools.partial(slingproof.check, certificate, level)


def _pairs(level: slingproof.Level) -> object:
    return list(slingproof.relations(level))


def _solve(huts: int) -> Work:
    return functools.partial(slingproof.solve, hamlet(0, huts), budget=25 * huts)


def _fresh(folder: Path) -> Path:
    """A folder with nothing to resume."""
    return Path(tempfile.mkdtemp(dir=folder))
