"""`generate`: a folder of ordinary levels, each with its stability certificate and winning shots."""

import contextlib
import dataclasses
import functools
import itertools
import os
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from random import Random
from typing import Any, Literal

import slingproof
from birdsim.errors import Deadline, InputError, OutOfTime
from birdsim.executor import Done, Task
from birdsim.files.document import to_plain
from birdsim.files.levels import read_level
from birdsim.files.results_folder import write_results
from birdsim.files.text import StrPath
from birdsim.games import game_named
from birdsim.verdicts import Basis
from levelgen.folder import MANIFEST, Entry, Folder, Run, digest
from levelgen.making import Job, make
from levelgen.methods import Batch, Search, method_named
from levelgen.parameters import chosen
from slingproof.batch import Progress, Workers, workers
from slingproof.pictures.sheet import contact_sheet

USUAL_COUNT, MAX_COUNT = 10, 10_000
MAX_SPARE_BIRDS = 20
_WINDING_UP = 5.0  # s of an input's time limit that are kept for starting, and for writing the last files
_ON_A_SHEET = 100
_GRACE = 0.4  # s after a time-out in which to draw the levels


@dataclass(frozen=True, repr=False)
class Generated:
    """The verdict is `unknown` if the time ran out; the same call then goes on from there."""

    verdict: Literal["generated", "unknown"]
    folder: Path
    count: int  # that was asked for
    levels: tuple[Entry, ...]  # the manifest's lines
    resumed: int  # of them were there already
    sheets: tuple[Path, ...]
    basis: Basis = "simulated"

    @property
    def manifest(self) -> Path:
        return self.folder / MANIFEST

    def __repr__(self) -> str:
        return f"<Generated: {len(self.levels)} of {self.count} levels>"


def generate(
    method: str,
    folder: StrPath,
    *,
    count: int | None = None,
    parameters: Mapping[str, object] | None = None,
    input: StrPath | None = None,
    seed: int = 0,
    timeout: float | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
    game: str | None = None,
    spare_birds: int = 0,
) -> Generated:
    """Write levels that stand in the game, with shots that win despite aiming errors.

    Levels that are in the folder already are kept.

    Args:
        method: A name that `slingproof methods` prints.
        folder: Where to write them.
        count: How many; by default 10, or as many as `input` asks for.
        parameters: Changes to the method's defaults.
        input: The file that the method reads, if any.
        seed: The seed of every random choice.
        timeout: Seconds after which to give up.
        jobs: The number of processes.
        scheduler: The address of a Dask cluster, to use in their place.
        progress: Called with a stage's name, the work done and the work in all.
        game: Whose shapes and rules to use: `stock`, which is the default, `phy-q` or `chatgpt4pcg`.
        spare_birds: Birds to add to each level once it is certified.

    Returns:
        The `verdict`, the `levels` and their contact `sheets`. The verdict is `unknown` if the time runs out.

    Raises:
        InputError: For an unknown method, or parameters that cannot be met.

    Examples:
        >>> import slingproof
        >>> small = {"blocks": 4, "max_columns": 2, "population": 20}
        >>> slingproof.generate("columns", "levels", count=1, parameters=small).verdict
        'generated'
    """
    deadline, generator = Deadline.after(timeout), method_named(method)
    start, played = time.time(), game_named("stock" if game is None else game)
    if not (isinstance(spare_birds, int) and 0 <= spare_birds <= MAX_SPARE_BIRDS):
        raise InputError(f"the spare birds must number from 0 to {MAX_SPARE_BIRDS}, not {spare_birds}")
    values = chosen(generator.parameters, parameters or {})
    if input is not None and not generator.read:
        raise InputError(f"{input}: the method {method} takes no input")
    brief = generator.read(None if input is None else os.fspath(input), values) if generator.read else None
    if count is None:
        count = (generator.count and generator.count(brief)) or USUAL_COUNT
    if not 1 <= count <= MAX_COUNT:
        raise InputError(f"the number of levels must lie between 1 and {MAX_COUNT:,}, not {count}")
    run = Run(
        slingproof=slingproof.__version__,
        method=method,
        seed=seed,
        parameters=to_plain(values),
        input=None if brief is None else digest(generator.identity(brief)),
        game=played,
        spare_birds=spare_birds,
    )
    if generator.seconds and brief:
        deadline = Deadline(min(deadline.at, start + generator.seconds(brief, count) - _WINDING_UP))
    out, job = (
        Folder(Path(folder), run, run.parameters.keys() - (parameters or {}).keys()),
        Job(method, values, seed, brief, None, deadline, played, spare_birds),
    )
    out.add_pictures(generator.pictures(brief))
    missing = [index for index in range(count) if index + 1 not in out.done]
    report = progress or (lambda *_: None)
    try:
        with workers(jobs, progress, eager=True, scheduler=scheduler) as pool:
            if missing and generator.search:
                search = Search(values, Random(f"{seed} search"), _stored(pool, out), brief, deadline, played)
                job = dataclasses.replace(job, found=generator.search(search))
            made = pool.stream(functools.partial(make, job), missing)
            for done, index in enumerate(missing, count - len(missing)):
                report("Generating", done, count)
                out.add(index + 1, next(made))
    except OutOfTime:
        pass
    except InputError:
        _draw(out, deadline)
        raise
    levels = tuple(out.entries[number] for number in sorted(out.done) if number <= count)
    verdict: Literal["generated", "unknown"] = "generated" if len(levels) == count else "unknown"
    return Generated(verdict, out.path, count, levels, count - len(missing), _draw(out, deadline))


def _stored(pool: Workers, out: Folder) -> Batch:
    numbers = itertools.count(1)

    def batch(name: str, work: Callable[[Task], Done], tasks: Sequence[Task], kind: type[Done]) -> list[Done]:
        listed: Any = list
        results: list[Done] | None = out.recalled(number := next(numbers), listed[kind])
        if results is None or len(results) != len(tasks):
            results = pool.map(name, work, tasks)
            out.store(number, results)
        return results

    return batch


def _draw(out: Folder, deadline: Deadline) -> tuple[Path, ...]:
    """The contact sheets; none if the time runs out."""
    with contextlib.suppress(OutOfTime):
        return _sheets(out, deadline.or_after(_GRACE))
    return ()


def _sheets(out: Folder, deadline: Deadline) -> tuple[Path, ...]:
    files = [out.path / out.entries[number].level for number in sorted(out.done)]
    sheets = {}
    for page, first in enumerate(range(0, len(files), _ON_A_SHEET), 1):
        levels = {file.stem: read_level(file) for file in deadline.over(files[first : first + _ON_A_SHEET])}
        sheets["sheet.png" if page == 1 else f"sheet-{page}.png"] = contact_sheet(levels, deadline)
    if sheets:
        write_results(out.path, sheets, sheets.keys())
    return tuple(out.path / name for name in sheets)
