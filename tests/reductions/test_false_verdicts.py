"""Levels that one replay wins, though no single bird shows how. None may be called unwinnable."""

import json
from pathlib import Path

import pytest
from msgspec.structs import replace

import slingproof
from birdsim.files.fingerprint import fingerprint
from slingproof.server.session import Session
from tests.slingproof.running import objects

LEVELS = Path(__file__).with_name("levels")


def read(name, shots=None):
    level = slingproof.read_level(LEVELS / f"{name}.json")
    assert (
        not shots
        or slingproof.replay(level, slingproof.read_shots(LEVELS / f"{shots}.json")).verdict == "won"
    )
    return level


def relabelled(certificate, level):
    return replace(certificate, level_sha256=fingerprint(level))


@pytest.mark.slow
def test_a_circuit_with_a_side_door_is_never_unwinnable():
    level, formula = read("sidedoor", "sidedoor-win"), slingproof.parse_formula("x & ~x")
    result = slingproof.verify_variant("abpd", formula, level)
    assert (result.verdict != "verified", result.composition.fits) == (True, False)
    assert slingproof.solve(level, budget=1).verdict != "infeasible"
    stock = slingproof.verify_variant("abpd", formula).certificate
    assert "complete account" in slingproof.check(relabelled(stock, level), level).reason


@pytest.mark.slow
def test_a_plank_that_collects_the_damage_of_six_balls_refutes_its_level():
    level, formula = read("php32-plank", "php32-win"), slingproof.read_formula(LEVELS / "php32.cnf")
    result = slingproof.verify(formula, level)
    assert (result.verdict, slingproof.replay(level, result.shots).verdict) == ("refuted", "won")
    stock = slingproof.verify(formula).certificate
    assert "complete account" in slingproof.check(relabelled(stock, level), level).reason


def test_a_plank_that_is_an_and_is_solved_and_its_cnf_comes_with_a_warning(tmp_path):
    level = read("and5-plank", "and5-win")
    assert slingproof.replay(level, slingproof.solve(level).shots).verdict == "won"
    (result,) = objects(f"extract {LEVELS}/and5-plank.json -o {tmp_path}/and.cnf --jobs 1")
    for text in result["doubts"][0], result["warnings"][0], (tmp_path / "and.cnf").read_text():
        assert "vouched" in text and "At x 20.50" in text


def test_a_level_is_not_refuted_because_a_pig_is_no_or_and_its_win_is_written(tmp_path):
    (result,) = objects(f"verify {LEVELS}/and2-plank.json -e 'x1 & x2' --out {tmp_path} --jobs 1", 3)
    assert (result["verdict"], result["satisfiable"], result["composition"]["place"][0]) == (
        "unknown",
        None,
        8.5,
    )
    assert result["shots"] == json.loads((tmp_path / "shots.json").read_text())["shots"]
    assert objects(f"replay {tmp_path}/level.json {tmp_path}/shots.json")[0]["verdict"] == "won"


def hint_after(level, literal):
    session = Session(level, "", 0, None)
    (shot,) = slingproof.reduce(slingproof.Formula(len(level.birds), [])).shots([literal])
    return session.advice(session.fire(0, shot)["index"])["verdict"]


@pytest.mark.parametrize(("literal", "verdict"), [(1, "solved"), (-1, "infeasible")])
def test_a_hint_says_that_a_game_is_lost_by_the_account(literal, verdict):
    assert hint_after(slingproof.reduce(slingproof.parse_formula("x & y")).level, literal) == verdict


@pytest.mark.parametrize(
    ("literal", "verdict"), [(1, "solved"), pytest.param(-1, "unknown", marks=pytest.mark.slow)]
)
def test_without_an_account_no_hint_says_that_a_game_is_lost(literal, verdict):
    assert hint_after(read("and2-plank"), literal) == verdict


def test_a_lever_is_not_sealed_away_because_its_centre_of_mass_lies_in_its_hollow_pivot():
    level = read("lever", "lever-win")
    result = slingproof.verify(slingproof.Formula(1, [[1], []]), level)
    assert result.verdict == "refuted" and "sealed chamber" in result.composition.reason
