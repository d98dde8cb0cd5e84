"""The commands between formulas and levels: `verify` and `reduce`."""

import functools
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Argument, Option

import slingproof
from slingproof.cli import arguments as arg
from slingproof.cli.engines import Engine
from slingproof.cli.journal import Journal
from slingproof.cli.output import Job, Result, run
from slingproof.cli.progress import progress_bar
from slingproof.cli.results import proofs as results
from slingproof.cli.time_limit import time_left, winding_up

if TYPE_CHECKING:
    from formal.cnf import Formula

commands = typer.Typer()


@commands.command()
def verify(
    context: typer.Context,
    files: Annotated[
        list[str] | None,
        Argument(metavar="[FILE]...", help="Formulas or games; with --against or -e, levels."),
    ] = None,
    expression: arg.Expression = None,
    against: Annotated[
        str | None, Option("--against", metavar="FORMULA", help="Check the given levels against this file.")
    ] = None,
    out: Annotated[
        str | None, Option("--out", metavar="DIR", help="Write the evidence and a report.")
    ] = None,
    variant: arg.Variant = "np",
    max_speed: arg.MaxSpeed = None,
    gadgets: arg.Gadgets = None,
    crossover: arg.Crossover = None,
    as_published: arg.AsPublished = False,
    game: arg.Game = None,
    engine: Engine = "pymunk",
    samples: Annotated[
        int | None, Option("--samples", metavar="N", help="Random assignments to play, or games under noise.")
    ] = None,
    thorough: Annotated[
        bool, Option("--thorough", help="Replay the whole game, and search deeply for cheats.")
    ] = False,
    seed: arg.Seed = 0,
    timeout: arg.Timeout = None,
    jobs: arg.Jobs = None,
    scheduler: arg.Scheduler = None,
    resume: arg.Resume = None,
    as_json: arg.Json = False,
) -> None:
    """Build a formula's level, check that it encodes the formula, and play it."""
    if against is not None and not files:
        raise typer.BadParameter("name the level to check: verify LEVEL --against FORMULA")
    inputs = files or [arg.EXPRESSION]
    levels_given = bool(files) and (against is not None or expression is not None)
    if game is not None and not levels_given:
        raise typer.BadParameter("--game is for a level of your own: verify LEVEL --against FORMULA")
    # Standard input can be read only once.
    formula_from, problem_from = functools.cache(arg.formula_from), functools.cache(arg.problem_from)
    own = [*arg.gadget_files(gadgets), crossover]
    options: dict[str, Any] = {
        "max_speed": max_speed,
        "engine": engine,
        "samples": samples,
        "thorough": thorough,
        "seed": seed,
        "jobs": arg.job_count(jobs),
        "scheduler": scheduler,
    }

    def job(number: int, file: str) -> Job:
        source = against if levels_given or not files else file
        folder = None if out is None else Path(out, f"{number}-{Path(file).stem}" if len(inputs) > 1 else "")
        paths = []
        if folder:
            from slingproof.reports.folder import FILES  # its imports take a second

            paths = [folder / name for name in FILES]
        return Job(file, functools.partial(work, file, source, folder, paths), [file, source], paths)

    def work(file: str, source: str | None, folder: Path | None, paths: list[Path]) -> Result:
        chosen = arg.variant_named(variant)
        arg.check_options_of(chosen, as_published, gadgets=gadgets, crossover=crossover)
        level = slingproof.read_level(file, game=game) if levels_given else None
        for path in paths:
            arg.check_output(path, [source, resume, *own, None if path.name == "level.json" else file])
        title = Path(file).name if files else "Game" if chosen == "abes" else "Formula"
        if chosen == "np":
            checkpoint = f"{resume}.replay" if resume and thorough else None
            verifying = functools.partial(
                slingproof.verify,
                formula_from(source, expression),
                checkpoint=checkpoint,
                gadgets=arg.gadgets_from(gadgets),
                crossover=slingproof.read_gadget(crossover) if crossover else None,
            )
        else:
            verifying = functools.partial(
                slingproof.verify_variant,
                chosen,
                problem_from(chosen, source, expression),
                as_published=as_published,
            )
        with progress_bar() as progress, arg.blamed_on(file):
            result = verifying(level, timeout=time_left(), progress=progress, **options)
        if folder is None:
            return results.of_verification(result, None)
        deadline = winding_up()
        from slingproof.reports.folder import write_folder

        with progress_bar("Writing the report") as progress:
            report = write_folder(result, folder, title, [Path(file)] * levels_given, deadline, progress)
        return results.of_verification(result, report)

    each = (job(number, file) for number, file in enumerate(inputs, 1))
    run(each, as_json, Journal(resume, context, own, goes_on=thorough), timeout=timeout)


@commands.command()
def reduce(
    output: arg.Output,
    file: Annotated[
        str | None, Argument(metavar="[FORMULA]", help="A formula or game, or - for standard input.")
    ] = None,
    expression: arg.Expression = None,
    variant: arg.Variant = "np",
    max_speed: arg.MaxSpeed = None,
    crossover: arg.Crossover = None,
    as_published: arg.AsPublished = False,
    seed: Annotated[int, Option("--seed", metavar="N", help="Seed for the noise of abps and abes.")] = 0,
    as_json: arg.Json = False,
) -> None:
    """Build a formula's level."""

    def job() -> Result:
        from formal.games.qbf import QuantifiedFormula
        from formal.tseitin import encoding_note

        formula: Formula | None
        chosen = arg.variant_named(variant)
        arg.check_options_of(chosen, as_published, crossover=crossover)
        arg.check_output(output, [file, crossover])
        if chosen == "np":
            formula = arg.formula_from(file, expression)
            crossing = slingproof.read_gadget(crossover) if crossover else None
            with arg.blamed_on(file or arg.EXPRESSION):
                level = slingproof.reduce(formula, max_speed=max_speed, crossover=crossing).level
        else:
            problem = arg.problem_from(chosen, file, expression)
            formula = problem.matrix if isinstance(problem, QuantifiedFormula) else None
            with arg.blamed_on(file or arg.EXPRESSION):
                level = slingproof.reduce_variant(
                    chosen, problem, max_speed=max_speed, seed=seed, as_published=as_published
                ).level
        slingproof.write_level(level, output)
        counts = {"birds": len(level.birds), "pigs": len(level.pigs), "shapes": level.shape_count}
        summary = ", ".join(f"{name}: {count:,}" for name, count in counts.items())
        lines = [f"wrote {output} ({summary})", *filter(None, [encoding_note(formula)])]
        return Result("written", None, lines, {"output": output, **counts, **results.encoding_keys(formula)})

    run([(file or arg.EXPRESSION, job)], as_json)
