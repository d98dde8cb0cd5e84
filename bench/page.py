"""Writes the performance page one section at a time. The page is the only store of the figures."""

import datetime
import os
import platform
import re
from collections.abc import Sequence
from pathlib import Path

from bench.catalogue import Benchmark
from bench.measuring import ROOT, Row
from birdsim.files.atomic import write_file

PAGE = ROOT / "docs" / "performance.md"
HEADER = "| what | measured | target | |\n|---|---|---|---|"

_MARKS = {True: "met", False: "**missed**", None: ""}
_START = re.compile(r"^<!-- bench/targets/(\w*)\S* -->\n", re.MULTILINE)
_OPENING = """<!-- Written by `make bench`. To change its words, edit the docstrings in bench/targets. -->
# Performance

`make bench` measures all of this and rewrites the page; `make bench ONLY=name` does one section. Times are
wall-clock unless they say CPU, and those of commands include their start-up.
On a shared machine they can vary by half from run to run, and a 2 GHz Xeon takes about twice as long as an
AMD EPYC.
"""
_EXPERIMENTS = """## Experiments

These take long, and each name links to the page that has its figures. `make experiments` prints them all,
and `make bench ONLY=name` one.

"""


def line(row: Row) -> str:
    cells = (" ".join(cell.split()).replace("|", "\\|") for cell in (row.what, row.measured, row.target))
    return f"| {' | '.join(cells)} | {_MARKS[row.met]} |"


def section(benchmark: Benchmark, rows: Sequence[Row], seconds: float, skipped: str | None = None) -> str:
    """`skipped` is the reason for which the rows end early."""
    run = (
        f"`make bench ONLY={benchmark.name}` took {seconds:.0f} s on {datetime.date.today()}: "
        f"{_hardware()}, Python {platform.python_version()}."
    )
    table = "\n".join([HEADER, *map(line, rows)]) if rows else ""
    parts = f"## {benchmark.title}", benchmark.method, table, skipped and f"Not measured: {skipped}.", run
    return "\n\n".join(filter(None, parts)) + "\n"


def sections(page: Path) -> dict[str, str]:
    """Those that the page has, by their benchmark's name."""
    parts = _START.split(page.read_text(encoding="utf-8") if page.exists() else "")
    return {name: text.strip() + "\n" for name, text in zip(parts[1::2], parts[2::2], strict=True) if name}


def rewrite(page: Path, benchmarks: Sequence[Benchmark], fresh: dict[str, str]) -> None:
    """Put these sections in, and keep the others whose benchmarks still exist."""
    texts = sections(page) | fresh
    parts = [_OPENING]
    parts += (
        f"<!-- bench/targets/{each.name}.py -->\n{texts[each.name]}"
        for each in benchmarks
        if each.name in texts and not each.home
    )
    if links := [f"[`{each.name}`]({each.home})" for each in benchmarks if each.home]:
        parts.append(f"<!-- bench/targets/ -->\n{_EXPERIMENTS}{', '.join(links)}\n")
    write_file(page, "\n".join(parts))


def _hardware() -> str:
    details = Path("/proc/cpuinfo")
    named = re.search(r"^model name\s*: (.+)", details.read_text() if details.exists() else "", re.MULTILINE)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    gigabytes = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    processor = named[1] if named else platform.processor() or platform.machine()
    return f"{processor}, {cores} core{'s' * (cores != 1)}, {gigabytes:.0f} GB, {platform.system()}"
