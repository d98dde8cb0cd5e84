"""The `convert` command."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument

import slingproof
from birdsim.errors import InputError
from slingproof.cli import arguments as arg
from slingproof.cli.output import Result, run

commands = typer.Typer()


@commands.command()
def convert(
    file: Annotated[str, Argument(metavar="IN", help="A level, as JSON or Science Birds XML.")],
    output: Annotated[str, Argument(metavar="OUT", help="The file to write: .json or .xml.")],
    game: arg.Game = None,
    catalogue: arg.Catalogue = None,
    as_json: arg.Json = False,
) -> None:
    """Convert a level between JSON and Science Birds XML."""

    def job() -> Result:
        if Path(output).suffix.lower() not in (".json", ".xml"):
            raise InputError(f"{output}: the name must end in .json or .xml, which chooses the format")
        arg.check_output(output, [file, catalogue])
        level = slingproof.read_level(file, catalogue=catalogue, game=game)
        slingproof.write_level(level, output, catalogue=catalogue)
        counts = {"bodies": len(level.bodies), "pigs": len(level.pigs), "birds": len(level.birds)}
        summary = ", ".join(f"{name}: {count:,}" for name, count in counts.items())
        return Result("written", None, [f"wrote {output} ({summary})"], {"output": output, **counts})

    run([(file, job)], as_json)
