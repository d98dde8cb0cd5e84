"""`--game`, in the commands that read a level."""

from pathlib import Path

import pytest

import slingproof
from birdsim.ballistics.flight import shots_at
from slingproof import game_body, game_level
from tests.slingproof.running import objects, run


@pytest.fixture(autouse=True)
def level(tmp_path, monkeypatch):
    """A pig on a plank on two posts. At Phy-Q's smaller sizes, nothing touches."""
    monkeypatch.chdir(tmp_path)
    posts = [game_body("RectSmall", x=x, y=-3.075, angle=90) for x in (1.3, 2.7)]
    made = game_level([*posts, game_body("RectBig", x=2, y=-2.54), game_body("BasicSmall", x=2, y=-2.205)])
    slingproof.write_level(made, "a.xml")
    slingproof.write_level(made, "a.json")
    return made


@pytest.mark.parametrize("file", ["a.xml", "a.json"])
@pytest.mark.parametrize("command", ["relations", "support", "stability", "replay"])
def test_the_option_reads_the_level_as_the_games_own_file_does(command, file, level):
    def answer(line):
        (result,) = run(f"{command} {line} --json", status=None).stdout.splitlines()
        return result.replace(line.split()[0], "")

    slingproof.write_level(slingproof.in_game(level, "phy-q"), "b.json")
    assert answer(f"{file} --game phy-q") == answer("b.json") != answer(file)


@pytest.mark.parametrize(
    "line",
    [
        "compete a.xml",
        "convert a.xml b.json",
        "difficulty a.xml",
        "expressivity a.xml",
        "extract a.xml -o b.cnf",
        "generate columns -o b",
        "relations a.xml",
        "render a.xml -o b.svg",
        "repair a.xml -o b.json",
        "replay a.xml",
        "settle a.xml -o b.json",
        "solve a.xml",
        "stability a.xml",
        "support a.xml",
        "verify a.xml -e x",
    ],
)
def test_an_unknown_game_is_refused_by_name(line):
    (result,) = objects(f"{line} --game angry", status=2)
    assert "angry" in result["error"] and "phy-q" in result["error"]


def test_no_formulas_level_is_verified_under_a_games_rules():
    run("reduce -e x -o x.json")
    (result,) = run("verify x.json -e x --game stock --json", status=None).stdout.splitlines()
    assert '"verdict": "verified"' not in result and "stock" in result
    run("verify -e x --game stock", status=2)


def test_a_picture_shows_shots_in_the_game_that_they_record(level):
    there = slingproof.in_game(level, "phy-q")
    shots = shots_at(there, (2, -2.2), 9.0)[:1]
    slingproof.write_shots(shots, "shots.json", game="phy-q")
    slingproof.render(level, "recorded.svg", slingproof.read_shots("shots.json"))
    slingproof.render(there, "there.svg", shots)
    slingproof.render(level, "here.svg", shots)
    assert Path("recorded.svg").read_text() == Path("there.svg").read_text() != Path("here.svg").read_text()
