import csv
import io
import json
import re
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest
from msgspec.structs import replace

from slingproof import Level, batch, write_level
from tests.formal.statics import cases
from tests.slingproof.running import ROOT, objects, run


@pytest.fixture(autouse=True)
def _levels(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_level(cases.ladder(35), "levels/level-2.json")
    write_level(cases.overhang(0.7), "levels/deeper/level-1.json")
    write_level(cases.overhang(0.5), "levels/level-10.json")


def test_each_verdict_has_its_exit_status_and_its_evidence():
    (stable,) = objects("stability levels/level-2.json --tilt")
    assert (stable["verdict"], stable["basis"], stable["moving"], stable["needs_friction"]) == (
        "stable",
        "proved",
        [],
        True,
    )
    assert stable["tilt"][0] < 0 < stable["tilt"][1]
    assert {force["lower"] for force in stable["forces"]} >= {"ground"}
    (unstable,) = objects("stability levels/deeper/level-1.json", 1)
    assert (unstable["moving"], unstable["motion"][0]["how"], unstable["tilt"]) == (["block"], "tips", None)
    assert objects("stability levels/level-10.json", 3)[0]["verdict"] == "unknown"
    assert objects("stability levels/level-2.json --friction 0", 1)[0]["moving"] == ["ladder"]


def test_the_simulation_answers_in_the_same_form():
    lp, seen = (objects(f"stability levels/deeper --method {name}", 1)[0] for name in ("lp", "simulation"))
    assert lp.keys() == seen.keys()
    assert (seen["basis"], seen["moving"]) == ("simulated", ["block"])


def test_a_qualitative_verdict_names_its_rule_and_claims_no_proof():
    (result,) = objects("stability levels/deeper --method qualitative", 1)
    assert (result["basis"], result["moving"]) == ("sampled", ["block"])
    assert [(each["rule"], each["behind"]) for each in result["findings"]] == [("local", ["table"])]
    assert (
        "era-centre: block"
        in run("stability levels/deeper/level-1.json --method qualitative --rules era", 1).stdout
    )


def test_a_folder_is_a_batch_that_one_bad_file_does_not_stop():
    Path("levels/level-3.xml").write_text("<Level><GameObjects><Block type='Anvil'/></GameObjects></Level>")
    Path("levels/notes.txt").write_text("no level")
    Path("levels/._level-2.json").write_bytes(b"\0\5\26\7")
    results = objects("stability levels", 2)
    assert [(Path(each["file"]).name, each["verdict"]) for each in results] == [
        ("level-1.json", "unstable"),
        ("level-2.json", "stable"),
        ("level-3.xml", "error"),
        ("level-10.json", "unknown"),
    ]
    table = run("stability levels --margins", 2).stdout.splitlines()
    assert table[0].split()[:3] == ["file", "verdict", "basis"]
    assert table[-1] == "1 error, 1 stable, 1 unknown, 1 unstable"


def test_the_output_is_the_same_whatever_the_jobs(monkeypatch):
    monkeypatch.setattr(batch, "_SECONDS_ALONE", 0)
    assert objects("stability levels --jobs 2", 1) == objects("stability levels --jobs 1", 1)


def test_names_stay_text_in_csv():
    table, block = cases.overhang(0.7).bodies
    write_level(Level(bodies=[table, replace(block, id='=SUM(1),"x"\n')]), "odd.json")
    (row,) = csv.DictReader(io.StringIO(run("stability odd.json --csv", 1).stdout))
    assert (row["verdict"], row["moving"]) == ("unstable", '\'=SUM(1),"x"\\n')


@pytest.mark.parametrize(
    "options",
    [
        "--friction -1",
        "--method guess",
        "--rules era",
        "--method qualitative --rules none",
        "--csv --json",
        "--jobs 0",
        "--tolerance nan",
        "--method simulation --certificate c.json",
    ],
)
def test_bad_usage_is_told_once(options):
    assert run(f"stability levels {options}", 2).stderr.count("error:") == 1


def test_an_empty_folder_is_an_error():
    Path("empty").mkdir()
    assert "holds no .xml or .json" in run("stability empty", 2).stderr


def test_certificates_are_written_for_what_is_proved_and_checked_against_their_level():
    assert re.search(r"nothing.*proved", run("stability levels --certificate proofs", 1).stderr)
    assert sorted(path.name for path in Path("proofs").glob("*.json")) == ["1-level-1.json", "2-level-2.json"]
    run("check proofs/2-level-2.json --level levels/level-2.json")
    assert "another level" in run("check proofs/2-level-2.json --level levels/level-10.json", 1).stdout
    assert re.search(
        r"level-2\.json: .*input",
        run("stability levels/level-2.json --certificate levels/level-2.json", 2).stderr,
    )

    keys = json.loads(Path("proofs/2-level-2.json").read_text())
    keys["forces"][0]["y"] += "1"
    Path("tampered.json").write_text(json.dumps(keys))
    assert objects("check tampered.json", 1)[0]["verdict"] == "invalid"
    assert (
        "invalid certificate"
        in run("render levels/level-2.json --certificate tampered.json -o x.svg", 2).stderr
    )


def test_check_loads_no_solver():
    run("stability levels/level-2.json --certificate proof.json")
    command = [sys.executable, "-X", "importtime", "-m", "slingproof", "check", "proof.json"]
    report = subprocess.run(
        command, capture_output=True, text=True, env={"PYTHONPATH": str(ROOT)}, check=True
    )
    assert "formal.checkers.equilibrium" in report.stderr
    for solver in "ortools", "pysat", "scipy", "statics.solving":
        assert solver not in report.stderr


@pytest.mark.parametrize(
    ("level", "colour", "lines"), [("level-2", "#0072b2", 4), ("deeper/level-1", "#d55e00", 3)]
)
def test_render_draws_an_arrow_for_each_force_and_ghosts_for_each_mover(level, colour, lines):
    run(f"render levels/{level}.json --stability -o why.svg")
    assert len(ElementTree.parse("why.svg").findall(f".//{{*}}polyline[@stroke='{colour}']")) == lines
    assert "Marginal" in run("render levels/level-10.json --stability -o why.svg", 2).stderr
