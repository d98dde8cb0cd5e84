"""The commands that play and show a level: `replay` and `render`."""

from typing import Annotated

import typer
from typer import Option

import slingproof
from birdsim.errors import InputError
from slingproof.cli import arguments as arg
from slingproof.cli.engines import Engine
from slingproof.cli.output import Result, run
from slingproof.cli.progress import progress_bar
from slingproof.cli.results import proofs as results
from slingproof.cli.time_limit import time_left, winding_up

commands = typer.Typer()


@commands.command()
def replay(
    file: arg.LevelFile,
    shots: arg.ShotsFile = None,
    game: arg.Game = None,
    engine: Engine = "pymunk",
    seed: arg.Luck = None,
    timeout: arg.Timeout = None,
    as_json: arg.Json = False,
) -> None:
    """Fire shots at a level; with none, let it stand."""

    def job() -> Result:
        level, fired = arg.level_and_shots(file, shots, seed, game)
        with progress_bar() as progress, arg.blamed_on(file):
            played = slingproof.replay(level, fired, timeout=time_left(), engine=engine, progress=progress)
        return results.of_replay(played)

    run([(file, job)], as_json, timeout=timeout)


@commands.command()
def render(
    file: arg.LevelFile,
    output: arg.Output,
    shots: arg.ShotsFile = None,
    stability: Annotated[
        bool, Option("--stability", help="Draw the forces that hold it, or its collapse.")
    ] = False,
    certificate: Annotated[
        str | None, Option("--certificate", metavar="FILE", help="Draw those of this stability certificate.")
    ] = None,
    game: arg.Game = None,
    catalogue: arg.Catalogue = None,
    seed: arg.Luck = None,
    timeout: arg.Timeout = None,
    as_json: arg.Json = False,
) -> None:
    """Draw a level as SVG, PNG or PDF, or a game in motion as GIF."""

    def job() -> Result:
        arg.check_output(output, [file, shots, certificate, catalogue])
        evidence = None if certificate is None else slingproof.read_certificate(certificate)
        level, fired = arg.level_and_shots(file, shots, seed, arg.game_for(evidence, game), catalogue)
        if stability and evidence is None:
            with arg.blamed_on(file):
                result = slingproof.stability(level, timeout=time_left())
                if result.certificate is None:
                    winding_up().check()
                if (evidence := result.certificate) is None:
                    raise InputError(f"there are no forces and no collapse to draw. {result.reason}")
        with progress_bar("Drawing", "") as progress:
            slingproof.render(
                level, output, fired, certificate=evidence, timeout=time_left(), progress=progress
            )
        return Result("written", None, [f"wrote {output}"], {"output": output})

    run([(file, job)], as_json, timeout=timeout)
