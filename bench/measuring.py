"""How a benchmark measures and what it reports."""

import contextlib
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil

ROOT = Path(__file__).parents[1]
CORPUS = ROOT.parent / "shared" / "corpus"
_PAGE_MEGABYTES = 5
_SAMPLING = 0.2  # s


@dataclass(frozen=True)
class Row:
    """One figure. `met` is None for one that is reported without a target."""

    what: str
    measured: str
    target: str = ""
    met: bool | None = None


class Skipped(Exception):
    """What a benchmark needs is not on this machine."""


def corpus(folder: str) -> Path:
    if not (CORPUS / folder).is_dir():
        raise Skipped(f"the public test files are not in {CORPUS}")
    return CORPUS / folder


def show(measured: Iterator[Row]) -> None:
    for row in measured:
        print(f"{row.what}: {row.measured}{' (missed)' * (row.met is False)}", flush=True)


def page_size(what: str, page: Path) -> Row:
    size = page.stat().st_size / 1e6
    return Row(what, f"{size:.1f} MB", f"{_PAGE_MEGABYTES} MB", size <= _PAGE_MEGABYTES)


def fastest(work: Callable[[], object], repeats: int = 3) -> float:
    """The seconds that the quickest of a few runs takes."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


@dataclass(frozen=True)
class CommandRun:
    seconds: float
    megabytes: float  # the peak of the largest single process, workers included
    results: list[dict[str, Any]]
    cpu_seconds: float
    together: float  # MB at the peak of the command and its workers, as far as samples show it


def command(*words: str | Path, without: str | None = None) -> CommandRun:
    """Run `slingproof ... --json` as a user would, start-up included.

    `without` is a module that the command's own process must take for not installed.
    """
    hidden = f"import sys; sys.modules[{without!r}] = None; from slingproof.cli import main; main()"
    start, program = time.perf_counter(), ("-c", hidden) if without else ("-m", "slingproof")
    with tempfile.TemporaryFile() as output:
        process = subprocess.Popen([sys.executable, *program, *words, "--json"], stdout=output)
        with ThreadPoolExecutor(1) as thread:
            ended, together = thread.submit(os.wait4, process.pid, 0), 0
            while not wait([ended], _SAMPLING).done:
                together = max(together, _resident(process.pid))
        _, process.returncode, usage = ended.result()
        seconds = time.perf_counter() - start
        output.seek(0)
        results = [json.loads(line) for line in output]
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return CommandRun(
        seconds, megabytes, results, usage.ru_utime + usage.ru_stime, max(megabytes, together / 2**20)
    )


def _resident(pid: int) -> int:
    """Bytes, of a process and all that it has started."""
    with contextlib.suppress(psutil.Error):
        process = psutil.Process(pid)
        return sum(each.memory_info().rss for each in (process, *process.children(recursive=True)))
    return 0
