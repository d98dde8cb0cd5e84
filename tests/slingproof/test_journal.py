import shutil
from pathlib import Path

import pytest
from hypothesis import given
from typer.testing import CliRunner

import slingproof
from slingproof.cli.commands import app
from tests.slingproof.inputs.mutations import EDITS, edited
from tests.slingproof.running import ROOT, objects, run

BATCH = "stability levels --jobs 1 --resume journal"


@pytest.fixture(autouse=True)
def _levels(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("levels").mkdir()
    for name in "hut.xml", "lean-to.json", "overhang.json":
        shutil.copy(ROOT / "examples" / name, "levels")


def counted(monkeypatch, name, fail_at=None, failure=KeyboardInterrupt):
    """The calls of one of the package's functions."""
    calls, function = [], getattr(slingproof, name)

    def counting(*arguments, **options):
        calls.append(arguments)
        if len(calls) == fail_at:
            raise failure
        return function(*arguments, **options)

    monkeypatch.setattr(slingproof, name, counting)
    return calls


@pytest.mark.parametrize("layout", ["", "--csv", "--json"])
def test_an_interrupted_batch_does_only_the_rest_and_prints_the_whole(monkeypatch, layout):
    whole = run(f"stability levels --jobs 1 --tilt {layout}", 1)
    calls = counted(monkeypatch, "stability", fail_at=3)
    assert len(run(f"{BATCH} --tilt --json", 130).stdout.splitlines()) == 2
    resumed = run(f"{BATCH} --tilt {layout}", 1)
    assert (resumed.stdout, resumed.stderr, len(calls)) == (whole.stdout, whole.stderr, 4)


@pytest.mark.parametrize(
    ("damage", "again"),
    [
        (lambda text: text[:-9], 1),
        (lambda text: text[:-1], 0),
        (lambda text: text + b"\0" * 99, 0),
        (lambda text: text.replace(b'"unstable"', b'"stable"'), 1),
        (lambda text: b"\xef\xbb\xbf" + text.replace(b"\n", b"\r\n"), 0),
        (lambda text: b"", 3),
    ],
)
def test_a_damaged_line_is_done_again_once(monkeypatch, damage, again):
    whole, journal = objects(BATCH, 1), Path("journal")
    journal.write_bytes(damage(journal.read_bytes()))
    calls = counted(monkeypatch, "stability")
    assert objects(BATCH, 1) == objects(BATCH, 1) == whole
    assert len(calls) == again


def test_a_changed_input_catalogue_or_output_is_done_again(monkeypatch):
    Path("fork.json").write_text("{}")
    line = f"{BATCH} --catalogue fork.json --certificate proofs"
    run(line, 1)
    calls = counted(monkeypatch, "stability")
    shutil.copy("levels/lean-to.json", "levels/overhang.json")
    Path("proofs/1-hut.json").unlink()
    assert [each["verdict"] for each in objects(line)] == ["stable"] * 3
    assert len(calls) == 2
    run("check proofs/1-hut.json --level levels/hut.xml")
    Path("fork.json").write_text('{"ground_friction": 0.9}')
    run(line)
    assert len(calls) == 5


def test_another_version_opens_the_journal_but_trusts_only_its_own_results(monkeypatch):
    whole, before = objects(BATCH, 1), Path("journal").read_bytes()
    monkeypatch.setattr(slingproof, "__version__", "99")
    calls = counted(monkeypatch, "stability")
    assert objects(BATCH, 1) == objects(BATCH, 1) == whole
    assert len(calls) == 3
    assert Path("journal").read_bytes().startswith(before)


def test_the_stored_journal_opens_and_loses_nothing():
    stored = ROOT / "tests/stored/version-1/batch.journal"
    shutil.copy(stored, "journal")
    assert [each["verdict"] for each in objects(BATCH, 1)] == ["stable", "stable", "unstable"]
    assert Path("journal").read_bytes().startswith(stored.read_bytes())


def test_an_option_that_the_journal_lacks_is_allowed_and_reuses_nothing(monkeypatch):
    run(BATCH, 1)
    head, rest = Path("journal").read_text().split("\n", 1)
    Path("journal").write_text(head.replace('"--friction"', '"--other"') + "\n" + rest)
    calls = counted(monkeypatch, "stability")
    run(f"{BATCH} --friction 0", 1)
    assert len(calls) == 3


def test_what_may_be_the_machines_fault_is_not_kept(monkeypatch):
    counted(monkeypatch, "stability", fail_at=1, failure=MemoryError)
    assert [objects(BATCH, 1)[0]["verdict"] for _ in range(2)] == ["unknown", "stable"]


def test_standard_input_is_never_taken_from_the_journal():
    for name, status in ("lean-to", 0), ("overhang", 1):
        run("stability - --resume journal", status, input=Path(f"levels/{name}.json").read_text())


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (f"{BATCH} --friction 0", "--friction unset, not 0.0"),
        ("difficulty levels --resume journal", '"stability", not "difficulty"'),
        ("stability levels --resume levels/hut.xml", "not a journal"),
        ("stability levels --resume levels/lean-to.json", "not a journal"),
        ("stability levels --resume levels", "levels: --resume"),
        ("stability levels --resume journal/below", "journal/below: "),
        ("gadget margins wire -o plot.svg --resume other", "--resume"),
    ],
)
def test_another_batchs_journal_or_another_file_is_refused_and_left_alone(line, message):
    def contents():
        return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}

    run(BATCH, 1)
    before, result = contents(), run(line, 2)
    assert (result.stdout, result.stderr.count(message), contents()) == ("", 1, before)


def test_a_slip_in_an_option_does_not_spoil_a_new_journal():
    run("verify -e x --timeout nan --resume journal", 2)
    run(BATCH, 1)


@pytest.mark.parametrize(
    ("line", "function"),
    [
        ("verify -e x --samples 1 --out out", "verify"),
        ("gadget verify wire --samples 1", "verify_gadget"),
        ("difficulty levels", "difficulty"),
        ("solve levels/hut.xml --budget 30 -o shots.json", "solve"),
        ("compete levels/hut.xml --agent naive --budget 1", "compete"),
    ],
)
def test_every_batch_resumes(monkeypatch, line, function):
    line += " --jobs 1 --resume journal"
    first, calls = objects(line), counted(monkeypatch, function)
    assert (objects(line), calls) == (first, [])
    assert run(line).stdout.strip()


def test_a_changed_agent_plays_again():
    agent = Path(shutil.copy(ROOT / "examples/lobber.py", "."))
    line = "compete levels/hut.xml --agent lobber.py:Lobber --budget 1 --resume journal"
    run(line)
    agent.write_text(agent.read_text().replace("return arcs", "return 1 / 0 or arcs"))
    assert "ZeroDivisionError" in run(line, 2).stderr


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda text: text.decode().encode("utf-16"), "another encoding"),
        (lambda text: text.replace(b"\n", b"\r"), "another encoding"),
        (lambda text: text[:40], "damaged"),
        (lambda text: b"p cnf 1 1\n1 0\n", "not a journal"),
    ],
)
def test_a_journal_that_cannot_be_added_to_is_explained_and_left_alone(change, cause):
    run(BATCH, 1)
    Path("journal").write_bytes(content := change(Path("journal").read_bytes()))
    assert cause in run(BATCH, 2).stderr
    assert Path("journal").read_bytes() == content


@pytest.mark.slow
def test_an_edited_journal_changes_no_result():
    whole, text = run(f"{BATCH} --json", 1).stdout, Path("journal").read_text()

    @given(EDITS)
    def resume(edits):
        Path("journal").write_text(edited(text, edits), encoding="utf-8")
        result = CliRunner().invoke(app, f"{BATCH} --json".split(), catch_exceptions=False)
        assert result.stdout == whole or (result.exit_code == 2 and "journal" in result.stdout)

    resume()
