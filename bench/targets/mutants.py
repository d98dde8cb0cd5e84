"""2,000 mutants of stock levels, each searched for a game that differs. It takes under an hour."""

import statistics
import time
from collections.abc import Iterator, Sequence

from bench.measuring import Row
from bench.mutants.trial import Trial, run_trial
from slingproof.batch import stream

EXPERIMENT = "verification.md#how-the-verifier-is-tested"

MUTANTS = 2000
JOBS = 2


def rows() -> Iterator[Row]:
    start = time.perf_counter()
    with stream(run_trial, range(MUTANTS), JOBS) as trials:
        yield from summary(list(trials))
    yield Row("Time", f"{(time.perf_counter() - start) / 60:.0f} min")


def summary(trials: Sequence[Trial]) -> Iterator[Row]:
    differing, lies = (
        [each for each in trials if each.game is not None],
        [each for each in trials if each.lie],
    )
    accounted = [each for each in trials if each.accounted]
    yield Row("Mutants", f"{len(trials):,}")
    yield Row("... with a game that differs", f"{len(differing):,}")
    numbers = f" (numbers {', '.join(str(each.number) for each in lies)})" * bool(lies)
    yield Row(
        "... of those, accounted for, `verified` or `infeasible`", f"{len(lies)}{numbers}", "0", not lies
    )
    yield Row("... of those, `refuted` by `verify`'s own search", _share(differing, "refuted"))
    yield Row("Mutants with a complete account", f"{len(accounted):,}")
    yield Row(
        "Shots of the search in each, at the median",
        f"{statistics.median(each.shots for each in accounted):,.0f}",
    )
    yield Row(
        "`verified`, of those with harmless edits only", _share([each for each in trials if each.harmless])
    )
    others = [each for each in trials if not each.harmless and each.game is None]
    yield Row("`verified`, of the others in which no game was found to differ", _share(others))


def _share(trials: Sequence[Trial], verdict: str = "verified") -> str:
    count = sum(each.verdict == verdict for each in trials)
    return f"{count:,} of {len(trials):,} ({count / max(len(trials), 1):.0%})"
