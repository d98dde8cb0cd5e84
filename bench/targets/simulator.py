"""The simulator

The peer is the whole level in a bare pymunk loop, with sleeping on. It has no birds, and is told which bodies
break when; both favour it. A target is met only if both leave every body in the same place.
"""

import math
import time
from collections.abc import Iterator

import slingproof
from bench.bare_loop import run_bare
from bench.measuring import ROOT, Row, corpus, fastest
from birdsim.physics.replay import play
from birdsim.physics.scene import Scene
from birdsim.physics.settling import settle
from birdsim.physics.turn import fire
from formal.cnf import Formula

AIM = 2.0
_SAME_PLACE = 1.0  # m; balls pile up differently in a pit


def rows() -> Iterator[Row]:
    small, large = _one_shot(10), _one_shot(100)
    yield Row("A shot along 10 clauses, with 10 times the variables", f"{large / small:.2f}× the time a step")
    yield from _against_bare("random-20.cnf", slingproof.read_formula(ROOT / "examples/random-20.cnf"))
    yield from _against_bare("uf50-01.cnf", slingproof.read_formula(corpus("cnf/satlib") / "uf50-01.cnf"))


def _against_bare(name: str, formula: Formula) -> Iterator[Row]:
    reduction = slingproof.reduce(formula)
    shots = reduction.shots(range(1, formula.variables + 1))
    start = time.perf_counter()
    scene = Scene(reduction.level)
    built = time.perf_counter()
    turns = list(play(scene, shots))
    building, stepping = built - start, time.perf_counter() - built

    end = turns[-1].state
    bare = run_bare(scene, [event for turn in turns for event in turn.events], end.time)
    poses = {scene.solids[key].id: pose for key, pose in end.poses.items()}
    same = all(math.dist(poses[body][:2], place) < _SAME_PLACE for body, place in bare.positions.items())
    for what, ours, theirs in (
        ("stepping", stepping, bare.stepping),
        ("with building", building + stepping, bare.building + bare.stepping),
    ):
        measured = f"{ours / theirs:.2f}× ({ours:.2f} s against {theirs:.2f} s)"
        yield Row(f"One game of {name}, {what}", measured, f"{AIM:g}×", same and ours <= AIM * theirs)


def _one_shot(variables: int) -> float:
    """The seconds that a step takes while one ball rolls along the first literal's wire."""
    reduction = slingproof.reduce(Formula(variables, ((1, variables),) * 10))
    scene, (shot,) = Scene(reduction.level), reduction.shots([1])
    start = settle(scene).state
    return fastest(lambda: fire(scene, start, shot)) / fire(scene, start, shot).steps
