"""The conventions that all commands share: results, warnings and exit status."""

import contextlib
import json
import sys
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from concurrent.futures import BrokenExecutor
from dataclasses import dataclass, field
from typing import Any, NamedTuple, NoReturn, Protocol, TypeVar

import typer

from birdsim.errors import ClusterError, InputError, InputWarning
from slingproof.cli.journal import Files, Journal
from slingproof.cli.progress import bar_hidden, printable_line, progress_bar
from slingproof.cli.time_limit import time_limit

_T = TypeVar("_T")

_STATUS = {
    "refuted": 1,
    "lost": 1,
    "infeasible": 1,
    "invalid": 1,
    "inconsistent": 1,
    "unstable": 1,
    "error": 2,
    "unknown": 3,
}  # others: 0
_PRECEDENCE = (2, 1, 3, 0)


@dataclass(frozen=True)
class Result:
    """The first line follows the file's name; `keys` are for `--json`; `run_many` writes `files`."""

    verdict: str
    basis: str | None
    lines: list[str]
    keys: dict[str, object] = field(default_factory=dict)
    files: Mapping[str, str | bytes] = field(default_factory=dict)


class Layout(Protocol):
    """Prints a batch's results in place of their own lines."""

    def head(self) -> list[str]: ...

    def row(self, file: str, result: Result) -> list[str]: ...

    def foot(self) -> list[str]: ...


class Job(NamedTuple):
    """An input's name and its work, with the files that a journal must watch. A plain pair will do."""

    name: str
    work: Callable[[], Result]
    reads: Files = ()
    writes: Files = ()


def _undecided(reason: str) -> Result:
    return Result("unknown", None, ["unknown", reason], {"reason": reason})


Done = tuple[Result, list[str]]  # with its warnings
KILLED = _undecided("A worker was killed, or memory ran out; try fewer --jobs.")


def run(
    jobs: Iterable[Job | tuple[str, Callable[[], Result]]],
    as_json: bool,
    journal: Journal | None = None,
    *,
    timeout: float | None = None,
    quiet: bool = False,
) -> NoReturn:
    """Do each input's job and print its result. One that fails does not stop the rest.

    Each job has `timeout` seconds, and asks `time_left` for them. Unless `quiet`, a long one shows progress.
    """

    def results() -> Generator[tuple[str, Done]]:
        with journal.opened() if journal else contextlib.nullcontext():
            for name, work, reads, writes in (Job(*job) for job in jobs):
                key = journal.key(name, reads, writes) if journal else None
                if done := recalled(journal, key, writes):
                    warn(done[1])
                else:
                    with contextlib.nullcontext() if quiet else working_on(name):
                        done = attempt(work, timeout, live=True)
                    record(journal, key, writes, done)
                yield name, done

    report(results(), as_json)


def working_on(name: str) -> contextlib.AbstractContextManager[Callable[[str, int, int], None] | None]:
    """A progress bar, unless it would write over an input that is being typed."""
    typed = "-" in sys.argv and sys.stdin is not None and sys.stdin.isatty()
    return contextlib.nullcontext() if typed else progress_bar(name, "")


@contextlib.contextmanager
def usage(name: str, as_json: bool) -> Iterator[None]:
    """Report a fault in the options once, not for each input, and exit."""
    try:
        yield
    except InputError as error:
        _exit([(name, (_failed(error), []))], as_json, None)


def report(results: Generator[tuple[str, Done]], as_json: bool, layout: Layout | None = None) -> NoReturn:
    """Print a generator's results, and exit. What it raises is the fault of no input, and ends the batch."""
    try:
        with contextlib.closing(results):
            _exit(results, as_json, layout)
    except InputError as error:
        _exit([(None, (_failed(error), []))], as_json, None)


def _exit(results: Iterable[tuple[Any, Done]], as_json: bool, layout: Layout | None) -> NoReturn:
    statuses = {0}
    for number, (file, (result, warned)) in enumerate(results):
        for line in layout.head() if layout and not number else ():
            _say(line)
        if result.verdict == "error":
            _say(f"error: {result.keys['error']}", err=True)
        if layout:
            for line in layout.row(file, result):
                _say(line)
        elif as_json:
            from birdsim.files.document import to_plain

            keys = {"file": file, "verdict": result.verdict, "basis": result.basis, **result.keys}
            _say(json.dumps(to_plain(keys | {"warnings": warned})))
        elif result.lines:
            _say(f"{file}: {result.lines[0]}")
            for line in result.lines[1:]:
                _say(f"  {line}")
        statuses.add(_STATUS.get(result.verdict, 0))
    for line in layout.foot() if layout else ():
        _say(line)
    raise typer.Exit(min(statuses, key=_PRECEDENCE.index))


def attempt(
    job: Callable[[], _T], timeout: float | None = None, live: bool = False
) -> tuple[_T | Result, list[str]]:
    """What the job returns, or the result that says why it failed; and its warnings."""
    with _warnings_kept(live) as warned:
        try:
            with time_limit(timeout):
                return job(), warned
        except ClusterError:
            raise
        except InputError as error:
            return _failed(error), warned
        except TimeoutError:
            return _undecided("The time ran out."), warned
        except (BrokenExecutor, MemoryError):
            return KILLED, warned


def record(journal: Journal | None, key: bytes | None, writes: Files, done: Done) -> None:
    """An error or a death may be the machine's fault, so the next run tries again."""
    result, warned = done
    if journal and journal.goes_on and result.verdict == "unknown":
        return
    if journal and key and result.verdict != "error" and result != KILLED:
        from birdsim.files.document import to_plain

        journal.record(
            key, writes, [result.verdict, result.basis, result.lines, to_plain(result.keys), warned]
        )


def recalled(journal: Journal | None, key: bytes | None, writes: Files) -> Done | None:
    if not (journal and (found := journal.recall(key, writes))):
        return None
    verdict, basis, lines, keys, warned = found
    return Result(verdict, basis, lines, _with_tuples(keys)), warned


def warn(messages: Iterable[str]) -> None:
    for message in messages:
        _say(f"warning: {message}", err=True)


def _with_tuples(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _with_tuples(item) for key, item in value.items()}
    return tuple(map(_with_tuples, value)) if isinstance(value, list) else value


def _failed(error: InputError) -> Result:
    return Result("error", None, [], {"error": str(error)})


@contextlib.contextmanager
def _warnings_kept(live: bool) -> Iterator[list[str]]:
    warned: list[str] = []

    def show(message: Warning | str, *_where: object, **_more: object) -> None:
        warned.append(str(message))
        if live:
            warn(warned[-1:])

    with warnings.catch_warnings():
        warnings.simplefilter("always", InputWarning)
        warnings.showwarning = show
        yield warned


def _say(line: str, err: bool = False) -> None:
    """A message that cannot be written is dropped. A result that cannot be written ends the command."""
    try:
        with bar_hidden(err):
            typer.echo(printable_line(line), err=err)
    except OSError as error:
        if isinstance(error, TimeoutError) or (isinstance(error, BrokenPipeError) and not err):
            raise
        if not err:
            raise OSError(f"cannot write to standard output: {error.strerror}") from None
