import math
import os
import signal
import threading

import pytest
from hypothesis import given
from hypothesis import strategies as st

from birdsim.ballistics.aim import lob
from birdsim.errors import InputError
from birdsim.level import MAX_SPEED, Body, Level, Material, Repeat, Shot, Slingshot
from birdsim.physics.engines import chipmunk
from birdsim.physics.replay import play, replay
from birdsim.physics.scene import Scene
from birdsim.physics.settling import settle
from birdsim.physics.turn import fire
from birdsim.shapes import Box, Circle, Polygon

PIG = Body(id="pig", kind="pig", y=0.25, shape=Circle(0.25))
TOWER = Level(
    birds=["red"] * 2,
    bodies=[Body(id="post", y=1, shape=Box(0.4, 2)), Body(id="pig", kind="pig", y=2.25, shape=Circle(0.25))],
)
AT_THE_PIG, BACKWARDS = Shot(23.0, 14), Shot(170, 14)
BOUNCER = Level(
    materials={"rubber": Material(restitution=1.0)},
    bodies=[Body(material="rubber", x=5, y=3, shape=Circle(0.3)), PIG],
)


def story(result, *kinds):
    return [(event.kind, event.body, event.other) for event in result.events if event.kind in kinds]


def test_an_untouched_tower_stands():
    result = replay(TOWER)
    assert (result.verdict, result.surviving_pigs, result.events) == ("lost", ("pig",), ())
    assert result.max_displacement < 0.01


def test_the_log_says_what_hit_what_and_when():
    result = replay(TOWER, [AT_THE_PIG])
    launch, hit, death = result.events[:3]
    assert result.verdict == "won"
    assert (hit.kind, hit.body, hit.other, death.kind, death.body) == ("hit", "bird-1", "pig", "died", "pig")
    assert hit.time - launch.time == pytest.approx(9.55 / (14 * math.cos(math.radians(23))), abs=0.02)


def test_the_next_bird_waits_until_all_is_at_rest():
    events = replay(TOWER, [BACKWARDS, AT_THE_PIG]).events
    assert [event.time for event in events] == sorted(event.time for event in events)
    assert [event.shot for event in events] == sorted(event.shot for event in events)
    assert [event.kind for event in events if event.shot == 1][-1] == "left"


def test_a_game_is_repeatable_and_can_branch_from_any_state():
    scene, shots = Scene(TOWER), [Shot(19, 14), Shot(16, 13)]
    settled, first, second = play(scene, shots)
    assert first.moved
    fire(scene, first.state, BACKWARDS)
    assert fire(scene, first.state, shots[1]) == second
    assert replay(TOWER, shots).events == settled.events + first.events + second.events


def test_recording_trails_changes_nothing():
    plain, traced = (list(play(Scene(TOWER), [AT_THE_PIG], trails=wanted))[-1] for wanted in (False, True))
    assert traced.trails["bird-1"]
    assert (traced.state, traced.events) == (plain.state, plain.events)


@pytest.mark.parametrize("kind", ["block", "pig"])
@pytest.mark.parametrize(("health", "survives"), [(4.3, False), (4.6, True), (None, True)])
def test_a_body_breaks_when_the_speed_of_a_hit_exceeds_its_health(kind, health, survives):
    """A drop of 1 m ends at 4.43 m/s."""
    body = Body(kind=kind, material="m", y=1.25, shape=Box(0.5, 0.5))
    result = replay(Level(materials={"m": Material(health=health)}, bodies=[body]))
    assert bool(story(result, "broke", "died")) != survives


def test_a_body_of_several_pieces_is_hit_once_when_it_lands():
    arch = Polygon([(0, 0), (1, 0), (1, 1), (2, 1), (2, 0), (3, 0), (3, 2), (0, 2)])
    assert story(replay(Level(bodies=[Body(y=0.5, shape=arch)])), "hit", "broke") == [("hit", "0", "ground")]


def test_damage_adds_up_over_shots():
    level = Level(
        ground=None,
        slingshot=Slingshot(-0.8, 2.0, 14),
        birds=["red"] * 2,
        materials={"tough": Material(density=100, health=6)},
        bodies=[
            Body(kind="terrain", y=-0.5, shape=Box(2, 1)),
            Body(id="roof", material="tough", shape=Polygon([(-1, 0), (1, 0), (0, 0.6)])),
        ],
    )
    drop = Shot(-90, 0)
    assert not story(replay(level, [drop]), "broke")
    assert story(replay(level, [drop, drop]), "broke") == [("broke", "roof", "bird-2")]


def test_what_rested_on_a_broken_body_falls():
    level = Level(
        bodies=[
            Body(id="pane", material="glass", y=1.5, shape=Box(0.5, 3)),
            Body(id="pig", kind="pig", y=3.25, shape=Box(0.5, 0.5)),
        ]
    )
    assert replay(level, [Shot(16, 14)]).verdict == "won"


def test_a_body_is_found_where_an_earlier_shot_left_it():
    level = Level(
        gravity=9.81,
        slingshot=Slingshot(-3, 0.3, 14),
        birds=["red"] * 2,
        materials={"cork": Material(density=0.5, friction=0.3)},
        bodies=[Body(id="crate", material="cork", y=0.4, shape=Box(1.5, 0.8))],
    )
    scene = Scene(level)
    pushed = fire(scene, settle(scene).state, Shot(0, 14)).state
    crate = pushed.poses[0]
    assert crate.x > 2
    second = fire(scene, pushed, lob(level.slingshot, level.gravity, (crate.x, 0.8)))
    assert second.events[1].other == "crate"


def test_a_body_that_leaves_is_removed_and_a_pig_dies_of_it():
    result = replay(
        Level(ground=None, bodies=[PIG, *(Body(x=i + 1, shape=Circle(0.2)) for i in range(1200))])
    )
    assert result.verdict == "won"
    assert len(story(result, "left")) == 1201


def test_a_bird_that_rises_for_minutes_is_not_restless():
    pane = Body(id="pane", material="glass", y=1, shape=Box(4, 0.2))
    posts = [Body(kind="terrain", x=x, y=0.45, shape=Box(0.2, 0.9)) for x in (-1.8, 1.8)]
    level = Level(gravity=0.1, slingshot=Slingshot(0, 0.4, 60), bodies=[pane, *posts])
    result = replay(level, [Shot(90, 60)])
    assert result.at_rest
    assert result.events[-1].time > 200


def test_a_level_that_never_rests_is_reported():
    result = replay(BOUNCER, [AT_THE_PIG])
    assert (result.verdict, result.at_rest, result.timed_out, result.shots_fired) == (
        "unknown",
        False,
        False,
        0,
    )


def test_a_slow_ball_on_the_endless_floor_is_followed_to_the_edge():
    ramp = Body(kind="terrain", shape=Polygon([(0, 0), (1, 0), (0, 0.01)]))
    result = replay(Level(bodies=[ramp, Body(id="ball", x=0.3, y=0.307, shape=Circle(0.3))]))
    assert story(result, "left") == [("left", "ball", None)]


def test_a_time_out_is_unknown():
    result = replay(TOWER, [AT_THE_PIG], timeout=1e-9)
    assert (result.verdict, result.timed_out) == ("unknown", True)


def test_the_bouncier_material_decides():
    ball = Body(material="rubber", y=2.3, shape=Circle(0.3))
    events = replay(Level(materials={"rubber": Material(restitution=0.5)}, bodies=[ball])).events
    assert events[1].speed / events[0].speed == pytest.approx(0.5, abs=0.03)


@pytest.mark.parametrize(("slope", "slides"), [(0.28, False), (0.32, True)])
def test_friction_is_the_geometric_mean(slope, slides):
    angle = math.atan(slope)
    place = {"angle": math.degrees(angle)}
    bodies = [
        Body(kind="terrain", material="rough", shape=Box(20, 1), **place),
        Body(
            material="smooth", x=-0.6 * math.sin(angle), y=0.6 * math.cos(angle), shape=Box(1, 0.2), **place
        ),
    ]
    materials = {"rough": Material(friction=0.9), "smooth": Material(friction=0.1)}
    assert (replay(Level(ground=None, materials=materials, bodies=bodies)).max_displacement > 1) == slides


@pytest.mark.parametrize("speed", [40, 400, 4000])
def test_a_fast_bird_does_not_bounce_off_dead_terrain(speed):
    """The step grows as soon as the bird has stopped, and that must not give back the impulse."""
    level = Level(slingshot=Slingshot(0, 5, MAX_SPEED), bodies=[])
    assert story(replay(level, [Shot(-90, speed)]), "hit") == [("hit", "bird-1", "ground")]


def test_repeated_terrain_is_as_solid_as_single_pieces():
    tile = Body(id="floor", kind="terrain", shape=Box(1, 0.1), repeat=Repeat(100_000, dx=1))
    result = replay(Level(ground=None, bodies=[tile, Body(x=99_000, y=0.8, shape=Box(0.5, 0.5))]))
    assert story(result, "hit", "left") == [("hit", "1", "floor")]


def cage(thickness):
    sides = [(0, -thickness / 2, 9, thickness), (0, 4 + thickness / 2, 9, thickness)]
    sides += [(x, 2, thickness, 4) for x in (-4 - thickness / 2, 4 + thickness / 2)]
    return [Body(kind="terrain", x=x, y=y, shape=Box(width, height)) for x, y, width, height in sides]


@given(
    st.sampled_from([14, 60, 500, MAX_SPEED]),
    st.floats(-20, 20),
    st.sampled_from([0.005, 0.2]),
    st.lists(
        st.tuples(st.sampled_from([0.1, 0.5]), st.sampled_from([0.3, 2]), st.sampled_from([0.3, 3])),
        max_size=3,
    ),
)
def test_nothing_gets_out_of_a_thin_cage_at_any_speed(speed, angle, thickness, blocks):
    """The blocks lean against the far wall, where the bird squeezes them."""
    bodies, materials, right = cage(thickness), {}, 4.0
    for width, height, density in blocks:
        materials[str(density)] = Material(density=density)
        bodies.append(
            Body(material=str(density), x=right - width / 2, y=height / 2, shape=Box(width, height))
        )
        right -= width
    level = Level(ground=None, slingshot=Slingshot(-3, 0.6, MAX_SPEED), materials=materials, bodies=bodies)
    result = replay(level, [Shot(angle, speed)])
    assert story(result, "hit")
    assert not story(result, "left")


@pytest.mark.parametrize("shape", [Circle(0.05), Box(2, 0.05), Polygon([(0, 0), (1, 0), (0, 0.3)])])
@pytest.mark.parametrize("height", [50, 3000])
def test_a_long_fall_ends_on_a_thin_shelf(shape, height):
    shelf = Body(kind="terrain", shape=Box(30, 0.005))
    faller = Body(material="hard", y=height, shape=shape)
    result = replay(Level(ground=None, materials={"hard": Material()}, bodies=[shelf, faller]))
    assert result.at_rest
    assert result.max_displacement == pytest.approx(height, abs=0.2)


def test_a_heavy_block_does_not_press_a_light_one_through_a_shelf():
    bodies = [
        Body(kind="terrain", shape=Box(30, 0.01)),
        Body(material="light", y=0.055, shape=Box(1, 0.1)),
        Body(material="heavy", y=200, shape=Box(1, 1)),
    ]
    materials = {"light": Material(density=0.5), "heavy": Material(density=40)}
    assert not story(replay(Level(ground=None, materials=materials, bodies=bodies)), "left")


@pytest.mark.parametrize(
    ("shots", "message"),
    [([Shot(0, 14.001)], "14.001.*max_speed"), ([BACKWARDS] * 3, "more shots")],
)
def test_impossible_shots_are_refused(shots, message):
    with pytest.raises(InputError, match=message):
        replay(TOWER, shots)


def test_ctrl_c_is_not_swallowed_by_the_engine(monkeypatch):
    if threading.current_thread() is not threading.main_thread():
        pytest.skip("signals reach the main thread only")
    closing_speed = chipmunk._closing_speed

    def interrupted(*arguments):
        os.kill(os.getpid(), signal.SIGINT)
        return closing_speed(*arguments)

    monkeypatch.setattr(chipmunk, "_closing_speed", interrupted)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            replay(TOWER)
    finally:
        signal.signal(signal.SIGINT, before)


@pytest.mark.parametrize(("width", "height", "storeys"), [(0.43, 0.43, 6), (1, 1, 15), (1, 0.5, 30)])
def test_a_round_pig_stays_on_a_tall_tower(width, height, storeys):
    blocks = [Body(y=height * (storey + 0.5), shape=Box(width, height)) for storey in range(storeys)]
    result = replay(Level(bodies=[*blocks, Body(kind="pig", y=height * storeys + 0.25, shape=Circle(0.25))]))
    assert (result.verdict, result.events) == ("lost", ())
    assert result.max_displacement < 0.02


@pytest.mark.parametrize(("degrees", "rolls"), [(0.3, False), (2, True)])
def test_a_round_pig_rolls_down_all_but_the_faintest_slope(degrees, rolls):
    slope = Body(kind="terrain", y=0.5, angle=degrees, shape=Box(6, 0.2))
    pig = Body(kind="pig", y=0.851, shape=Circle(0.25))
    assert (replay(Level(bodies=[slope, pig])).max_displacement > 0.1) == rolls


def test_the_ground_lies_under_the_widest_level():
    pigs = [Body(kind="pig", x=x, y=0.25, shape=Circle(0.25)) for x in (-9e6, 9e6)]
    assert replay(Level(bodies=pigs)).pigs_left == 2


def test_a_gravity_too_faint_to_simulate_is_refused():
    with pytest.raises(InputError, match=r"gravity.*least"):
        Level(gravity=1e-320, bodies=[])


def test_the_floor_is_of_the_material_called_ground():
    def pushed(**materials):
        crate = Body(material="crate", y=0.25, shape=Box(1, 0.5))
        level = Level(
            slingshot=Slingshot(-2, 0.3), materials={"crate": Material(), **materials}, bodies=[crate]
        )
        return replay(level, [Shot(0, 8)]).max_displacement

    assert pushed(ground=Material(friction=0.05)) > 2 * pushed()
