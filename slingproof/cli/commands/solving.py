"""The commands that search for shots: `extract`, `solve` and `compete`."""

import contextlib
import dataclasses
import functools
import itertools
import sys
import warnings
from typing import Annotated, Any

import typer
from typer import Option

import slingproof
from birdsim.errors import Deadline, InputError, InputWarning
from slingproof.cli import arguments as arg
from slingproof.cli.agents import Player, maker_of, read_player
from slingproof.cli.journal import Journal
from slingproof.cli.output import Job, Result, run, usage
from slingproof.cli.progress import progress_bar
from slingproof.cli.results import solving as results
from slingproof.cli.sharing import Carried, SharedJob, Work, carrier, numbered, run_many, written
from slingproof.cli.time_limit import time_left

commands = typer.Typer()

Budget = Annotated[
    int | None, Option("--budget", metavar="N", help="Shots to simulate.  [default: by the level's size]")
]
Seed = Annotated[int, Option("--seed", metavar="N", help="Seed for the choice of shots.")]


@commands.command()
def extract(
    file: arg.LevelFile,
    output: arg.Output,
    gadgets: arg.Gadgets = None,
    game: arg.Game = None,
    budget: Budget = None,
    seed: Seed = 0,
    timeout: arg.Timeout = None,
    jobs: arg.Jobs = None,
    scheduler: arg.Scheduler = None,
    as_json: arg.Json = False,
) -> None:
    """Read a level back as a CNF, or a circuit as a netlist in .graphml."""
    options: dict[str, Any] = {
        "seed": seed,
        "jobs": arg.job_count(jobs),
        "scheduler": scheduler,
    }

    def job() -> Result:
        from birdsim.files.atomic import write_file
        from slingproof.jobs.support_files import graphml

        arg.check_output(output, [file, *arg.gadget_files(gadgets)])
        level, own = slingproof.read_level(file, game=game), arg.gadgets_from(gadgets)
        if output.lower().endswith(".graphml"):
            with progress_bar() as progress, arg.blamed_on(file):
                netlist = slingproof.extract_netlist(level, timeout=time_left(), progress=progress, **options)
            write_file(output, graphml(netlist))
            return wrote("sampled", (), nodes=len(netlist), tunnels=netlist.number_of_edges())
        with progress_bar() as progress, arg.blamed_on(file):
            extraction = slingproof.extract(
                level, budget=budget, gadgets=own, timeout=time_left(), progress=progress, **options
            )
        for doubt in extraction.doubts:
            warnings.warn(f"{file}: {doubt}", InputWarning, stacklevel=1)
        write_file(output, extraction.dimacs())
        sizes = {"variables": extraction.formula.variables, "clauses": len(extraction.formula.clauses)}
        return wrote(extraction.basis, extraction.doubts, **sizes)

    def wrote(basis: str, doubts: tuple[str, ...], **counts: int) -> Result:
        summary = ", ".join(f"{name}: {count:,}" for name, count in counts.items())
        keys = {"output": output, **counts, "doubts": doubts}
        return Result("written", basis, [f"wrote {output} ({summary})"], keys)

    run([(file, job)], as_json, timeout=timeout)


@commands.command()
def solve(
    context: typer.Context,
    names: arg.LevelFiles,
    output: Annotated[
        str | None,
        Option("-o", "--output", metavar="SHOTS", help="Write the shots; for several levels, a folder."),
    ] = None,
    gadgets: arg.Gadgets = None,
    game: arg.Game = None,
    budget: Budget = None,
    seed: Seed = 0,
    timeout: arg.Timeout = None,
    jobs: arg.Jobs = None,
    scheduler: arg.Scheduler = None,
    resume: arg.Resume = None,
    as_json: arg.Json = False,
) -> None:
    """Find shots that kill every pig, with few birds."""
    files, carry, own = arg.levels_in(names), carrier(game=game), arg.gadget_files(gadgets)
    journal = Journal(resume, context, own)
    with usage(names[0], as_json):
        options: dict[str, Any] = {"budget": budget, "seed": seed, "gadgets": arg.gadgets_from(gadgets)}

    def load(file: str, target: str | None, **more: object) -> Work:
        if target is not None:
            arg.check_output(target, [file, resume, *own])
        return functools.partial(_solution, file, carry(file), target, options | more)

    def alone() -> Result:
        """The workers share one level's shots; with several levels, each takes whole ones."""
        with progress_bar() as progress:
            work = load(files[0], output, jobs=arg.job_count(jobs), scheduler=scheduler, progress=progress)
            return written(work())

    def one_of_several(number: int, file: str) -> SharedJob:
        target = None if output is None else numbered(output, number, files)
        return SharedJob(file, functools.partial(load, file, target), [file], [target])

    if files == names[:1]:
        run([Job(files[0], alone, files, [output])], as_json, journal, timeout=timeout)
    with usage(names[0], as_json):
        _check_limits(budget, timeout, jobs)
    run_many(
        itertools.starmap(one_of_several, enumerate(files, 1)),
        as_json,
        arg.job_count(jobs),
        scheduler,
        journal,
        count=len(files),
        timeout=timeout,
    )


@commands.command()
def compete(
    context: typer.Context,
    names: arg.LevelFiles,
    agents: Annotated[
        list[str] | None,
        Option(
            "--agent",
            metavar="NAME",
            help="tanager, naive, datalab, solver, structure, rules, simulation, or FILE.py:CLASS; repeat it."
            "  [default: the first four]",
        ),
    ] = None,
    game: arg.Game = None,
    budget: Budget = None,
    seed: Seed = 0,
    timeout: arg.Timeout = None,
    jobs: arg.Jobs = None,
    scheduler: arg.Scheduler = None,
    resume: arg.Resume = None,
    as_csv: Annotated[bool, Option("--csv", help="Print a row for each level and agent, as CSV.")] = False,
    as_json: arg.Json = False,
) -> None:
    """Let agents play levels, and tabulate wins, birds and score."""
    from slingproof.jobs.solving import AGENTS, check_agents

    with usage(names[0], as_json):
        if as_csv and as_json:
            raise InputError("choose one of --csv and --json")
        players = [read_player(name) for name in dict.fromkeys(agents or AGENTS)]
        check_agents([maker for maker in map(maker_of, players) if isinstance(maker, str)])
        _check_limits(budget, timeout, jobs)
    files, carry = arg.levels_in(names), carrier(game=game)

    def load(file: str) -> Work:
        return functools.partial(_contest, file, carry(file), players, budget, seed)

    work = (SharedJob(file, functools.partial(load, file), [file]) for file in files)
    labels = [player.name for player in players]
    layout = results.Rows() if as_csv else None if as_json else results.Standings(files, labels)
    journal = Journal(resume, context, [player.file for player in players])
    run_many(
        work, as_json, arg.job_count(jobs), scheduler, journal, layout, count=len(files), timeout=timeout
    )


def _check_limits(budget: int | None, timeout: float | None, jobs: int | None) -> None:
    from slingproof.batch import check_jobs
    from slingproof.jobs.solving import check_budget

    check_budget(budget)
    check_jobs(arg.job_count(jobs))
    Deadline.after(timeout)


def _solution(file: str, carried: Carried, output: str | None, options: dict[str, Any]) -> Result:
    from birdsim.files.levels import shots_text

    level = carried()
    with arg.blamed_on(file):
        solution = slingproof.solve(level, timeout=time_left(), **options)
    if output is None or solution.shots is None:
        return results.of_solution(solution, None)
    files = {output: shots_text(solution.shots)}
    return dataclasses.replace(results.of_solution(solution, output), files=files)


def _contest(file: str, carried: Carried, players: list[Player], budget: int | None, seed: int) -> Result:
    level, agents = carried(), {player.name: maker_of(player) for player in players}
    with arg.blamed_on(file), contextlib.redirect_stdout(sys.stderr):  # an agent may print
        matches = slingproof.compete(level, agents, budget=budget, seed=seed, timeout=time_left())
    return results.of_matches(matches, len(level.pigs))
