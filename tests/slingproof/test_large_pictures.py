"""Very large levels and very long games, with the limits made small."""

from xml.etree import ElementTree

import numpy as np
import pytest
from msgspec.structs import replace
from PIL import Image, ImageColor

import slingproof
from birdsim.errors import InputWarning
from birdsim.physics.scene import Scene
from slingproof import Body, Box, Circle, Formula, Level, Repeat, Shot
from slingproof.cli.results import proofs, verification
from slingproof.pictures import detail
from slingproof.pictures.compose import BACKGROUNDS, BLUE, compose
from slingproof.pictures.formats.png import blank, finished, paint
from slingproof.recording import budget
from slingproof.server.session import Session

THREE = slingproof.reduce(Formula(3, [[1], [2], [3]]))
SHOTS = THREE.shots([1, 2, 3])


def is_terrain(level, *points):
    drawing = compose(Scene(level), [])
    (left, top), image = drawing.top_left, finished(paint(blank(drawing), drawing))
    pixels = (image.getpixel(((x - left) * drawing.scale, (top - y) * drawing.scale)) for x, y in points)
    return [pixel == ImageColor.getrgb(BACKGROUNDS[1]) for pixel in pixels]


def test_a_hundred_million_shapes_are_a_few_bands_that_leave_gaps_open(tmp_path):
    rows = [
        Body(kind="terrain", x=start, y=-2 * row, shape=Box(1, 1), repeat=Repeat(10_000, dx=2))
        for row in range(5000)
        for start in (0, 30_000)
    ]
    level = Level(ground=None, bodies=rows)
    assert is_terrain(level, (10_000, -5000), (25_000, -5000), (40_000, -5000)) == [True, False, True]
    slingproof.render(level, tmp_path / "level.svg")
    assert len(list(ElementTree.parse(tmp_path / "level.svg").iter())) < 5000


@pytest.mark.parametrize("shape", [Box(0.1, 300), Circle(2)])
def test_a_close_run_of_large_shapes_is_one_band(shape):
    level = Level(ground=None, bodies=[Body(kind="terrain", shape=shape, repeat=Repeat(40_000, dx=0.05))])
    assert len(compose(Scene(level), []).patches) == 1
    assert is_terrain(level, (1000, 0)) == [True]


def test_from_afar_a_living_pig_is_never_hidden_by_the_dead():
    pigs = [Body(kind="pig", x=x, y=1, shape=Circle(0.3)) for x in range(5)]
    scene = Scene(Level(bodies=[*pigs, Body(x=9, y=1, shape=Box(1, 1))]))
    assert [detail.visible_bodies(scene, 100.0, {key}) for key in range(5)] == [[key] for key in range(5)]


@pytest.mark.parametrize("name", ["game.png", "game.gif"])
def test_from_afar_a_game_still_leaves_its_trails(tmp_path, monkeypatch, name):
    far = Body(kind="terrain", x=3000, y=-3000, shape=Box(1, 1))
    level = replace(THREE.level, bodies=(*THREE.level.bodies, far))
    monkeypatch.setattr(detail, "IN_FULL", 0)
    slingproof.render(level, tmp_path / name, SHOTS)
    with Image.open(tmp_path / name) as image:
        image.seek(image.n_frames - 1)
        assert (np.abs(np.asarray(image.convert("RGB")) - ImageColor.getrgb(BLUE)).sum(axis=2) < 90).any()


@pytest.mark.parametrize("name", ["game.svg", "game.gif", "game.html"])
@pytest.mark.parametrize(("limits", "shown"), [({"WHOLE_GAME": 1, "EXCERPT": 1}, 1), ({"ONE_SHOT": 1}, 0)])
def test_a_game_beyond_the_budget_is_cut_and_says_so(tmp_path, monkeypatch, name, limits, shown):
    for limit, steps in limits.items():
        monkeypatch.setattr(budget, limit, steps)
    with pytest.warns(InputWarning, match=f"shows {shown} of its 3 shots"):
        (slingproof.view if name.endswith("html") else slingproof.render)(THREE.level, tmp_path / name, SHOTS)
    if name.endswith("svg"):
        assert f"This shows {shown} of the game’s 3 shots." in (tmp_path / name).read_text(encoding="utf-8")


def test_a_game_that_promises_to_fit_goes_on_beyond_the_excerpt():
    assert all(budget.may_go_on(200_000 * played, played, 250) for played in range(250))
    assert not budget.may_go_on(200_000 * 3, 3, 500)


def test_by_hand_any_shot_is_played_but_a_hint_keeps_to_the_budget(monkeypatch):
    monkeypatch.setattr(budget, "ONE_SHOT", 1)
    session = Session(THREE.level, "", 0, None)
    assert session.fire(0, SHOTS[0])["well"] == 0
    assert session.fire(0, Shot(90, 1))["well"] is None
    advice = session.advice(0)
    assert (advice["verdict"], advice["shots"]) == ("unknown", [])
    assert "too long" in advice["reason"]


def test_a_long_assignment_is_cut_in_the_text_and_whole_in_the_json(monkeypatch):
    monkeypatch.setattr(verification, "_MOST_LITERALS", 2)
    result = proofs.of_verification(slingproof.verify(THREE.formula), None)
    assert "assignment: x1 x2 and 1 more (--json lists them)" in result.lines
    assert result.keys["assignment"] == (1, 2, 3)
