"""Verification

The paper's example and SATLIB's files, with `--jobs 2` and with start-up. CPU time includes the workers'. The
quickest of three runs counts where one takes under 10 s.
"""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from bench.measuring import ROOT, CommandRun, Row, command, corpus, page_size

_SHORT = 10  # s


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as scratch:
        yield _timed("`verify paper.cnf`", _verify(ROOT / "examples/paper.cnf"), 1.5)
        satlib = corpus("cnf/satlib")
        yield _timed("`verify uf20-01.cnf --out`", _verify(satlib / "uf20-01.cnf", "--out", scratch), 6)
        yield page_size("its report", Path(scratch, "report.html"))
        ours = _verify(satlib / "uf20-01.cnf").cpu_seconds
        game = Path(scratch, "level.json"), Path(scratch, "shots.json")
        theirs = min(command("replay", *game).cpu_seconds for _ in range(3))
        measured = f"{ours / theirs:.1f}× ({ours:.1f} s and {theirs:.1f} s)"
        yield Row(
            "`verify uf20-01.cnf` against `replay` of its win, in CPU time",
            measured,
            "3×",
            ours <= 3 * theirs,
        )
        for name in "uf50-01", "uuf50-01":
            yield _timed(f"`verify {name}.cnf`", _verify(satlib / f"{name}.cnf"), 12)
        huge = Path(scratch, "huge.cnf")
        huge.write_text("p cnf 5000 200000\n1 0\n")
        run = command("verify", huge)
        refused = run.results[0]["verdict"] == "error"
        yield Row("refusing 200,000 clauses", f"{run.seconds:.1f} s", "2 s", refused and run.seconds <= 2)


def _verify(*words: str | Path) -> CommandRun:
    runs = [command("verify", *words, "--jobs", "2")]
    while len(runs) < 3 and runs[0].seconds < _SHORT:
        runs.append(command("verify", *words, "--jobs", "2"))
    return min(runs, key=lambda run: run.seconds)


def _timed(what: str, run: CommandRun, seconds: float) -> Row:
    met = run.results[0]["verdict"] == "verified" and run.seconds <= seconds
    return Row(what, f"{run.seconds:.1f} s", f"{seconds} s", met)
