import contextlib
import errno
import gzip
import json
import os
import re
import select
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from slingproof.cli import expanded
from tests.slingproof.running import PATIENCE, ROOT, objects, run, started

SMALL = "(x | y) & ~x"
# Any count from the probes on: the bar is drawn by the clock, and may skip a given one.
UNDER_WAY = r"(?s)\A(?>.*?Replaying).*[1-9][0-9]*/"
COMMAND = [sys.executable, "-m", "slingproof"]


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))


def listing(folder):
    return sorted(path.name for path in Path(folder).glob("[!.]*"))


def test_verify_writes_evidence_that_the_other_commands_accept():
    (result,) = objects(f"verify -e '{SMALL}' --out out")
    assert (result["verdict"], result["basis"], result["satisfiable"]) == ("verified", "simulated", True)
    assert (result["assignment"], result["names"], result["counterexample"]) == ([-1, 2], ["x", "y"], None)
    assert listing("out") == ["certificate.json", "extracted.cnf", "level.json", "report.html", "shots.json"]
    assert objects("replay out/level.json out/shots.json")[0]["pigs_left"] == 0
    assert objects(f"check out/certificate.json --level out/level.json -e '{SMALL}'")[0]["verdict"] == "valid"
    run("verify out/level.json --against out/extracted.cnf")


def test_an_unsatisfiable_formula_exits_0_and_replaces_an_earlier_report_whole():
    run(f"verify -e '{SMALL}' --out out")
    Path("out/mine.txt").write_text("keep")
    (result,) = objects("verify -e 'x & ~x' --out out")
    assert (result["satisfiable"], result["assignment"]) == (False, None)
    assert "shots.json" not in listing("out")
    assert {"proof.drat", "mine.txt"} < set(listing("out"))
    assert (
        objects("replay out/level.json out/best-shots.json", 1)[0]["surviving_pigs"]
        == result["best"]["surviving_pigs"]
    )


def test_a_refutation_exits_1_and_prints_assignment_clause_and_pig():
    run(f"reduce -e '{SMALL}' -o level.json")
    text = run("verify level.json -e '(x | ~y) & ~x' --out out", 1).stdout
    assert re.search(r"¬x, ¬y.*clause1-pig.*survives.*clause 1 \(x ∨ ¬y\)", text)
    run("replay level.json out/counterexample-shots.json", 1)


def test_reduce_extract_and_solve_work_from_files_alone():
    run("reduce - -o level.json --max-speed 4", input=gzip.compress(b"p cnf 2 2\n1 2 0\n-1 0\n%\n0\n"))
    run("extract level.json -o back.cnf")
    assert Path("back.cnf").read_text().endswith("p cnf 2 2\n1 2 0\n-1 0\n")
    (solved,) = objects("solve level.json -o shots.json")
    assert (solved["birds_used"], solved["shots"]) == (2, json.loads(Path("shots.json").read_text())["shots"])
    run("replay level.json shots.json")


def test_solve_writes_no_shots_when_there_are_none():
    run("reduce -e 'x & ~x' -o level.json")
    assert objects("solve level.json -o shots.json", 1)[0]["verdict"] == "infeasible"
    unsolved = objects("solve examples/deceptive/clearing.json -o shots.json --budget 1", 3)
    assert unsolved[0]["verdict"] == "unknown"
    assert not Path("shots.json").exists()


def test_a_batch_goes_on_after_a_bad_file_and_exits_2():
    Path("a.cnf").write_text("p cnf 1 2\n1 0\n")
    first, second, third = objects("verify a.cnf missing.cnf a.cnf --out out", 2)
    assert [each["verdict"] for each in (first, second, third)] == ["verified", "error", "verified"]
    assert "missing.cnf" in second["error"]
    assert re.search(r"\b2\b.*\b1\b", first["warnings"][0])
    assert listing("out") == ["1-a", "3-a"]


def test_a_time_out_exits_3():
    assert objects(f"verify -e '{SMALL}' --timeout 1e-6 --out out", 3)[0]["verdict"] == "unknown"
    run("check out/certificate.json", 1)
    run("extract out/level.json -o x.cnf --timeout 1e-6", 3)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("verify", "formula.*-e"),
        ("verify -e 'x |'", "column 4"),
        ("verify -e x --variant abcd", "variant.*abcd"),
        ("verify -e x --jobs 0", "jobs.* 0"),
        ("verify -e x --samples 0", "samples.* 0"),
        ("verify -e x --timeout nan", "timeout"),
        ("verify -e x --out examples/paper.cnf", "paper.cnf.*folder"),
        ("verify examples", "examples: .*folder"),
        ("verify examples/tower.json", "tower.json, line 1"),
        ("verify examples/paper.cnf --against examples/paper.cnf", "paper.cnf, line 1, column 1"),
        ("verify examples/tower.json -e x --max-speed 3", "slingshot"),
        ("verify huge.cnf", "huge.cnf, line 1: .*variables.*6,000"),
        ("reduce examples/paper.cnf -o examples/paper.cnf", "paper.cnf: .*input"),
        ("reduce -e x -o examples", "examples: .*folder"),
        ("replay examples/tower.json examples/tower.json", "tower.json: .*slingproof-shots"),
        ("replay examples/tower.json fast.json", r"fast.json: shots\[0\].*speed.*99"),
        ("render examples/tower.json -o tower.jpg", "tower.jpg: .*svg.*png.*gif"),
        ("check examples/tower.json", "tower.json: .*slingproof-certificate"),
    ],
)
def test_bad_input_exits_2_with_the_cause_on_standard_error(line, message):
    Path("huge.cnf").write_text("p cnf 1000000000 1\n1 0\n")
    Path("fast.json").write_text('{"shots": [{"angle": 0, "speed": 99}]}')
    result = run(line, 2)
    assert not result.stdout
    assert re.search(message, result.stderr)


def test_names_cannot_steer_the_terminal():
    pig = {"id": "\x1b[2J", "kind": "pig", "y": 1, "shape": {"type": "circle", "radius": 1}}
    Path("level.json").write_text(json.dumps({"bodies": [pig]}))
    assert r"(\x1b[2J)" in run("replay level.json", 1).stdout


def imported_by(line):
    report = subprocess.run(
        [sys.executable, "-X", "importtime", *COMMAND[1:], *line.split()], capture_output=True, text=True
    )
    assert report.returncode == 0
    return set(re.findall(r"\| +(\w+)$", report.stderr, re.MULTILINE))


def test_help_loads_no_engine_and_check_no_solver():
    run("verify -e 'x & ~x' --out out")
    assert not imported_by("--help") & {"pymunk", "pysat", "numpy", "sympy"}
    assert imported_by("check out/certificate.json --level out/level.json") & {"pymunk", "pysat"} == {
        "pymunk"
    }


def test_against_takes_an_expression_and_any_terminal_shows_the_result(monkeypatch):
    run("reduce -e ~x -o level.json")
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    result = subprocess.run([*COMMAND, "verify", "level.json", "--against", "-e", "~x"], capture_output=True)
    assert (result.returncode, result.stderr) == (0, b"")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
@pytest.mark.parametrize(
    ("line", "place"), [("replay examples/tower.json --json", "standard output"), ("--help", "")]
)
def test_output_that_cannot_be_written_is_one_line_and_exits_2(line, place):
    with Path("/dev/full").open("wb") as full:
        result = subprocess.run([*COMMAND, *line.split()], stdout=full, stderr=subprocess.PIPE, text=True)
    (message,) = result.stderr.splitlines()
    assert result.returncode == 2 and place in message and os.strerror(errno.ENOSPC) in message


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX pipes")
@pytest.mark.parametrize(
    ("line", "stream", "status"),
    [("replay examples/tower.json", "stdout", 141), ("--help", "stdout", 141), ("replay none", "stderr", 2)],
)
def test_a_closed_pipe_ends_the_command_quietly(line, stream, status):
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "wb") as closed:
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, stream: closed}
        result = subprocess.run([*COMMAND, *line.split()], **streams)
    assert (result.returncode, result.stdout or result.stderr) in [(status, b""), (status, None)]


def test_a_crash_does_not_say_that_the_claim_is_false():
    result = subprocess.run([sys.executable, "-m", "tests.slingproof.mishaps", "crash"], capture_output=True)
    assert result.returncode == 2 and b"ZeroDivisionError" in result.stderr


def test_wildcards_for_windows_match_files_and_leave_formulas_alone():
    for name in "b.cnf", "a.cnf", "x[1]y", "x1y":
        Path(name).touch()
    assert expanded(["verify", "*.cnf", "x[1]?", "*.none"]) == ["verify", "a.cnf", "b.cnf", "x[1]y", "*.none"]
    assert expanded(words := ["-e", "x*y", "--expression", "~root"]) == words


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
@pytest.mark.parametrize(("jobs", "moment"), [(1, UNDER_WAY), (2, "Replaying"), (2, UNDER_WAY)])
def test_a_terminal_gets_a_progress_bar_and_ctrl_c_leaves_nothing_behind(monkeypatch, jobs, moment):
    monkeypatch.setenv("TERM", "xterm")
    ours, theirs = os.openpty()
    line = f"verify examples/random-20.cnf --out out --jobs {jobs} --samples 99"
    shown, interrupted = "", False
    with started([*COMMAND, *line.split()], stderr=theirs) as process, os.fdopen(ours, "rb", 0) as terminal:
        os.close(theirs)
        give_up = time.monotonic() + PATIENCE
        with contextlib.suppress(OSError):  # raised once the command and all its workers have gone
            while select.select([terminal], [], [], max(give_up - time.monotonic(), 0))[0] and (
                data := terminal.read(4096)
            ):
                assert time.monotonic() < give_up, shown[-2000:]
                shown += data.decode(errors="replace")
                if not interrupted and re.search(moment, shown):
                    os.killpg(process.pid, signal.SIGINT)
                    interrupted = True
        assert process.wait(PATIENCE) == 130
    assert "Replaying" in shown
    assert "Traceback" not in shown
    assert not Path("out").exists()
