"""The generators `iratus`, `deceptive` and `adaptive` beside their papers, on 20 levels each.

`python -m bench.targets.iratus DIR [METHOD...]` keeps the levels there, so that it can be resumed.
"""

import math
import statistics
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

from msgspec.structs import replace

import slingproof
from bench.measuring import Row, show
from bench.targets.generated import Entries, rows_of, written
from birdsim.level import Level
from levelgen.building import GROUND, extent
from levelgen.metrics import expressivity

EXPERIMENT = "generators-evidence.md"

_NAIVE_SHOTS = 40


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        for method in _OWN_ROWS:
            yield from rows_in(method, Path(folder) / method)


def rows_in(method: str, folder: Path) -> Iterator[Row]:
    yield from rows_of(method, folder)
    entries, levels = written(folder)
    yield from _OWN_ROWS[method](entries, levels)


def _iratus(entries: Entries, levels: list[Level]) -> Iterator[Row]:
    whole = list(map(expressivity, levels))
    yield Row("iratus: linearity", _spread(each.linearity or 0 for each in whole), "paper: 0.058 ± 0.065")
    yield Row("iratus: density", _spread(each.density for each in whole), "paper: 0.287 ± 0.052")
    yield Row("iratus: density without hills", _spread(expressivity(_flat(each)).density for each in levels))
    yield Row("iratus: birds", _spread(each.birds for each in whole), "paper, by Datalab: 3.40 ± 1.42")
    yield Row("iratus: blocks", _spread(each.blocks for each in whole))
    pigs = [each.pigs for each in whole]
    yield Row("iratus: pigs", f"{min(pigs)} to {max(pigs)}", "6 to 10", 6 <= min(pigs) <= max(pigs) <= 10)
    yield Row("iratus: levels with TNT", str(sum(each.tnt > 0 for each in whole)))
    yield Row("iratus: platforms", _spread(entry["facts"]["platforms"] for entry in entries))
    yield Row("iratus: weak points", str(sum(entry["facts"]["weak_points"] for entry in entries)))
    ways = sum((Counter(entry["facts"]["protected"]) for entry in entries), Counter[str]())
    yield Row("iratus: protected by", _listed(ways))
    yield Row("iratus: kinds of bird", _listed(Counter(bird for level in levels for bird in level.birds)))


def _deceptive(entries: Entries, levels: list[Level]) -> Iterator[Row]:
    """The agents play as in `compete`, with nothing of `levelgen`."""
    yield Row("deceptive: kinds", _listed(Counter(entry["facts"]["kind"] for entry in entries)))
    matches = [slingproof.compete(level, ["naive"], budget=_NAIVE_SHOTS)["naive"] for level in levels]
    lost, games = sum(each.games > 0 and not each.won for each in matches), sum(m.games for m in matches)
    measured = f"{lost} of {len(levels)}, in {games:,} games"
    yield Row("deceptive: never won by the naive agent", measured, "all", lost == len(levels))


def _adaptive(entries: Entries, _: list[Level]) -> Iterator[Row]:
    history = entries[0]["facts"]["generations"]
    means = ", ".join(f"{each['mean']:.2f}" for each in history)
    yield Row("adaptive: mean fitness of each generation's new sets", means, "paper: up to about 0.81")
    # A dropped level counts as 0, or certification alone would raise the mean.
    tried = [value for e in entries for value in (e["facts"]["fitness"], *[0] * (e["attempts"] - 1))]
    yield Row("adaptive: fitness of all levels tried after the search", f"{_spread(tried)}, of {len(tried)}")
    first = history[0]
    gain = statistics.fmean(tried) - first["mean"]
    error = math.sqrt(first["deviation"] ** 2 / first["levels"] + statistics.variance(tried) / len(tried))
    measured = f"{gain:.2f}, standard error {error:.2f}"
    yield Row("adaptive: their gain on the first generation", measured, "over 2 errors", gain > 2 * error)
    yield Row("adaptive: fitness of the finished levels", _spread(e["facts"]["fitness"] for e in entries))
    for name in "pigs", "birds":
        yield Row(f"adaptive: {name} of the finished levels", _spread(entry[name] for entry in entries))


_OWN_ROWS: dict[str, Callable[[Entries, list[Level]], Iterator[Row]]] = {
    "iratus": _iratus,
    "deceptive": _deceptive,
    "adaptive": _adaptive,
}


def _flat(level: Level) -> Level:
    bodies = (body for body in level.bodies if body.kind != "terrain" or extent(body)[1] > GROUND + 1)
    return replace(level, bodies=tuple(bodies))


def _spread(values: Iterable[float]) -> str:
    known = list(values)
    return f"{statistics.fmean(known):.3f} ± {statistics.stdev(known):.3f}"


def _listed(counts: Counter[Any]) -> str:
    return ", ".join(f"{name} {count}" for name, count in counts.most_common())


if __name__ == "__main__":
    for name in sys.argv[2:] or _OWN_ROWS:
        show(rows_in(name, Path(sys.argv[1]) / name))
