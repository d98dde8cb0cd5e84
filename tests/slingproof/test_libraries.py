"""The rules for every name that a package exports."""

import doctest
import importlib
import inspect
import re
import subprocess
import sys

import pytest

import slingproof
from scripts import surface
from tests.slingproof.running import ROOT

PACKAGES = [importlib.import_module(name) for name in surface.PACKAGES]
FUNCTIONS = {thing: name for name, thing in surface.exported() if inspect.isfunction(thing)}
CLASSES = {thing: name for name, thing in surface.exported() if isinstance(thing, type)}

each_package = pytest.mark.parametrize("package", PACKAGES, ids=surface.PACKAGES)
each_function = pytest.mark.parametrize("function", FUNCTIONS, ids=FUNCTIONS.values())


def sections(function):
    summary, *parts = re.split(r"^(\w+):\n", inspect.getdoc(function) or "", flags=re.MULTILINE)
    return {"": summary} | dict(zip(parts[::2], parts[1::2], strict=True))


@each_package
def test_every_name_resolves_and_is_in_the_manual(package):
    manual = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    for name in package.__all__:
        thing = getattr(package, name)
        assert not inspect.ismodule(thing) and getattr(thing, "__name__", name) == name
        assert name in dir(package)
        assert re.search(rf"`({package.__name__}\.)?{name}\b", manual), name
    assert not hasattr(package, "no_such_name")


@each_package
def test_importing_a_package_loads_none_of_its_modules(package):
    code = f"import sys, {package.__name__}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split()
    ours = {name for name in loaded if (ROOT / name.partition(".")[0] / "__init__.py").is_file()}
    assert ours <= {package.__name__, "birdsim", "birdsim.exports"}
    assert "numpy" not in loaded


def test_a_submodule_does_not_hide_the_function_of_its_name():
    code = "import era.support.graph; from era import support; print(support.__module__, callable(support))"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT).split() == [
        b"era.support.graph",
        b"True",
    ]


@each_package
def test_every_type_that_a_function_returns_is_exported(package):
    """By `slingproof` itself. A library may leave another package's class to that package."""
    missing = set()
    for function in filter(inspect.isfunction, (getattr(package, name) for name in package.__all__)):
        for kind in surface.returned_by(function):
            home = kind.__module__.partition(".")[0]
            others = [] if package is slingproof else [home if home in surface.PACKAGES else "slingproof"]
            exporters = [package, *map(importlib.import_module, others)]
            if not any(getattr(each, kind.__name__, None) is kind for each in exporters):
                missing.add(f"{kind.__module__}.{kind.__name__}")
    assert not missing


def test_return_types_are_found_in_quotes_unions_and_containers():
    assert surface.returned_by(slingproof.prove_gadget) == {slingproof.GadgetProof}
    assert surface.returned_by(slingproof.compete) == {slingproof.Match}
    assert slingproof.StabilityCertificate in surface.returned_by(slingproof.read_certificate)


def test_every_class_says_what_it_is():
    generated = (
        name for kind, name in CLASSES.items() if (kind.__doc__ or "").startswith(f"{kind.__name__}(")
    )
    assert [*generated, *(name for kind, name in CLASSES.items() if not kind.__doc__)] == []


@each_function
def test_a_docstring_gives_the_parameters_the_result_and_the_errors(function):
    found, signature = sections(function), inspect.signature(function)
    assert found[""].strip().endswith(".")
    assert found.keys() <= {"", "Args", "Returns", "Raises", "References", "Examples"}
    described = re.findall(r"^    \**(\w+): \S", found.get("Args", ""), re.MULTILINE)
    assert described == list(signature.parameters)
    assert ("Returns" in found) == (signature.return_annotation is not None)
    assert re.match(r"    \w+: \S", found.get("Raises", "")) or not signature.parameters
    assert f"{function.__name__}(" in found.get("Examples", "")


@each_function
def test_a_docstrings_example_runs_by_itself_in_an_empty_folder(function, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(function), {}, function.__name__, None, 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example)
    assert attempted and not failed
