import json
import re
import shlex
import shutil
from pathlib import Path

import pytest
from typer.testing import CliRunner

from era.relations import TOLERANCE
from slingproof.cli.commands import app


@pytest.fixture(autouse=True)
def _beside_the_examples(tmp_path, monkeypatch, request):
    for folder in "examples", "docs":
        shutil.copytree(request.config.rootpath / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)


def output(line, status=0, text=None):
    result = CliRunner().invoke(app, shlex.split(line), input=text, catch_exceptions=False)
    assert result.exit_code == status, result.output
    return [json.loads(row) for row in result.stdout.splitlines()] if "--json" in line else result.stdout


def test_a_network_becomes_a_level_whose_relations_are_a_network():
    assert output("consistent examples/arch.net -o arch.json --json")[0]["basis"] == "proved"
    assert {"a": "left", "b": "right", "x": "b", "y": "eq"} in output("relations arch.json --json")[0][
        "relations"
    ]
    _, listed = output("relations examples/tower.json").split("\n", 1)
    assert '"left post": x from ' in output("consistent -", text=listed)


def test_an_inconsistent_network_writes_nothing_and_lists_its_conflict():
    (result,) = output("consistent examples/conflict.net -o level.json --json", 1)
    assert result["conflict"][0] == {"a": "a", "relations": "ldi", "b": "c", "line": 3}
    assert not Path("level.json").exists()
    assert "line 3: a ldi c" in output("consistent examples/conflict.net", 1)


@pytest.mark.parametrize(("file", "status", "name"), [("arch", 0, "era"), ("conflict", 1, "eia")])
def test_a_verdict_names_its_algebra_and_has_a_certificate_that_checks(file, status, name):
    (result,) = output(f"consistent examples/{file}.net --certificate c.json --json", status)
    assert (result["algebra"], result["certificate"]) == (name, "c.json")
    assert f"algebra: {name}" in output(f"consistent examples/{file}.net", status)
    (checked,) = output("check c.json --json")
    assert (checked["verdict"], checked["claim"]) == ("valid", result["verdict"])


def test_a_certificate_is_checked_against_a_network_file():
    output("consistent examples/conflict.net --certificate c.json", 1)
    assert output("check c.json --against examples/conflict.net --json")[0]["verdict"] == "valid"
    looser = Path("examples/conflict.net").read_text(encoding="utf-8").replace("ldi", "*")
    assert output("check c.json --against - --json", 1, looser)[0]["verdict"] == "invalid"
    assert "network" in output("check c.json -e x --json", 2)[0]["error"]


def test_allens_brackets_are_read_as_asked_or_with_a_warning():
    text = "lamp (o, m) switch\nswitch (b, m) room\nlamp (b, m) room"
    (result,) = output("consistent - --json", 1, text)
    assert result["algebra"] == "ra" and "algebra: allen" in result["warnings"][0]
    (result,) = output("consistent - --algebra allen --json", 0, text)
    assert (result["algebra"], result["warnings"]) == ("allen", [])


def test_each_network_of_a_file_gets_its_verdict():
    Path("two.csp").write_text("1 #yes\n0 1 ( < )\n.\n1 #no\n0 1 ( < )\n1 0 ( < )\n.\n")
    found = [
        (each["network"], each["name"], each["verdict"]) for each in output("consistent two.csp --json", 1)
    ]
    assert found == [(1, "yes", "consistent"), (2, "no", "inconsistent")]
    assert "network 2 of 2: inconsistent" in output("consistent two.csp", 1)
    assert "--network" in output("consistent two.csp -o level.json --json", 2)[0]["error"]
    assert len(output("consistent two.csp --network 1 -o level.json --json")) == 1
    assert Path("level.json").exists()


def test_support_lists_its_edges_and_answers_what_is_asked():
    assert "left post -> beam" in output("support examples/tower.json")
    (result,) = output("support examples/tower.json --body pig --body beam --threshold 10 -o g.dot --json")
    assert ["ground", "left post"] in result["edges"]
    assert result["bodies"]["beam"]["falls"] == ["pig"]
    assert result["bodies"]["pig"]["shelter_above"] == []
    assert result["weak_points"] == [{"id": "left post", "score": 11, "falls": ["beam", "pig"]}]
    assert Path("g.dot").read_text().startswith("digraph")


def test_difficulty_says_which_way_is_easy_and_goes_on_after_a_bad_file():
    assert re.search(r"higher.*easier", output("difficulty examples/tower.json").splitlines()[0])
    Path("bare.json").write_text('{"bodies": []}')
    results = output("difficulty missing.json examples/tower.json bare.json --json", 2)
    assert [(each["verdict"], each.get("h_level")) for each in results] == [
        ("error", None),
        ("measured", 40),
        ("undefined", None),
    ]
    assert results[1]["higher_is"] == "easier"


@pytest.mark.parametrize(
    "line",
    [
        "relations examples/tower.json --algebra rcc8",
        "difficulty examples/tower.json --tolerance -1",
        "support examples/tower.json --body nobody",
        "support examples/tower.json --tolerance nan",
        "support examples/tower.json -o graph.txt",
        "consistent examples/tower.json",
        "consistent examples/arch.net -o examples/arch.net",
        "consistent examples/arch.net --timeout 0",
        "consistent examples/arch.net --network 2",
        "consistent examples/arch.net --network 0",
        "consistent examples/arch.net --algebra rcc8",
        "consistent examples/arch.net --certificate examples/arch.net",
        "consistent examples/arch.net --certificate c.json -o c.json",
        "consistent examples/arch.net --certificate c.json --stable",
    ],
)
def test_bad_input_exits_2(line):
    assert output(f"{line} --json", 2)[0]["verdict"] == "error"


def test_the_help_gives_the_librarys_tolerance():
    assert f"{TOLERANCE}]" in output("relations --help")
