"""The site's pages that are written from the program: the commands' options, and the API."""

import importlib
import re
from collections.abc import Iterator
from typing import Any

import typer

from scripts.surface import PACKAGES
from slingproof.cli.commands import app
from slingproof.cli.commands.help import by_subject

_OPTIONS = """# Options

`slingproof COMMAND --help` prints these too, and `slingproof --version` the version.
[Commands](commands.md) explains the results.
"""


def pages() -> dict[str, str]:
    return {"options.md": _options()} | {f"api-{package}.md": _api(package) for package in PACKAGES}


def linked(markdown: str) -> str:
    """In tables, each public name that begins a piece of code becomes a link to its entry."""
    homes = {
        f"{package}.{name}".removeprefix("slingproof."): home
        for package in PACKAGES
        for name, home in _homes(package).items()
    }
    homes = {name.rpartition(".")[2]: home for name, home in homes.items()} | homes

    def link(code: re.Match[str]) -> str:
        return f"[{code[0]}][{homes[code[1]]}]" if code[1] in homes else code[0]

    name = re.compile(r"(?<![\[\w])`([\w.]+)(?:\([^`]*)?`")
    return re.sub(r"^\|.*", lambda row: name.sub(link, row[0]), markdown, flags=re.MULTILINE)


def _homes(package: str) -> dict[str, str]:
    """Where each public name is defined. A function may share its public name with a module."""
    module = importlib.import_module(package)
    return {name: f"{getattr(module, name).__module__}.{name}" for name in module.__all__}


def _api(package: str) -> str:
    """A name that `slingproof` offers too is described there."""
    homes = _homes(package)
    elsewhere = set() if package == "slingproof" else set(_homes("slingproof").values())
    names = sorted(homes, key=lambda name: (name[0].isupper(), name))
    parts = [f"# {package}", f"Import these from `{package}`. [Python](python.md) groups them by subject."]
    if shared := [f"[`{name}`][{homes[name]}]" for name in names if homes[name] in elsewhere]:
        parts.append(f"It shares these with `slingproof`: {', '.join(shared)}.")
    parts += (f"::: {homes[name]}" for name in names if homes[name] not in elsewhere)
    return "\n\n".join(parts) + "\n"


def _options() -> str:
    program: Any = typer.main.get_command(app)
    top, parts = program.context_class(program, info_name="slingproof"), [_OPTIONS]
    for subject, names in by_subject(list(program.commands)).items():
        parts.append(f"## {subject}\n")
        for name in names:
            parts += _commands(program.commands[name], name, top)
    return "\n".join(parts)


def _commands(command: Any, name: str, parent: Any) -> Iterator[str]:
    context = command.context_class(command, info_name=name, parent=parent)
    if hasattr(command, "commands"):
        for inner_name, inner in command.commands.items():
            yield from _commands(inner, inner_name, context)
        return
    usage = " ".join([context.command_path, *command.collect_usage_pieces(context)])
    rows = [
        f"| `{each.metavar if each.param_type_name == 'argument' else record[0]}` | {_text(record[1])} |"
        for each in command.params
        if (record := each.get_help_record(context))
    ]
    title = context.command_path.removeprefix("slingproof ")
    yield f"### {title}\n\n{_text(command.help)}\n\n```text\n{usage}\n```\n"
    yield "\n".join(["| argument or option | meaning |", "|---|---|", *rows, ""])


def _text(words: str) -> str:
    return re.sub(r"[\[\]|*]", r"\\\g<0>", words).replace("<", "&lt;")
