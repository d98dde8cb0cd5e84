"""The arguments that commands share, and the checks made on them before any long work starts."""

import contextlib
import os
import re
import warnings
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

import slingproof
from birdsim.errors import ClusterError, InputError, InputWarning

if TYPE_CHECKING:
    from birdsim.level import Level, Shot
    from formal.cnf import Formula
    from gadgets.model.gadget import Gadget
    from reductions.circuits.problems import Problem
    from slingproof.jobs.checking import AnyCertificate

EXPRESSION = "<expression>"  # the name of the input that `-e` gives
_MOST_JOBS_UNASKED = 8
_VARIANTS = ("np", "abpd", "abed", "abps", "abes")
_LEVEL_NAME = re.compile(r"[^.].*\.(xml|json)(\.(gz|bz2|xz))?", re.IGNORECASE | re.DOTALL)
_GADGET_NAME = re.compile(r"[^.].*\.json(\.(gz|bz2|xz))?", re.IGNORECASE | re.DOTALL)

LevelFile = Annotated[str, Argument(metavar="LEVEL", help="A level, as JSON or Science Birds XML.")]
LevelFiles = Annotated[list[str], Argument(metavar="LEVEL...", help="Levels, or folders of them.")]
ShotsFile = Annotated[str | None, Argument(metavar="[SHOTS]", help="A shots file.")]
Output = Annotated[str, Option("-o", "--output", metavar="FILE", help="The file to write.")]
Expression = Annotated[
    str | None, Option("-e", "--expression", metavar="TEXT", help="A formula such as '(x | ~y) & z'.")
]
_REDUCTIONS = "The reduction: np or abpd for a CNF, abed or abps for a quantified formula, abes for a game."
Variant = Annotated[str, Option("--variant", metavar="NAME", help=_REDUCTIONS)]
MaxSpeed = Annotated[
    float | None,
    Option("--max-speed", metavar="V", help="Fix the slingshot's strength; the level grows taller."),
]
Seed = Annotated[int, Option("--seed", metavar="N", help="Seed for the random assignments.")]
Luck = Annotated[
    int | None, Option("--seed", metavar="N", help="Seed for the level's noise.  [default: the level's own]")
]
Timeout = Annotated[float | None, Option("--timeout", metavar="S", help="Answer `unknown` after S seconds.")]
Jobs = Annotated[
    int | None, Option("--jobs", metavar="N", help="Processes to use.  [default: the cores, up to 8]")
]
Scheduler = Annotated[
    str | None, Option("--scheduler", metavar="ADDRESS", help="Use this Dask cluster in place of processes.")
]
Resume = Annotated[
    str | None, Option("--resume", metavar="FILE", help="Keep a journal here, and skip what it holds.")
]
Catalogue = Annotated[
    str | None, Option("--catalogue", metavar="FILE", help="The sizes and constants of a fork of the game.")
]
Game = Annotated[
    str | None,
    Option("--game", metavar="NAME", help="The shapes and rules of a game: stock, phy-q or chatgpt4pcg."),
]
Gadgets = Annotated[
    list[str] | None,
    Option("--gadgets", metavar="FILE|DIR", help="Also recognise these gadgets of your own; repeat it."),
]
Crossover = Annotated[
    str | None, Option("--crossover", metavar="FILE", help="Build the level with this crossover of your own.")
]
AsPublished = Annotated[
    bool, Option("--as-published", help="Leave out our corrections to a variant's construction.")
]
Json = Annotated[bool, Option("--json", help="Print one JSON object for each input.")]


def job_count(jobs: int | None) -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, _MOST_JOBS_UNASKED) if jobs is None else jobs


def levels_in(names: Iterable[str]) -> list[str]:
    """Each folder is replaced by the levels in and below it, in the order of their names, if it has any."""

    def numbered(path: str) -> str:
        """Sorts numbers by their value, in a fraction of the memory that a list of the parts would take."""
        return re.sub("0*([0-9]+)", lambda number: f"\0{chr(len(number[1]))}{number[1]}", path)

    files = []
    for name in names:
        found: list[str] = []
        for folder, folders, entries in os.walk(name):
            folders[:] = (each for each in folders if not each.startswith("."))
            found += (str(Path(folder, entry)) for entry in entries if _LEVEL_NAME.fullmatch(entry))
        files += sorted(sorted(found), key=numbered) or [name]
    return files


def gadget_files(names: Iterable[str] | None) -> list[str]:
    """A folder stands for the JSON files directly in it, or for itself if it has none."""
    files = []
    for name in names or ():
        inside = sorted(Path(name).iterdir()) if os.access(name, os.R_OK) and Path(name).is_dir() else []
        files += [str(each) for each in inside if _GADGET_NAME.fullmatch(each.name)] or [name]
    return files


def gadgets_from(names: Iterable[str] | None) -> "list[Gadget]":
    return [slingproof.read_gadget(file) for file in gadget_files(names)]


def check_options_of(variant: str, as_published: bool, **np_only: object) -> None:
    """The keywords are the values of options, by their names, that only the variant np takes."""
    if variant == "np" and as_published:
        raise InputError("--as-published is for the variants abpd, abed and abps; choose one with --variant")
    for name in (name for name, value in np_only.items() if value and variant != "np"):
        raise InputError(f"--{name} is for the variant np, whose gadgets carry balls")


def variant_named(name: str) -> str:
    if (variant := name.strip().lower()) not in _VARIANTS:
        raise InputError(f"there is no variant {name!r:.40}; choose one of {', '.join(_VARIANTS)}")
    return variant


def problem_from(variant: str, file: str | None, expression: str | None) -> "Problem":
    if file is not None and expression is None:
        return slingproof.read_problem(variant, file)
    if file is None and expression is not None:
        return slingproof.parse_problem(variant, expression)
    raise InputError(
        f"give one {'game' if variant == 'abes' else 'formula'}: a file, - for standard input, or -e"
    )


def level_and_shots(
    file: str, shots: str | None, seed: int | None, game: str | None, catalogue: str | None = None
) -> tuple["Level", tuple["Shot", ...]]:
    """The level is in the game of the option, or else in that of the shots, or else in its own."""
    from birdsim.level import check_shots, game_of

    fired = () if shots is None else slingproof.read_shots(shots)
    level = slingproof.read_level(file, catalogue=catalogue, game=game_of(fired) if game is None else game)
    if game_of(fired) not in (None, level.game):
        message = f"{shots}: these shots were found in the game {game_of(fired)}, not in {level.game}"
        warnings.warn(message, InputWarning, stacklevel=1)
    with blamed_on(shots or file):
        check_shots(level, fired)
    return level if seed is None else level.seeded(seed), fired


def game_for(certificate: "AnyCertificate | None", game: str | None) -> str | None:
    """The game of the option, or else the one that a certificate of stability records."""
    return (
        certificate.level.game if game is None and certificate and certificate.kind == "stability" else game
    )


def formula_from(file: str | None, expression: str | None) -> "Formula":
    if file is not None and expression is None:
        return slingproof.read_formula(file)
    if file is None and expression is not None:
        return slingproof.parse_formula(expression)
    raise InputError("give one formula: a DIMACS file, - for standard input, or -e '(x | ~y) & z'")


@contextlib.contextmanager
def blamed_on(file: str) -> Iterator[None]:
    """Name the file in an error from a function that has only seen its content."""
    try:
        yield
    except ClusterError:
        raise
    except InputError as error:
        raise InputError(f"{file}: {error}") from None


def check_output(path: str | Path, inputs: Iterable[str | None]) -> None:
    """Refuse a file that cannot be written, or whose writing would destroy an input."""
    target = Path(path)
    if str(path) == "-":
        raise InputError("-o needs the name of a file; standard output carries the result")
    try:
        if target.is_dir():
            raise InputError(f"{path}: this is a folder; name a file to write")
        if target.is_file() and any(
            file and Path(file).exists() and target.samefile(file) for file in inputs
        ):
            raise InputError(f"{path}: this is an input; write to another file")
        nearest = next(folder for folder in target.absolute().parents if folder.exists())
    except OSError as error:
        raise InputError(f"{path}: cannot write it: {error.strerror}") from None
    if not nearest.is_dir():
        raise InputError(f"{path}: cannot write it: {nearest} is a file, not a folder")
    if not os.access(target if target.exists() else nearest, os.W_OK):
        raise InputError(f"{path}: cannot write it: Permission denied")
