"""The games' rules against what Unity did, and the solver on the tasks of Phy-Q.

`python -m bench.targets.games DIR` takes the GAN's structures from DIR, and not from the public test files.
"""

import csv
import random
import sys
import warnings
from collections.abc import Iterator
from pathlib import Path

import slingproof
from bench.measuring import Row, corpus, show
from birdsim.physics.engines.loading import installed_engines
from birdsim.physics.scene import Scene
from birdsim.physics.settling import settle

EXPERIMENT = "science-birds.md#against-unity"

_SAMPLE = 1000
_UNBROKEN, _STILL, _WITHIN = 3487 / 8000, 945 / 8000, 0.05  # Abraham and Stephenson's totals
_SOLVED = 0.95


def rows(structures: Path | None = None) -> Iterator[Row]:
    for engine in installed_engines():
        yield from _unity(engine)
        yield from _gan(structures or corpus("gan"), engine)
    tasks = [slingproof.read_level(path, game="phy-q") for path in sorted(corpus("phyq").glob("*.xml"))]
    solutions = list(map(slingproof.solve, tasks))
    won = sum(each.verdict == "solved" for each in solutions)
    yield Row("Phy-Q tasks solved", f"{won} of {len(tasks)}", f"{_SOLVED:.0%}", won >= _SOLVED * len(tasks))
    yield Row(
        "of those, with a plan that won every trial", str(sum(each.robustness == 1 for each in solutions))
    )


def _unity(engine: str) -> Iterator[Row]:
    with (corpus("unity") / "expected.csv").open() as file:
        expected = {row["file"]: int(row["moved"]) for row in csv.DictReader(file)}
    levels = {name: slingproof.read_level(corpus("unity") / name, game="chatgpt4pcg") for name in expected}
    moved = {name: len(settle(Scene(level, engine)).moved) for name, level in levels.items()}
    right = sum(bool(moved[name]) == bool(count) for name, count in expected.items())
    yield Row(f"{engine}: Unity's verdicts", f"{right} of {len(expected)}", "all", right == len(expected))
    other = [
        f"{name}: {moved[name]}, not {count}" for name, count in expected.items() if moved[name] != count
    ]
    yield Row(
        f"{engine}: Unity's counts of moved blocks", f"{len(expected) - len(other)} ({'; '.join(other)})"
    )


def _gan(folder: Path, engine: str) -> Iterator[Row]:
    files = sorted(folder.glob("*.xml"))
    files = random.Random(0).sample(files, min(len(files), _SAMPLE))
    unbroken = still = 0
    for file in files:
        with warnings.catch_warnings(action="ignore"):
            turn = settle(Scene(slingproof.read_level(file, game="stock"), engine))
        unbroken += not any(event.kind == "broke" for event in turn.events)
        still += not turn.moved
    for what, count, theirs in ("no block breaks", unbroken, _UNBROKEN), ("nothing moves", still, _STILL):
        share = count / len(files)
        met = abs(share - theirs) <= _WITHIN if len(files) == _SAMPLE else None
        yield Row(
            f"{engine}: GAN structures in which {what}",
            f"{share:.1%} of {len(files):,}",
            f"{theirs:.1%}",
            met,
        )


if __name__ == "__main__":
    show(rows(Path(sys.argv[1])))
