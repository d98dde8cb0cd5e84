"""`view` and `play` under the rules of a game, and hints in the middle of one."""

import json
import re
from pathlib import Path

import pytest
from msgspec.structs import replace
from playwright.sync_api import expect

import slingproof
from birdsim.errors import NEVER, InputError
from birdsim.physics.replay import play
from birdsim.physics.scene import Scene
from slingproof import Shot
from slingproof.server.remainder import Remainder
from slingproof.server.session import Session
from tests.slingproof.running import ROOT, run
from tests.slingproof.viewer.pages import at_the_end, inside, press, saved, served

HUT = ROOT / "examples/hut.xml"
SHOT = Shot(30, 8)


def data(page):
    return json.loads(re.search('id="show">(.*?)</script>', Path(page).read_text(encoding="utf-8"))[1])


def test_a_page_is_in_the_game_of_the_option_or_else_of_the_shots(tmp_path):
    shots, page = tmp_path / "shots.json", tmp_path / "page.html"
    slingproof.write_shots([SHOT], shots, game="stock")
    for words, game in ("", None), (shots, "stock"), (f"{shots} --game phy-q", "phy-q"):
        run(f"view {HUT} {words} -o {page}")
        assert data(page)["level"]["game"] == game
    slingproof.view(slingproof.read_level(HUT), page, slingproof.read_shots(shots))
    played = slingproof.replay(slingproof.read_level(HUT, game="stock"), [SHOT])
    assert [event[1:] for turn in data(page)["turns"] for event in turn["events"]] == [
        [event.kind, event.body] for event in played.events if event.kind != "hit"
    ]


def test_no_formula_is_claimed_under_a_games_rules(tmp_path):
    slingproof.view(slingproof.in_game(slingproof.reduce("x").level, "stock"), tmp_path / "page.html")
    assert data(tmp_path / "page.html")["logic"] is None
    with pytest.raises(InputError, match="formula"):
        slingproof.play("x", game="stock")


@pytest.mark.parametrize("game", [None, "stock", "phy-q"])
def test_the_remainder_of_a_game_goes_on_exactly_as_the_game_does(game):
    level = replace(slingproof.read_level(HUT, game=game), birds=("red", "yellow"))
    _, first, second = play(Scene(level), [SHOT, tapped := Shot(35, 8, 0.8)])
    left = Remainder(level, [SHOT], first.state, NEVER)
    assert first.state.damage and left.bird(left.root) == "yellow"
    (position,) = left.fire(left.root, [tapped])
    assert position.outcome.state == second.state
    assert not left.is_open(position)
    assert left.replay(position, NEVER).events == (slingproof.replay(level, [SHOT, tapped]).events)


@pytest.mark.slow
@pytest.mark.parametrize("game", [None, "stock", "phy-q"])
def test_a_hint_after_a_shot_wins_the_game(game):
    level = replace(slingproof.read_level(HUT, game=game), birds=("red",) * 3)
    session = Session(level, "", 0, None)
    shots = [miss := Shot(170, 3)]
    shots += (Shot(**each) for each in session.hint(session.fire(0, miss)["index"])["shots"])
    assert slingproof.replay(level, shots).verdict == "won"


@pytest.mark.slow
def test_play_saves_its_game_and_an_upload_keeps_its_own(visit, tmp_path):
    with served("--game", "stock") as address:
        page = visit(address)
        assert "stock" in page.inner_text("#recording-note")
        press(page, "Fire")
        level, shots = saved(page, tmp_path)
        assert level == slingproof.read_level(HUT, game="stock") and shots.game == "stock"
        assert at_the_end(page)[1] == slingproof.replay(level, shots).pigs_left
        slingproof.write_level(slingproof.read_level(HUT, game="phy-q"), tmp_path / "fork.xml")
        for file, game in (tmp_path / "fork.xml", "phy-q"), (HUT, "stock"):
            page.set_input_files("#file", file)
            expect(page.locator("h1")).to_have_text(file.name)
            page.wait_for_selector("#outcome[data-verdict]")
            assert inside(page, "viewer.level.game") == game
