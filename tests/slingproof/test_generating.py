import dataclasses
import itertools
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from PIL import Image

from bench.targets.generated import rechecked
from birdsim.errors import Deadline, InputError, InputWarning, OutOfTime
from birdsim.files.levels import read_level, read_shots, write_shots
from birdsim.level import Shot
from levelgen.methods import columns, method_named, names
from levelgen.parameters import chosen, described
from slingproof import read_certificate
from slingproof.cli.arguments import levels_in
from slingproof.jobs.generating import generate
from tests.slingproof.running import PATIENCE, ROOT, objects, run, started

SMALL = {"blocks": 3, "max_columns": 2, "population": 12, "generations": 4}
SETS = " ".join(f"--set {name}={value}" for name, value in SMALL.items())


def small(folder, count=2, **options):
    return generate("columns", folder, count=count, **{"parameters": SMALL} | options)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    small(folder := tmp_path_factory.mktemp("whole"), 3)
    return contents(folder)


@pytest.fixture
def out(whole, tmp_path):
    for name, data in whole.items():
        (tmp_path / name).write_bytes(data)
    return tmp_path


def test_the_command_writes_levels_whose_evidence_the_other_commands_accept(whole, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (result,) = objects(f"generate columns -o out --count 3 --jobs 1 {SETS}")
    assert (result["file"], result["verdict"], result["basis"]) == ("out", "generated", "simulated")
    assert contents(Path("out")) == whole
    assert result["levels"] == [json.loads(line) for line in whole["manifest.jsonl"].splitlines()[1:]]
    assert len({entry["sha256"][0] for entry in result["levels"]}) == 3
    assert levels_in(["out"]) == [f"out/level-00{number}.xml" for number in (1, 2, 3)]
    run("check out/level-002.certificate --level out/level-002.xml")
    run("check out/level-002.certificate --level out/level-001.xml", 1)
    run("replay out/level-002.xml out/level-002.shots")
    with Image.open("out/sheet.png") as sheet:
        assert (0, 158, 115) in {colour for _, colour in sheet.getcolors(1 << 20)}  # a pig


def test_the_recheck_rejects_broken_evidence(out):
    assert rechecked(out / "level-001.xml") == (True, True, True)
    write_shots([Shot(150, 10)], out / "level-001.shots")
    level = out / "level-001.xml"
    level.write_text(
        level.read_text().replace("</GameObjects>", '<Pig type="BasicBig" x="-12" y="9"/></GameObjects>')
    )
    assert rechecked(level) == (False, False, False)


def test_an_interrupted_run_resumes_to_the_same_bytes(whole, tmp_path):
    def interrupt(_stage, done, _total):
        if done == 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        small(tmp_path, 3, progress=interrupt)
    (tmp_path / "level-001.shots").unlink()
    assert small(tmp_path, 3).resumed == 1
    assert contents(tmp_path) == whole
    assert len(small(tmp_path, 1).levels) == 1 and contents(tmp_path) == whole


@pytest.mark.slow
@pytest.mark.parametrize(("stop", "status"), [(signal.SIGINT, 130), (signal.SIGKILL, -signal.SIGKILL)])
def test_a_process_that_is_stopped_leaves_a_folder_that_resumes(stop, status, whole, tmp_path):
    line = f"-m slingproof generate columns -o {tmp_path} --count 10000 --jobs 1 {SETS}"
    with started([sys.executable, *line.split()], cwd=ROOT, stderr=subprocess.PIPE) as process:
        while not (tmp_path / "level-001.shots").exists() and process.poll() is None:
            time.sleep(0.02)
        os.killpg(process.pid, stop)
        assert b"Traceback" not in process.communicate(timeout=PATIENCE)[1]
    assert process.returncode == status and small(tmp_path, 3).resumed
    assert all(contents(tmp_path)[name] == whole[name] for name in whole if name.startswith("level"))


def test_a_stored_folder_is_resumed_by_a_later_version_with_a_further_parameter(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "tests/stored/version-1/generated", tmp_path, dirs_exist_ok=True)
    manifest, before = tmp_path / "manifest.jsonl", (tmp_path / "level-001.xml").read_bytes()
    assert b'"patience":10,' in manifest.read_bytes()
    manifest.write_bytes(manifest.read_bytes().replace(b'"patience":10,', b""))
    monkeypatch.setattr("slingproof.__version__", "99")
    with pytest.warns(InputWarning, match=r"0\.1\.0.*kept"):
        result = small(tmp_path)
    assert (result.resumed, len(result.levels)) == (1, 2)
    assert (tmp_path / "level-001.xml").read_bytes() == before
    assert rechecked(tmp_path / "level-001.xml") == (True, True, True)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"level-002.xml"', '"../mine.xml"', "line 3: .*files.*number 2"),
        ('"version":1', '"version":2', r"line 1: .*\$.version"),
    ],
)
def test_a_fault_in_the_manifest_is_named(out, old, new, cause):
    manifest = out / "manifest.jsonl"
    manifest.write_text(manifest.read_text().replace(old, new))
    with pytest.raises(InputError, match=cause):
        small(out)


@pytest.mark.slow
def test_the_bytes_do_not_depend_on_the_jobs(whole, tmp_path):
    small(tmp_path, 3, jobs=2)
    assert contents(tmp_path) == whole


def test_a_time_out_is_unknown(tmp_path, monkeypatch):
    monkeypatch.setattr(Deadline, "after", lambda _: Deadline(0.0))
    (result,) = objects(f"generate columns -o {tmp_path} --jobs 1 --timeout 1", 3)
    assert (result["verdict"], result["levels"]) == ("unknown", [])


def test_a_shared_search_resumes_from_its_last_batch(tmp_path, monkeypatch):
    calls, clock = [], itertools.count(1)

    def work(task):
        if next(clock) == 4:
            raise OutOfTime
        calls.append(task)
        return task / 3

    def search(given):
        return [given.batch("Rating", work, tasks, float) for tasks in ([1, 2], [3, 4])]

    def propose(order):
        return dataclasses.replace(columns.propose(order), facts={"found": order.found})

    monkeypatch.setattr(
        columns, "METHOD", dataclasses.replace(columns.METHOD, search=search, propose=propose)
    )
    assert small(tmp_path, 1).verdict == "unknown"
    assert small(tmp_path, 1).levels[0].facts == {"found": [[1 / 3, 2 / 3], [1, 4 / 3]]}
    assert calls == [1, 2, 3, 3, 4]


@pytest.mark.parametrize(
    ("file", "options", "cause"),
    [
        ("notes.txt", {"seed": 1}, "seed 0.*1"),
        ("notes.txt", {"parameters": SMALL | {"birds": 4}}, "birds.*not 4"),
        ("level-002.xml", {}, "level-002.xml: .*changed"),
        ("level-004.xml", {}, "level-004.xml: .*not write"),
        ("manifest.jsonl", {}, "manifest.jsonl, line 1"),
    ],
)
def test_no_run_mixes_with_another_or_replaces_a_users_file(out, file, options, cause):
    (out / file).write_text("mine")
    before = contents(out)
    with pytest.raises(InputError, match=cause):
        small(out, 4, **options)
    assert contents(out) == before


def test_a_picture_that_was_there_first_is_kept(tmp_path):
    (tmp_path / "sheet.png").write_text("mine")
    with pytest.raises(InputError, match="not write"):
        small(tmp_path)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("colums", "'colums'.*columns"),
        ("columns --set block=3", "'block'.*blocks"),
        ("columns --set blocks", "NAME=VALUE"),
        ("columns --set blocks=2.5", "blocks.*whole.*1 to 599"),
        ("columns --set mutation=nan", "mutation.*0 to 1"),
        ("columns --set materials=gold", "materials.*wood"),
        ("columns --set top=1", "22 values"),
        (f"columns --set top={'1,' * 22}", "top.*add up"),
        ("columns --set blocks=49", "blocks=49.*max_columns=7.*max_rows=7"),
        ("columns --set pigs=8", "pigs=8.*max_columns=7"),
        ("columns --set blocks=46 --set pigs=4", "blocks=46.*pigs=4.*fit"),
        ("columns --count 0", "between 1 and 10,000"),
        ("columns --input a.txt", "columns.*no input"),
        ("tanager --set bird_share=0.1", "bird_share.*no bird"),
        (
            "tanager --set block_share=1 --set width=1 --set height=1 --set population=2",
            "blocks, but with width=1",
        ),
        ("columns --set blocks=48 --set population=2 --set generations=1", "in 20 attempts: in 20, the run"),
    ],
)
def test_what_cannot_be_met_is_named_and_nothing_is_written(words, cause, tmp_path):
    (result,) = objects(f"generate {words} -o {tmp_path / 'out'} --jobs 1", 2)
    assert re.search(cause, result["error"])
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", names())
def test_every_parameter_is_listed_with_a_meaning_and_a_default_that_can_be_typed(name):
    record, listing = method_named(name).parameters, run(f"methods {name}").stdout
    parameters = described(record)
    assert all(each.meaning and f"{each.name}={each.default}" in listing for each in parameters)
    assert chosen(record, {each.name: each.default for each in parameters}) == record()


@pytest.mark.parametrize("game", [None, "phy-q", "chatgpt4pcg"])
def test_every_file_of_a_run_records_its_game(tmp_path, game):
    (entry,) = small(tmp_path, 1, game=game, spare_birds=2).levels
    level, shots = read_level(tmp_path / entry.level), read_shots(tmp_path / entry.shots)
    assert (
        level.game
        == shots.game
        == read_certificate(tmp_path / entry.certificate).level.game
        == (game or "stock")
    )
    assert entry.robustness == 1 and entry.trials >= 30 and entry.birds >= entry.birds_used + 2
    with pytest.raises(InputError, match="the game"):
        small(tmp_path, 1, game="stock" if game else "phy-q", spare_birds=2)


def test_shots_and_certificate_carry_their_game_to_a_file_that_names_none(tmp_path):
    small(tmp_path, 1, game="phy-q")
    (tmp_path / "bare.xml").write_text((tmp_path / "level-001.xml").read_text().replace(' game="phy-q"', ""))
    run(f"replay {tmp_path}/bare.xml {tmp_path}/level-001.shots")
    run(check := f"check {tmp_path}/level-001.certificate --level {tmp_path}/bare.xml")
    run(f"{check} --game stock", status=1)


def test_iratus_stops_at_the_competitions_time_limit(tmp_path, monkeypatch):
    (file := tmp_path / "parameters.txt").write_text("500\n\n6,10\n1\n")
    monkeypatch.setattr("slingproof.jobs.generating._WINDING_UP", 59.9)
    assert generate("iratus", tmp_path / "out", input=file).verdict == "unknown"


def test_kaidan_refuses_an_h_that_no_run_comes_near(tmp_path, monkeypatch):
    monkeypatch.setattr("levelgen.methods.kaidan._TRIAL_BLOCKS", 50)
    with pytest.raises(InputError, match=r"h=0\.1.*among 40.*nearest"):
        generate("kaidan", tmp_path, count=1, parameters={"h": 0.1, "blocks": 10})
