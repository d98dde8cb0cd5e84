"""Proofs

The seven gadgets of the NP-hardness proof, for friction within ±20%, with `--jobs 2`. Proving includes the
trials that come first. The certificates are checked as `check --level` checks them, without the rest of its
work.
"""

import functools
import time
from collections.abc import Iterator

from bench.measuring import Row, command
from birdsim.errors import NEVER
from gadgets.library import catalogue_gadget
from gadgets.proof.stored import summary
from slingproof.batch import workers

JOBS = 2
NAMES = ("end", "clause", "variable", "fan-out", "walled-fan-out", "crossover", "wire")
PROVING, CHECKING = 120, 20  # s


def rows() -> Iterator[Row]:
    run = command("gadget", "prove", *NAMES, "--jobs", str(JOBS))
    proved = [result["verdict"] for result in run.results] == ["verified"] * len(NAMES)
    measured = f"{run.seconds:.0f} s for {sum(result.get('boxes') or 0 for result in run.results):,} boxes"
    yield Row("`gadget prove`", measured, f"{PROVING} s", proved and run.seconds <= PROVING)
    start, check = time.perf_counter(), functools.partial(summary, checking=True, deadline=NEVER)
    with workers(JOBS, None, eager=True) as pool:
        pool.map("Checking", check, [catalogue_gadget(name) for name in NAMES])
    seconds = time.perf_counter() - start
    yield Row("Checking their certificates", f"{seconds:.1f} s", f"{CHECKING} s", seconds <= CHECKING)
