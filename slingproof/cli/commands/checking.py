"""The `check` command."""

from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

import slingproof
from slingproof.cli import arguments as arg
from slingproof.cli.output import Result, run
from slingproof.cli.progress import progress_bar
from slingproof.cli.time_limit import time_left

if TYPE_CHECKING:
    from era.networks.network import Graph
    from formal.cnf import Formula
    from reductions.circuits.problems import Problem

commands = typer.Typer()


@commands.command()
def check(
    file: Annotated[
        str,
        Argument(
            metavar="CERTIFICATE",
            help="From `verify --out`, or the `--certificate` of another command.",
        ),
    ],
    level: Annotated[
        str | None, Option("--level", metavar="LEVEL", help="Make sure that it holds for this level.")
    ] = None,
    against: Annotated[
        str | None,
        Option("--against", metavar="FORMULA", help="Make sure that it is about this formula or network."),
    ] = None,
    expression: arg.Expression = None,
    gadgets: arg.Gadgets = None,
    game: arg.Game = None,
    catalogue: arg.Catalogue = None,
    timeout: arg.Timeout = None,
    jobs: arg.Jobs = None,
    scheduler: arg.Scheduler = None,
    as_json: arg.Json = False,
) -> None:
    """Check a certificate, without a solver."""

    def job() -> Result:
        certificate = slingproof.read_certificate(file)
        formula: Formula | Problem | Graph | None = None
        if certificate.kind == "network" and against is not None and expression is None:
            formula = slingproof.read_network(against)
        elif against is not None or expression is not None:
            formula = (
                arg.problem_from(certificate.variant, against, expression)
                if certificate.kind == "circuit"
                else arg.formula_from(against, expression)
            )
        given = (
            None
            if level is None
            else slingproof.read_level(level, catalogue=catalogue, game=arg.game_for(certificate, game))
        )
        own = arg.gadgets_from(gadgets)
        with progress_bar() as progress, arg.blamed_on(file):
            result = slingproof.check(
                certificate,
                given,
                formula,
                timeout=time_left(),
                jobs=arg.job_count(jobs),
                scheduler=scheduler,
                progress=progress,
                gadgets=own,
            )
        lines = [f"{result.verdict} ({result.basis})", result.reason]
        if result.verdict == "unknown":
            lines[0] = "unknown"
        elif result.logic_only:
            lines[0] = "valid: only the logic was checked, and not the level (--level checks that)"
        keys: dict[str, object] = {
            "reason": result.reason,
            "claim": certificate.verdict,
            "logic_only": result.logic_only,
        }
        if certificate.kind == "stability":
            keys |= {"friction": certificate.friction, "tolerance": certificate.tolerance}
        return Result(result.verdict, result.basis, lines, keys)

    run([(file, job)], as_json, timeout=timeout)
