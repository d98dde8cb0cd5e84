import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image, ImageColor

import slingproof
from birdsim.physics.replay import play
from birdsim.physics.scene import Scene
from slingproof import Body, Box, Formula, InputError, Level, Shot
from slingproof.pictures.compose import GREEN
from slingproof.recording.filming import MAX_SAMPLES, film_game
from slingproof.recording.keyframes import TOLERANCE, keyframes, pose_at
from tests.slingproof.running import ROOT, objects, run

TOWER = slingproof.read_level(ROOT / "examples/tower.json")
SHOTS = Shot(30, 11), Shot(20, 14)


@pytest.mark.parametrize("limit", [MAX_SAMPLES, 30])
def test_filming_changes_nothing_in_the_game(limit):
    recordings, turns = list(film_game(Scene(TOWER), SHOTS, limit)), list(play(Scene(TOWER), SHOTS))
    assert [recording.turn.events for recording in recordings] == [turn.events for turn in turns]
    assert recordings[-1].turn.state.poses == turns[-1].state.poses
    assert recordings[-1].whole == (limit == MAX_SAMPLES)


def test_a_filmed_bird_is_where_ballistics_says():
    _, recording = film_game(Scene(Level(bodies=[])), [Shot(60, 12)], MAX_SAMPLES)
    (track,) = recording.tracks.values()
    for time in np.linspace(0, 2, 41):
        expected = -10 + 6 * time, 1 + 12 * math.sin(math.radians(60)) * time - 9.81 * time**2 / 2
        assert math.dist(pose_at(track, time)[:2], expected) < 2 * TOLERANCE


@given(st.lists(st.tuples(*[st.floats(-0.1, 0.1)] * 3), min_size=1, max_size=60))
def test_keyframes_stay_close_to_every_sample(steps):
    samples = np.column_stack([np.arange(len(steps)) / 40, np.cumsum(steps, axis=0)])
    solid = Scene(Level(bodies=[Body(shape=Box(1, 2))])).solids[0]
    track, again = keyframes([(samples, solid)] * 2)
    assert np.array_equal(track, again)
    for time, x, y, angle in samples:
        pose = pose_at(track, time)
        assert (
            math.hypot(pose.x - x, pose.y - y) + abs(pose.angle - angle) * solid.form.outer
            <= TOLERANCE + 1e-9
        )


def test_a_gif_starts_with_the_pig_and_ends_without(tmp_path):
    slingproof.render(TOWER, tmp_path / "game.gif", SHOTS[:1])
    with Image.open(tmp_path / "game.gif") as image:
        greens = []
        for frame in 0, image.n_frames - 1:
            image.seek(frame)
            greens.append((np.asarray(image.convert("RGB")) == ImageColor.getrgb(GREEN)).all(axis=2).sum())
        assert image.n_frames > 20
    assert greens[0] > 200 > greens[1]
    with pytest.raises(InputError, match="still pictures"):
        slingproof.render(TOWER, tmp_path / "a.gif", certificate=slingproof.stability(TOWER).certificate)


def test_view_writes_the_same_page_each_time_and_refuses_bad_input(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    reduction = slingproof.reduce(Formula(1, [[1]]))
    slingproof.write_level(reduction.level, "level.json")
    slingproof.write_shots(reduction.shots([1, 1]), "shots.json")
    for name in "ab":
        assert objects(f"view level.json -o {name}.html")[0]["output"] == f"{name}.html"
    assert (tmp_path / "a.html").read_bytes() == (tmp_path / "b.html").read_bytes()
    assert "c.png: a page's name must end in .html" in run("view level.json -o c.png", 2).stderr
    assert "shots.json: more shots" in run("view level.json shots.json -o c.html", 2).stderr
    assert "time ran out" in run("view level.json -o c.html --timeout 1e-9", 3).stdout
    assert not list(tmp_path.glob("c.*"))
