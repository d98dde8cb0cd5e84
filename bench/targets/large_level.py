"""A level of 250 variables

SATLIB's uf250-01, with `--jobs 2`. Most of its time goes to
[replaying](verification.md#the-replay-of-a-large-level) the 250 winning shots, whose balls cross up to
1,065 columns each: about 200,000 steps of the engine for a shot. Settling the level and taking
[its account](account.md) use one core.
"""

from collections.abc import Iterator

from bench.measuring import Row, command, corpus

SECONDS = 120


def rows() -> Iterator[Row]:
    run = command("verify", corpus("cnf/satlib") / "uf250-01.cnf", "--jobs", "2")
    met = run.results[0]["verdict"] == "verified" and run.seconds <= SECONDS
    yield Row("`verify uf250-01.cnf`", f"{run.seconds:.0f} s", f"{SECONDS} s", met)
    yield Row("its largest process", f"{run.megabytes:.0f} MB")
