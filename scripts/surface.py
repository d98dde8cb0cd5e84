"""The public surface, a line for each promise: `python -m scripts.surface` adds the new ones to the record.

It never takes a line away. Before a release that is done by hand, and afterwards not at all.
"""

import ast
import contextlib
import importlib
import inspect
import json
import re
import shlex
import tempfile
import typing
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import typer.main
from typer.testing import CliRunner

import slingproof
from birdsim.files.atomic import write_file
from slingproof.cli.commands import app

ROOT = Path(__file__).parents[1]
RECORD = ROOT / "tests/stored/surface.txt"
SAMPLES = Path(__file__).with_name("surface-samples.txt")
PACKAGES = ("slingproof", "era", "formal", "gadgets", "reductions")
# Classes that functions return and that users also construct, so that their arguments are promised too.
_BUILT_BY_USERS = {"Body", "Formula", "G2", "Gadget", "Level", "QuantifiedFormula", "Shot"}
_KEYED_BY_DATA = re.compile(
    r"(levels\.)?(agents|bodies|displacements|enclosures|errors|expected|first_choices|frequency|impact_factors"
    r"|materials|metrics|observed|realisation|regressions|shots\.affected|values)\."
)


def recorded() -> set[str]:
    return set(RECORD.read_text(encoding="utf-8").splitlines())


def exported() -> Iterator[tuple[str, Any]]:
    """Each public name and what it stands for. Those of `slingproof` are recorded without their package."""
    for package in map(importlib.import_module, PACKAGES):
        prefix = "" if package is slingproof else f"{package.__name__}."
        yield from ((prefix + name, getattr(package, name)) for name in package.__all__)


def names() -> Iterator[str]:
    """Each exported name, with the place and default of each of its arguments."""
    results = {kind for _, thing in exported() if inspect.isfunction(thing) for kind in returned_by(thing)}
    for name, thing in exported():
        yield f"name {name}"
        if not callable(thing) or (isinstance(thing, type) and issubclass(thing, Exception)):
            continue
        if thing in results and thing.__name__ not in _BUILT_BY_USERS:
            continue  # a result's attributes are promised, but not how it is made
        for place, each in enumerate(inspect.signature(thing).parameters.values(), 1):
            plain = isinstance(each.default, bool | int | float | str | None)
            default = "" if each.default is each.empty else f" = {each.default!r}" if plain else " = ..."
            where = "keyword" if each.kind is each.KEYWORD_ONLY else place
            yield f"name {name}({where}: {each.name}{default})"


def returned_by(function: Any) -> set[type]:
    """The project's classes in a function's return type. It may be quoted, or a union or a container."""

    def classes(hint: Any) -> Iterator[type]:
        if isinstance(hint, typing.ForwardRef):
            hint = hint.__forward_arg__
        if isinstance(hint, str):
            scope = inspect.unwrap(function).__globals__
            for word in re.findall(r"\w+", hint):
                if word in scope:
                    yield from classes(scope[word])
                elif module := _imported_for_typing(scope["__file__"]).get(word):
                    yield from classes(getattr(importlib.import_module(module), word))
        elif typing.get_origin(hint) is not typing.Literal:
            origin = typing.get_origin(hint) or hint
            if isinstance(origin, type) and (ROOT / origin.__module__.partition(".")[0]).is_dir():
                yield origin
            for argument in typing.get_args(hint):
                yield from classes(argument)

    return set(classes(inspect.signature(function).return_annotation))


def _imported_for_typing(file: str) -> dict[str, str | None]:
    nodes = ast.walk(ast.parse(Path(file).read_text(encoding="utf-8")))
    return {
        name.name: node.module for node in nodes if isinstance(node, ast.ImportFrom) for name in node.names
    }


def attributes() -> Iterator[str]:
    """Of the exported classes, and of what the exported functions return."""
    for name, thing in exported():
        if not callable(thing):
            continue
        kind = thing if isinstance(thing, type) else inspect.signature(thing).return_annotation
        kind = typing.get_origin(kind) or kind
        for base in getattr(kind, "__mro__", ()):
            if (ROOT / base.__module__.partition(".")[0]).is_dir():
                found = {*vars(base), *inspect.get_annotations(base)}
                yield from (f"attribute {name}.{each}" for each in found if not each.startswith("_"))


def commands(command: Any = None, words: str = "slingproof") -> Iterator[str]:
    command = command or typer.main.get_command(app)
    yield f"command {words}"
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    for place, each in enumerate(arguments, 1):
        yield f"command {words} argument {place}{' ...' * (each.nargs < 0)}"
    for each in command.params:
        if each not in arguments:
            yield from (f"command {words} {flag}" for flag in (*each.opts, *each.secondary_opts))
    for name, inner in getattr(command, "commands", {}).items():
        yield from commands(inner, f"{words} {name}")


def keys() -> Iterator[str]:
    """What the sample commands print with `--json`, and their exit statuses."""
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        slingproof.write_examples()
        for line in SAMPLES.read_text(encoding="utf-8").splitlines():
            words = shlex.split(line)
            command = " ".join(words[: 2 if words[0] in ("gadget", "hyper") else 1])
            result = CliRunner().invoke(app, [*words, "--json"], catch_exceptions=False)
            printed = [json.loads(text) for text in result.stdout.splitlines()]
            yield f"json {command} exits with {result.exit_code} for {printed[0]['verdict']}"
            yield from (f"json {command} {path}" for path in _paths(printed, ""))


def _paths(value: object, prefix: str) -> Iterator[str]:
    if isinstance(value, list):
        for item in value:
            yield from _paths(item, prefix)
    elif isinstance(value, dict):
        for key, item in value.items():
            path = prefix + ("*" if _KEYED_BY_DATA.fullmatch(prefix) else key)
            yield path
            yield from _paths(item, f"{path}.")


def main() -> None:
    manual = "".join(page.read_text(encoding="utf-8") for page in ROOT.glob("docs/**/*.md"))
    named = set(re.findall(r"[`.](\w+)", manual))
    promised = (line for line in attributes() if line.rpartition(".")[2] in named)
    lines = {*recorded(), *names(), *promised, *commands(), *keys()}
    write_file(RECORD, "".join(f"{line}\n" for line in sorted(lines)))


if __name__ == "__main__":
    main()
