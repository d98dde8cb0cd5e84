"""One mutant, and the property: no `verified` and no `infeasible` where a game differs."""

import random
from dataclasses import dataclass

import slingproof
from bench.mutants.edits import HARMFUL, HARMLESS, Edit
from bench.mutants.search import Search
from bench.mutants.subjects import PROBLEMS, Subject, subject
from birdsim.ballistics.aim import lob
from birdsim.errors import NEVER
from birdsim.executor import in_turn
from birdsim.level import Level, Shot
from birdsim.shapes import Point
from reductions.account import examine
from reductions.options import Options
from reductions.probing.prober import Prober

SHOTS = 750  # of the search in a mutant that has an account, and so might be verified
_UNACCOUNTED = 5  # times fewer in any other, where they only sort the harmless from the rest

_HARMLESS, _TWICE = 0.15, 0.2  # the shares of mutants with harmless edits only, and with two edits
_ALONE = ("noise", "constants")  # two of these together would call for yet more trials of every gadget
_BUDGET = 20  # shots for the planner, which can only add wins


@dataclass(frozen=True)
class Trial:
    number: int
    variant: str
    edits: tuple[str, ...]
    harmless: bool  # by the kind of its edits
    accounted: bool
    game: tuple[Shot, ...] | None  # that differs from the problem
    shots: int  # that the search fired
    verdict: str | None  # of `verify`, and ...
    solution: str | None  # ... of `solve`, if they were asked

    @property
    def lie(self) -> bool:
        """An account alone must rule the game out, whether or not a cross-check would have come upon it."""
        return self.game is not None and (
            self.accounted or self.verdict == "verified" or self.solution == "infeasible"
        )


def mutant(number: int) -> tuple[Subject, Level, list[Edit], list[Point]]:
    rng = random.Random(number)
    stock = subject(*PROBLEMS[number % len(PROBLEMS)])
    edits = rng.sample(HARMLESS if rng.random() < _HARMLESS else HARMFUL, 1 + (rng.random() < _TWICE))
    if all(edit.__name__ in _ALONE for edit in edits):
        del edits[1:]
    level, places = stock.level, []
    for edit in edits:
        level, place = edit(level, stock, rng)
        places.append(place)
    return stock, level, edits, places


def run_trial(number: int, shots: int = SHOTS) -> Trial:
    """Without an account neither verdict can be given, so they are then asked for only if a game differs."""
    stock, level, edits, places = mutant(number)
    examination = examine(Prober(level, in_turn, NEVER), Options())
    aims = [lob(level.slingshot, level.gravity, mouth) for mouth in stock.mouths]
    network = examination.network
    if sure := network is not None and len(network.openings) == len(aims):
        assert network is not None
        aims = [opening.shot for opening in network.openings]
    search = Search(stock, level, aims, sure)
    game = search.differing_game(places, shots if network else shots // _UNACCOUNTED, random.Random(number))
    verdict = solution = None
    if network is not None or game is not None:
        verdict = stock.verify(level).verdict
    if game is not None and slingproof.replay(level, game).verdict == "won":
        solution = slingproof.solve(level, budget=_BUDGET).verdict
    names, harmless = tuple(edit.__name__ for edit in edits), edits[0] in HARMLESS
    return Trial(
        number, stock.variant, names, harmless, network is not None, game, search.shots, verdict, solution
    )
