"""Large levels

`verify --jobs 2` on public formulas, and on random 3-SAT with a planted solution. Most games are replayed [in
part](verification.md#the-replay-of-a-large-level). Memory is the peak of the command and its workers
together.
"""

import csv
import random
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from bench.measuring import CommandRun, Row, command, corpus
from formal import sat
from formal.cnf import Formula
from formal.dimacs_writer import dimacs_text


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as scratch:
        (small, small_solver), (large, large_solver) = (_planted(Path(scratch), n) for n in (500, 5000))
    yield _row("5,000 variables, 21,000 clauses", large, True, 180, 4000)
    ratio = (large.cpu_seconds - large_solver) / (small.cpu_seconds - small_solver)
    measured = f"{ratio:.1f}× ({large.cpu_seconds:.0f} s and {small.cpu_seconds:.0f} s, with the solver's)"
    yield Row("its CPU time against that of a tenth of it, the solver aside", measured, "12×", ratio <= 12)
    run = command("verify", corpus("cnf/satlib") / "uf250-01.cnf", "--jobs", "2")
    yield _row("uf250-01", run, run.results[0].get("physics", False), 90, 2000)
    with (corpus("structured") / "expected.csv").open() as file:
        for each in csv.DictReader(file):
            run = command("verify", corpus("structured") / each["file"], "--jobs", "2")
            what = f"{Path(each['file']).stem}, {int(each['variables']):,} variables"
            yield _row(
                what, run, run.results[0].get("satisfiable") == (each["satisfiable"] == "true"), 60, 2000
            )


def planted(variables: int, clauses: int) -> Formula:
    """Random clauses of three literals, less those that a hidden assignment falsifies."""
    rng = random.Random(0)
    hidden, found = {rng.choice((v, -v)) for v in range(1, variables + 1)}, list[tuple[int, ...]]()
    while len(found) < clauses:
        clause = tuple(rng.choice((v, -v)) for v in rng.sample(range(1, variables + 1), 3))
        found += [clause] * (not hidden.isdisjoint(clause))
    return Formula(variables, tuple(found))


def _planted(folder: Path, variables: int) -> tuple[CommandRun, float]:
    """The run, and the CPU time of the solver alone."""
    formula, start = planted(variables, variables * 21 // 5), time.process_time()
    sat.decide(formula)
    solver = time.process_time() - start
    (folder / "planted.cnf").write_text(dimacs_text(formula))
    return command("verify", folder / "planted.cnf", "--jobs", "2"), solver


def _row(what: str, run: CommandRun, right: bool, seconds: float, megabytes: float) -> Row:
    result = run.results[0]
    shots = f"{result.get('shots_replayed', 0):,} of {result.get('variables', 0):,} shots replayed"
    met = right and result["verdict"] == "verified" and run.seconds <= seconds and run.together <= megabytes
    return Row(
        what, f"{run.seconds:.0f} s, {run.together:,.0f} MB, {shots}", f"{seconds} s, {megabytes:,} MB", met
    )
