"""Repair

The levels are those that fall among the 100 public ones of Abraham and Stephenson's GAN. A repair counts if,
read back from XML, it has all its pigs and stands by proof and in simulation. A block is kept if it stays
within 0.25 m. The baselines delete what moves until the rest stands, or `settle`. Times are CPU time, without
start-up.
"""

import statistics
import time
import warnings
from collections.abc import Callable, Iterator
from typing import NamedTuple

from msgspec.structs import replace

import slingproof
from bench.measuring import Row, corpus
from birdsim.level import Body, Level
from birdsim.science_birds.catalogue import read_catalogue
from birdsim.science_birds.reader import read_xml
from birdsim.science_birds.writer import write_xml
from birdsim.shapes import Box
from formal.statics.repairing.edits import edits_between, share_kept

REPAIRED, KEPT, SECONDS = 0.9, 0.9, 2.0


class _Outcome(NamedTuple):
    repaired: bool
    kept: float
    added: int
    seconds: float


def rows() -> Iterator[Row]:
    with warnings.catch_warnings(action="ignore"):
        levels = [slingproof.read_level(path) for path in sorted(corpus("gan").glob("*.xml"))]
    falling = [level for level in levels if slingproof.stability(level).verdict != "stable"]
    slingproof.repair(Level(bodies=(Body(y=1, shape=Box(1, 1)),)))
    for name, mend in ("`repair`", _repaired), ("deleting", _pruned), ("`settle`", _settled):
        outcomes, ours = [_outcome(level, mend) for level in falling], mend is _repaired
        good = sum(outcome.repaired for outcome in outcomes)
        _, kept, added, seconds = map(statistics.median, zip(*outcomes, strict=True))
        figures = (
            (f"{name}: of {len(falling)} falling levels, repaired", f"{good} ({good / len(falling):.0%})"),
            (f"{name}: blocks kept in the median level", f"{kept:.0%}"),
            (f"{name}: median time", f"{seconds:.2f} s"),
        )
        aims = f"{REPAIRED:.0%}", f"{KEPT:.0%}", f"{SECONDS:g} s"
        met = good >= REPAIRED * len(falling), kept >= KEPT, seconds <= SECONDS
        for figure, aim, is_met in zip(figures, aims, met, strict=True):
            yield Row(*figure, aim, is_met) if ours else Row(*figure)
        if ours:
            yield Row(f"{name}: blocks added to the median level", f"{added:g}")
            worst = min(each.kept for each in outcomes), max(each.seconds for each in outcomes)
            yield Row(f"{name}: fewest blocks kept, and longest time", "{:.0%}, {:.1f} s".format(*worst))


def _outcome(level: Level, mend: Callable[[Level], Level | None]) -> _Outcome:
    start = time.process_time()
    mended, seconds, game = mend(level), time.process_time() - start, read_catalogue()
    if mended is None:
        return _Outcome(False, 0.0, 0, seconds)
    with warnings.catch_warnings(action="ignore"):
        written = read_xml(write_xml(mended, game)[0], "mended.xml", game)
    proof, seen = slingproof.stability(written), slingproof.stability(written, method="simulation")
    stands = (proof.verdict, proof.basis, seen.verdict) == ("stable", "proved", "stable")
    edits = edits_between(level, mended, game)
    added = sum(edit.kind == "add" for edit in edits)
    return _Outcome(stands and len(written.pigs) == len(level.pigs), share_kept(level, edits), added, seconds)


def _repaired(level: Level) -> Level | None:
    return slingproof.repair(level).level


def _pruned(level: Level) -> Level:
    while moving := slingproof.stability(level).moving:
        level = replace(level, bodies=tuple(body for body in level.bodies if body.id not in moving))
    return level


def _settled(level: Level) -> Level | None:
    return slingproof.settle(level).level
