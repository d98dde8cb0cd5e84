"""The rules of Science Birds and its forks, on both engines, against figures worked out by hand."""

import csv
import math
from pathlib import Path

import pytest

from birdsim.ballistics.flight import bird_gravity, first_leg, shots_at
from birdsim.errors import InputError, InputWarning
from birdsim.files.fingerprint import fingerprint
from birdsim.files.levels import level_text, parse_level, read_level, read_shots, write_level, write_shots
from birdsim.level import Body, Level, Shot
from birdsim.physics.engines.world import ENGINES
from birdsim.physics.replay import replay
from birdsim.physics.scene import Scene
from birdsim.physics.settling import settle
from birdsim.physics.turn import RunningTurn, untouched
from birdsim.science_birds.building import game_body, game_level
from birdsim.science_birds.conversion import in_game
from birdsim.shapes import Box

CORPUS = Path(__file__).parents[3] / "shared" / "corpus"
each_engine = pytest.mark.parametrize("engine", ENGINES)
needs_corpus = pytest.mark.skipif(not CORPUS.is_dir(), reason="the public test files are not here")


def level(*bodies, birds=("red",), game="stock"):
    return in_game(game_level(bodies, birds), game)


def after(steps, level, engine, shot=None):
    """The turn, after exactly so many of the game's steps."""
    scene = Scene(level, engine)
    turn = RunningTurn(scene, untouched(scene), trails=False)
    turn.stride = steps
    if shot:
        turn.launch(shot)
    else:
        for key in scene.movable:
            turn.release(key, scene.poses[key])
    turn.advance(0.02)
    return turn


def kinds(result, kind):
    return [event for event in result.events if event.kind == kind]


@each_engine
@pytest.mark.parametrize(
    ("name", "speed"),
    [("RectFat", 4.905 * (1 - 1.02**-50)), ("BasicSmall", 4.905), ("BasicBig", 9.81), ("TNT", 9.81)],
)
def test_each_body_has_its_own_gravity_and_drag(engine, name, speed):
    turn = after(50, level(game_body(name, y=30)), engine)
    assert turn.world.motion(0)[3] == pytest.approx(-speed, rel=1e-4)


def test_a_heavy_pig_has_both_its_mass_and_its_weight():
    built = level(game_body("BasicBig"))
    solid = Scene(built).solids[0]
    assert solid.mass == pytest.approx(1)
    assert solid.form.area * solid.material.density * built.gravity == pytest.approx(9.81)


@each_engine
@pytest.mark.parametrize("game", ["stock", "phy-q"])
def test_a_bird_flies_from_the_pull_as_the_games_steps_take_it(engine, game):
    built, shot = level(game=game), Shot(40, 10)
    leg, gravity = first_leg(built, shot), 9.81 * 0.48
    assert math.dist(leg[:2], (-8.15 - math.cos(math.radians(40)), -1.7 - math.sin(math.radians(40)))) < 0.06
    x, y, vx, vy = leg.x, leg.y, 10 * math.cos(math.radians(40)), 10 * math.sin(math.radians(40))
    for _ in range(100):
        vy -= gravity * 0.02
        x, y = x + vx * 0.02, y + vy * 0.02
    assert after(100, built, engine, shot).world.pose(0)[:2] == pytest.approx((x, y), abs=1e-3)
    assert leg.after(2, bird_gravity(built))[:2] == pytest.approx((x, y))


@pytest.mark.parametrize("target", [(3, -3), (-5, 1), (8, -1), (-14, -3)])
def test_aiming_allows_for_the_pull(target):
    built = level()
    shots = shots_at(built, target)
    assert len(shots) == 2
    for shot in shots:
        leg = first_leg(built, shot)
        assert leg.after((target[0] - leg.x) / leg.vx, bird_gravity(built)).y == pytest.approx(
            target[1], abs=0.02
        )


@each_engine
def test_skins_hold_a_stack_apart(engine):
    lower = game_body("RectFat")
    poses = settle(Scene(level(lower, game_body("RectFat", on=lower)), engine)).state.poses
    assert poses[1].y - poses[0].y - 0.43 == pytest.approx(0.015, abs=0.006)


@each_engine
def test_a_glancing_touch_does_damage_by_its_whole_speed(engine):
    turn = RunningTurn(
        scene := Scene(level(game_body("SquareSmall")), engine), untouched(scene), trails=False
    )
    turn.release(0, scene.poses[0]._replace(y=-3.26))
    turn.world.set_velocity(0, 3.0, 0.0)
    for _ in range(2):
        turn.advance(0.02)
    assert 2.5 < next(event.speed for event in turn.events if event.kind == "hit") < 3.1


@each_engine
@pytest.mark.parametrize("material", ["wood", "stone", "ice"])
def test_every_stock_block_has_the_same_life(engine, material):
    built = level(game_body("SquareHole", material, x=-4))
    assert built.material(material).health == 5
    assert kinds(replay(built, shots_at(built, (-4, -3.1))[:1], engine=engine), "broke")


@each_engine
def test_phy_q_weighs_a_hit_and_takes_off_a_defence(engine):
    built = level(game_body("RectFat", "stone", x=-4, angle=90), game="phy-q")
    assert built.material_of(built.bodies[0]).health == pytest.approx(140)
    assert built.material_of(game_body("SquareTiny", "stone", game="phy-q")).health == pytest.approx(
        30, abs=0.01
    )
    scene = Scene(built, engine)
    turn = RunningTurn(scene, settle(scene).state, trails=False)
    turn.launch(shots_at(built, (-4, -3.0))[0])
    while not turn.damage.get(0):
        turn.advance(turn._look())
    (hit,) = [event for event in turn.events if event.kind == "hit"]
    assert turn.damage[0] == pytest.approx(hit.speed * math.pi * 0.17**2 * 6 * 11.22 - 15, rel=1e-3)


@each_engine
def test_phy_q_does_no_harm_in_its_first_two_seconds(engine):
    pig = game_body("BasicSmall", y=0)
    assert replay(level(pig, game="phy-q"), engine=engine).pigs_left == 1
    assert replay(level(pig), engine=engine).pigs_left == 0


@each_engine
@pytest.mark.parametrize(("tap", "heeded"), [(0.1, False), (0.5, True)])
def test_a_tap_near_the_slingshot_does_nothing(engine, tap, heeded):
    result = replay(level(birds=["blue"]), [Shot(30, 10, tap)], engine=engine)
    assert bool(kinds(result, "tapped")) == heeded


@each_engine
def test_a_spent_bird_is_removed(engine):
    assert kinds(replay(level(game_body("BasicSmall", x=9)), [Shot(80, 3)], engine=engine), "vanished")


@each_engine
@pytest.mark.parametrize(("x", "left"), [(8.9, 1), (9.1, 0)])
def test_a_pig_wholly_beyond_the_edge_dies(engine, x, left):
    assert replay(level(game_body("BasicSmall", x=x)).replace(edge=8.75), engine=engine).pigs_left == left


def xml(objects, root='width="1"', camera='x="0" y="2" minWidth="20" maxWidth="30"', more=""):
    return f"""<Level {root}><Camera {camera}/>{more}<Birds><Bird type="BirdRed"/></Birds>
    <Slingshot x="-8" y="-2.5"/><GameObjects>{objects}</GameObjects></Level>"""


PIG = '<Pig type="BasicSmall" x="2" y="-3.27"/>'


@pytest.mark.parametrize("game", ["stock", "phy-q", "chatgpt4pcg"])
@pytest.mark.parametrize("suffix", ["json", "xml"])
def test_a_file_records_its_game(tmp_path, game, suffix):
    text = xml(PIG + '<Block type="RectSmall" material="ice" x="0" y="-3.39"/>')
    read = parse_level(text, "a", game=game)
    assert fingerprint(in_game(parse_level(text, "a"), game)) == fingerprint(read)
    write_level(read, path := tmp_path / f"level.{suffix}")
    assert read_level(path) == read and read.edge == 8.75
    assert fingerprint(read_level(path, game="stock")) == fingerprint(parse_level(text, "a", game="stock"))


def test_a_level_without_a_game_is_written_without_one():
    assert "game" not in level_text(Level(bodies=[]))


def test_a_hand_written_level_takes_what_it_leaves_out_from_its_game():
    read = parse_level('{"game": "stock", "materials": {"ice": {"health": 9}}, "bodies": []}', "a")
    assert (read.gravity, read.slingshot.max_speed) == (4.905, 10)
    assert (read.material("wood").friction, read.material("ice").friction) == (4, 0.74)
    assert read.material("ice").health == 9


def test_a_hand_written_level_keeps_its_shapes_in_a_game():
    plank = Body(shape=Box(0.85, 0.22))
    assert in_game(Level(bodies=[plank]), "phy-q").bodies[0].shape == plank.shape


def test_shots_are_replayed_in_the_game_that_they_record(tmp_path):
    plain = parse_level(xml(PIG), "a")
    shots = shots_at(in_game(plain, "stock"), (2, -3.27), 8.0)[1:]
    write_shots(shots, tmp_path / "old.json")
    write_shots(shots, tmp_path / "new.json", game="stock")
    new, old = (replay(plain, read_shots(tmp_path / name)) for name in ("new.json", "old.json"))
    assert new == replay(plain, shots, game="stock") != old == replay(plain, shots)


@pytest.mark.parametrize("make", [lambda: in_game(level(), "angry"), lambda: Level(bodies=[], game="angry")])
def test_an_unknown_game_is_refused(make):
    with pytest.raises(InputError, match=r"angry.*phy-q"):
        make()


def test_the_reader_warns_of_what_the_game_destroys():
    with pytest.warns(InputWarning, match=r"8\.75.*BasicSmall-1"):
        parse_level(xml(PIG.replace('"2"', '"12"')), "a")


def test_the_reader_warns_of_a_forks_sizes():
    post = '<Block type="RectSmall" material="wood" x="0" y="{}" rotation="90"/>'
    text = xml(post.format(-3.14) + post.format(-2.42))
    with pytest.warns(InputWarning, match="--game chatgpt4pcg"):
        parse_level(text, "a")
    assert parse_level(text, "a", game="chatgpt4pcg").game == "chatgpt4pcg"
    assert parse_level(xml(post.format(-3.075) + post.format(-2.225)), "a").game is None


def test_the_writer_fits_the_camera(tmp_path):
    write_level(
        game_level([game_body("BasicSmall", x=24)], slingshot=(-20, -2.5)), path := tmp_path / "a.xml"
    )
    (camera,) = [
        each for each in read_level(path).annotations["science_birds"]["sections"] if each["tag"] == "Camera"
    ]
    assert float(camera["attributes"]["maxWidth"]) / 2 > 24.3
    hidden = parse_level(xml(PIG, camera='x="0" y="2" minWidth="5" maxWidth="10"'), "a")
    with pytest.warns(InputWarning, match="slingshot"):
        write_level(hidden, path)


@needs_corpus
def test_every_phy_q_level_is_warned_of_and_stands_in_its_own_game():
    for path in sorted((CORPUS / "phyq").glob("*.xml")):
        with pytest.warns(InputWarning, match="--game phy-q"):
            read_level(path)
        own = read_level(path, game="phy-q")
        assert replay(own).pigs_left == len(own.pigs)


@needs_corpus
@each_engine
def test_the_simulator_agrees_with_unity(engine):
    with (CORPUS / "unity" / "expected.csv").open() as file:
        for row in csv.DictReader(file):
            turn = settle(Scene(read_level(CORPUS / "unity" / row["file"], game="chatgpt4pcg"), engine))
            assert (not turn.moved) == (row["stable"] == "true"), row["file"]
