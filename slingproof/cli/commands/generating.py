"""The commands that make ordinary levels: `generate`, and `methods`, which describes the generators."""

import textwrap
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from birdsim.errors import InputError
from slingproof.cli import arguments as arg
from slingproof.cli.output import Result, run
from slingproof.cli.progress import progress_bar
from slingproof.cli.time_limit import time_left

if TYPE_CHECKING:
    from slingproof.jobs.generating import Generated

commands = typer.Typer()

_WIDTH = 100


@commands.command()
def generate(
    method: Annotated[str, Argument(metavar="METHOD", help="One of those that `slingproof methods` lists.")],
    output: Annotated[
        str, Option("-o", "--output", metavar="DIR", help="The folder to write, or to resume.")
    ],
    count: Annotated[
        int | None, Option("--count", metavar="N", help="Levels to make.  [default: 10]")
    ] = None,
    settings: Annotated[
        list[str] | None,
        Option(
            "--set", metavar="NAME=VALUE", help="Set a parameter; `slingproof methods METHOD` lists them."
        ),
    ] = None,
    source: Annotated[
        str | None, Option("--input", metavar="FILE", help="What the method reads, if it takes an input.")
    ] = None,
    game: Annotated[
        str, Option("--game", metavar="NAME", help="Whose shapes and rules: stock, phy-q or chatgpt4pcg.")
    ] = "stock",
    spare_birds: Annotated[
        int, Option("--spare-birds", metavar="N", help="Give each level N more birds than it needs.")
    ] = 0,
    seed: Annotated[int, Option("--seed", metavar="N", help="Seed for the levels.")] = 0,
    timeout: arg.Timeout = None,
    jobs: arg.Jobs = None,
    scheduler: arg.Scheduler = None,
    as_json: arg.Json = False,
) -> None:
    """Make Science Birds levels, each with a proof that it stands and shots that win."""

    def job() -> Result:
        from levelgen.folder import MANIFEST
        from slingproof.jobs import generating

        if output in ("", "-"):
            raise InputError("-o needs the name of a folder")
        arg.check_output(Path(output, MANIFEST), [])
        with progress_bar("Preparing", "") as progress:
            result = generating.generate(
                method,
                output,
                count=count,
                parameters=dict(map(_setting, settings or ())),
                input=source,
                seed=seed,
                timeout=time_left(),
                jobs=arg.job_count(jobs),
                scheduler=scheduler,
                progress=progress,
                game=game,
                spare_birds=spare_birds,
            )
        return _described(result, method)

    run([(output, job)], as_json, timeout=timeout)


@commands.command()
def methods(
    name: Annotated[str | None, Argument(metavar="[METHOD]", help="List this one's parameters.")] = None,
    as_json: arg.Json = False,
) -> None:
    """List the level generators, or the parameters of one."""
    from levelgen.methods import names

    run([(each, partial(_method, each, bool(name))) for each in ([name] if name else names())], as_json)


def _setting(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise InputError(f"--set needs NAME=VALUE, not {text!r:.40}")
    return name.strip(), value.strip()


def _described(result: "Generated", method: str) -> Result:
    made = len(result.levels)
    lines = [f"generated {made} level{'s' * (made != 1)}"]
    if result.verdict == "unknown":
        lines = ["unknown", f"The time ran out after {made} of {result.count} levels; run it again to go on."]
    if result.resumed:
        lines.append(f"Kept from an earlier run: {result.resumed}.")
    if made:
        lines.append("Each is proved to stand, stands in simulation, and is won by its shots in replay.")
        if trials := min(entry.trials for entry in result.levels):
            lines.append(
                f"Under the game's rules, the shots also won {trials} trials with small aiming errors."
            )
        lines.append(f"See {' and '.join(map(str, (*result.sheets[:1], result.manifest)))}.")
        if not result.sheets:
            lines.append("There was no time left to draw them; running it again does that.")
    keys = {
        "method": method,
        "count": result.count,
        "resumed": result.resumed,
        "levels": result.levels,
        "sheets": [str(sheet) for sheet in result.sheets],
    }
    return Result(result.verdict, result.basis, lines, keys)


def _method(name: str, in_full: bool) -> Result:
    from levelgen.methods import method_named
    from levelgen.parameters import described

    method = method_named(name)
    lines, parameters = [method.summary], described(method.parameters)
    entries = [("--input", method.input)] * bool(method.input)
    entries += ((f"{each.name}={each.default}", f"{each.meaning} ({each.values})") for each in parameters)
    for head, text in entries if in_full else ():
        lines += head, *textwrap.wrap(text, _WIDTH, initial_indent="    ", subsequent_indent="    ")
    keys = {"summary": method.summary, "input": method.input or None}
    return Result("listed", None, lines, keys | {"parameters": [each._asdict() for each in parameters]})
