"""The commands of qualitative reasoning: `relations`, `support`, `consistent` and `difficulty`."""

import functools
from typing import Annotated

import typer
from typer import Argument, Option

import slingproof
from slingproof.cli import arguments as arg
from slingproof.cli.journal import Journal
from slingproof.cli.output import Result, run
from slingproof.cli.results import qualitative as results
from slingproof.cli.sharing import Carried, SharedJob, Work, carrier, run_many
from slingproof.cli.time_limit import time_left

commands = typer.Typer()

_Tolerance = Annotated[
    float | None, Option("--tolerance", metavar="D", help="Points this close coincide.  [default: 0.05]")
]


@commands.command()
def relations(
    file: arg.LevelFile,
    algebra: Annotated[str, Option("--algebra", metavar="era|ra", help="With centres, or without.")] = "era",
    tolerance: _Tolerance = None,
    as_json: arg.Json = False,
) -> None:
    """List the relation of every two bodies."""

    def job() -> Result:
        level = slingproof.read_level(file)
        with arg.blamed_on(file):
            return results.of_relations(slingproof.relations(level, algebra, **_given(tolerance)), as_json)

    run([(file, job)], as_json)


@commands.command()
def support(
    file: arg.LevelFile,
    output: Annotated[
        str | None, Option("-o", "--output", metavar="FILE", help="Write a .graphml, .dot, .svg or .png.")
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
    as_json: arg.Json = False,
) -> None:
    """List what rests on what."""

    def job() -> Result:
        if output is not None:
            arg.check_output(output, [file])
        level = slingproof.read_level(file)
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
    file: Annotated[str, Argument(metavar="NETWORK", help="A network file, or - for standard input.")],
    output: Annotated[
        str | None, Option("-o", "--output", metavar="LEVEL", help="Write the rectangles.")
    ] = None,
    stable: Annotated[bool, Option("--stable", help="Demand solid blocks that stand.")] = False,
    timeout: arg.Timeout = None,
    as_json: arg.Json = False,
) -> None:
    """Decide whether rectangles can satisfy a network of relations."""

    def job() -> Result:
        if output is not None:
            arg.check_output(output, [file])
        network = slingproof.read_network(file)
        with arg.blamed_on(file):
            result = slingproof.consistent(network, stable=stable, timeout=time_left())
        if output is None or result.verdict != "consistent":
            return results.of_consistency(result, None)
        with arg.blamed_on(file):
            level = result.level()
        slingproof.write_level(level, output)
        return results.of_consistency(result, output)

    run([(file, job)], as_json, timeout=timeout)


@commands.command()
def difficulty(
    context: typer.Context,
    names: arg.LevelFiles,
    tolerance: Annotated[
        float | None, Option("--tolerance", metavar="D", help="One tolerance for contacts and relations.")
    ] = None,
    jobs: arg.Jobs = None,
    scheduler: arg.Scheduler = None,
    resume: arg.Resume = None,
    as_json: arg.Json = False,
) -> None:
    """Give Kaidan's h_level: higher is easier."""
    files, carry = arg.levels_in(names), carrier()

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
