"""The stock levels: small ones, in which one stolen pig or one lost ball changes the answer."""

import functools
from dataclasses import dataclass

import slingproof
from birdsim.level import Level
from birdsim.physics.replay import play
from birdsim.physics.scene import Scene
from birdsim.shapes import Point
from formal.cnf import Formula
from reductions.circuits.problems import Problem
from reductions.result import Verification

# Most formulas leave a bird or two to spare, for a stray shot. No outcome of chance wins the stochastic
# problems that are false, so there too any win is a difference.
FORMULAS = (
    ("np", "x & ~x & (x | ~x | y)", False),
    ("np", "x & ~x & (x | y | z)", False),
    ("np", "(x | y) & (x | ~y) & ~x", False),
    ("np", "(x | y) & ~x & ~y", False),
    ("np", "(x | y) & (~x | ~y)", True),
    ("np", "(x | ~y) & y", True),
)
CIRCUITS = (
    ("abpd", "x & ~x", False),
    ("abpd", "x", True),
    ("abed", "forall y: y", False),
    ("abps", "forall y: y & ~y", False),
    ("abes", "player: a; opponent: b; player wins: a & ~a; opponent wins: b", False),
)
PROBLEMS = (*FORMULAS, *CIRCUITS, *FORMULAS)  # a shot through a circuit takes much longer


@dataclass(frozen=True)
class Subject:
    variant: str
    text: str
    answer: bool
    problem: Formula | Problem
    level: Level
    mouths: tuple[Point, ...]  # of the entrances, from left to right
    win: tuple[int, ...]  # the entrances of a winning game, if there is one
    paths: tuple[Point, ...]  # places that balls and birds pass, under the entrances

    def verify(self, level: Level) -> Verification:
        if isinstance(self.problem, Formula):
            return slingproof.verify(self.problem, level)
        return slingproof.verify_variant(self.variant, self.problem, level)


@functools.cache
def subject(variant: str, text: str, answer: bool) -> Subject:
    if variant == "np":
        stock = slingproof.verify(slingproof.parse_formula(text))
    else:
        stock = slingproof.verify_variant(variant, slingproof.parse_problem(variant, text))
    level, observation = stock.level, stock.certificate.evidence.observation
    if not (level and observation and stock.satisfiable is answer):
        raise RuntimeError(f"the stock level of {text!r} is not verified")
    mouths = tuple((entrance.x, entrance.y) for entrance in observation.entrances)
    shots = [entrance.shot for entrance in observation.entrances]
    scene, games = Scene(level), [stock.shots or (), *((shot,) for shot in shots)]
    turns = (turn for game in games for turn in play(scene, game, trails=True))
    paths = (
        point
        for turn in turns
        for trail in turn.trails.values()
        for point in trail
        if point[1] < mouths[0][1]
    )
    win = tuple(map(shots.index, stock.certificate.shots or ()))
    return Subject(variant, text, answer, stock.problem, level, mouths, win, tuple(paths))
