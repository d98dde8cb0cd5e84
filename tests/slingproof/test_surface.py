"""A lost line breaks users' programs. A new one is a promise, made by `python -m scripts.surface`."""

import importlib

import pytest

import slingproof
from scripts import surface


def promised(kind):
    return {line for line in surface.recorded() if line.startswith(f"{kind} ")}


def test_the_exported_names_and_their_arguments_are_those_recorded():
    assert set(surface.names()) == promised("name")


def test_results_keep_their_attributes():
    assert "attribute verify.verdict" in promised("attribute") <= set(surface.attributes())


def test_the_commands_and_their_flags_are_those_recorded():
    assert set(surface.commands()) == promised("command")


@pytest.mark.slow
def test_the_json_keys_and_exit_statuses_are_those_recorded():
    assert set(surface.keys()) == promised("json")


def test_every_command_with_json_has_a_sample():
    with_json = {line.split(" ", 2)[2] for line in promised("command") if line.endswith(" --json")}
    sampled = {f"{line[5:].partition(' exits ')[0]} --json" for line in promised("json") if " exits " in line}
    assert with_json == sampled


def test_a_changed_default_is_noticed(monkeypatch):
    monkeypatch.setitem(slingproof.verify.__kwdefaults__, "seed", 1)
    assert promised("name") - set(surface.names()) == {"name verify(keyword: seed = 0)"}


@pytest.mark.parametrize("package", ["birdsim", "levelgen"])
def test_the_other_packages_export_nothing(package):
    assert importlib.import_module(package).__all__ == []
