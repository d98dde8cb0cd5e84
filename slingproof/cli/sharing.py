"""Commands that share their inputs out among workers. Only this process reads and writes files."""

import functools
import os
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, NoReturn

import slingproof
from birdsim.errors import InputError
from slingproof.cli import output
from slingproof.cli.journal import Files, Journal
from slingproof.cli.output import Done, Layout, Result

if TYPE_CHECKING:
    from birdsim.level import Level
    from birdsim.science_birds.catalogue import Catalogue

Work = Callable[[], Result]
Carried = Callable[[], "Level"]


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
) -> NoReturn:
    """As `run`, on a cluster, or in several processes if that pays. `jobs` is drawn on as workers need it."""
    output.report(results_of(jobs, processes, scheduler, journal), as_json, layout)


def results_of(
    jobs: Iterable[SharedJob], processes: int, scheduler: str | None, journal: Journal
) -> Generator[tuple[str, Done]]:
    """Each job's name and result, in order."""
    from slingproof.batch import Known, workers

    lost: Done = output.KILLED, []
    begun: deque[tuple[SharedJob, bytes | None, list[str]]] = deque()

    def tasks() -> Iterator[Work | Known[Done]]:
        for job in jobs:
            key = journal.key(job.name, job.reads, job.writes)
            if known := output.recalled(journal, key, job.writes):
                begun.append((job, None, []))
                yield Known(known)
                continue
            work, warned = output.attempt(job.load)
            begun.append((job, key, warned))
            yield Known((work, [])) if isinstance(work, Result) else work

    with journal.opened(), workers(processes, None, scheduler=scheduler) as pool:
        for result, warned in pool.stream(_done, tasks(), lost):
            job, key, warned_here = begun.popleft()
            write = written if job.named else functools.partial(_written_with_care, command=journal.command)
            result, warned_after = output.attempt(functools.partial(write, result))
            done = result, warned_here + warned + warned_after
            output.record(journal, key, job.writes, done)
            output.warn(done[1])
            yield job.name, done


def carrier(catalogue: str | None = None) -> Callable[[str], Carried]:
    """Reads levels for workers. XML travels as text, since parsing it all here would hold them up."""
    from birdsim.files.text import read_text
    from birdsim.science_birds.catalogue import read_catalogue

    game = functools.cache(read_catalogue)

    def carry(file: str) -> Carried:
        if os.path.isdir(file):  # noqa: PTH112 (`Path` raises for a name that is too long)
            raise InputError(f"{file}: this folder holds no .xml or .json file")
        rereadable = file != "-" and os.path.isfile(file)  # noqa: PTH113
        if rereadable and (text := read_text(file)).lstrip().startswith("<"):
            return functools.partial(_parsed, text, file, None if catalogue is None else game(catalogue))
        return functools.partial(_itself, slingproof.read_level(file, catalogue=catalogue))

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


def _parsed(text: str, name: str, game: "Catalogue | None") -> "Level":
    from birdsim.science_birds.catalogue import read_catalogue
    from birdsim.science_birds.reader import read_xml

    return read_xml(text, name, game or read_catalogue())


def _itself(level: "Level") -> "Level":
    return level


def _done(work: Work) -> Done:
    return output.attempt(work)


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
