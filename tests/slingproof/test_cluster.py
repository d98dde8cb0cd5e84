"""A real cluster on loopback. Its workers have another folder, so our relative paths mean nothing to them."""

import contextlib
import json
import os
import shutil
import signal
import socket
import sys
import time
from pathlib import Path
from subprocess import DEVNULL, PIPE
from types import SimpleNamespace

import pytest

import slingproof
from birdsim.errors import NEVER, ClusterError, Deadline, InputError
from slingproof import batch
from tests.slingproof.mishaps import seconds_left, squared
from tests.slingproof.running import PATIENCE, ROOT, objects, run, started

pytestmark = [pytest.mark.slow, pytest.mark.skipif(os.name != "posix", reason="needs process groups")]

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
HOUR = 3600
UNLUCKY = """
from tests.slingproof.mishaps import die, first_time
from examples.lobber import Lobber

class Unlucky(Lobber):
    def shoot(self, level):
        return die() if first_time("struck") else super().shoot(level)
"""


def dask(folder, clock, *words, prelude=""):
    """Its clock is `clock` seconds ahead of ours."""
    folder.mkdir()
    skew = f"import sys, time\ntime.time = lambda true=time.time: true() + {clock}\n"
    (folder / "sitecustomize.py").write_text(skew + prelude)
    settings = {
        "PYTHONPATH": f"{folder}{os.pathsep}{ROOT}",
        "DASK_TEMPORARY_DIRECTORY": str(folder),
        "DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES": "1",
        "DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT": f"{PATIENCE}s",
        "DASK_DISTRIBUTED__COMM__TIMEOUTS__TCP": f"{PATIENCE}s",
    }
    command = [sys.executable, "-m", "dask", *words, *LOOPBACK]
    return started(command, cwd=folder, env=os.environ | settings, stderr=DEVNULL)


@contextlib.contextmanager
def scheduler(folder):
    words = "scheduler", "--port", "0", "--idle-timeout", "1h", "--scheduler-file", "address.json"
    with dask(folder, -HOUR, *words, prelude="sys.modules['slingproof'] = None") as process:
        give_up, address = time.monotonic() + PATIENCE, None
        while not address:
            assert process.poll() is None and time.monotonic() < give_up
            time.sleep(0.1)
            with contextlib.suppress(OSError, ValueError):
                address = json.loads((folder / "address.json").read_text())["address"]
        yield address, process


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cluster")
    with (
        scheduler(folder / "scheduler") as (address, _),
        dask(folder / "workers", HOUR, "worker", address, "--nworkers", "2", "--nthreads", "2"),
    ):
        yield address, folder / "workers"


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "here")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    monkeypatch.setattr("sys.path", [*sys.path])
    for name in "TO_ANSWER", "TO_JOIN", "WITHOUT_WORKERS":
        monkeypatch.setattr(f"slingproof.batch.cluster._SECONDS_{name}", PATIENCE)


def outcome(line, status):
    result = run(line, status)
    files = {path: path.read_bytes() for path in Path("out").rglob("*") if path.is_file()}
    shutil.rmtree("out", ignore_errors=True)
    assert bool(files) == (" out" in line)
    return result.stdout, result.stderr, files


@pytest.mark.parametrize(
    ("line", "status"),
    [
        ("verify here/paper.cnf --out out", 0),
        ("gadget verify wire here/fuse.json --samples 2", 0),
        ("stability here/wrong here/hut.xml missing.xml --catalogue fork.json --certificate out", 2),
        ("difficulty here/tower.json here/hut.xml", 0),
        ("generate columns -o out --count 2 --set blocks=3 --set max_columns=2 --set population=12", 0),
        ("solve here/hut.xml --budget 30 -o out/shots.json", 0),
        ("solve here/hut.xml here/tower.json --budget 30 -o out", 0),
        ("extract here/tower.json --budget 30 -o out/level.cnf", 0),
        ("compete here/hut.xml --agent here/lobber.py:Lobber --agent datalab --budget 3", 0),
    ],
)
def test_a_cluster_gives_the_output_of_one_job(cluster, monkeypatch, line, status):
    from slingproof.batch.cluster import Cluster

    Path("fork.json").write_text('{"ground_friction": 0.25}')
    alone, sent, submit = outcome(f"{line} --json --jobs 1", status), [], Cluster.submit
    monkeypatch.setattr(Cluster, "submit", lambda *both: sent.append(1) or submit(*both))
    assert outcome(f"{line} --json --scheduler {cluster[0]}", status) == alone
    assert sent
    assert not {"out", "here"} & {path.name for path in cluster[1].iterdir()}


def test_a_worker_killed_in_mid_run_changes_nothing_on_a_cluster_or_here(cluster, monkeypatch):
    monkeypatch.setattr(batch, "_SECONDS_ALONE", -1)
    Path("mine.py").write_text(UNLUCKY)
    line = "compete here/hut.xml here/tower.json here/hut.xml --agent mine.py:Unlucky --budget 2"
    far, near = objects(f"{line} --scheduler {cluster[0]}"), objects(f"{line} --jobs 2")
    assert (cluster[1] / "struck").exists() and Path("struck").exists()
    assert far == near == objects(f"{line} --jobs 1")


def test_a_deadly_task_costs_only_itself_and_an_error_comes_home(cluster):
    with batch.workers(1, None, scheduler=cluster[0]) as pool:
        assert [*pool.stream(squared, [2, "deadly", *range(6)], "lost")] == [4, "lost", 0, 1, 4, 9, 16, 25]
        with pytest.raises(InputError, match="a bad task"):
            pool.map("", squared, ["bad", 1, 2])


def test_a_deadline_holds_where_the_clocks_differ(cluster):
    with batch.workers(1, None, scheduler=cluster[0]) as pool:
        moments = [SimpleNamespace(at=time.time()), NEVER, Deadline.after(HOUR)]
        clock, never, left = pool.map("", seconds_left, moments)
    assert (clock, never, left) == pytest.approx((-HOUR, NEVER.at, HOUR), abs=HOUR / 4)


def test_an_agent_that_needs_its_neighbours_is_told_why_it_fails(cluster):
    Path("neighbour_of_mine.py").write_text("from examples.lobber import Lobber")
    Path("mine.py").write_text("from neighbour_of_mine import Lobber")
    result = run(f"compete here/hut.xml --agent mine.py:Lobber --scheduler {cluster[0]}", 2)
    assert "neighbour_of_mine" in result.stderr and "workers" in result.stderr


def test_workers_of_another_version_are_refused(cluster, monkeypatch):
    monkeypatch.setattr(slingproof, "__version__", "0.0")
    assert "Slingproof 0.0" in run(f"stability here --scheduler {cluster[0]}", 2).stderr


def test_ctrl_c_ends_a_batch_on_a_cluster_and_it_resumes_here(cluster):
    line = "stability " + "here/hut.xml here/tower.json " * 100 + "--json --resume journal"
    patient = f"c._SECONDS_TO_ANSWER = c._SECONDS_TO_JOIN = {PATIENCE}"
    main = f"import slingproof.batch.cluster as c, slingproof.cli as cli; {patient}; cli.main()"
    command = [sys.executable, "-c", main, *line.split(), "--scheduler", cluster[0]]
    with started(command, stdout=PIPE, stderr=PIPE, bufsize=0) as process:
        first = process.stdout.readline() + process.stdout.readline()
        assert len(first) * 100 > 2 * 2**16  # the pipe is too small for it to finish
        process.send_signal(signal.SIGINT)
        assert (process.communicate(timeout=PATIENCE)[1], process.returncode) == (b"", 130)
    assert run(f"{line} --jobs 1").stdout == first.decode() * 100


def test_a_scheduler_without_workers_or_that_goes_away_is_an_error(tmp_path, monkeypatch):
    from slingproof.batch import cluster

    with scheduler(tmp_path / "scheduler") as (address, process):
        with monkeypatch.context() as patch:
            patch.setattr(cluster, "_SECONDS_TO_JOIN", 0.2)
            assert "no workers" in run(f"stability here --scheduler {address}", 2).stderr
        with (
            dask(tmp_path / "worker", 0, "worker", address, "--no-nanny") as worker,
            batch.workers(1, None, scheduler=address) as pool,
        ):
            assert pool.map("", squared, [2]) == [4]
            worker.kill()
            monkeypatch.setattr(cluster, "_SECONDS_WITHOUT_WORKERS", 2)
            with pytest.raises(ClusterError, match=r"no workers.*2 s"):
                pool.map("", squared, [3])
            monkeypatch.setattr(cluster, "_SECONDS_WITHOUT_WORKERS", PATIENCE)
            process.kill()
            with pytest.raises(ClusterError, match="connection"):
                pool.map("", squared, [4])


def test_a_scheduler_that_does_not_answer_is_an_error(monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        port = silent.getsockname()[1]
        assert "tcp://" in run(f"verify -e x --scheduler odd://127.0.0.1:{port}", 2).stderr
        monkeypatch.setattr("slingproof.batch.cluster._SECONDS_TO_ANSWER", 0.5)
        (result,) = objects(f"stability here --scheduler 127.0.0.1:{port}", 2)
        assert result["file"] is None and str(port) in result["error"] and "answer" in result["error"]
