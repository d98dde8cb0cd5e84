import re
import shutil
from pathlib import Path
from xml.etree import ElementTree

import pytest
from PIL import Image

from slingproof import Level, read_level, write_level
from tests.formal.statics import cases
from tests.slingproof.running import ROOT, objects, run


@pytest.fixture(autouse=True)
def _levels(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_level(cases.overhang(0.7), "levels/deeper/falls.json")
    write_level(cases.overhang(0.3), "levels/stands.json")
    shutil.copy(ROOT / "examples/rickety.xml", "levels")


def test_a_repair_of_xml_is_xml_with_a_certificate_and_a_picture():
    (result,) = objects("repair levels/rickety.xml -o out.xml --certificate proof.json --picture both.png")
    assert (result["verdict"], result["basis"], result["kept"]) == ("repaired", "proved", 1)
    assert {edit["kind"] for edit in result["edits"]} == {"close", "add"}
    assert len(ElementTree.parse("out.xml").findall("GameObjects/Pig")) == 1
    assert objects("check proof.json --level out.xml")[0]["verdict"] == "valid"
    assert objects("stability out.xml --method simulation")[0]["verdict"] == "stable"
    with Image.open("both.png") as picture:
        assert picture.width > picture.height


def test_the_certificate_is_of_the_file_even_where_a_removal_renumbers_it():
    level = read_level("levels/rickety.xml").replace_body("BasicSmall-6", x=2.5)
    write_level(level, "in.xml")
    (result,) = objects(
        "repair in.xml -o out.xml --allow close,remove --certificate proof.json --picture p.svg"
    )
    assert "remove" in {edit["kind"] for edit in result["edits"]}
    assert objects("check proof.json --level out.xml")[0]["verdict"] == "valid"


def test_a_folder_keeps_its_names_and_formats_and_a_bad_file_does_not_stop_it():
    Path("levels/torn.json").write_text("{")
    results = objects("repair levels -o out --jobs 1 --picture out --certificate out", 2)
    assert [each["verdict"] for each in results] == ["repaired", "repaired", "stable", "error"]
    assert [each["output"] for each in results[:3]] == [
        "out/deeper/falls.json",
        "out/rickety.xml",
        "out/stands.json",
    ]
    assert read_level("out/stands.json") == read_level("levels/stands.json")
    assert objects("check out/rickety.certificate.json --level out/rickety.xml")[0]["verdict"] == "valid"


def test_no_file_of_the_user_is_lost():
    before = Path("levels/stands.json").read_text()
    for words in "levels -o levels", "levels/stands.json -o levels/stands.json", "levels -o levels/deeper/..":
        assert "input" in objects(f"settle {words}", 2)[0]["error"]
    assert Path("levels/stands.json").read_text() == before
    Path("out").mkdir()
    Path("out/stands.json").write_text("mine")
    run("settle levels -o out --jobs 1")
    assert Path("out/stands.kept-1.json").read_text() == "mine"


def test_without_a_repair_nothing_is_written():
    write_level(Level(ground=None, bodies=[cases.box("pig", 0, 0, 1, 1, kind="pig")]), "lost.json")
    Path("old.json").write_text("old")
    (result,) = objects("repair lost.json -o old.json --picture p.svg", 3)
    assert (result["basis"], result["output"], result["edits"]) == (None, None, [])
    assert "from before" in result["warnings"][0]
    assert (Path("old.json").read_text(), Path("p.svg").exists()) == ("old", False)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("-o out.txt", r"out.txt: .*\.json.*\.xml"),
        ("-o out.json --picture p.gif", r"p.gif: .*\.svg.*\.png"),
        ("-o out.json --certificate out.json", "two results"),
        ("-o out.json --allow glue", "edit.*'glue'"),
        ("-o out.json --pin nobody", "falls.json: .*'nobody'"),
        ("-o out.json --timeout 0", "positive number"),
        ("-o out.xml", "XML.*hold"),
    ],
)
def test_bad_usage_is_named(words, message):
    assert re.search(message, objects(f"repair levels/deeper/falls.json {words}", 2)[0]["error"])
    assert not list(Path().glob("out.*"))


def test_settle_writes_the_level_at_rest():
    (result,) = objects("settle levels/rickety.xml -o rest.xml")
    assert (result["verdict"], result["basis"], result["lost"]) == ("settled", "simulated", ["BasicSmall-6"])
    assert result["displacements"]["SquareHole-5"] == pytest.approx(0.16, abs=0.01)
    assert objects("stability rest.xml --method simulation")[0]["verdict"] == "stable"


def test_the_score_and_the_cause_are_in_json_and_in_the_table():
    falls, _, stands = objects("stability levels --score --jobs 1", 1)
    assert falls["score"] < 0 < stands["score"]
    assert [(cause["body"], cause["on"]) for cause in falls["causes"]] == [("block", "table")]
    assert "score" in run("stability levels --score --csv --jobs 1", 1).stdout.splitlines()[0].split(",")
