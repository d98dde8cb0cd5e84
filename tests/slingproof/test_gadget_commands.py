import functools
import json
import multiprocessing
import re
import shlex
import shutil
from pathlib import Path
from xml.etree import ElementTree

import jsonschema
import pytest
from PIL import Image
from typer.testing import CliRunner

import slingproof
from birdsim.errors import NEVER
from birdsim.physics.scene import Scene
from birdsim.physics.settling import settle
from birdsim.physics.trials import SharedScene, Trial, run_trial
from slingproof import batch
from slingproof.cli.commands import app


@pytest.fixture(autouse=True)
def _with_the_examples(tmp_path, monkeypatch, pytestconfig):
    monkeypatch.chdir(shutil.copytree(pytestconfig.rootpath / "examples", tmp_path / "examples").parent)


def invoke(line, status=0):
    result = CliRunner().invoke(app, shlex.split(line), catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result.output


def objects(line, status=0):
    return [json.loads(row) for row in invoke(f"{line} --json", status).splitlines() if row.startswith("{")]


def test_list_and_show_describe_the_catalogue():
    assert {"variable", "clause", "crossover", "fan-out", "wire"} <= {
        each["file"] for each in objects("gadget list")
    }
    (shown,) = objects("gadget show fan-out -o out/fan-out.svg")
    assert [port["name"] for port in shown["outputs"]] == ["row", "column", "branch"]
    texts = {node.text for node in ElementTree.parse("out/fan-out.svg").iter() if node.tag.endswith("text")}
    assert texts == {"fan-out", "in: row", "in: column", "out: row", "out: column", "out: branch"}


def test_a_failure_is_written_replays_under_either_engine_and_does_not_stop_the_batch():
    line = "gadget verify examples/broken-crossover.json nothing.json end --samples 0 --out out"
    broken, missing, sound = objects(line, 2)
    assert [each["verdict"] for each in (broken, missing, sound)] == ["refuted", "error", "verified"]
    assert [arrival["input"] for arrival in broken["counterexample"]] == ["ramp"]
    file, drawing = broken["written"]
    assert sorted(map(str, Path("out").rglob("failure.*"))) == [file, drawing]
    assert len(Image.open(drawing).getcolors(10**6)) > 10
    for option in "", "--engine box2d":
        (replayed,) = objects(f"gadget replay {file} {option}", 1)
        assert (replayed["reason"], replayed["passages"][0]["fires"]) == (broken["reason"], ["shaft"])


def test_a_verified_gadget_leaves_no_earlier_failure_behind():
    invoke("gadget verify examples/broken-crossover.json --samples 0 --out out", 1)
    invoke("gadget verify end --samples 0 --out out")
    assert not list(Path("out").iterdir())


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("gadget verify crosover", "crosover.*variable"),
        ("gadget verify examples/tower.json", "tower.json.*'slingproof-gadget'"),
        ("gadget verify wire --samples -1", "samples.*-1"),
        ("gadget verify wire --jobs 0", "jobs.*0"),
        ("gadget show wire -o wire.bmp", r"\.svg.*\.png"),
        ("gadget show examples/fuse.json -o examples/fuse.json", "fuse.json: .*an input"),
        ("gadget margins -o plot.bmp", r"\.svg.*\.png"),
        ("gadget replay examples/fuse.json", "'slingproof-gadget-inputs' is needed"),
        ("gadget tune examples/fuse.json -o out.json", "nothing.*tune"),
        ("gadget tune crossover -o out.json", "no parameters"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(line, cause):
    assert re.search(cause, invoke(line, 2))
    assert [path.name for path in Path().iterdir()] == ["examples"]


@pytest.mark.parametrize(
    "command", ["verify wire", "margins wire", "tune examples/broken-crossover.json -o out.json"]
)
def test_a_time_out_is_unknown(command):
    assert objects(f"gadget {command} --timeout 1e-6", 3)[0]["verdict"] == "unknown"


def test_the_papers_example_passes_under_box2d():
    (result,) = objects("verify examples/paper.cnf --engine box2d --samples 1 --jobs 1 --out out")
    assert (result["verdict"], result["satisfiable"]) == ("verified", True)
    ours, theirs = (
        objects(f"replay out/level.json out/shots.json --engine {name}")[0] for name in ("pymunk", "box2d")
    )
    assert ours["verdict"] == theirs["verdict"] == "won"
    assert ours["events"] != theirs["events"]


def test_workers_change_no_result_and_use_the_scenes_engine(monkeypatch):
    monkeypatch.setattr(batch, "_SECONDS_ALONE", -1)
    gadget, workers = slingproof.catalogue_gadget("fan-out"), []
    alone, shared = (
        slingproof.verify_gadget(
            gadget,
            samples=1,
            jobs=jobs,
            progress=lambda *_: workers.append(len(multiprocessing.active_children())),
        )
        for jobs in (1, 2)
    )
    assert alone == shared
    assert max(workers) == 2

    scene = Scene(slingproof.read_level("examples/tower.json"), "box2d", 0.5)
    trial, ends = Trial(settle(scene).state, slingproof.read_shots("examples/tower-shots.json")), []
    for jobs in 1, 2:
        with batch.executor(jobs, None) as run:
            ends += run("", functools.partial(run_trial, SharedScene(scene), NEVER), [trial] * 2)[:1]
    assert ends[0] == ends[1]
    assert not multiprocessing.active_children()


def test_prove_writes_a_certificate_that_checks_and_a_picture_of_the_tube():
    (proof,) = objects("gadget prove end --certificate end.json -o end.svg")
    assert (proof["verdict"], proof["basis"], proof["friction"]) == ("verified", "proved", [0.8, 1.2])
    assert "end: proved" in Path("end.svg").read_text(encoding="utf-8")
    assert [objects("check end.json")[0][key] for key in ("verdict", "basis")] == ["valid", "proved"]
    keys = json.loads(Path("end.json").read_text(encoding="utf-8"))
    schema = Path(__file__).parents[2] / "docs/schemas/gadget-certificate.schema.json"
    jsonschema.validate(keys, json.loads(schema.read_text(encoding="utf-8")))
    del keys["discs"][0]["boxes"][5]
    Path("cut.json").write_text(json.dumps(keys), encoding="utf-8")
    assert objects("check cut.json", 1)[0]["verdict"] == "invalid"
    assert "no level" in invoke("check end.json --level examples/tower.json", 2)


def test_prove_gives_each_of_its_verdicts_with_its_status():
    results = objects("gadget prove end examples/ridge.json aut nothing.json --jobs 1 --friction 1", 2)
    assert [each["verdict"] for each in results] == ["verified", "refuted", "unknown", "error"]
    assert results[2]["outside_model"] and re.search(r"slider.*move", results[2]["reason"])
    invoke("gadget prove examples/ridge.json --out out --certificate none.json", 1)
    assert not Path("none.json").exists()
    invoke("gadget replay out/failure.json", 1)


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ("--friction lots", "--friction.*number"),
        ("--gravity 12:9", "gravity.*least"),
        ("wire -o tube.png", "one gadget"),
        ("-o tube.gif", r"\.svg.*\.png"),
    ],
)
def test_prove_refuses_bad_options(options, complaint):
    assert re.search(complaint, invoke(f"gadget prove end {options}", 2))


def test_new_writes_a_template_that_verifies_and_replaces_no_file_unasked(tmp_path):
    assert "wrote mine.json" in invoke("gadget new mine --tracks 1 --rows 2")
    invoke("gadget verify mine.json --samples 0 --jobs 1")
    before = (tmp_path / "mine.json").read_bytes()
    assert "exists already" in invoke("gadget new mine.json", 2)
    assert "1 to 50 tracks" in invoke("gadget new mine --tracks 0 -o mine.json", 2)
    assert (tmp_path / "mine.json").read_bytes() == before
    invoke("gadget new other -o mine.json")
    assert '"name": "other"' in (tmp_path / "mine.json").read_text()
