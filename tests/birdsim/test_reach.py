import pytest

from birdsim.ballistics.flight import first_leg
from birdsim.ballistics.reach import reach, trajectories
from birdsim.errors import InputError
from birdsim.level import Body, Level, Repeat, Slingshot
from birdsim.physics.replay import replay
from birdsim.shapes import Box, Circle, Polygon

EMPTY = Level(bodies=[])


@pytest.mark.parametrize("point", [(0, 0), (-3, 6), (-18, 2)])
def test_both_trajectories_pass_through_the_point(point):
    low, high = (first_leg(EMPTY, shot) for shot in trajectories(EMPTY, *point))
    assert low.vy < high.vy
    for leg in low, high:
        assert leg.after((point[0] - leg.x) / leg.vx, EMPTY.gravity)[:2] == pytest.approx(point)


def test_a_point_too_far_has_no_trajectory_and_one_overhead_or_without_gravity_has_one():
    assert trajectories(EMPTY, 30, 0) == trajectories(EMPTY, 0, 0, speed=3) == ()
    assert [shot.angle for shot in trajectories(EMPTY, -10, 5)] == [90]
    assert [shot.angle for shot in trajectories(Level(gravity=0, bodies=[]), 0, 11)] == [45]
    with pytest.raises(InputError, match="max_speed"):
        trajectories(EMPTY, 0, 0, speed=15)


def test_a_box_on_the_ground_shows_its_near_side_and_its_top():
    faces = reach(Level(bodies=[Body(y=1, shape=Box(2, 2))]))
    assert {face.ends for face in faces} == {((1, 2), (-1, 2)), ((-1, 2), (-1, 0))}


def test_the_simulator_agrees_on_what_each_shot_hits_first():
    wedge = Polygon([(0, 0), (2, 0), (0, 1.5)])
    bodies = [
        Body(id="post", x=-3, y=1, shape=Box(0.5, 2)),
        Body(id="wedge", x=0, shape=wedge),
        Body(id="pig", kind="pig", x=4, y=0.4, shape=Circle(0.4)),
        Body(id="hidden", kind="pig", x=7, y=0.3, shape=Circle(0.3)),
        Body(kind="terrain", x=6, y=1, shape=Box(1, 0.3), repeat=Repeat(3, dx=1)),
        Body(kind="terrain", x=5.6, y=0.5, shape=Box(0.2, 1)),
    ]
    level = Level(bodies=bodies)
    faces = reach(level)
    assert {face.body for face in faces} == {"post", "wedge", "pig"}
    for face in faces:
        first = next(event for event in replay(level, [face.shot]).events if event.kind == "hit")
        assert {first.body, first.other} == {"bird-1", face.body}


def test_a_small_bird_gets_through_a_slot_that_stops_a_large_one():
    walls = [Body(kind="terrain", y=y, shape=Box(0.2, 10)) for y in (5.25, -5.25)]
    level = Level(
        gravity=0, ground=None, slingshot=Slingshot(-5, 0), bodies=[*walls, Body(x=2, shape=Circle(0.3))]
    )
    assert [len(reach(level, bird)) for bird in ("blue", "white")] == [1, 0]
