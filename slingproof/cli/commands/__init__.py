"""The commands. Each reads its files, calls one function of `slingproof`, and describes the result."""

from typing import Annotated

import typer
from typer import Option

import slingproof
from slingproof.cli.commands import (
    checking,
    converting,
    gadget,
    generating,
    hyper,
    measuring,
    playing,
    qualitative,
    reduction,
    repairing,
    samples,
    solving,
    standing,
    viewing,
)
from slingproof.cli.commands.help import use_throughout

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog="`slingproof COMMAND --help` lists a command's options.\n\n"
    "Exit status: 0 the claim holds, 1 it does not, 2 an error, 3 undecided.",
)


def _show_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"slingproof {slingproof.__version__}")
        raise typer.Exit


@app.callback()
def _top(
    _version: Annotated[bool, Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Turn formulas into Angry-Birds-style levels. Prove which levels stand, solve them, and make more."""


for _module in (
    reduction,
    solving,
    standing,
    repairing,
    playing,
    viewing,
    checking,
    converting,
    qualitative,
    gadget,
    generating,
    measuring,
    hyper,
    samples,
):
    app.add_typer(_module.commands)
use_throughout(app)
