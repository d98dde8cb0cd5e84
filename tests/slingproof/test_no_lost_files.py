"""No command deletes or replaces a file that it did not write and that the user did not name."""

import re
import shutil
from pathlib import Path

import pytest

from birdsim.errors import InputError, InputWarning
from slingproof.jobs.generating import generate
from tests.slingproof.running import ROOT, objects, run

BROKEN = "gadget verify examples/broken-crossover.json --samples 0 --jobs 1 --out out"
BATCHES = ["solve --jobs 1 -o out", "stability --jobs 1 --certificate out"]
SMALL = {"blocks": 3, "max_columns": 2, "population": 12, "generations": 4}


@pytest.fixture(autouse=True)
def _with_the_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(ROOT / "examples", tmp_path / "examples").parent)
    Path("out").mkdir()
    for name in "a.xml", "b.xml":
        shutil.copy("examples/hut.xml", name)


def names():
    return sorted(path.name for path in Path("out").glob("[!.]*"))


def contents():
    return {path.name: path.read_bytes() for path in Path("out").glob("[!.]*.*")}


def test_verify_sets_the_users_own_level_and_shots_aside():
    for name in "level", "shots":
        Path(f"out/{name}.json").write_text(f"my {name}")
    warnings = run("verify -e 'x & ~x' --jobs 1 --out out").stderr
    for name in "level", "shots":
        assert Path(f"out/{name}.kept-1.json").read_text() == f"my {name}"
        assert f"{name}.kept-1.json" in warnings
    assert not Path("out/shots.json").exists()


@pytest.mark.parametrize("variant", ["np", "abed"])
def test_a_rerun_that_times_out_leaves_the_finished_proof_alone_with_or_without_its_receipt(variant):
    line = f"verify -e x --variant {variant} --jobs 1 --out out"
    run(line)
    finished = contents()
    for _ in range(2):
        assert "not finish" in run(f"{line} --timeout 1e-9", 3).stderr
        assert contents() == finished and Path("out/unfinished/report.html").exists()
        Path("out/.slingproof-results").unlink(missing_ok=True)


@pytest.mark.parametrize(("line", "status"), [(BROKEN, 1), ("gadget verify end --samples 0 --out out", 0)])
def test_gadget_verify_sets_a_users_failure_file_aside(line, status):
    Path("out/failure.json").write_text("mine")
    assert "out/failure.kept-1.json" in run(line, status).stderr
    assert Path("out/failure.kept-1.json").read_text() == "mine"
    assert Path("out/failure.json").exists() == bool(status)


def test_a_gadget_run_that_times_out_keeps_that_gadgets_failure():
    run(BROKEN, 1)
    assert "not finish" in run(f"{BROKEN} --timeout 1e-9", 3).stderr
    assert names() == ["failure.json", "failure.png"]


def test_gadget_verify_does_not_write_over_its_journal():
    assert re.search(r"failure.json: .*input", run(f"{BROKEN} --resume out/failure.json", 2).stderr)
    assert "slingproof-journal" in Path("out/failure.json").read_text()


@pytest.mark.parametrize("line", BATCHES)
def test_a_batch_sets_aside_the_users_files_and_links_but_not_its_own(line):
    Path("out/1-a.json").write_text("mine")
    Path("elsewhere.txt").write_text("mine too")
    Path("out/2-b.json").symlink_to("../elsewhere.txt")
    first, second = objects(f"{line} a.xml b.xml")
    assert "1-a.kept-1.json" in first["warnings"][-1] and "2-b.kept-1.json" in second["warnings"][-1]
    assert Path("out/1-a.kept-1.json").read_text() == "mine"
    assert Path("elsewhere.txt").read_text() == "mine too"
    before = Path("out/1-a.json").read_text()
    shutil.copy("examples/tower.json", "a.xml")
    run(f"{line} a.xml b.xml")
    assert Path("out/1-a.json").read_text() != before
    assert names() == ["1-a.json", "1-a.kept-1.json", "2-b.json", "2-b.kept-1.json"]


@pytest.mark.parametrize("line", BATCHES)
def test_a_batch_does_not_write_one_inputs_result_over_another_input(line):
    shutil.copy("a.xml", "out/1-a.json")
    assert re.search(r"out/1-a.json: .*input", run(f"{line} a.xml out/1-a.json", 2).stderr)
    assert names() == ["1-a.json"] and Path("out/1-a.json").read_bytes() == Path("a.xml").read_bytes()


@pytest.mark.parametrize("line", BATCHES)
def test_a_file_that_the_user_names_is_replaced(line):
    Path("out/mine.json").write_text("mine")
    run(f"{line}/mine.json a.xml")
    assert [path.name for path in Path("out").iterdir()] == ["mine.json"]
    assert "slingproof-" in Path("out/mine.json").read_text()


@pytest.mark.parametrize(
    "line",
    [
        "consistent examples/arch.net -o examples/arch.net",
        "hyper train examples/deceptive -o examples/deceptive/tnt.json",
        "difficulty a.xml --resume b.xml",
    ],
)
def test_an_input_or_a_stranger_to_the_journal_is_refused(line):
    file = Path(line.split()[-1])
    before = file.read_bytes()
    run(line, 2)
    assert file.read_bytes() == before


def test_examples_are_not_written_through_a_link():
    Path("out/paper.cnf").symlink_to("../elsewhere.cnf")
    assert "leads nowhere" in run("examples -o out", 2).stderr
    assert not Path("elsewhere.cnf").exists()


def test_generate_sets_an_edited_sheet_aside_and_replaces_its_own():
    generate("columns", "out", count=1, parameters=SMALL)
    generate("columns", "out", count=2, parameters=SMALL)
    drawn = Path("out/sheet.png").read_bytes()
    Path("out/sheet.png").write_text("mine")
    with pytest.warns(InputWarning, match="sheet.kept-1.png"):
        generate("columns", "out", count=2, parameters=SMALL)
    assert Path("out/sheet.kept-1.png").read_text() == "mine"
    assert Path("out/sheet.png").read_bytes() == drawn


def test_generate_spares_a_file_that_appears_while_it_runs():
    def progress(stage, *_):
        if stage == "Generating":
            Path("out/level-001.shots").write_text("mine")

    with pytest.raises(InputError, match="not write"):
        generate("columns", "out", count=1, parameters=SMALL, progress=progress)
    assert Path("out/level-001.shots").read_text() == "mine"
