"""The `repair` and `settle` commands."""

import dataclasses
import functools
import os
import re
import warnings
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple, NoReturn

import typer
from typer import Option

import slingproof
from birdsim.errors import InputError, InputWarning
from slingproof.cli import arguments as arg
from slingproof.cli.journal import Journal
from slingproof.cli.output import Result, usage
from slingproof.cli.results import repairing as results
from slingproof.cli.sharing import Carried, SharedJob, Work, carrier, run_many
from slingproof.cli.time_limit import time_left, winding_up

if TYPE_CHECKING:
    from birdsim.level import Level
    from birdsim.science_birds.catalogue import Catalogue

commands = typer.Typer()

_Output = Annotated[
    str, Option("-o", "--output", metavar="FILE", help="The .json or .xml to write; for several, a folder.")
]
_ENDING = re.compile(r"(\.(xml|json))?(\.(gz|bz2|xz))?$", re.IGNORECASE)
_ENDINGS = {"certificate": ".certificate.json", "picture": ".png"}  # in a folder


class _Task(NamedTuple):
    file: str
    carried: Carried
    catalogue: "Catalogue"
    outputs: dict[str, str | None]  # by JSON key
    taken: bool  # whether the level's output is there already
    several: bool


@commands.command()
def repair(
    context: typer.Context,
    names: arg.LevelFiles,
    output: _Output,
    pin: Annotated[
        list[str] | None, Option("--pin", metavar="ID", help="Leave this body as it is; may be repeated.")
    ] = None,
    allow: Annotated[
        str, Option("--allow", metavar="KINDS", help="The kinds of edit, with commas between them.")
    ] = "close,nudge,swap,add,remove",
    picture: Annotated[
        str | None,
        Option(
            "--picture", metavar="FILE", help="Draw before and after, as .svg, .png or .pdf; or a folder."
        ),
    ] = None,
    certificate: Annotated[
        str | None,
        Option("--certificate", metavar="FILE", help="Write the proof that the result stands; or a folder."),
    ] = None,
    seed: Annotated[int, Option("--seed", metavar="N", help="Seed for the search.")] = 0,
    game: arg.Game = None,
    catalogue: arg.Catalogue = None,
    timeout: arg.Timeout = None,
    jobs: arg.Jobs = None,
    scheduler: arg.Scheduler = None,
    resume: arg.Resume = None,
    as_json: arg.Json = False,
) -> None:
    """Make levels stand, with as little change as can be found."""
    from slingproof.jobs.repairing import kinds_of_edit

    with usage(names[0], as_json):
        kinds = kinds_of_edit(allow.replace(",", " ").split())
    work = functools.partial(_repair, {"pinned": pin or (), "allow": kinds, "seed": seed})
    outputs = {"output": output, "certificate": certificate, "picture": picture}
    _run(context, names, outputs, work, game, catalogue, timeout, jobs, scheduler, resume, as_json)


@commands.command()
def settle(
    context: typer.Context,
    names: arg.LevelFiles,
    output: _Output,
    game: arg.Game = None,
    catalogue: arg.Catalogue = None,
    timeout: arg.Timeout = None,
    jobs: arg.Jobs = None,
    scheduler: arg.Scheduler = None,
    resume: arg.Resume = None,
    as_json: arg.Json = False,
) -> None:
    """Write levels as the simulator leaves them."""
    _run(
        context,
        names,
        {"output": output},
        _settle,
        game,
        catalogue,
        timeout,
        jobs,
        scheduler,
        resume,
        as_json,
    )


def _run(
    context: typer.Context,
    names: list[str],
    given: dict[str, str | None],
    work: Callable[[_Task], Result],
    game: str | None,
    catalogue: str | None,
    timeout: float | None,
    jobs: int | None,
    scheduler: str | None,
    resume: str | None,
    as_json: bool,
) -> NoReturn:
    from birdsim.errors import Deadline
    from birdsim.science_birds.catalogue import read_catalogue
    from slingproof.batch import check_jobs

    files = arg.levels_in(names)
    several = len(files) > 1 or files != names
    with usage(names[0], as_json):
        Deadline.after(timeout)
        check_jobs(arg.job_count(jobs))
        objects = read_catalogue(catalogue, game)
        outputs = _in_folders(names, files, given) if several else [_named(given)]
        _check_apart(files, outputs)
    carry = carrier(catalogue, game)

    def load(file: str, its: dict[str, str | None]) -> Work:
        for path in filter(None, its.values()):
            arg.check_output(path, [file, catalogue, resume])
        taken = os.path.lexists(its["output"] or "")
        return functools.partial(work, _Task(file, carry(file), objects, its, taken, several))

    def shared() -> Iterator[SharedJob]:
        for file, its in zip(files, outputs, strict=True):
            yield SharedJob(file, functools.partial(load, file, its), [file], [*its.values()], not several)

    journal = Journal(resume, context, [catalogue])
    run_many(shared(), as_json, arg.job_count(jobs), scheduler, journal, count=len(files), timeout=timeout)


def _named(given: dict[str, str | None]) -> dict[str, str | None]:
    if Path(output := given["output"] or "").suffix.lower() not in (".json", ".xml"):
        raise InputError(f"{output}: the name must end in .json or .xml, which chooses the format")
    if (picture := given.get("picture")) is not None:
        from slingproof.pictures.repairs import check_name

        check_name(picture)
    return given


def _in_folders(
    names: Sequence[str], files: Sequence[str], folders: dict[str, str | None]
) -> list[dict[str, str | None]]:
    """Each level keeps its format, and its path below the folder that holds all the inputs."""
    places = [os.path.abspath(name) for name in names]  # noqa: PTH100 (a link keeps its name)
    root = os.path.commonpath([each if os.path.isdir(each) else Path(each).parent for each in places])  # noqa: PTH112

    def outputs(file: str) -> dict[str, str | None]:
        name = os.path.relpath(file, root)
        stem = _ENDING.sub("", name, count=1)
        endings = _ENDINGS | {"output": ".xml" if name[len(stem) :].lower().startswith(".xml") else ".json"}
        return {key: folder and str(Path(folder, stem + endings[key])) for key, folder in folders.items()}

    if "" in folders.values():
        raise InputError("the name of a folder to write to is empty")
    return list(map(outputs, files))


def _check_apart(files: Sequence[str], outputs: Sequence[dict[str, str | None]]) -> None:
    """No output may take the place of any input, or of another output."""
    inputs, owners = set(map(os.path.realpath, files)), dict[str, tuple[str, str]]()
    for file, its in zip(files, outputs, strict=True):
        for key, path in its.items():
            if path is None:
                continue
            if (place := os.path.realpath(path)) in inputs:
                raise InputError(f"{path}: this is an input; write somewhere else")
            if owners.setdefault(place, (os.path.realpath(file), key)) != (os.path.realpath(file), key):
                raise InputError(f"{path}: two results would have this name; give them different ones")


def _repair(options: dict[str, Any], task: _Task) -> Result:
    level = task.carried()
    with arg.blamed_on(task.file):
        found = slingproof.repair(level, catalogue=task.catalogue, timeout=time_left(), **options)
    if found.level is None:
        return results.of_repair(found, _nothing(task), task.several)
    winding_up()
    from birdsim.science_birds.reader import read_xml
    from formal.statics.certificate import STABILITY_CERTIFICATE

    written, output, certificate = dict(task.outputs), task.outputs["output"] or "", found.certificate
    text = _text(found.level, output, task.catalogue)
    files: dict[str, str | bytes] = {output: text}
    if text.startswith("<"):  # XML has no ids, and the game's own materials: the proof must be of the file
        with warnings.catch_warnings(action="ignore"):
            as_written = slingproof.stability(read_xml(text, output, task.catalogue))
        if (certificate := as_written.certificate) is None or as_written.verdict != "stable":
            raise InputError(
                f"{output}: with the game's physics the repair is not proved to stand; write .json"
            )
    if (path := written["certificate"]) and certificate:
        files[path] = STABILITY_CERTIFICATE.text(certificate)
    if path := written["picture"]:
        from slingproof.pictures.repairs import picture_of

        files[path] = picture_of(found, path)
    return dataclasses.replace(results.of_repair(found, written, task.several), files=files)


def _settle(task: _Task) -> Result:
    level, output = task.carried(), task.outputs["output"] or ""
    with arg.blamed_on(task.file):
        found = slingproof.settle(level, timeout=time_left())
    if found.level is None:
        return results.of_settlement(found, _nothing(task))
    winding_up()
    files: dict[str, str | bytes] = {output: _text(found.level, output, task.catalogue)}
    return dataclasses.replace(results.of_settlement(found, task.outputs), files=files)


def _text(level: "Level", path: str, catalogue: "Catalogue") -> str:
    from birdsim.files.levels import text_for

    text, cautions = text_for(level, path, catalogue)
    for caution in cautions:
        warnings.warn(f"{path}: {caution}", InputWarning, stacklevel=1)
    return text


def _nothing(task: _Task) -> dict[str, str | None]:
    if task.taken:
        message = f"{task.file}: {task.outputs['output']} is not written; the file there is from before"
        warnings.warn(message, InputWarning, stacklevel=1)
    return dict.fromkeys(task.outputs)
