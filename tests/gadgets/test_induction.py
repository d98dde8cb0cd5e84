"""The arguments about runs of cells, against the same arguments made cell by cell."""

import itertools
import random

import numpy as np
import pytest
import shapely
from msgspec.structs import replace

from birdsim.errors import NEVER
from birdsim.level import Body, Repeat
from birdsim.physics.scene import Scene
from birdsim.shapes import Box
from birdsim.survey.regions import moved
from formal.cnf import Formula
from gadgets.library.honeycomb.crossover import STEP_X, STEP_Y
from gadgets.netlist import tracing
from gadgets.netlist.induction import changes
from gadgets.netlist.matching import Matcher
from gadgets.netlist.network import RecognitionError
from gadgets.netlist.order_independence import effects
from gadgets.netlist.rooms import Rooms
from reductions.sat.layout import cell
from reductions.sat.level import reduce
from tests.gadgets.test_recognition import recognised

LONG = reduce(Formula(5, [[1, 5], *[[-1]] * 12, *([n, -n] for n in range(1, 6))])).level


def outcome(level):
    try:
        network = recognised(level)
        return sorted((sorted(effect.kills), effect.travel) for effect in effects(network))
    except RecognitionError:
        return None


def edited(rng):
    """One small change to a run of cells, anywhere along it."""
    bodies = list(LONG.bodies)
    index = rng.choice([index for index, body in enumerate(bodies) if body.copies > 8])
    body, at = bodies[index], rng.randrange(1, bodies[index].copies - 1)
    (x, y), step = body.origin(at), body.repeat
    head = replace(body, repeat=replace(step, count=at))
    rest = replace(body, id="rest", x=x, y=y, repeat=replace(step, count=body.copies - at))
    one = replace(rest, id="one", repeat=None)
    tail = replace(rest, x=x + step.dx, y=y + step.dy, repeat=replace(step, count=body.copies - at - 1))
    speck = Body(
        id="speck", kind="terrain", x=x + rng.uniform(-2, 2), y=y + rng.uniform(-1, 1), shape=Box(0.02, 0.02)
    )
    last = body.origin(body.copies - 1)
    bodies[index : index + 1] = rng.choice(
        [
            [head, rest],
            [head, one, tail],
            [head, tail],
            [head, replace(one, x=x + 0.003), tail],
            [head, replace(one, material="polished"), tail],
            [replace(body, repeat=replace(step, dx=step.dx + rng.choice([1e-9, 3e-7, 2e-5])))],
            [replace(body, x=last[0], y=last[1], repeat=Repeat(body.copies, -step.dx, -step.dy))],
            [body, speck],
            [body, speck],
            [body, replace(speck, repeat=Repeat(4, -2 * STEP_X, -2 * STEP_Y))],
        ]
    )
    return replace(LONG, bodies=bodies)


@pytest.mark.slow
def test_induction_gives_the_account_that_a_walk_from_cell_to_cell_gives(monkeypatch):
    levels = [LONG, *(edited(random.Random(seed)) for seed in range(20, 36))]
    by_induction = list(map(outcome, levels))
    monkeypatch.setattr(tracing, "step_of", lambda _: (0.0, 0.0))
    assert by_induction == list(map(outcome, levels))
    assert 2 < by_induction.count(None) < 13


def test_a_speck_in_the_middle_of_a_long_column_is_found():
    level = reduce(Formula(150, [[1, 150]])).level
    x, y = cell(140, 301)
    speck = Body(id="speck", kind="terrain", x=x - 1, y=y - 0.25, shape=Box(0.01, 0.01))
    with pytest.raises(RecognitionError) as caught:
        recognised(replace(level, bodies=(*level.bodies, speck)))
    assert caught.value.place == pytest.approx((x, y), abs=4)


def test_the_places_that_are_compared_do_not_grow_with_the_area(monkeypatch):
    compared, cases = [], Matcher.cases
    monkeypatch.setattr(Matcher, "cases", lambda *given: compared.append(len(given[2])) or cases(*given))
    costs, cells = [], []
    for size in 20, 80:
        compared.clear()
        cells.append(recognised(reduce(Formula(size, [[1, n] for n in range(2, size + 1)])).level).passages)
        costs.append(sum(compared))
    assert cells[1] > 14 * cells[0] and costs[1] < 4.5 * costs[0]


@pytest.mark.parametrize("step", [(STEP_X, -2.2), (-STEP_X, -2.2), (0.0, -4.4)])
@pytest.mark.parametrize("seed", range(6))
def test_every_shape_without_a_like_one_a_step_away_is_a_change(seed, step):
    scene = Scene(edited(random.Random(seed)))

    def shapes(corners, kinds=scene.kinds[scene.owner]):
        return {
            (kind, *corner)
            for kind, corner in zip(kinds.tolist(), np.round(corners + 1e-7, 3).tolist(), strict=True)
        }

    corners = scene.shapes.copies[:, :2]
    differing = shapes(corners) ^ shapes(corners - step)
    found = shapely.STRtree(shapely.box(*changes(scene, step).T))
    places = shapely.points([(x + 0.002, y + 0.002) for _, x, y in differing])
    assert len(set(found.query(places)[0].tolist())) == len(differing) > 0


def random_rooms(rng):
    regions = [shapely.Point(0, 0).buffer(0.3), shapely.LineString([(0, 0), (3, -1)]).buffer(0.05)]
    steps = [(2, -2.2), (-2, -2.2), (4, -4.4), (0, -1), (0, 0)]
    rows = [(rng.randrange(2), rng.uniform(0, 9), rng.uniform(0, 9), *rng.choice(steps)) for _ in range(2)]
    table = np.array(rows)
    counts = np.array([rng.randint(1, 9) if any(row[3:]) else 1 for row in rows])
    return Rooms(regions, table[:, 0].astype(int), table[:, 1:3], table[:, 3:], counts)


def test_runs_of_rooms_meet_just_if_two_of_their_copies_do():
    def copies(rooms):
        for index, origin, step, count in zip(
            rooms.indices, rooms.origins, rooms.steps, rooms.counts, strict=True
        ):
            yield from (moved(rooms.regions[index], *(origin + copy * step)) for copy in range(count))

    verdicts = []
    for seed in range(250):
        a, b = random_rooms(rng := random.Random(seed)), random_rooms(rng)
        verdicts.append(any(x.intersects(y) for x, y in itertools.product(copies(a), copies(b))))
        assert (a.meeting(b, lambda ours, _: ours >= 0, NEVER) is not None) == verdicts[-1]
    assert 50 < sum(verdicts) < 200
