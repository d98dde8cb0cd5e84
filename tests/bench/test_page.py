import datetime
import platform
import re
import sys

import pytest

from bench import __main__ as program
from bench import page
from bench.catalogue import benchmarks
from bench.measuring import ROOT, Row, Skipped
from bench.running import run

MODULES = {
    "support": '"""Graphs\n\nBy a wall.\n\nAnd a pile.\n"""',
    "reduction": '"""Proofs\n\nBy a formula.\n"""\nimport a_peer_that_is_not_installed',
    "new_job": '"""A sentence is no title."""',
    "trial": '"""Long\ntrials.\n\nTheir method."""\nEXPERIMENT = "trials.md#figures"',
}


@pytest.fixture
def bench(tmp_path):
    """Runs a benchmark that gives these rows, or raises what stands in place of one."""
    for name, text in MODULES.items():
        (tmp_path / f"{name}.py").write_text(text)

    def measure(name, *rows):
        def measured():
            for row in rows:
                if isinstance(row, BaseException):
                    raise row
                yield row

        known = {each.name: each for each in benchmarks(tmp_path)}
        return run(known[name], measured, list(known.values()), measure.file)

    measure.file = tmp_path / "page.md"
    measure.text = lambda: measure.file.read_text(encoding="utf-8")
    return measure


def test_a_section_has_its_modules_words_its_rows_and_the_circumstances_of_its_run(bench):
    days = {str(datetime.date.today())}
    met = bench("support", Row("a | b", "1 s", "2 s", True), Row("c", "3 s", "2 s", False), Row("d", "4\nMB"))
    days.add(str(datetime.date.today()))
    words, circumstances = page.sections(bench.file)["support"].rsplit("\n\n", 1)
    assert not met
    assert words == (
        f"## Graphs\n\nBy a wall.\n\nAnd a pile.\n\n{page.HEADER}\n"
        "| a \\| b | 1 s | 2 s | met |\n| c | 3 s | 2 s | **missed** |\n| d | 4 MB |  |  |"
    )
    day, python = re.fullmatch(
        r"`make bench ONLY=support` took \d+ s on (\S+): .+, \d+ cores?, .+, Python (\S+)\.\n", circumstances
    ).groups()
    assert day in days and python == platform.python_version()


def test_a_run_changes_only_its_own_section_and_the_order_is_fixed(bench):
    for name in "new_job", "support", "reduction":
        assert bench(name, Row(name, "old"))
    before = bench.text()
    assert re.findall("^## (.*)", before, re.MULTILINE) == ["Proofs", "Graphs", "New job", "Experiments"]
    assert "## New job\n\nA sentence is no title.\n" in before
    old = page.sections(bench.file)["support"]
    bench("support", Row("support", "new"))
    new = page.sections(bench.file)["support"]
    assert "| new |" in new and bench.text() == before.replace(old, new)


@pytest.mark.parametrize("trouble", [KeyboardInterrupt, RuntimeError])
def test_a_run_that_does_not_end_loses_nothing(bench, trouble):
    bench("support", Row("a", "old"))
    before = bench.text()
    with pytest.raises(trouble):
        bench("support", Row("a", "new"), trouble())
    assert bench.text() == before


def test_a_run_without_its_peer_says_so_and_replaces_no_figures(bench):
    bench("support", Row("ours", "1 s"), Skipped("there is no peer"))
    assert "| ours | 1 s |  |  |\n\nNot measured: there is no peer.\n" in bench.text()
    bench("support", Row("ours", "2 s"), Row("theirs", "3 s"))
    whole = bench.text()
    bench("support", Row("ours", "4 s"), Skipped("there is no peer"))
    assert bench.text() == whole and "Not measured" not in whole


def test_an_experiment_is_printed_and_only_linked(bench, capsys):
    bench("support", Row("a", "1 s"))
    before = bench.text()
    bench("trial", Row("wins", "7 of 9"))
    assert "| wins | 7 of 9 |" in capsys.readouterr().out
    assert bench.text() == before and before.endswith("[`trial`](trials.md#figures)\n")


def test_a_section_goes_with_its_module(bench, tmp_path):
    bench("support", Row("a", "1 s"))
    (tmp_path / "support.py").unlink()
    bench("reduction", Row("b", "2 s"))
    assert list(page.sections(bench.file)) == ["reduction"]


@pytest.mark.parametrize("words", [[], ["--experiments"]])
def test_the_sections_and_the_experiments_are_run_apart_and_past_a_miss(words, monkeypatch):
    started = []
    monkeypatch.setattr(sys, "argv", ["bench", *words])
    monkeypatch.setattr(program.subprocess, "call", lambda line: started.append(line[-1]) or 1)
    assert program.main() == 1
    assert ("hostile" in started, "viewer" in started) == (bool(words), not words)


def test_an_unknown_name_is_refused_with_the_known_ones(monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["bench", "viewer", "vewer"])
    with pytest.raises(SystemExit, match="2"):
        program.main()
    assert "no benchmark 'vewer'; choose from: reduction, " in capsys.readouterr().err


def test_every_experiment_names_a_page_that_exists():
    homes = [each.home.partition("#")[0] for each in benchmarks() if each.home]
    assert homes and all((ROOT / "docs" / home).is_file() for home in homes)
