import itertools
import multiprocessing
import os
import sys
from concurrent.futures import BrokenExecutor
from pathlib import Path
from subprocess import PIPE

import pytest

from birdsim.errors import InputError
from slingproof import batch
from tests.slingproof.mishaps import squared
from tests.slingproof.running import PATIENCE, ROOT, objects, run, started

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs signals and process groups")


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))


@pytest.mark.parametrize(
    ("mishap", "status", "printed"),
    [
        ("ctrl-c-halfway-through-a-result", 130, b""),
        ("killed-halfway-through-a-result", 0, b"whole whole"),
        ("ctrl-c-in-a-finaliser", 130, b""),
        ("ctrl-c-swallowed", 130, b""),
        ("ctrl-c-in-an-import", 130, b""),
        ("ctrl-c-in-the-teardown", 0, b""),
    ],
)
def test_neither_ctrl_c_nor_a_dead_worker_hangs_or_is_lost(mishap, status, printed):
    with started(
        [sys.executable, "-m", "tests.slingproof.mishaps", mishap], stdout=PIPE, stderr=PIPE
    ) as process:
        # The pipes end only when the workers have gone too.
        assert (*process.communicate(timeout=PATIENCE), process.returncode) == (printed, b"", status)


def test_a_stream_keeps_its_order_draws_few_tasks_ahead_and_can_be_left(monkeypatch):
    monkeypatch.setattr(batch, "_WINDOW", 5)
    drawn = itertools.count()
    tasks = (batch.Known(-1) if number % 7 == 3 else number for number in drawn)
    with batch.workers(2, None, eager=True) as pool:
        results = pool.stream(squared, tasks)
        assert [*itertools.islice(results, 100)] == [-1 if n % 7 == 3 else n * n for n in range(100)]
        assert pool.map("", squared, [2, 3]) == [4, 9]
        assert next(results) == 100**2
        assert next(drawn) <= 101 + 2 * 5
        results.close()

        results = pool.stream(squared, [1, "bad", "odd"])
        assert next(results) == 1
        with pytest.raises(InputError, match="a bad task"):
            next(results)
        with pytest.raises(RuntimeError, match="ValueError: <unlocked"):
            pool.map("", squared, ["odd"])
        assert len(multiprocessing.active_children()) == 2
    assert not multiprocessing.active_children()


def test_a_dead_workers_task_is_done_again_and_a_deadly_one_costs_only_itself():
    with batch.workers(2, None, eager=True) as pool:
        assert [*pool.stream(squared, [2, "unlucky", "deadly", 3], "lost")] == [4, "unlucky", "lost", 9]
        assert Path("unlucky").exists()
        with pytest.raises(BrokenExecutor):
            pool.map("", squared, ["deadly"])


def test_several_levels_are_solved_into_a_folder_as_each_is_alone(monkeypatch):
    monkeypatch.setattr(batch, "_SECONDS_ALONE", 0)
    levels = [ROOT / "examples/tower.json", ROOT / "examples/hut.xml"]
    together = objects(f"solve {levels[0]} {levels[1]} --budget 30 --jobs 2 -o shots")
    for number, (level, result) in enumerate(zip(levels, together, strict=True), 1):
        assert [result] == objects(f"solve {level} --budget 30 --jobs 1 -o alone.json")
        assert Path(f"shots/{number}-{level.stem}.json").read_text() == Path("alone.json").read_text()


@pytest.mark.parametrize("command", ["verify -e x", "stability a b --csv", "gadget verify wire clause"])
def test_without_dask_a_scheduler_is_refused_once(monkeypatch, command):
    monkeypatch.setitem(sys.modules, "distributed", None)
    monkeypatch.delitem(sys.modules, "slingproof.batch.cluster", raising=False)
    result = run(f"{command} --scheduler nowhere://", 2)
    assert result.output.count("slingproof[cluster]") == len(result.output.splitlines()) == 1
