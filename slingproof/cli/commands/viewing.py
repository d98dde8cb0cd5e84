"""The commands that show a level in a browser: `view` and `play`."""

from pathlib import PurePath
from typing import Annotated

import typer
from typer import Argument, Option

import slingproof
from birdsim.errors import InputError
from slingproof.cli import arguments as arg
from slingproof.cli.output import Result, run
from slingproof.cli.progress import progress_bar
from slingproof.cli.time_limit import time_left

commands = typer.Typer()


@commands.command()
def view(
    file: arg.LevelFile,
    output: arg.Output,
    shots: arg.ShotsFile = None,
    game: arg.Game = None,
    catalogue: arg.Catalogue = None,
    seed: arg.Luck = None,
    timeout: arg.Timeout = None,
    as_json: arg.Json = False,
) -> None:
    """Write a page that replays a level and its shots, and opens from disk."""

    def job() -> Result:
        arg.check_output(output, [file, shots, catalogue])
        level, fired = arg.level_and_shots(file, shots, seed, game, catalogue)
        title = PurePath(file).name
        with progress_bar() as progress:
            slingproof.view(level, output, fired, title=title, timeout=time_left(), progress=progress)
        return Result("written", None, [f"wrote {output}"], {"output": output})

    run([(file, job)], as_json, timeout=timeout)


@commands.command()
def play(
    file: Annotated[
        str | None, Argument(metavar="[LEVEL|FORMULA]", help="By default, the paper's example.")
    ] = None,
    expression: arg.Expression = None,
    gadgets: arg.Gadgets = None,
    game: arg.Game = None,
    port: Annotated[int, Option("--port", metavar="N", help="By default, any that is free.")] = 0,
    browser: Annotated[bool, Option("--browser/--no-browser", help="Open the page.")] = True,
    seed: Annotated[int, Option("--seed", metavar="N", help="Seed for the solver.")] = 0,
    timeout: Annotated[float, Option("--timeout", metavar="S", help="For each shot or hint.")] = 60.0,
) -> None:
    """Shoot by hand, in a browser on this machine, until Ctrl-C."""

    def ready(address: str) -> None:
        typer.echo(f"Playing at {address} until Ctrl-C.")
        if browser:
            import threading
            import webbrowser

            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

    def job() -> Result:
        from slingproof.server.loading import expression_in, read_subject

        if file is not None and expression is not None:
            raise InputError("give a file or -e, not both")
        subject = None if file is None else read_subject(file, game)
        if expression is not None:
            subject = expression_in(expression)
        title = None if file is None else PurePath(file).name
        slingproof.play(
            subject,
            title=title,
            port=port,
            seed=seed,
            timeout=timeout,
            ready=ready,
            gadgets=arg.gadgets_from(gadgets),
            game=game,
        )
        return Result("stopped", None, [])

    run([(file or arg.EXPRESSION, job)], as_json=False, quiet=True)
