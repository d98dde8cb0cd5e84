"""What `--help` prints: the commands by subject, each with its whole summary."""

import inspect
from typing import Any

import typer
from typer.core import TyperArgument, TyperCommand, TyperGroup

SUBJECTS = {
    "Hardness proofs": ("verify", "reduce", "extract", "check", "gadget"),
    "Stability": ("stability", "repair", "settle"),
    "Qualitative reasoning": ("relations", "support", "consistent", "difficulty"),
    "Playing": ("solve", "replay", "compete", "hyper"),
    "Pictures and pages": ("render", "view", "play"),
    "Making levels": ("generate", "methods", "expressivity"),
    "Files": ("convert", "examples"),
}


class Group(TyperGroup):
    """Typer would list the commands in one run, and cut each summary at the end of its line."""

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        width = max(map(len, self.commands))
        for subject, names in by_subject(list(self.commands), nested=ctx.parent is not None).items():
            with formatter.section(subject):
                formatter.write_dl([(name.ljust(width), summary(self.commands[name])) for name in names])


class Command(TyperCommand):
    """Our arguments' names have their own brackets and dots. Typer would add more, and a Python type."""

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        return ["[OPTIONS]", *(str(each.metavar) for each in self.params if isinstance(each, TyperArgument))]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        for title, is_argument in ("Arguments", True), ("Options", False):
            rows = [
                (str(each.metavar) if is_argument else record[0], record[1])
                for each in self.get_params(ctx)
                if isinstance(each, TyperArgument) == is_argument and (record := each.get_help_record(ctx))
            ]
            if rows:
                with formatter.section(title):
                    formatter.write_dl(rows)


def by_subject(names: list[str], nested: bool = False) -> dict[str, list[str]]:
    if nested:
        return {"Commands": names}
    subjects = {subject: [name for name in known if name in names] for subject, known in SUBJECTS.items()}
    others = [name for name in names if not any(name in known for known in SUBJECTS.values())]
    return subjects | ({"Other commands": others} if others else {})


def summary(command: Any) -> str:
    """The first paragraph of a command's help."""
    return " ".join(inspect.cleandoc(command.help or "").partition("\n\n")[0].split())


def use_throughout(app: typer.Typer) -> None:
    """Give this help to all the commands and groups that `app` has."""
    app.info.cls = Group
    for command in app.registered_commands:
        command.cls = Command
    for group in app.registered_groups:
        assert group.typer_instance
        use_throughout(group.typer_instance)
