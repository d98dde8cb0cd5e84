"""Refusing bad files

Each row has the worst file of its kind in `bench/bad_files.py`: CPU time, which is mostly start-up, and peak
memory. A file counts only if it is refused for the right cause.
"""

import itertools
import multiprocessing
import re
import tempfile
from collections.abc import Iterator
from pathlib import Path

from bench.bad_files import BAD_FILES, BadFile
from bench.measuring import Row, command

SECONDS, MEGABYTES = 2, 500
BODIES = 150_000


def _wall(last: str) -> str:
    brick = '{"id": "%d", "x": %d, "y": %d.5, "shape": {"type": "box", "width": 1, "height": 1}},\n'
    bricks = "".join(brick % (index, index % 500, index // 500) for index in range(BODIES - 1))
    return f'{{"bodies": [{bricks}{{{last}, "shape": {{"type": "circle", "radius": 1}}}}]}}'


_FILES = [
    *BAD_FILES,
    BadFile(f"NaN in the last of {BODIES:,} bodies", "", "replay FILE", "NaN", lambda: _wall('"x": NaN')),
    BadFile("a duplicate id there", "", "replay FILE", "share the id", lambda: _wall('"id": "0"')),
]


def rows() -> Iterator[Row]:
    # A command inherits the peak memory of this process, so another one writes the files.
    with tempfile.TemporaryDirectory() as folder, multiprocessing.Pool(1) as writer:
        for kind, group in itertools.groupby(enumerate(_FILES), lambda entry: entry[1].kind):
            runs = [(bad, command(*writer.apply(_written, (index, folder)))) for index, bad in group]
            refused = sum(bool(re.search(bad.cause, run.results[0].get("error", ""))) for bad, run in runs)
            seconds = max(run.cpu_seconds for _, run in runs)
            megabytes = max(run.megabytes for _, run in runs)
            yield Row(
                kind,
                f"{refused} of {len(runs)} refused; {seconds:.1f} s CPU, {megabytes:.0f} MB",
                f"{SECONDS} s, {MEGABYTES} MB",
                refused == len(runs) and seconds <= SECONDS and megabytes <= MEGABYTES,
            )


def _written(index: int, folder: str) -> list[str]:
    return _FILES[index].written(Path(folder))
