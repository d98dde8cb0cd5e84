"""The command that measures sets of levels: `expressivity`."""

import contextlib
import dataclasses
import functools
import itertools
import os
from collections.abc import Generator, Sequence
from typing import Annotated, Any

import typer
from typer import Option

from birdsim.errors import Deadline, InputError
from slingproof.cli import arguments as arg
from slingproof.cli.commands.solving import Seed
from slingproof.cli.journal import Journal
from slingproof.cli.output import Done, Result, report, usage
from slingproof.cli.results import measuring as results
from slingproof.cli.sharing import Carried, SharedJob, Work, carrier, results_of
from slingproof.cli.time_limit import time_left

commands = typer.Typer()


@commands.command()
def expressivity(
    context: typer.Context,
    names: arg.LevelFiles,
    plot: Annotated[
        str | None, Option("--plot", metavar="FILE", help="Draw them, as .svg, .png or .pdf.")
    ] = None,
    space: Annotated[
        tuple[float, float], Option("--space", metavar="W H", help="The size of the level space, in metres.")
    ] = (12.0, 9.5),
    budget: Annotated[
        int | None,
        Option("--budget", metavar="N", help="Measure agent_leniency, with N shots for each agent."),
    ] = None,
    seed: Seed = 0,
    game: arg.Game = None,
    catalogue: arg.Catalogue = None,
    timeout: arg.Timeout = None,
    jobs: arg.Jobs = None,
    scheduler: arg.Scheduler = None,
    resume: arg.Resume = None,
    as_csv: Annotated[bool, Option("--csv", help="Print a row for each level, as CSV.")] = False,
    as_json: arg.Json = False,
) -> None:
    """Measure the frequency, linearity, density and leniency of folders of levels."""
    from birdsim.science_birds.catalogue import read_catalogue
    from levelgen.metrics import Expressivity, Space
    from slingproof.jobs import measuring
    from slingproof.jobs.solving import check_budget

    sets, carry = _sets(names), carrier(catalogue, game)
    files = [file for each in sets.values() for file in each]
    with usage(names[0], as_json):
        if as_csv and as_json:
            raise InputError("choose one of --csv and --json")
        check_budget(budget)
        Deadline.after(timeout)
        with arg.blamed_on("--space"):
            room = Space(*space)
        options = {"space": room, "catalogue": read_catalogue(catalogue), "budget": budget, "seed": seed}
        if plot is not None:
            measuring.check_plot(plot, len(sets))
            arg.check_output(plot, [*files, catalogue, resume])

    def load(file: str) -> Work:
        return functools.partial(_measure, file, carry(file), options)

    def summed_up() -> Generator[tuple[str, Done]]:
        """A level that fails has a result of its own, before that of its set."""
        found: dict[str, list[Expressivity]] = {}
        work = (SharedJob(file, functools.partial(load, file), [file]) for file in files)
        journal = Journal(resume, context, [catalogue])
        measured = results_of(work, len(files), timeout, arg.job_count(jobs), scheduler, journal)
        with contextlib.closing(measured):
            for name, members in sets.items():
                levels: dict[str, Expressivity] = {}
                warnings: list[str] = []
                for file, (result, warned) in itertools.islice(measured, len(members)):
                    if result.verdict != "measured":
                        yield file, (result, warned)
                        continue
                    keys: dict[str, Any] = result.keys
                    levels[file] = Expressivity(**keys)
                    warnings += warned
                if levels:
                    found[name] = list(levels.values())
                    yield name, (results.of_levels(levels, budget is not None), warnings)
        if plot is not None and found:
            measuring.plot_expressivity(found, plot)
            yield plot, (Result("written", None, [f"wrote {plot}"], {"output": plot}), [])

    report(summed_up(), as_json, results.Rows() if as_csv else None)


def _sets(names: Sequence[str]) -> dict[str, list[str]]:
    """Each folder is a set, and the other files together are one."""
    sets = {name: arg.levels_in([name]) for name in filter(os.path.isdir, names)}
    if files := [name for name in dict.fromkeys(names) if name not in sets]:
        sets[files[0] + f" and {len(files) - 1:,} more" * (len(files) > 1)] = files
    return sets


def _measure(file: str, carried: Carried, options: dict[str, Any]) -> Result:
    from levelgen import metrics

    level = carried()
    with arg.blamed_on(file):
        found = metrics.expressivity(level, deadline=Deadline.after(time_left()), **options)
    return Result("measured", None, [], dataclasses.asdict(found))
