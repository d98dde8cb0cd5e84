"""Both engines obey the same rules, and the harness and the pace change nothing else."""

import math
import sys

import numpy as np
import pytest

from birdsim.ballistics import closed_forms
from birdsim.ballistics.aim import lob
from birdsim.errors import InputError
from birdsim.level import Body, Level, Material, Shot, Slingshot
from birdsim.physics.engines.world import ENGINES
from birdsim.physics.grid import Grid
from birdsim.physics.harness import Flight, Sensor, harnessed, send
from birdsim.physics.replay import replay
from birdsim.physics.scene import Scene
from birdsim.physics.settling import settle
from birdsim.physics.solid import Solid, form_of
from birdsim.physics.turn import fire
from birdsim.shapes import Box, Circle, Polygon

each_engine = pytest.mark.parametrize("engine", ENGINES)
RADIUS, SLOPE, G = 0.25, 0.5, 9.81
COS = 1 / math.hypot(1, SLOPE)
NORMAL = (RADIUS * SLOPE * COS, RADIUS * COS)  # from the ramp to a ball's centre


def roll(engine, x, speed=2.0, friction=0.6):
    """A ball starts rolling 3 m before the end of a ramp. How does its point of contact pass x?"""
    material = Material(friction=friction)
    ramp = Body(kind="terrain", material="ramp", shape=Polygon([(-4, 4 * SLOPE), (0, 0), (-4, 0)]))
    level = Level(ground=None, materials={"ramp": material}, bodies=[ramp])
    scene = harnessed(level, [Solid("ball", "block", form_of(Circle(RADIUS)), material)], engine, 0.25)
    start = Flight(NORMAL[0] - 3, NORMAL[1] + 3 * SLOPE, speed * COS, -speed * SLOPE * COS, -speed / RADIUS)
    turn, (crossing,) = send(scene, settle(scene).state, start, [Sensor(0, x + NORMAL[0], -20, 20)])
    assert turn.at_rest and not turn.state.poses
    return crossing.flight


@each_engine
def test_a_ball_rolls_as_fast_as_derived(engine):
    flight = roll(engine, -0.5)
    assert math.hypot(flight.vx, flight.vy) == pytest.approx(
        closed_forms.rolling_speed(2.5, SLOPE, 2, G), rel=0.005
    )


@each_engine
@pytest.mark.parametrize(("share", "slips"), [(0.9, True), (1.1, False)])
def test_a_ball_slips_under_the_derived_friction(engine, share, slips):
    flight = roll(engine, -0.5, friction=share * closed_forms.least_friction(SLOPE))
    assert (math.hypot(flight.vx, flight.vy) + flight.spin * RADIUS > 0.1) == slips


@each_engine
@pytest.mark.parametrize("gap", [0.6, 2.0])
def test_a_ball_drops_over_a_gap_as_derived(engine, gap):
    drop = NORMAL[1] - SLOPE * gap - roll(engine, gap).y
    speed = closed_forms.rolling_speed(3, SLOPE, 2, G)
    assert drop == pytest.approx(closed_forms.crossover_drop(gap, SLOPE, speed, G), rel=0.01, abs=0.008)


@each_engine
@pytest.mark.parametrize("height", [0, -30])
def test_a_bird_reaches_as_far_as_derived_and_no_further(engine, height):
    reach = closed_forms.reach(height, 14, G)
    scene = harnessed(
        Level(
            ground=None,
            slingshot=Slingshot(0, 0),
            bodies=[Body(kind="terrain", x=60, y=-40, shape=Circle(1))],
        ),
        [Solid("bird", "bird", form_of(Circle(RADIUS)), Material())],
        engine,
        1.0,
    )
    start, landings = settle(scene).state, []
    for angle in map(math.radians, range(15, 60, 5)):
        flight = Flight(0, 0, 14 * math.cos(angle), 14 * math.sin(angle), 0)
        landings += (
            crossing.flight.x for crossing in send(scene, start, flight, [Sensor(1, height, 1, 99)])[1]
        )
    assert max(landings) == pytest.approx(reach, rel=0.01)


@each_engine
@pytest.mark.parametrize(("target", "speed"), [((12, 3), 14), ((300, 0.5), 80)])
def test_a_bird_follows_its_parabola(engine, target, speed):
    sling = Slingshot(0, 2, speed)
    pebble = Body(id="pebble", kind="terrain", x=target[0], y=target[1], shape=Circle(0.01))
    shot = lob(sling, G, target)
    hit = replay(Level(ground=None, slingshot=sling, bodies=[pebble]), [shot], engine=engine).events[1]
    assert hit.speed == pytest.approx(math.sqrt(shot.speed**2 - 2 * G * (target[1] - 2)), rel=0.02)


@each_engine
def test_a_tower_stands_until_a_bird_kills_its_pig(engine):
    pig = Body(id="pig", kind="pig", y=2.25, shape=Circle(0.25))
    level = Level(bodies=[Body(y=1, shape=Box(0.4, 2)), pig])
    assert replay(level, engine=engine).max_displacement < 0.01
    result = replay(level, [Shot(23, 14)], engine=engine)
    assert [(event.kind, event.body) for event in result.events[1:3]] == [("hit", "bird-1"), ("died", "pig")]
    assert result == replay(level, [Shot(23, 14)], engine=engine)


@each_engine
def test_a_fast_bird_does_not_pass_a_thin_wall(engine):
    wall, pig = Body(kind="terrain", y=2, shape=Box(0.01, 4)), Body(kind="pig", x=1, y=0.5, shape=Circle(0.5))
    level = Level(slingshot=Slingshot(-200, 0.7, 1000), bodies=[wall, pig])
    result = replay(level, [Shot(0, 1000)], engine=engine)
    launch, hit, *_ = result.events
    assert result.verdict == "lost"
    assert (hit.time - launch.time, hit.speed) == pytest.approx((0.2, 1000), rel=0.01)


def test_box2d_takes_a_polygon_with_more_corners_than_it_allows():
    corners = [(math.cos(math.tau * index / 40), math.sin(math.tau * index / 40)) for index in range(40)]
    pig = Body(kind="pig", y=4.4, shape=Box(0.5, 0.5))
    for angle in 4.5, 94.5, 184.5, 274.5:
        drum = Body(kind="terrain", y=3.15, angle=angle, shape=Polygon(corners))
        assert replay(Level(bodies=[drum, pig]), engine="box2d").max_displacement < 0.02


def test_the_pace_scales_every_step():
    level = Level(bodies=[])
    scenes = [Scene(level, pace=pace) for pace in (0.5, 1, 2)]
    turns = [fire(scene, settle(scene).state, Shot(-80, 14)) for scene in scenes]
    half, whole, double = (turn.state.time / turn.steps for turn in turns)
    assert (half / whole, double / whole) == pytest.approx((0.5, 2), rel=0.15)


def test_an_engine_that_cannot_be_used_is_an_input_error(monkeypatch):
    with pytest.raises(InputError, match="no engine 'havok'"):
        replay(Level(bodies=[]), engine="havok")
    with pytest.raises(InputError, match=r"precis.*2,000 m"):
        replay(Level(bodies=[Body(x=5000, shape=Circle(1))]), engine="box2d")
    monkeypatch.setitem(sys.modules, "Box2D", None)
    monkeypatch.delitem(sys.modules, "birdsim.physics.engines.box2d")
    with pytest.raises(InputError, match=r"pip install 'slingproof\[box2d\]'"):
        replay(Level(bodies=[]), engine="box2d")


def test_the_grid_answers_many_queries_as_it_answers_one():
    corners = np.random.default_rng(0).uniform(-30, 30, (300, 2))
    boxes = np.hstack([corners, corners + np.random.default_rng(1).uniform(0, 9, (300, 2))])
    grid = Grid(boxes[:200])
    expected = [(i, j) for i, box in enumerate(boxes[200:]) for j in sorted(set(grid.overlapping(*box)))]
    assert list(zip(*grid.pairs(boxes[200:]), strict=True)) == expected != []
