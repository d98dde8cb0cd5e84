import json
import re
import shutil
from pathlib import Path

import pytest
from typer.testing import CliRunner

from slingproof.cli.commands import app

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture(autouse=True)
def _beside_the_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(EXAMPLES, tmp_path / "examples"))


def answer(*words, status=0):
    result = CliRunner().invoke(app, [*words, "--json"], catch_exceptions=False)
    assert result.exit_code == status, result.output
    return json.loads(result.stdout)


def test_xml_goes_to_json_and_back():
    result = answer("convert", "hut.xml", "hut.json")
    assert [result[key] for key in ("verdict", "bodies", "pigs", "birds")] == ["written", 8, 1, 3]
    assert answer("convert", "hut.json", "again.xml")["warnings"] == []
    assert Path("again.xml").read_text() == Path("hut.xml").read_text()


def test_xml_and_its_json_without_annotations_replay_alike():
    answer("convert", "hut.xml", "hut.json")
    keys = json.loads(Path("hut.json").read_text())
    del keys["annotations"]
    Path("hut.json").write_text(json.dumps(keys))
    Path("shots.json").write_text('{"shots": [{"angle": 15, "speed": 10}]}')
    played = [
        json.loads(CliRunner().invoke(app, ["replay", file, "shots.json", "--json"]).stdout) | {"file": ""}
        for file in ("hut.xml", "hut.json")
    ]
    assert played[0] == played[1]
    assert played[0]["max_displacement"] > 0.1


def test_a_forks_level_needs_its_catalogue_both_ways():
    Path("fork.json").write_text('{"blocks": {"RectSmall": {"width": 0.7}}}')
    answer("convert", "hut.xml", "hut.json", "--catalogue", "fork.json")
    assert re.search(r"'RectSmall-2'.*0\.7", answer("convert", "hut.json", "again.xml", status=2)["error"])
    answer("convert", "hut.json", "again.xml", "--catalogue", "fork.json")
    assert Path("again.xml").read_text() == Path("hut.xml").read_text()


@pytest.mark.parametrize(
    ("file", "output", "message"),
    [
        ("tower.json", "hut.xml", "'left post'.*0.3 × 2"),
        ("hut.xml", "hut.txt", r"hut.txt: .*\.json.*\.xml"),
        ("hut.xml", "hut.xml", "hut.xml: .*input"),
        ("absent.xml", "out.json", "absent.xml: .*read"),
    ],
)
def test_a_refusal_says_why_and_changes_no_file(file, output, message):
    before = {path: path.read_bytes() for path in Path().glob("*.*")}
    assert re.search(message, answer("convert", file, output, status=2)["error"])
    assert {path: path.read_bytes() for path in Path().glob("*.*")} == before
