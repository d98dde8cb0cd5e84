"""The range of conditions over which each gadget holds, and the aiming error that a level forgives."""

from collections.abc import Iterator

import slingproof
from bench.measuring import Row, command
from bench.targets.gadgets import JOBS, engines
from formal.cnf import Formula
from reductions.sat.aim_margin import misses

EXPERIMENT = "gadgets.md#margins"

AIMING_ERROR = 0.005
_VARIABLES = 20  # among which the first that is missed is looked for


def rows() -> Iterator[Row]:
    for engine in engines():
        run = command("gadget", "margins", "--engine", engine, "--jobs", JOBS)
        held = sum(result["verdict"] == "verified" for result in run.results)
        measured = f"{held} of {len(run.results)} gadgets have the required margins; {run.seconds:.0f} s"
        yield Row(f"`gadget margins --engine {engine}`", measured, "all", 0 < held == len(run.results))

    reduction = slingproof.reduce(Formula(_VARIABLES, ()))
    literals = [sign * number for number in range(1, _VARIABLES + 1) for sign in (1, -1)]
    forgiven = min(map(abs, misses(reduction, AIMING_ERROR, literals)), default=_VARIABLES + 1) - 1
    yield Row("Variables that forgive ±0.5% in angle and speed", f"the first {forgiven}", "3", forgiven >= 3)
