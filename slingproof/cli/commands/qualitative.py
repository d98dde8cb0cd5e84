"""The commands of qualitative reasoning: `relations`, `support`, `consistent` and `difficulty`."""

import functools
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

import slingproof
from birdsim.errors import InputError
from slingproof.cli import arguments as arg
from slingproof.cli.journal import Journal
from slingproof.cli.output import Job, Result, run
from slingproof.cli.results import qualitative as results
from slingproof.cli.sharing import Carried, SharedJob, Work, carrier, run_many
from slingproof.cli.time_limit import time_left

if TYPE_CHECKING:
    from era.networks.network import Graph

commands = typer.Typer()

_Tolerance = Annotated[
    float | None, Option("--tolerance", metavar="D", help="Points this close coincide.  [default: 0.05]")
]


@commands.command()
def relations(
    file: arg.LevelFile,
    algebra: Annotated[str, Option("--algebra", metavar="era|ra", help="With centres, or without.")] = "era",
    tolerance: _Tolerance = None,
    game: arg.Game = None,
    as_json: arg.Json = False,
) -> None:
    """List the relation of every two bodies."""

    def job() -> Result:
        level = slingproof.read_level(file, game=game)
        with arg.blamed_on(file):
            return results.of_relations(slingproof.relations(level, algebra, **_given(tolerance)), as_json)

    run([(file, job)], as_json)


@commands.command()
def support(
    file: arg.LevelFile,
    output: Annotated[
        str | None,
        Option("-o", "--output", metavar="FILE", help="Write a .graphml, .dot, .svg, .png or .pdf."),
    ] = None,
    bodies: Annotated[
        list[str] | None,
        Option("--body", metavar="ID", help="Say what holds it, what it holds, and what shelters a pig."),
    ] = None,
    weak_points: Annotated[bool, Option("--weak-points", help="List the weak points.")] = False,
    threshold: Annotated[
        float | None,
        Option("--threshold", metavar="W", help="List those that score more than W.  [default: 30]"),
    ] = None,
    tolerance: Annotated[
        float | None,
        Option("--tolerance", metavar="D", help="The widest gap under a body.  [default: up to 0.1]"),
    ] = None,
    game: arg.Game = None,
    as_json: arg.Json = False,
) -> None:
    """List what rests on what."""

    def job() -> Result:
        if output is not None:
            arg.check_output(output, [file])
        level = slingproof.read_level(file, game=game)
        with arg.blamed_on(file):
            found, weak = slingproof.support(level, tolerance=tolerance), None
            if weak_points or threshold is not None:
                weak = found.weak_points() if threshold is None else found.weak_points(threshold)
            result = results.of_support(found, bodies or [], weak, output)
        if output is not None:
            slingproof.write_support(found, output)
        return result

    run([(file, job)], as_json)


@commands.command()
def consistent(
    file: Annotated[
        str,
        Argument(metavar="NETWORK", help="A file of ours, GQR, SparQ or qualreas, or - for standard input."),
    ],
    output: Annotated[
        str | None, Option("-o", "--output", metavar="LEVEL", help="Write the rectangles.")
    ] = None,
    certificate: Annotated[
        str | None, Option("--certificate", metavar="FILE", help="Write the evidence, for `check`.")
    ] = None,
    algebra: Annotated[
        str | None, Option("--algebra", metavar="allen|eia|ra|era", help="For a file that names none.")
    ] = None,
    only: Annotated[
        int | None, Option("--network", metavar="N", help="Decide only the Nth network of the file.")
    ] = None,
    stable: Annotated[bool, Option("--stable", help="Demand solid blocks that stand.")] = False,
    timeout: arg.Timeout = None,
    as_json: arg.Json = False,
) -> None:
    """Decide whether intervals or rectangles can satisfy a network of relations."""
    networks: list[Graph] = []

    def read_and_decide() -> Result:
        from era.networks.text import read_networks

        if stable and certificate is not None:
            raise InputError("--certificate does not cover --stable; use -o, and `stability --certificate`")
        if (
            output is not None
            and certificate is not None
            and Path(output).resolve() == Path(certificate).resolve()
        ):
            raise InputError(f"{output}: -o and --certificate name one file")
        for written in output, certificate:
            if written is not None:
                arg.check_output(written, [file])
        found = read_networks(file, algebra=algebra)
        if only is not None and not 1 <= only <= len(found):
            raise InputError(f"{file}: --network is from 1 to {len(found)} for this file, not {only}")
        if only is None and len(found) > 1 and (output, certificate) != (None, None):
            raise InputError(
                f"{file}: it holds {len(found)} networks; choose the one to write with --network"
            )
        networks.extend(found)
        return decide(only or 1)

    def decide(number: int) -> Result:
        network = networks[number - 1]
        with arg.blamed_on(file):
            result = slingproof.consistent(network, stable=stable, timeout=time_left())
            level = result.level() if output is not None and result.verdict == "consistent" else None
        written = {}
        if output is not None and level is not None:
            slingproof.write_level(level, output)
            written["level"] = output
        if certificate is not None and result.certificate is not None:
            slingproof.write_certificate(result.certificate, certificate)
            written["certificate"] = certificate
        return results.of_consistency(result, (number, len(networks), network.name), written)

    def jobs() -> Iterator[Job]:
        yield Job(file, read_and_decide)
        for number in range(2, len(networks) + 1) if only is None else ():
            yield Job(file, functools.partial(decide, number))

    run(jobs(), as_json, timeout=timeout)


@commands.command()
def difficulty(
    context: typer.Context,
    names: arg.LevelFiles,
    tolerance: Annotated[
        float | None, Option("--tolerance", metavar="D", help="One tolerance for contacts and relations.")
    ] = None,
    game: arg.Game = None,
    jobs: arg.Jobs = None,
    scheduler: arg.Scheduler = None,
    resume: arg.Resume = None,
    as_json: arg.Json = False,
) -> None:
    """Give Kaidan's h_level: higher is easier."""
    files, carry = arg.levels_in(names), carrier(game=game)

    def load(file: str) -> Work:
        return functools.partial(_measure, file, carry(file), tolerance)

    work = (SharedJob(file, functools.partial(load, file), [file]) for file in files)
    run_many(work, as_json, arg.job_count(jobs), scheduler, Journal(resume, context), count=len(files))


def _measure(file: str, carried: Carried, tolerance: float | None) -> Result:
    level = carried()
    with arg.blamed_on(file):
        return results.of_difficulty(slingproof.difficulty(level, tolerance=tolerance))


def _given(tolerance: float | None) -> dict[str, float]:
    """The default is the library's, which `--help` must not import."""
    return {} if tolerance is None else {"tolerance": tolerance}
