import multiprocessing
from pathlib import Path

import slingproof
from slingproof import batch

ROOT = Path(__file__).parents[2]


def test_the_output_is_the_same_byte_for_byte_whatever_the_jobs(tmp_path, monkeypatch):
    monkeypatch.setattr(batch, "_SECONDS_ALONE", -1)
    formula, workers = slingproof.read_formula(ROOT / "examples/paper.cnf"), []
    for jobs in 1, 2:
        result = slingproof.verify(
            formula, jobs=jobs, progress=lambda *_: workers.append(len(multiprocessing.active_children()))
        )
        slingproof.write_report(result, tmp_path / str(jobs))
    serial, parallel = (
        {path.name: path.read_bytes() for path in (tmp_path / jobs).iterdir()} for jobs in "12"
    )
    assert serial == parallel
    assert max(workers) == 2
    assert not multiprocessing.active_children()
