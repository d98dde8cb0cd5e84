import random

import numpy as np
import pytest
from msgspec.structs import replace

from birdsim.errors import InputError
from birdsim.level import Body, Level, Repeat
from birdsim.physics import runs, settling
from birdsim.physics.replay import play
from birdsim.physics.runs import Runs
from birdsim.physics.scene import Scene
from birdsim.shapes import Box, Circle
from formal.cnf import Formula
from reductions.sat.level import reduce


def random_runs(rng, directions):
    steps = [(rng.choice([0, rng.uniform(-3, 3)]), rng.uniform(-3, 3)) for _ in range(directions)]
    lows = np.array([(rng.uniform(-80, 80), rng.uniform(-80, 80)) for _ in range(60)])
    sizes = np.array([(rng.uniform(0.1, 4), rng.uniform(0.1, 4)) for _ in range(60)])
    counts = np.array([rng.choice([1, 2, rng.randrange(1, 90)]) for _ in range(60)])
    return Runs(np.hstack([lows, lows + sizes]), np.array(rng.choices(steps, k=60)), counts)


@pytest.mark.parametrize("directions", [1, 3, 20])
@pytest.mark.parametrize("seed", range(3))
def test_a_query_finds_just_the_copies_that_a_scan_finds(monkeypatch, seed, directions):
    monkeypatch.setattr(runs, "_SMALL", 0)
    rng = random.Random(seed)
    index = random_runs(rng, directions)
    lows = np.array([(rng.uniform(-90, 90), rng.uniform(-90, 90)) for _ in range(300)])
    boxes = np.hstack([lows, lows + np.array([[rng.choice([0, 3, 7.9, 40])] for _ in lows])])
    askers, copies = index.pairs(boxes)
    assert len(askers) > 300
    for number, box in enumerate(boxes):
        meets = ((index.copies[:, :2] <= box[2:]) & (box[:2] <= index.copies[:, 2:])).all(axis=1)
        expected = np.flatnonzero(meets).tolist()
        assert copies[askers == number].tolist() == expected == sorted(set(index.overlapping(*box)))


def test_a_billion_shapes_are_played_on_without_being_listed():
    rows = [
        Body(kind="terrain", y=-3.0 * row, shape=Box(1, 1), repeat=Repeat(5_000_000, 1.0))
        for row in range(200)
    ]
    ball = Body(id="ball", x=4_000_000, y=-297 + 1.5, shape=Circle(0.2))
    scene = Scene(Level(ground=None, bodies=[*rows, ball]))
    assert settling.settle(scene).state.poses[200].y == pytest.approx(-297 + 0.7, abs=0.01)
    with pytest.raises(InputError, match=r"1,000,000,001.*shapes"):
        _ = scene.shapes.copies


FORMULA = Formula(4, [[1, 2], [-1, 3], [2, 4], [-2, -3], [1, 4], [3, -4], [1, 2], [2, 4]])


def test_groups_that_share_one_settling_end_where_each_would_by_itself(monkeypatch):
    reduction = reduce(FORMULA)
    scene, shots = Scene(reduction.level), reduction.shots([1, -2, 3, 4])
    alone = list(play(scene, shots))
    monkeypatch.setattr(settling, "_MANY", 0)
    monkeypatch.setattr("birdsim.physics.runs._SMALL", 0)
    assert len(settling.partly_settled(scene, settling.NEVER)[1]) < len(scene.movable) / 2
    shared = list(play(scene, shots))
    assert [turn.killed for turn in shared] == [turn.killed for turn in alone]
    for key, pose in alone[0].state.poses.items():
        assert shared[0].state.poses[key] == pytest.approx(pose, abs=1e-3)


@pytest.mark.parametrize("spoilt", [{1}, {0, 1}])
def test_a_group_that_falls_is_never_given_the_result_of_one_that_stands(monkeypatch, spoilt):
    monkeypatch.setattr(settling, "_MANY", 0)
    bodies = []
    for number in range(5):
        shelf = Body(kind="terrain", x=10.0 * number, shape=Box(1, 1))
        pig = Body(id=f"pig{number}", kind="pig", x=10.0 * number, y=0.7, shape=Circle(0.2))
        bodies += [replace(shelf, angle=20.0, y=-0.04) if number in spoilt else shelf, pig]
    turn = settling.settle(Scene(Level(ground=None, bodies=bodies)))
    assert turn.killed == {f"pig{number}" for number in spoilt}
