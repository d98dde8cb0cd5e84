import errno
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from birdsim.errors import InputError, InputWarning, OutOfTime
from birdsim.files import results_folder
from birdsim.files.ownership import MANIFEST
from birdsim.files.results_folder import write_batch_result, write_results

NAMES = "level.json", "shots.json", "proof.drat", "report.html"
WON = {"level.json": "level", "shots.json": "shots", "report.html": "won"}
LOST = {"level.json": "level", "proof.drat": "proof", "report.html": "lost"}
UNKNOWN = {"level.json": "level", "report.html": "unknown"}


def seen(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.name != MANIFEST)
    return {path.relative_to(folder).as_posix(): path.read_text() for path in files}


def fill(folder, files):
    for name, text in files.items():
        (folder / name).write_text(text)


def python(code, *words):
    head = "import os, sys; from pathlib import Path; from birdsim.files.results_folder import *\n"
    command = [sys.executable, "-c", head + code, *map(str, words)]
    return subprocess.Popen(
        command, cwd=Path(__file__).parents[2], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    )


def test_a_result_replaces_all_of_our_earlier_one_and_nothing_else(tmp_path):
    fill(tmp_path, {"notes.txt": "mine"})
    write_results(tmp_path, WON, NAMES)
    (tmp_path / "report.html").chmod(0o600)
    assert write_results(tmp_path, LOST, NAMES) == tmp_path
    assert seen(tmp_path) == LOST | {"notes.txt": "mine"}
    assert (tmp_path / "report.html").stat().st_mode & 0o777 == 0o600


def test_the_manifest_depends_only_on_the_result(tmp_path):
    write_results(tmp_path / "a", WON, NAMES)
    write_results(tmp_path / "a", LOST, NAMES)
    write_results(tmp_path / "b", dict(reversed(LOST.items())), NAMES)
    assert (tmp_path / "a" / MANIFEST).read_bytes() == (tmp_path / "b" / MANIFEST).read_bytes()


def test_the_users_files_are_set_aside_under_free_names(tmp_path):
    fill(tmp_path, {"shots.json": "mine", "shots.kept-1.json": "older", "level.json": "my level"})
    with pytest.warns(InputWarning) as warned:
        write_results(tmp_path, LOST, NAMES)
    kept = {"shots.kept-1.json": "older", "shots.kept-2.json": "mine", "level.kept-1.json": "my level"}
    assert seen(tmp_path) == LOST | kept
    assert "shots.json: " in str(warned[1].message) and str(warned[1].message).endswith("shots.kept-2.json")


def test_a_file_that_was_edited_is_the_users(tmp_path):
    write_results(tmp_path, WON, NAMES)
    fill(tmp_path, {"shots.json": "better"})
    with pytest.warns(InputWarning, match="shots.kept-1.json"):
        write_results(tmp_path, WON, NAMES)
    assert seen(tmp_path) == WON | {"shots.kept-1.json": "better"}


def test_an_equal_file_stays_and_does_not_become_ours(tmp_path):
    fill(tmp_path, {"shots.json": "shots"})
    write_results(tmp_path, WON, NAMES)
    assert seen(tmp_path) == WON
    with pytest.warns(InputWarning):
        write_results(tmp_path, LOST, NAMES)
    assert seen(tmp_path) == LOST | {"shots.kept-1.json": "shots"}


@pytest.mark.parametrize("name", ["shots.json", "proof.drat", "report.html"])
@pytest.mark.parametrize("target", ["mine.txt", "nowhere.txt", "."])
def test_a_link_is_moved_and_its_target_is_not_touched(tmp_path, name, target):
    fill(tmp_path, {"mine.txt": "mine"})
    (out := tmp_path / "out").mkdir()
    (out / name).symlink_to(tmp_path / target)
    with pytest.warns(InputWarning):
        write_results(out, WON, NAMES)
    assert (out / name.replace(".", ".kept-1.")).readlink() == tmp_path / target
    assert {each: (out / each).read_text() for each in WON} == WON
    assert sorted(os.listdir(tmp_path)) == ["mine.txt", "out"]  # noqa: PTH208
    assert (tmp_path / "mine.txt").read_text() == "mine"


def test_the_manifest_is_not_written_through_a_link(tmp_path):
    fill(tmp_path, {"mine.txt": "mine"})
    (tmp_path / MANIFEST).symlink_to("mine.txt")
    write_results(tmp_path, WON, NAMES)
    assert (tmp_path / "mine.txt").read_text() == "mine"


@pytest.mark.parametrize(
    "damage", [None, b"", b"\xff\x00", b'{"written": 3}', b"[" * 10**5, b'{"written": {']
)
def test_without_a_sound_manifest_finished_evidence_is_set_aside(tmp_path, damage):
    write_results(tmp_path, LOST, NAMES, subject="a")
    (tmp_path / MANIFEST).unlink()
    if damage is not None:
        (tmp_path / MANIFEST).write_bytes(damage)
    with pytest.warns(InputWarning):
        assert write_results(tmp_path, UNKNOWN, NAMES, subject="a", finished=False) == tmp_path
    assert seen(tmp_path) == UNKNOWN | {"proof.kept-1.drat": "proof", "report.kept-1.html": "lost"}


def test_two_kinds_of_result_share_a_folder(tmp_path):
    write_results(tmp_path, WON, NAMES)
    write_results(tmp_path, {"failure.json": "failure"}, ["failure.json"])
    write_results(tmp_path, LOST, NAMES)
    assert seen(tmp_path) == LOST | {"failure.json": "failure"}
    write_results(tmp_path, {}, ["failure.json"])
    assert seen(tmp_path) == LOST


def unfinished(folder, **options):
    with pytest.warns(InputWarning, match="not finish"):
        return write_results(folder, UNKNOWN, NAMES, subject="a", finished=False, **options)


def test_an_unfinished_result_lies_beside_a_finished_one_until_the_next(tmp_path):
    write_results(tmp_path, LOST, NAMES, subject="a")
    assert unfinished(tmp_path) == unfinished(tmp_path) == tmp_path / "unfinished"
    assert seen(tmp_path) == LOST | {f"unfinished/{name}": text for name, text in UNKNOWN.items()}
    write_results(tmp_path, LOST, NAMES, subject="a")
    assert seen(tmp_path) == LOST and not (tmp_path / "unfinished").exists()


def test_clearing_an_unfinished_result_spares_the_users_files(tmp_path):
    write_results(tmp_path, LOST, NAMES, subject="a")
    fill(unfinished(tmp_path), {"report.html": "edited", "shots.json": "mine"})
    write_results(tmp_path, LOST, NAMES, subject="a")
    assert seen(tmp_path / "unfinished") == {"report.html": "edited", "shots.json": "mine"}


def test_a_finished_result_in_a_folder_called_unfinished_is_not_cleared(tmp_path):
    write_results(tmp_path / "unfinished", WON, NAMES)
    write_results(tmp_path, LOST, NAMES)
    assert seen(tmp_path / "unfinished") == WON


def test_a_file_called_unfinished_is_set_aside(tmp_path):
    write_results(tmp_path, LOST, NAMES, subject="a")
    fill(tmp_path, {"unfinished": "mine"})
    with pytest.warns(InputWarning, match="unfinished.kept-1"):
        assert seen(unfinished(tmp_path)) == UNKNOWN
    assert (tmp_path / "unfinished.kept-1").read_text() == "mine"


@pytest.mark.parametrize(("first", "finished", "second"), [("b", True, "a"), ("a", False, "a")])
def test_an_unfinished_result_replaces_any_other(tmp_path, first, finished, second):
    write_results(tmp_path, LOST, NAMES, subject=first, finished=finished)
    assert write_results(tmp_path, UNKNOWN, NAMES, subject=second, finished=False) == tmp_path
    assert seen(tmp_path) == UNKNOWN


def test_a_run_that_ended_before_it_had_a_subject_leaves_any_finished_result_alone(tmp_path):
    write_results(tmp_path, LOST, NAMES, subject="a")
    with pytest.warns(InputWarning, match="not finish"):
        assert write_results(tmp_path, UNKNOWN, NAMES, finished=False) == tmp_path / "unfinished"


def test_an_unfinished_result_keeps_what_is_left_of_a_finished_one(tmp_path):
    write_results(tmp_path, LOST, NAMES, subject="a")
    (tmp_path / "report.html").unlink()
    with pytest.warns(InputWarning, match="finished result"):
        write_results(tmp_path, UNKNOWN, NAMES, subject="a", finished=False)
    assert seen(tmp_path) == UNKNOWN | {"proof.kept-1.drat": "proof"}


def test_an_input_stays_where_it_is_under_any_spelling(tmp_path):
    mine = {"level.json": "my level", "shots.json": "my formula"}
    fill(tmp_path, mine)
    inputs = [tmp_path / ".." / tmp_path.name / "level.json", tmp_path / "shots.json", Path("-")]
    write_results(tmp_path, LOST, NAMES, subject="a", inputs=inputs)
    assert seen(tmp_path) == LOST | mine
    assert unfinished(tmp_path, inputs=inputs) == tmp_path / "unfinished"


def test_a_full_disk_changes_nothing(tmp_path, monkeypatch):
    def write_new(path, data):
        path.write_bytes(data[:1])
        raise OSError(errno.ENOSPC, "No space left on device")

    write_results(tmp_path, WON, NAMES)
    monkeypatch.setattr(results_folder, "write_new", write_new)
    with pytest.raises(InputError, match="No space left"):
        write_results(tmp_path, LOST, NAMES)
    assert seen(tmp_path) == WON


def test_a_file_in_place_of_the_folder_is_an_error(tmp_path):
    fill(tmp_path, {"out": "mine"})
    with pytest.raises(InputError, match=r": .*file.*folder"):
        write_results(tmp_path / "out", WON, NAMES)


def test_a_file_in_pieces_is_owned_like_any_other(tmp_path):
    for _ in range(2):
        write_results(tmp_path, LOST | {"proof.drat": iter([b"pro", b"of"])}, NAMES)
        assert seen(tmp_path) == LOST
    write_results(tmp_path, WON, NAMES)
    assert seen(tmp_path) == WON


@pytest.mark.parametrize("error", [OutOfTime, KeyboardInterrupt])
def test_pieces_that_break_off_change_nothing(tmp_path, error):
    def pieces():
        yield b"pro"
        raise error

    write_results(tmp_path, WON, NAMES)
    with pytest.raises(error):
        write_results(tmp_path, LOST | {"proof.drat": pieces()}, NAMES)
    assert seen(tmp_path) == WON


def test_ctrl_c_waits_until_the_result_is_whole(tmp_path, monkeypatch):
    write_results(tmp_path, WON, NAMES)
    replace = Path.replace
    monkeypatch.setattr(Path, "replace", lambda *paths: (signal.raise_signal(signal.SIGINT), replace(*paths)))
    before = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    try:
        with pytest.raises(KeyboardInterrupt):
            write_results(tmp_path, LOST, NAMES)
    finally:
        signal.signal(signal.SIGINT, before)
    assert seen(tmp_path) == LOST


@pytest.mark.filterwarnings("ignore:.*shots.json")
@pytest.mark.parametrize("steps", range(5))
def test_a_crash_loses_nothing_mixes_nothing_and_is_tidied_up(tmp_path, steps):
    write_results(tmp_path, {"level.json": "old", "report.html": "old"}, NAMES)
    fill(tmp_path, {"shots.json": "mine"})
    new = dict.fromkeys(["level.json", "report.html"], "new")
    code = f"""
left = [{steps}]
def die(event, details):
    if event in ("os.rename", "os.remove") and str(details[0]).startswith(sys.argv[1]):
        left[0] -= 1
        if left[0] < 0:
            os._exit(9)
sys.addaudithook(die)
write_results(Path(sys.argv[1]), {new}, {NAMES})
"""
    with python(code, tmp_path) as process:
        assert process.wait() == 9
    assert not {"old", "new"} <= {text for name, text in seen(tmp_path).items() if name in NAMES}
    write_results(tmp_path, LOST, NAMES)
    assert seen(tmp_path) == LOST | {"shots.kept-1.json": "mine"}


def test_runs_at_once_leave_one_whole_result(tmp_path):
    code = f"""
print(flush=True), sys.stdin.read()
for turn in range(25):
    files = dict.fromkeys({NAMES}[int(sys.argv[2]):], f"{{sys.argv[2]}} {{turn}}")
    write_results(Path(sys.argv[1]), files, {NAMES})
"""
    with python(code, tmp_path, 0) as a, python(code, tmp_path, 1) as b, python(code, tmp_path, 2) as c:
        for process in a, b, c:
            process.stdout.readline()
        for process in a, b, c:
            process.stdin.close()
        assert [process.wait() for process in (a, b, c)] == [0, 0, 0]
    assert seen(tmp_path) in [dict.fromkeys(NAMES[first:], f"{first} 24") for first in range(3)]


@pytest.mark.parametrize("name", ["1-a.json", "1-\udcff.json"], ids=["plain", "not unicode"])
def test_a_batch_replaces_only_what_its_own_command_wrote(tmp_path, name):
    write_batch_result(tmp_path / name, "first", "solve")
    write_batch_result(tmp_path / name, "second", "solve")
    with pytest.warns(InputWarning, match="another command"):
        write_batch_result(tmp_path / name, "third", "stability")
    assert seen(tmp_path) == {name: "third", name.replace(".", ".kept-1."): "second"}
