"""The LP's verdicts against the Unity game's and the simulator's."""

import csv
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import slingproof
from bench.measuring import Row, corpus
from bench.structures import FAMILIES, generated
from birdsim.contacts.finder import find_contacts
from birdsim.errors import NEVER
from birdsim.level import Level
from formal.statics.snapping import assemble
from formal.statics.solving.decision import stands

EXPERIMENT = "stability.md#against-simulation-and-the-game"

BAND = 1.0  # degrees; a level is marginal if a tilt of this much changes the LP's verdict
AIM = 0.98


class Pair(NamedTuple):
    lp: str  # frictionless, friction, unstable, or what keeps it from a proof: overlap, unknown
    simulation: str
    marginal: bool


def rows() -> Iterator[Row]:
    pairs = {family: [compare(level) for level in generated(family)] for family in FAMILIES}
    yield from _summary("2,000 generated structures", [pair for each in pairs.values() for pair in each])
    for family, each in pairs.items():
        yield from _matrix(family, each)

    with warnings.catch_warnings(action="ignore"):
        levels = [slingproof.read_level(path) for path in sorted(corpus("levels").rglob("*.xml"))]
    real = [compare(level) for level in levels]
    yield from _summary(f"{len(real)} game levels", real)
    yield from _matrix("game levels", real)

    with (corpus("unity") / "expected.csv").open() as file:
        unity = {row["file"]: row["stable"] == "true" for row in csv.DictReader(file)}
    for method in "lp", "simulation":
        right = sum(
            slingproof.stability(slingproof.read_level(corpus("unity") / name), method=method).verdict
            == ("stable" if stable else "unstable")
            for name, stable in unity.items()
        )
        yield Row(f"{method} against Unity", f"{right}/{len(unity)}", "all", right == len(unity))


def compare(level: Level) -> Pair:
    result, seen = slingproof.stability(level), slingproof.stability(level, method="simulation")
    if result.certificate is None:
        return Pair("overlap" if result.overlapping else "unknown", seen.verdict, False)
    if slingproof.check(result.certificate, level).verdict != "valid":
        raise AssertionError("the LP gave an invalid certificate")
    stable, whole = result.verdict == "stable", assemble(find_contacts(level))
    marginal = any(
        all(stands(part, NEVER) for part in whole.tilted(degrees).structures()) != stable
        for degrees in (-BAND, BAND)
    )
    kind = "unstable" if not stable else "friction" if result.needs_friction else "frictionless"
    return Pair(kind, seen.verdict, marginal)


def _agrees(pair: Pair) -> bool:
    return pair.simulation == ("unstable" if pair.lp == "unstable" else "stable")


def _summary(what: str, pairs: list[Pair]) -> Iterator[Row]:
    proved = [pair for pair in pairs if pair.lp not in ("overlap", "unknown")]
    clear = [pair for pair in proved if not pair.marginal]
    share = sum(map(_agrees, clear)) / len(clear)
    yield Row(
        f"{what}: agreement outside the band", f"{share:.1%} of {len(clear):,}", f"{AIM:.0%}", share >= AIM
    )
    yield Row(
        f"{what}: agreement of all that are proved",
        f"{sum(map(_agrees, proved)) / len(proved):.1%} of {len(proved):,}",
    )
    fallen = sum(pair.lp == "frictionless" and pair.simulation != "stable" for pair in pairs)
    yield Row(f"{what}: stable without friction, yet collapse", str(fallen), "0", not fallen)


def _matrix(what: str, pairs: Iterable[Pair]) -> Iterator[Row]:
    counts = Counter(pairs)
    for lp, simulation in sorted({pair[:2] for pair in counts}):
        clear, marginal = (counts[Pair(lp, simulation, band)] for band in (False, True))
        yield Row(f"{what}: LP {lp}, simulation {simulation}", f"{clear + marginal} ({marginal} in the band)")
