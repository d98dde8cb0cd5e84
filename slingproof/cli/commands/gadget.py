"""The `gadget` commands."""

import functools
import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer
from typer import Argument, Option

import slingproof
from birdsim.errors import InputError
from slingproof.cli import arguments as arg
from slingproof.cli.engines import Engine
from slingproof.cli.journal import Journal
from slingproof.cli.output import Job, Result, run, usage
from slingproof.cli.progress import progress_bar
from slingproof.cli.results import gadget as results
from slingproof.cli.sharing import SharedJob, Work, run_many
from slingproof.cli.time_limit import time_left, winding_up

if TYPE_CHECKING:
    from gadgets.model.gadget import Gadget
    from gadgets.proof.prove import GadgetProof
    from gadgets.verify.margins import Margins
    from gadgets.verify.verify import GadgetVerification

commands = typer.Typer()
_gadget = typer.Typer(no_args_is_help=True, rich_markup_mode=None)
commands.add_typer(_gadget, name="gadget", help="Write, show, verify, prove and tune gadgets.")

_FAILURE = ("failure.json", "failure.png")

_Gadgets = Annotated[
    list[str] | None,
    Argument(metavar="[NAME|FILE]...", help="Gadgets of the catalogue, or files.  [default: the catalogue]"),
]
_Picture = Annotated[
    str | None, Option("-o", "--output", metavar="FILE", help="Draw it, as .svg, .png or .pdf.")
]
_Out = Annotated[str | None, Option("--out", metavar="DIR", help="Write a failure's file and picture.")]
_Samples = Annotated[
    int | None,
    Option("--samples", metavar="N", help="Points to try inside each envelope, in each configuration."),
]
_Seed = Annotated[int, Option("--seed", metavar="N", help="Seed for the points that are tried.")]


@_gadget.command("list")
def list_(as_json: arg.Json = False) -> None:
    """Name the gadgets of the catalogue."""
    run([(name, functools.partial(_entry, name)) for name in _or_all(None)], as_json)


@_gadget.command()
def new(
    name: Annotated[str, Argument(metavar="NAME", help="The gadget's name.")],
    output: Annotated[
        str | None, Option("-o", "--output", metavar="FILE", help="The file to write.  [default: NAME.json]")
    ] = None,
    tracks: Annotated[int, Option("--tracks", metavar="N", help="Its width: one input and output each.")] = 2,
    rows: Annotated[int, Option("--rows", metavar="N", help="Its height, in rows of 3 m.")] = 3,
    as_json: arg.Json = False,
) -> None:
    """Write a template with standard ports, to build a gadget in."""
    path = output if output is not None else name if name.lower().endswith(".json") else f"{name}.json"

    def job() -> Result:
        gadget = slingproof.new_gadget(Path(name).stem if name == path else name, tracks=tracks, rows=rows)
        arg.check_output(path, [])
        if output is None and os.path.lexists(path):
            raise InputError(f"{path}: this exists already; choose another name, or replace it with -o")
        slingproof.write_gadget(gadget, path)
        return results.of_gadget(gadget, path)

    run([(path, job)], as_json)


@_gadget.command()
def show(
    source: Annotated[str, Argument(metavar="NAME|FILE", help="A gadget of the catalogue, or a file.")],
    output: Annotated[
        str | None,
        Option("-o", "--output", metavar="FILE", help="Draw it as .svg, .png or .pdf, or copy it as .json."),
    ] = None,
    as_json: arg.Json = False,
) -> None:
    """Print a gadget's ports and contract, and draw it."""

    def job() -> Result:
        gadget = _read(source)
        if output is not None:
            arg.check_output(output, [source])
            as_file = Path(output).suffix.lower() == ".json"
            (slingproof.write_gadget if as_file else slingproof.render_gadget)(gadget, output)
        return results.of_gadget(gadget, output)

    run([(source, job)], as_json)


@_gadget.command()
def verify(
    context: typer.Context,
    sources: _Gadgets = None,
    out: _Out = None,
    engine: Engine = "pymunk",
    samples: _Samples = None,
    seed: _Seed = 0,
    timeout: arg.Timeout = None,
    jobs: arg.Jobs = None,
    scheduler: arg.Scheduler = None,
    resume: arg.Resume = None,
    as_json: arg.Json = False,
) -> None:
    """Test a gadget against its contract, in every state that it can reach."""
    inputs = _or_all(sources)

    def job(number: int, source: str) -> Job:
        paths = _failure_paths(out, number, inputs)
        return Job(source, functools.partial(work, source, paths), [source], paths)

    def work(source: str, paths: list[Path]) -> Result:
        gadget = _read(source)
        for path in paths:
            arg.check_output(path, [*inputs, resume])
        with progress_bar() as progress, arg.blamed_on(source):
            result = slingproof.verify_gadget(
                gadget,
                engine=engine,
                samples=samples,
                seed=seed,
                timeout=time_left(),
                jobs=arg.job_count(jobs),
                scheduler=scheduler,
                progress=progress,
            )
        winding_up()
        written = _write_failure(result, paths[0].parent) if paths else []
        return results.of_verification(result, written)

    each = (job(number, source) for number, source in enumerate(inputs, 1))
    run(each, as_json, Journal(resume, context), timeout=timeout)


@_gadget.command()
def prove(
    context: typer.Context,
    sources: Annotated[
        list[str], Argument(metavar="NAME|FILE...", help="Gadgets of the catalogue, or files.")
    ],
    certificate: Annotated[
        str | None, Option("--certificate", metavar="FILE", help="Write the proof, for `slingproof check`.")
    ] = None,
    output: Annotated[
        str | None,
        Option(
            "-o", "--output", metavar="FILE", help="Draw all that a body can reach, as .svg, .png or .pdf."
        ),
    ] = None,
    out: _Out = None,
    gravity: Annotated[
        str | None, Option("--gravity", metavar="LOW:HIGH", help="In m/s².  [default: the gadget's own]")
    ] = None,
    friction: Annotated[
        str | None,
        Option(
            "--friction",
            metavar="LOW:HIGH",
            help="Factors on every material's friction.  [default: 1, and 0.8:1.2 for the catalogue]",
        ),
    ] = None,
    engine: Engine = "pymunk",
    timeout: arg.Timeout = None,
    jobs: arg.Jobs = None,
    scheduler: arg.Scheduler = None,
    resume: arg.Resume = None,
    as_json: arg.Json = False,
) -> None:
    """Prove that a gadget keeps its contract for every input that its ports allow."""
    writes = any(each is not None for each in (certificate, output, out))
    with usage(sources[0], as_json):
        if writes and (len(sources) > 1 or scheduler is not None or resume is not None):
            raise InputError(
                "--certificate, -o and --out take one gadget, and neither --scheduler nor --resume"
            )
        ranges = {"gravity": _range("--gravity", gravity), "friction": _range("--friction", friction)}
        options, processes = {"engine": engine, **ranges}, arg.job_count(jobs)

    def load(source: str) -> Work:
        return functools.partial(_proof_result, _read(source), source, options)

    def work_and_write() -> Result:
        paths = _failure_paths(out, 1, sources)
        _check_picture(output, [*sources, certificate])
        for path in [*paths, *([Path(certificate)] if certificate is not None else [])]:
            arg.check_output(path, sources)
        result = _proof(_read(sources[0]), sources[0], options)
        winding_up()
        written: list[Path | str] = [*(_write_failure(result, paths[0].parent) if paths else [])]
        if certificate is not None and result.certificate:
            slingproof.write_certificate(result.certificate, certificate)
            written.append(certificate)
        if output is not None:
            slingproof.render_gadget(result, output)
            written.append(output)
        return results.of_proof(result, written)

    if writes:
        run([(sources[0], work_and_write)], as_json, timeout=timeout)
    shared = (SharedJob(each, functools.partial(load, each), [each]) for each in sources)
    run_many(
        shared, as_json, processes, scheduler, Journal(resume, context), count=len(sources), timeout=timeout
    )


@_gadget.command()
def replay(
    file: Annotated[str, Argument(metavar="FILE", help="A failure.json from `gadget verify --out`.")],
    output: _Picture = None,
    engine: Annotated[
        Literal["pymunk", "box2d"] | None,
        Option("--engine", help="The physics engine.  [default: the file's]"),
    ] = None,
    timeout: arg.Timeout = None,
    as_json: arg.Json = False,
) -> None:
    """Send a failing sequence of inputs again."""

    def job() -> Result:
        from gadgets.verify.sequence import read_sequence

        _check_picture(output, [file])
        sequence = read_sequence(file)
        with arg.blamed_on(file):
            result = slingproof.replay_gadget(sequence, engine=engine, timeout=time_left())
        if output is not None:
            slingproof.render_gadget(result, output)
        return results.of_replay(result, output)

    run([(file, job)], as_json, timeout=timeout)


@_gadget.command()
def margins(
    context: typer.Context,
    sources: _Gadgets = None,
    output: _Picture = None,
    engine: Engine = "pymunk",
    samples: _Samples = None,
    seed: _Seed = 0,
    timeout: arg.Timeout = None,
    jobs: arg.Jobs = None,
    scheduler: arg.Scheduler = None,
    resume: arg.Resume = None,
    as_json: arg.Json = False,
) -> None:
    """Find how far each physical constant may change."""
    inputs, found = _or_all(sources), list["Margins"]()

    def job(source: str) -> Result:
        _check_picture(output, inputs)
        gadget = _read(source)
        with progress_bar() as progress, arg.blamed_on(source):
            result = slingproof.gadget_margins(
                gadget,
                engine=engine,
                samples=samples,
                seed=seed,
                timeout=time_left(),
                jobs=arg.job_count(jobs),
                scheduler=scheduler,
                progress=progress,
            )
        winding_up()
        found.append(result)
        if output is not None:  # one plot holds all that are done
            slingproof.render_gadget(found, output)
        return results.of_margins(result)

    with usage(inputs[0], as_json):
        if output is not None and resume is not None:
            raise InputError("choose one of -o and --resume: a journal does not hold what the plot needs")
    run(
        [Job(each, functools.partial(job, each), [each]) for each in inputs],
        as_json,
        Journal(resume, context),
        timeout=timeout,
    )


@_gadget.command()
def tune(
    file: Annotated[str, Argument(metavar="FILE", help="A gadget whose parameters have ranges.")],
    output: arg.Output,
    engine: Engine = "pymunk",
    candidates: Annotated[
        int | None, Option("--candidates", metavar="N", help="Sets of values to try.")
    ] = None,
    seed: _Seed = 0,
    timeout: arg.Timeout = None,
    jobs: arg.Jobs = None,
    scheduler: arg.Scheduler = None,
    as_json: arg.Json = False,
) -> None:
    """Search a gadget's dimensions for the widest margin."""

    def job() -> Result:
        from birdsim.files.atomic import write_file
        from gadgets.model.files import read_template

        if file in _or_all(None):
            raise InputError(f"{file}: the catalogue's gadgets have no parameters; tune a file that has some")
        arg.check_output(output, [file])
        template = read_template(file)
        template()  # a fault in the file is not one of its values
        ranges = {each.name: each.range for each in template.parameters if each.range}
        start = {each.name: each.value for each in template.parameters if each.range}
        with progress_bar() as progress, arg.blamed_on(file):
            result = slingproof.tune_gadget(
                template,
                ranges,
                start,
                engine=engine,
                candidates=candidates,
                seed=seed,
                timeout=time_left(),
                jobs=arg.job_count(jobs),
                scheduler=scheduler,
                progress=progress,
            )
        if result.values:
            write_file(output, template.text(result.values))
        return results.of_tuning(result, start, output)

    run([(file, job)], as_json, timeout=timeout)


def _proof(gadget: "Gadget", source: str, options: dict[str, Any]) -> "GadgetProof":
    with arg.blamed_on(source):
        return slingproof.prove_gadget(gadget, timeout=time_left(), **options)


def _proof_result(gadget: "Gadget", source: str, options: dict[str, Any]) -> Result:
    return results.of_proof(_proof(gadget, source, options), ())


def _range(option: str, text: str | None) -> tuple[float, float] | None:
    if text is None:
        return None
    low, colon, high = text.partition(":")
    try:
        return float(low), float(high if colon else low)
    except ValueError:
        raise InputError(f"{option} takes a number, or two such as 0.8:1.2, not {text!r:.40}") from None


def _failure_paths(out: str | None, number: int, sources: list[str]) -> list[Path]:
    own_folder = f"{number}-{Path(sources[number - 1]).stem}" if len(sources) > 1 else ""
    return [] if out is None else [Path(out, own_folder, name) for name in _FAILURE]


def _write_failure(result: "GadgetVerification | GadgetProof", folder: Path) -> list[Path]:
    """With no failure, the files of an earlier one go: they would pass for a failure of this run."""
    from birdsim.files.atomic import encoded
    from birdsim.files.ownership import digest_of
    from birdsim.files.results_folder import write_results
    from gadgets.model.files import GADGET, plain_gadget
    from gadgets.verify.sequence import sequence_text
    from slingproof.pictures.gadgets import picture

    files: dict[str, str | bytes] = {}
    if failure := result.counterexample:
        file, drawing = _FAILURE
        files = {file: sequence_text(failure), drawing: picture(slingproof.replay_gadget(failure), drawing)}
    subject = digest_of(encoded(GADGET.text(plain_gadget(result.gadget))))
    home = write_results(folder, files, _FAILURE, subject=subject, finished=result.verdict != "unknown")
    return [home / name for name in files]


def _entry(name: str) -> Result:
    return results.of_entry(slingproof.catalogue_gadget(name))


def _or_all(sources: list[str] | None) -> list[str]:
    from gadgets.library import NAMES

    return sources or list(NAMES)


def _read(source: str) -> "Gadget":
    """A bare word is a name, unless the catalogue does not have it and a file does."""
    is_word = source.replace("-", "_").isidentifier() and source != "-"
    if source in _or_all(None) or (is_word and not os.path.lexists(source)):
        return slingproof.catalogue_gadget(source)
    return slingproof.read_gadget(source)


def _check_picture(output: str | None, inputs: Sequence[str | None]) -> None:
    from slingproof.pictures.formats.still import check_name

    if output is not None:
        check_name(output)
        arg.check_output(output, inputs)
