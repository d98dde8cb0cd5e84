import csv
import json
import shutil
from xml.etree import ElementTree

import pytest
from PIL import Image

import slingproof
from birdsim.level import Body, Level, Slingshot
from birdsim.shapes import Circle
from levelgen import metrics
from levelgen.hyper import models
from tests.slingproof.running import ROOT, objects, run


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """Twelve levels in `a`, with one pig or two, and twelve others in `b`."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(models, "_TREES", 2)
    monkeypatch.setattr(models, "FOLDS", 2)
    for index in range(24):
        pigs = [
            Body(kind="pig", x=index / 9 + 2 * n, y=0.25, shape=Circle(0.25)) for n in range(1 + index % 2)
        ]
        level = Level(bodies=pigs, slingshot=Slingshot(-3, 1, 9))
        slingproof.write_level(level, f"{'ab'[index // 12]}/{index}.json")
    return tmp_path


def test_each_folder_is_summed_up_and_so_are_the_loose_files(folder):
    a, loose = objects(f"expressivity a b/12.json {ROOT}/examples/hut.xml --jobs 1")
    assert (a["file"], a["verdict"], loose["file"]) == ("a", "measured", "b/12.json and 1 more")
    assert a["metrics"]["leniency"] == {"mean": -3, "deviation": 1.044466, "levels": 12}
    assert a["metrics"]["linearity"]["levels"] == 6 and a["metrics"]["agent_leniency"] is None
    assert sum(loose["frequency"].values()) == loose["levels"][1]["blocks"] / 2 > 0


def test_a_bad_file_is_reported_and_the_rest_are_measured(folder):
    (folder / "a/bad.xml").write_text("<Level>")
    (folder / "empty").mkdir()
    bad, a, empty = objects("expressivity a empty --jobs 1", 2)
    assert (bad["verdict"], len(a["levels"])) == ("error", 12) and "holds no" in empty["error"]


def test_a_resumed_run_prints_the_same_and_measures_only_what_changed(folder, monkeypatch):
    command = "expressivity a b --resume j --jobs 1"
    first = objects(command)
    measured, measure = [], metrics.expressivity
    monkeypatch.setattr(metrics, "expressivity", lambda *a, **k: measured.append(a) or measure(*a, **k))
    assert (objects(command), measured) == (first, [])
    shutil.copy("a/1.json", "a/0.json")
    a, b = objects(command)
    assert (len(measured), a["levels"][0]["pigs"], b) == (1, 2, first[1])
    assert "begun with --space" in run(f"{command} --space 5 5", 2).stderr


def test_names_stay_text_in_the_table_and_the_plot(folder):
    shutil.copytree("a", "=<a>&")
    rows = list(csv.DictReader(run("expressivity '=<a>&' b --csv --plot p.svg --jobs 1").stdout.splitlines()))
    assert (len(rows), rows[0]["set"], rows[1]["leniency"]) == (24, "'=<a>&", "-4")
    assert "=<a>& (12)" in ElementTree.parse("p.svg").getroot().itertext()
    run(f"expressivity {ROOT}/examples/hut.xml --plot p.png")
    with Image.open("p.png") as image:
        assert image.width == 1300
    run(f"expressivity {ROOT}/examples/hut.xml --plot p.pdf")
    assert (folder / "p.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    "options, cause",
    [
        ("--plot p.gif", ".svg or .png"),
        ("--space 0 1", "--space: width"),
        ("--budget 0", "budget"),
        ("--jobs 0", "jobs"),
    ],
)
def test_bad_options_are_refused(folder, options, cause):
    assert cause in run(f"expressivity a {options}", 2).stderr


def test_the_agents_leniency_is_defined_where_the_naive_agent_wins(folder):
    far = Body(kind="pig", x=500, y=0.25, shape=Circle(0.25))
    slingproof.write_level(Level(bodies=(far,)), "far.json")
    (found,) = objects("expressivity a/0.json far.json --budget 4 --jobs 1")
    assert ([level["agent_leniency"] for level in found["levels"]], found["basis"]) == ([0, None], "sampled")


@pytest.mark.slow
def test_a_hyper_agent_is_trained_stored_evaluated_on_new_levels_and_played(folder):
    pytest.importorskip("sklearn")
    own = f"--agent {ROOT}/examples/lobber.py:Lobber --jobs 1"
    shutil.copy("a/0.json", "a/again.json")
    slingproof.write_level(Level(bodies=()), "a/pigless.json")
    (trained,) = objects(f"hyper train a -o m.json --games 2 --agent tanager {own}")
    assert trained["levels"] == 12 and len(trained["warnings"]) == 2
    stored = (folder / "m.json").read_text()
    run(f"hyper train a -o m.json --games 2 --agent tanager {own}")
    assert (folder / "m.json").read_text() == stored

    (new,) = objects(f"hyper evaluate m.json b a/3.json {own}")
    assert (new["levels"], new["folds"], len(new["comparisons"])) == (12, None, 2)
    assert new["warnings"] == ["a/3.json: left out: the hyper-agent was trained on it"]
    assert "in 5 folds" in run("hyper evaluate m.json --jobs 1").stdout
    assert "usable levels are 0" in run(f"hyper evaluate m.json a/1.json {own}", 2).stderr

    (match,) = objects(f"hyper play m.json b/12.json --budget 3 {own}")
    assert match["agents"]["hyper"]["won"] and len(match["expected"]) == 2
    assert "--agent FILE.py:CLASS" in run("hyper play m.json b", 2).stderr  # the file's word runs no code


@pytest.mark.slow
def test_each_hyper_command_plays_in_the_game_that_is_named(folder):
    pytest.importorskip("sklearn")
    stock = "--game stock --jobs 1"
    (trained,) = objects(f"hyper train a -o m.json --games 1 {stock}")
    assert list(trained["errors"]) == ["tanager", "naive", "datalab", "structure", "rules", "simulation"]
    (new,) = objects(f"hyper evaluate m.json b a/3.json {stock}")
    assert new["warnings"] == ["a/3.json: left out: the hyper-agent was trained on it"]
    assert new["perfect"]["gain"] >= new["comparisons"][0]["gain"] and new["informed"] is None
    (match,) = objects(f"hyper play m.json b/13.json --budget 3 {stock}")
    (alone,) = objects(f"compete b/13.json --agent rules --budget 3 {stock}")
    assert match["agents"]["rules"] == alone["agents"]["rules"]
    for command in "train a -o n.json", "evaluate m.json b", "play m.json b/13.json":
        assert run(f"hyper {command} --game chess", 2).stderr.count("chess") == 1


@pytest.mark.parametrize(
    "change, cause",
    [
        ({}, None),
        ({"agents": ["naive", "naive"]}, "different agents"),
        ({"regressions": ["linear", "pickle"]}, "regressions[1]"),
        ({"agents": ["a", "b", "c"], "regressions": ["svm"] * 3}, "levels[0] must have 1 scores"),
        ({"levels": [{"fingerprint": "", "features": [0] * 24, "scores": [[0], [0]]}] * 10}, "twice"),
        ({"version": 2}, "version 2"),
    ],
)
def test_a_stored_hyper_agent_is_checked_when_it_is_read(folder, change, cause):
    pytest.importorskip("sklearn")
    levels = [{"fingerprint": str(n), "features": [n] * 24, "scores": [[0], [50]]} for n in range(10)]
    keys = {"format": "slingproof-hyper-agent", "version": 1, "agents": ["naive", "tanager"], "seed": 0}
    (folder / "m.json").write_text(
        json.dumps(keys | {"regressions": ["linear", "svm"], "levels": levels} | change)
    )
    (result,) = objects("hyper play m.json a/0.json --budget 1", 2 if cause else 0)
    assert cause in result["error"] if cause else result["expected"] == {"tanager": 50, "naive": 0}
