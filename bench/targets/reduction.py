"""Verification

The paper's example and SATLIB's files, with `--jobs 2`. Memory is three times the peak of the largest
process, as if the command and both workers reached it at once. The report of uf20-01 films the whole
winning game on one core. Most of the time goes to the probes and the search for cheats.
"""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from bench.measuring import ROOT, Row, command, corpus, page_size

JOBS = 2
MEGABYTES = 1000


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as scratch:
        yield _verify(ROOT / "examples/paper.cnf", 3, scratch)
        satlib = corpus("cnf/satlib")
        yield _verify(satlib / "uf20-01.cnf", 20, scratch)
        yield page_size("its report", Path(scratch, "report.html"))
        for name in "uf50-01", "uuf50-01":
            yield _verify(satlib / f"{name}.cnf", 180, scratch)
        run = command("reduce", satlib / "uf250-01.cnf", "-o", Path(scratch, "level.json"))
        written = run.results[0]["verdict"] == "written"
        yield Row("`reduce uf250-01.cnf`", f"{run.seconds:.1f} s", "30 s", written and run.seconds <= 30)
        huge = Path(scratch, "huge.cnf")
        huge.write_text("p cnf 5000 20000\n1 0\n")
        run = command("verify", huge)
        refused = run.results[0]["verdict"] == "error"
        yield Row("refusing 5,000 variables", f"{run.seconds:.1f} s", "2 s", refused and run.seconds <= 2)


def _verify(file: Path, seconds: float, scratch: str) -> Row:
    run = command("verify", file, "--out", scratch, "--jobs", str(JOBS))
    verified = run.results[0]["verdict"] == "verified"
    in_all = (JOBS + 1) * run.megabytes
    return Row(
        f"`verify {file.name} --out`",
        f"{run.seconds:.1f} s, under {in_all:.0f} MB",
        f"{seconds} s, {MEGABYTES} MB",
        verified and run.seconds <= seconds and in_all <= MEGABYTES,
    )
