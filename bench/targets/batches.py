"""Batches

Memory is the peak of the largest process. Two separate commands, with half of the batch each, show what the
machine allows. On a shared machine both ratios scatter widely.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from bench.measuring import ROOT, Row, command
from birdsim.files.levels import level_text
from birdsim.level import Level

_SPEED_UP = 1.7
_SECONDS = 90  # that the long batch should take with one job
_FEW, _MANY = 10_000, 100_000
_GROWTH = 1.25  # of the peak, from few levels to many


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as scratch:
        # Memory comes first: on Linux a command inherits the peak of whatever started it.
        yield from _memory(Path(scratch, "many"))
        yield from _speed_up(Path(scratch, "long"))


def _memory(folder: Path) -> Iterator[Row]:
    text = level_text(Level(bodies=()))
    for number in range(_MANY):
        (part := folder / str(number // _FEW)).mkdir(parents=True, exist_ok=True)
        (part / f"{number}.json").write_text(text)
    few, many = _peak(folder / "0", _FEW), _peak(folder, _MANY)
    yield Row(f"`stability --jobs 2 --resume`, peak memory over {_FEW:,} tiny levels", f"{few:.0f} MB")
    yield Row(f"over {_MANY:,}", f"{many:.0f} MB", f"at most {_GROWTH}× that", many <= _GROWTH * few)


def _peak(folder: Path, count: int) -> float:
    """Megabytes of the largest process. The output is counted, not kept."""
    words = ["stability", str(folder), "--json", "--jobs", "2", "--resume", f"{folder}.journal"]
    process = subprocess.Popen([sys.executable, "-m", "slingproof", *words], stdout=subprocess.PIPE)
    printed = sum(b'"verdict": "stable"' in line for line in process.stdout or ())
    _, process.returncode, usage = os.wait4(process.pid, 0)
    if printed != count:
        raise RuntimeError(f"{printed} of {count} levels were found stable")
    return usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def _speed_up(folder: Path) -> Iterator[Row]:
    folder.mkdir()
    level = shutil.copy(ROOT / "examples/hut.xml", folder)
    words = "compete", "--budget", "20", "--jobs"
    one, five = (command(*words, "1", *[level] * count).seconds for count in (1, 5))
    count = min(max(round(_SECONDS * 4 / max(five - one, 0.1)), 20), 1000) // 2 * 2
    alone, shared = (command(*words, jobs, *[level] * count) for jobs in "12")
    ratio, same = alone.seconds / shared.seconds, alone.results == shared.results
    measured = f"{ratio:.2f}× ({alone.seconds:.1f} s, {shared.seconds:.1f} s)"
    yield Row(
        f"`compete` on {count} levels, two jobs against one", measured, f"{_SPEED_UP}×", ratio >= _SPEED_UP
    )
    yield Row("their output", "the same" if same else "different", "the same", same)
    with ThreadPoolExecutor(2) as pool:
        halves = max(pool.map(lambda _: command(*words, "1", *[level] * (count // 2)).seconds, range(2)))
    yield Row("two separate commands against one", f"{alone.seconds / halves:.2f}× ({halves:.1f} s)")
