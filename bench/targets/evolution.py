"""The generators `columns`, `tanager` and `kaidan` beside their papers, and what screening by LP saves.

`python -m bench.targets.evolution DIR [PART...]` keeps the levels there, so that it can be resumed. The parts
are screening, columns, tanager, tanager-fitting, kaidan and kaidan-pools.
"""

import importlib
import statistics
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Generator, Iterator
from pathlib import Path
from random import Random

import slingproof
from bench.measuring import Row, show
from bench.targets.generated import COUNT, Entries, rows_of, written
from levelgen.methods import Order, columns
from levelgen.metrics import Space, expressivity
from levelgen.stacks.columns import EDGE, FIRST, Columns, tally

EXPERIMENT = "generators-evidence.md"

_DENSITIES = {10: 0.43, 20: 0.50, 30: 0.64}  # by B: the paper's
_POOLS, _IN_A_POOL = (6, 16, 26, 36, 46, 56), 3  # Kaidan's values of H
_SCREENED = 2  # runs
_COMPARED = 500  # columns


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        for part in _PARTS.values():
            yield from part(Path(folder))


def _screening(_root: Path) -> Iterator[Row]:
    """Both ways judge each different column once, and a simulation ends as soon as all is at rest."""
    for solver in "search", "collapse":  # or the first run would pay for loading them
        importlib.import_module(f"formal.statics.solving.{solver}")
    seconds = {}
    for screen in "lp", "simulation":
        start, parameters = time.process_time(), columns.Parameters(screen=screen)
        for seed in range(_SCREENED):
            columns.propose(Order(parameters, Random(seed)))
        seconds[screen] = (time.process_time() - start) / _SCREENED
    ratio = seconds["simulation"] / seconds["lp"]
    measured = f"{seconds['lp']:.2f} s against {seconds['simulation']:.1f} s: {ratio:.1f}×"
    yield Row("columns: a run screened by LP, and by simulation", measured, "5×", ratio >= 5)
    yield from _agreement()


def _agreement() -> Iterator[Row]:
    p, rng = columns.Parameters(), Random(0)
    genetics = Columns(p.max_columns, p.max_rows, p.max_distance, p.mutation, p.materials)
    genomes = [(genetics.column(rng),) for _ in range(_COMPARED)]
    falls = Counter((tally(each, "lp").motion > 0, tally(each, "simulation").motion > 0) for each in genomes)
    measured = f"{falls[True, True]}, {falls[True, False]}, {falls[False, True]}"
    yield Row(
        f"of {_COMPARED} columns, those that move both ways, by LP alone, by simulation alone", measured
    )


def _columns(root: Path) -> Iterator[Row]:
    before = 0.0
    for blocks, theirs in _DENSITIES.items():
        _, levels = yield from _made(root, "columns", COUNT, blocks=blocks)
        measured = [expressivity(level, Space(width=EDGE - FIRST)) for level in levels]
        densities = [each.column_density for each in measured]
        density = statistics.fmean(densities)
        error = statistics.stdev(densities) / len(densities) ** 0.5
        yield Row(
            "density ± its error", f"{density:.3f} ± {error:.3f}", f"rises ({theirs})", density > before
        )
        height, stacks, pigs = (
            statistics.fmean(getattr(each, name) for each in measured)
            for name in ("column_height", "columns", "pigs")
        )
        yield Row("height of a column, columns and pigs", f"{height:.2f} m, {stacks:.1f}, {pigs:.1f}")
        before = density


def _tanager(root: Path, **parameters: object) -> Iterator[Row]:
    entries, _ = yield from _made(root, "tanager", COUNT, **parameters)
    generations = [entry["facts"]["generations"] for entry in entries if entry["facts"]["fitness"] == 0]
    runs = sum(entry["attempts"] for entry in entries)
    yield Row(
        "runs that reach fitness 0 within 25 generations, and are certified", f"{len(generations)} of {runs}"
    )
    yield Row("generations", f"mean {statistics.fmean(generations):.1f}, most {max(generations)}")


def _kaidan(root: Path, count: int, h: int) -> Iterator[Row]:
    entries, levels = yield from _made(root, "kaidan", count, h=h)
    values = [slingproof.difficulty(level).h_level or 0.0 for level in levels]
    pigs = statistics.fmean(entry["pigs"] for entry in entries)
    measured = f"{min(values):.2f} to {max(values):.2f}, {entries[0]['birds']} birds, {pigs:.1f} pigs"
    yield Row("h_level", measured, f"within 10% of {h}", all(abs(value - h) <= h / 10 for value in values))


def _made(
    root: Path, method: str, count: int, **parameters: object
) -> Generator[Row, None, tuple[Entries, list[slingproof.Level]]]:
    """Yields the rows of the recheck, and returns the manifest's entries and the levels."""
    folder = root / "-".join((method, *map(str, parameters.values())))
    settings = [f"--set={name}={value}" for name, value in parameters.items()]
    yield Row(f"**{method}**", " ".join(settings))
    yield from rows_of(method, folder, "--count", str(count), *settings)
    return written(folder, count)


_PARTS: dict[str, Callable[[Path], Iterator[Row]]] = {
    "screening": _screening,
    "columns": _columns,
    "tanager": _tanager,
    "tanager-fitting": lambda root: _tanager(root, play="fitting"),
    "kaidan": lambda root: _kaidan(root, COUNT, 16),
    "kaidan-pools": lambda root: (row for h in _POOLS for row in _kaidan(root, _IN_A_POOL, h)),
}

if __name__ == "__main__":
    for name in sys.argv[2:] or _PARTS:
        show(_PARTS[name](Path(sys.argv[1])))
