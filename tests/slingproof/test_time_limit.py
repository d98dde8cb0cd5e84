"""`--timeout` and Ctrl-C in the commands. The alarm is rung by hand, or ends a wait that has no other end."""

import contextlib
import io
import json
import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest

import slingproof
from birdsim.errors import Deadline, InputError, OutOfTime
from birdsim.files.atomic import write_file
from slingproof import batch
from slingproof.cli import output, progress
from slingproof.cli import time_limit as limits
from slingproof.cli.time_limit import time_left, time_limit, winding_up
from slingproof.jobs import generating
from slingproof.reports import page
from slingproof.viewer import turn_tree
from tests.slingproof.running import PATIENCE, ROOT, objects, started

TOWER, SHOTS = ROOT / "examples/tower.json", ROOT / "examples/tower-shots.json"
HOUR = 3600.0


@pytest.fixture(autouse=True)
def _in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))


@pytest.fixture
def ring():
    if not hasattr(signal, "setitimer") or threading.current_thread() is not threading.main_thread():
        pytest.skip("only the main thread of a POSIX process has an alarm")
    return lambda *_, **__: signal.raise_signal(signal.SIGALRM)


def test_the_alarm_ends_work_that_checks_no_deadline_and_is_then_removed(ring):
    with pytest.raises(OutOfTime), time_limit(0.01):
        time.sleep(PATIENCE)
    assert signal.getitimer(signal.ITIMER_REAL) == (0, 0)
    assert signal.getsignal(signal.SIGALRM) is signal.SIG_DFL
    assert time_left() is None


def test_an_error_that_the_alarm_caused_is_a_time_out(ring):
    with pytest.raises(OutOfTime), time_limit(HOUR):
        try:
            ring()
        except OSError:
            raise InputError("cannot read it") from None


def test_the_alarm_is_silent_once_the_deadline_has_been_noticed_but_not_after_an_earlier_one(
    ring, monkeypatch
):
    with time_limit(HOUR):
        monkeypatch.setattr(OutOfTime, "latest", time.time() + HOUR)
        ring()
        with contextlib.suppress(OutOfTime):
            Deadline(0).check()
        with pytest.raises(OutOfTime):
            ring()


def test_the_alarm_waits_while_a_file_is_written_or_a_module_imported(ring, monkeypatch):
    Path("slow_module.py").write_text("import signal\nsignal.raise_signal(signal.SIGALRM)\n")
    monkeypatch.syspath_prepend(".")
    monkeypatch.setattr(os, "fsync", ring)
    monkeypatch.setattr(limits, "_SLACK", HOUR)
    with time_limit(HOUR):
        write_file("whole.txt", "whole")
        __import__("slow_module")
    assert Path("whole.txt").read_text() == "whole"


def test_winding_up_keeps_the_deadline_and_removes_the_alarm(ring):
    with time_limit(HOUR):
        assert winding_up().at > time.time()
        assert signal.getitimer(signal.ITIMER_REAL) == (0, 0)


def test_start_up_counts_against_the_first_limit_only_and_leaves_the_work_some_time(monkeypatch):
    monkeypatch.setattr(limits, "_starts", [time.time() - 10 * HOUR])
    monkeypatch.setattr(limits, "_LEAST_WORK", HOUR)
    with time_limit(4 * HOUR):
        assert HOUR / 2 < time_left() <= HOUR
    with time_limit(4 * HOUR):
        assert time_left() > 3 * HOUR


def test_the_alarm_ends_the_wait_for_workers_and_the_workers(ring):
    import multiprocessing

    with pytest.raises(OutOfTime), time_limit(0.01), batch.workers(2, None, eager=True) as pool:
        pool.map("", time.sleep, [PATIENCE, PATIENCE])
    assert not multiprocessing.active_children()


@pytest.mark.parametrize(
    "line",
    [
        "replay LEVEL",
        "solve LEVEL",
        "solve LEVEL LEVEL --jobs 1",
        "extract LEVEL -o out.cnf",
        "compete LEVEL",
        "stability LEVEL",
        "expressivity LEVEL",
        "view LEVEL -o out.html",
        "render LEVEL -o out.svg",
        "verify LEVEL -e x --out out",
    ],
)
def test_a_time_out_while_the_level_is_read_is_unknown(ring, monkeypatch, line):
    monkeypatch.setattr("birdsim.files.text.read_bytes", ring)
    results = objects(f"{line.replace('LEVEL', str(TOWER))} --timeout {HOUR}", 3)
    assert {(each["verdict"], "time" in each["reason"]) for each in results} == {("unknown", True)}
    assert not list(Path().iterdir())


def test_a_time_out_inside_an_agent_is_not_the_agents_fault(ring):
    shoot = "def shoot(self, level): signal.raise_signal(signal.SIGALRM)"
    Path("slow.py").write_text(f"import signal\nclass Slow:\n def __init__(self, rng): ...\n {shoot}\n")
    (result,) = objects(f"compete {TOWER} --agent slow.py:Slow --timeout {HOUR}", 3)
    assert result["verdict"] == "unknown"


@pytest.mark.parametrize("name", ["out.gif", "out.png"])
def test_render_writes_nothing_if_its_time_runs_out(name):
    with pytest.raises(TimeoutError):
        slingproof.render(slingproof.read_level(TOWER), name, slingproof.read_shots(SHOTS), timeout=1e-9)
    assert not list(Path().iterdir())


def test_replays_films_and_animations_report_their_progress():
    level, shots, heard = slingproof.read_level(TOWER), slingproof.read_shots(SHOTS), {}
    listening = {"progress": lambda stage, done, total: heard.update({stage: total - done})}
    slingproof.replay(level, shots, **listening)
    slingproof.render(level, "out.gif", shots, **listening)
    assert heard == {"Replaying": 0, "Filming": 0, "Drawing": 0}


def _fails_after(calls, function):
    left = iter(range(calls))

    def limited(*arguments, **options):
        if next(left, None) is None:
            raise OutOfTime
        return function(*arguments, **options)

    return limited


@pytest.mark.parametrize(("step", "calls"), [("film_settling", 0), ("film_shot", 0), ("film_shot", 1)])
def test_a_verdict_and_its_evidence_outlast_a_time_out_in_the_film(monkeypatch, step, calls):
    monkeypatch.setattr(turn_tree, step, _fails_after(calls, getattr(turn_tree, step)))
    (result,) = objects(f"verify -e 'x & y' --out out --jobs 1 --timeout {HOUR}")
    assert result["verdict"] == "verified"
    text = Path("out/report.html").read_text(encoding="utf-8")
    assert "cut short" in text
    assert f'"last":{calls},' in text
    assert objects("check out/certificate.json --level out/level.json --jobs 1")[0]["verdict"] == "valid"


def test_a_report_is_filmed_whole_unless_its_deadline_passes(monkeypatch):
    result = slingproof.verify(slingproof.parse_formula("x"))
    assert "cut short" not in page.report_page(result, "", {})
    assert "cut short" in page.report_page(result, "", {}, Deadline(0))
    monkeypatch.setattr(page, "_SECONDS_PER_BODY", HOUR)
    assert "not drawn" in page.report_page(result, "", {}, Deadline(0))
    monkeypatch.setattr(page, "_SECONDS_PER_ROW", HOUR)
    assert "not listed" in page.report_page(result, "", {}, Deadline(0))


def test_levels_that_there_was_no_time_to_draw_are_kept_and_drawn_by_the_next_run(monkeypatch):
    line = "generate iratus -o out --count 1 --jobs 1"
    with monkeypatch.context() as patched:
        patched.setattr(generating, "contact_sheet", _fails_after(0, None))
        (first,) = objects(line)
    (second,) = objects(line)
    assert (len(first["levels"]), first["sheets"]) == (1, [])
    assert (second["resumed"], len(second["sheets"])) == (1, 1)


def _mishap(name):
    with started([sys.executable, "-m", "tests.slingproof.mishaps", name], stdout=subprocess.PIPE) as process:
        return process.communicate(timeout=PATIENCE)[0], process.returncode


def test_a_time_out_that_a_finaliser_drops_is_raised_again():
    assert _mishap("time-out-in-a-finaliser") == (b"stopped", 0)


def test_the_forced_end_after_ctrl_c_waits_for_a_file_that_is_being_written():
    assert _mishap("ctrl-c-during-a-slow-write") == (b"", 130)
    assert [(file.name, file.read_text()) for file in Path().iterdir()] == [("whole.txt", "whole")]


class Terminal(io.StringIO):
    def isatty(self):
        return True

    def wait_for(self, text):
        give_up = time.monotonic() + PATIENCE
        while text not in self.getvalue():
            assert time.monotonic() < give_up
            time.sleep(0.01)


def test_any_long_job_shows_its_name_and_then_its_stage_on_a_terminal_only(monkeypatch, capsys):
    with progress.progress_bar() as update:
        assert update is None
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())

    def job():
        terminal.wait_for("[b]odd\\x07.json")
        with progress.progress_bar() as update:
            update("Filming", 2, 5)
            terminal.wait_for("2/5 shots")
        return output.Result("written", None, [])

    with pytest.raises(output.typer.Exit):
        output.run([("[b]odd\x07.json", job)], as_json=True)
    assert json.loads(capsys.readouterr().out)["verdict"] == "written"
    assert terminal.getvalue().rfind("\x1b[?25h") > terminal.getvalue().rfind(
        "\x1b[?25l"
    )  # the cursor is back
