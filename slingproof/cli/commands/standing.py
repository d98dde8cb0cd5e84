"""The `stability` command."""

import dataclasses
import functools
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Option

import slingproof
from birdsim.errors import InputError, InputWarning
from slingproof.cli import arguments as arg
from slingproof.cli.journal import Journal
from slingproof.cli.output import Result, usage
from slingproof.cli.results import stability as results
from slingproof.cli.sharing import Carried, SharedJob, Work, carrier, numbered, run_many
from slingproof.cli.time_limit import time_left

commands = typer.Typer()


@commands.command()
def stability(
    context: typer.Context,
    names: arg.LevelFiles,
    method: Annotated[str, Option("--method", metavar="NAME", help="lp, qualitative or simulation.")] = "lp",
    rules: Annotated[
        str | None,
        Option("--rules", metavar="NAME", help="The qualitative ones: algorithm-1, substructure or era."),
    ] = None,
    friction: Annotated[
        float | None, Option("--friction", metavar="MU", help="Use this friction at every contact.")
    ] = None,
    tolerance: Annotated[
        float | None,
        Option("--tolerance", metavar="D", help="The widest gap that closes.  [default: up to 0.1]"),
    ] = None,
    tilt: Annotated[bool, Option("--tilt", help="Find the range of tilt that it survives.")] = False,
    margins: Annotated[
        bool, Option("--margins", help="Find the tilt, the least friction, and the blocks it cannot lose.")
    ] = False,
    score: Annotated[
        bool, Option("--score", help="Give one number: above 0 if it stands, below 0 if it falls.")
    ] = False,
    certificate: Annotated[
        str | None,
        Option("--certificate", metavar="FILE", help="Write the evidence; for several levels, a folder."),
    ] = None,
    game: arg.Game = None,
    catalogue: arg.Catalogue = None,
    timeout: arg.Timeout = None,
    jobs: arg.Jobs = None,
    scheduler: arg.Scheduler = None,
    resume: arg.Resume = None,
    as_csv: Annotated[bool, Option("--csv", help="Print the table as CSV.")] = False,
    as_json: arg.Json = False,
) -> None:
    """Decide whether levels stand, and show why."""
    from slingproof.batch import check_jobs
    from slingproof.jobs.standing import check_options

    options: dict[str, Any] = {
        "method": method,
        "rules": rules,
        "friction": friction,
        "tolerance": tolerance,
        "tilt": tilt,
        "margins": margins,
        "score": score,
    }
    files = arg.levels_in(names)
    several = len(files) > 1 or files != names

    with usage(names[0], as_json):
        if as_csv and as_json:
            raise InputError("choose one of --csv and --json")
        if certificate is not None and method != "lp":
            raise InputError(f"certificates come from the method lp, not from {method}")
        check_options(timeout=timeout, **options)
        check_jobs(arg.job_count(jobs))
    carry = carrier(catalogue, game)

    def load(file: str, output: str | None) -> Work:
        if output is not None:
            arg.check_output(output, [file, catalogue, resume])
        taken = output is not None and Path(output).exists()
        return functools.partial(_decide, file, carry(file), output, taken, options)

    def work() -> Iterator[SharedJob]:
        for number, file in enumerate(files, 1):
            output = (
                numbered(certificate, number, files) if several and certificate is not None else certificate
            )
            yield SharedJob(file, functools.partial(load, file, output), [file], [output], named=not several)

    table = (
        results.Table(files, tilt or margins, margins, score, as_csv)
        if as_csv or (several and not as_json)
        else None
    )
    journal = Journal(resume, context, [catalogue])
    run_many(
        work(), as_json, arg.job_count(jobs), scheduler, journal, table, count=len(files), timeout=timeout
    )


def _decide(file: str, carried: Carried, output: str | None, taken: bool, options: dict[str, Any]) -> Result:
    from formal.statics.certificate import STABILITY_CERTIFICATE

    level, files = carried(), {}
    with arg.blamed_on(file):
        result = slingproof.stability(level, timeout=time_left(), **options)
    if output is not None and result.certificate is not None:
        files[output] = STABILITY_CERTIFICATE.text(result.certificate)
    elif output is not None:
        message = f"{file}: nothing was proved, so {output} is not written"
        warnings.warn(message + "; the file there is from before" * taken, InputWarning, stacklevel=1)
        output = None
    return dataclasses.replace(results.of_stability(result, output, options["margins"]), files=files)
