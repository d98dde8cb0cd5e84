"""Commands that share their inputs out among workers. Only this process reads and writes files."""

import functools
import os
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, NoReturn

from birdsim.errors import InputError
from slingproof.cli import output
from slingproof.cli.journal import Files, Journal
from slingproof.cli.output import Done, Layout, Result
from slingproof.cli.time_limit import time_left

if TYPE_CHECKING:
    from birdsim.level import Level
    from birdsim.science_birds.catalogue import Catalogue

Work = Callable[[], Result]
Carried = Callable[[], "Level"]
_Task = tuple[Work, float | None]  # with the seconds that are left for it


class SharedJob(NamedTuple):
    """`load` reads the input, and returns work that pickles and opens no file.

    `named` says that the user gave the names of the files it writes, which may therefore replace anything.
    The rest is as in `Job`.
    """

    name: str
    load: Callable[[], Work]
    reads: Files
    writes: Files = ()
    named: bool = False


def run_many(
    jobs: Iterable[SharedJob],
    as_json: bool,
    processes: int,
    scheduler: str | None,
    journal: Journal,
    layout: Layout | None = None,
    *,
    count: int,
    timeout: float | None = None,
) -> NoReturn:
    """As `run`, on a cluster, or in several processes if that pays. `jobs` is drawn on as workers need it.

    There are `count` of them. The time that one waits for a worker does not count against its `timeout`.
    """
    output.report(results_of(jobs, count, timeout, processes, scheduler, journal), as_json, layout)


def results_of(
    jobs: Iterable[SharedJob],
    count: int,
    timeout: float | None,
    processes: int,
    scheduler: str | None,
    journal: Journal,
) -> Generator[tuple[str, Done]]:
    """Each job's name and result, in order."""
    from slingproof.batch import Known, workers

    lost: Done = output.KILLED, []
    begun: deque[tuple[SharedJob, bytes | None, list[str]]] = deque()

    def tasks() -> Iterator[_Task | Known[Done]]:
        for job in jobs:
            key = journal.key(job.name, job.reads, job.writes)
            if known := output.recalled(journal, key, job.writes):
                begun.append((job, None, []))
                yield Known(known)
                continue
            task, warned = output.attempt(functools.partial(_loaded, job), timeout)
            begun.append((job, key, warned))
            yield Known((task, [])) if isinstance(task, Result) else task

    with (
        journal.opened(),
        output.working_on(journal.command) as progress,
        workers(processes, None, scheduler=scheduler) as pool,
    ):
        if progress and count > 1:
            progress(journal.command, 0, count)
        for number, (result, warned) in enumerate(pool.stream(_done, tasks(), lost), 1):
            if progress and count > 1:
                progress(journal.command, number, count)
            job, key, warned_here = begun.popleft()
            write = written if job.named else functools.partial(_written_with_care, command=journal.command)
            result, warned_after = output.attempt(functools.partial(write, result))
            done = result, warned_here + warned + warned_after
            output.record(journal, key, job.writes, done)
            output.warn(done[1])
            yield job.name, done


def carrier(catalogue: str | None = None, game: str | None = None) -> Callable[[str], Carried]:
    """Reads levels for workers. XML travels as text, since parsing it all here would hold them up."""
    from birdsim.files.formats import is_xml
    from birdsim.files.levels import parse_level
    from birdsim.files.text import display_name, read_text
    from birdsim.science_birds.catalogue import read_catalogue

    objects = functools.cache(lambda: read_catalogue(catalogue, game))

    def carry(file: str) -> Carried:
        if os.path.isdir(file):  # noqa: PTH112 (`Path` raises for a name that is too long)
            raise InputError(f"{file}: this folder holds no .xml or .json file")
        text, name = read_text(file), display_name(file)
        if is_xml(text):
            return functools.partial(_parsed, text, name, None if catalogue is None else objects(), game)
        return functools.partial(_itself, parse_level(text, name, game=game))

    return carry


def numbered(folder: str, number: int, files: Sequence[str]) -> str:
    """Where the file that belongs to one of several inputs goes. They count from 1.

    For the first, it raises `InputError` if any of the batch's files would take the place of any input.
    """
    if number == 1:
        _spare_inputs(folder, files)
    return _numbered(folder, number, files)


def _spare_inputs(folder: str, files: Sequence[str]) -> None:
    targets = (_numbered(folder, number, files) for number in range(1, len(files) + 1))
    taken = {identity: target for target in targets if (identity := _identity(target))}
    for file in files if taken else ():
        if (identity := _identity(file)) in taken:
            raise InputError(f"{taken[identity]}: this is an input; write to another folder")


def _identity(file: str) -> tuple[int, int] | None:
    try:
        status = Path(file).stat()
    except (OSError, ValueError):
        return None
    return status.st_dev, status.st_ino


def _numbered(folder: str, number: int, files: Sequence[str]) -> str:
    return str(Path(folder, f"{number:0{len(str(len(files)))}}-{Path(files[number - 1]).stem}.json"))


def _parsed(text: str, name: str, catalogue: "Catalogue | None", game: str | None) -> "Level":
    from birdsim.science_birds.catalogue import read_catalogue
    from birdsim.science_birds.reader import read_xml

    return read_xml(text, name, catalogue or read_catalogue(game=game))


def _itself(level: "Level") -> "Level":
    return level


def _loaded(job: SharedJob) -> _Task:
    return job.load(), time_left()


def _done(task: _Task) -> Done:
    return output.attempt(*task)


def written(result: Result) -> Result:
    """The result, once its files are on the disk under the names that the user gave."""
    from birdsim.files.atomic import write_file

    for path, text in result.files.items():
        write_file(path, text)
    return result


def _written_with_care(result: Result, command: str) -> Result:
    from birdsim.files.results_folder import write_batch_result

    for path, text in result.files.items():
        write_batch_result(Path(path), text, command)
    return result
