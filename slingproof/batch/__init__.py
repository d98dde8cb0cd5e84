"""Runs batches in this process, in several, or on a cluster. The results do not depend on which."""

import contextlib
import functools
import itertools
import math
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import BrokenExecutor
from dataclasses import dataclass
from typing import Generic

from birdsim.errors import ClusterError, InputError
from birdsim.executor import Done, Executor, Task
from birdsim.executor import Progress as Progress
from birdsim.physics.trials import unpacked
from slingproof.batch.local import Processes
from slingproof.batch.pool import TICK, Pool, Ticket, opened

MAX_JOBS = 256
_SECONDS_ALONE = 1.5  # starting workers takes about a second
# For each worker: the tasks that are out at once, and those that may be taken on while an earlier one lasts.
_IN_FLIGHT, _WINDOW = 4, 256


@dataclass(frozen=True)
class Known(Generic[Done]):
    """Stands among a stream's tasks for a result that takes no work."""

    result: Done


class Workers:
    """One pool for all the batches of a job. Local processes start once the work has shown that they pay.

    With a `scheduler`, all the work goes to that Dask cluster. Work and tasks must then name no files.
    """

    def __init__(
        self, jobs: int, progress: Progress | None, eager: bool, scheduler: str | None = None
    ) -> None:
        check_jobs(jobs)
        self._jobs, self._progress = jobs, progress or (lambda *_: None)
        self._due = -math.inf if eager else time.monotonic() + _SECONDS_ALONE
        self._pool = None if scheduler is None else _cluster(scheduler)

    def map(self, name: str, work: Callable[[Task], Done], tasks: Sequence[Task]) -> list[Done]:
        """An `Executor`."""
        results: list[Done] = []
        finished = self.stream(work, tasks)
        while len(results) < len(tasks):
            self._progress(name, len(results), len(tasks))
            results.append(next(finished))
        if tasks:
            self._progress(name, len(results), len(tasks))
        return results

    def stream(
        self, work: Callable[[Task], Done], tasks: Iterable[Task | Known[Done]], lost: Done | None = None
    ) -> Iterator[Done]:
        """Each result, as soon as those before it have been handed over. Tasks are drawn as they are needed.

        A task that kills every worker that takes it gives `lost`, or without that raises `BrokenExecutor`.
        """
        rest = iter(tasks)
        for task in rest:
            if isinstance(task, Known):
                yield task.result
            elif self._pool:
                yield from self._shared(work, itertools.chain([task], rest), lost)
            elif self._jobs > 1 and time.monotonic() > self._due and (second := [*itertools.islice(rest, 1)]):
                yield from self._shared(work, itertools.chain([task], second, rest), lost)
            else:
                yield work(task)

    def close(self) -> None:
        """End the workers, whatever they are doing."""
        if self._pool:
            self._pool.close()
        unpacked.cache_clear()

    def _shared(
        self, work: Callable[[Task], Done], tasks: Iterator[Task | Known[Done]], lost: Done | None = None
    ) -> Iterator[Done]:
        pool = self._pool = self._pool or Processes(self._jobs)
        window: deque[Ticket | Known[Done]] = deque()
        out: list[Ticket] = []
        try:
            while True:
                out = [ticket for ticket in out if not ticket.done]
                room = min(_IN_FLIGHT * pool.size - len(out), _WINDOW * pool.size - len(window))
                for task in itertools.islice(tasks, max(room, 0)):
                    if isinstance(task, Known):
                        window.append(task)
                    else:
                        out.append(pool.submit(functools.partial(work, task)))
                        window.append(out[-1])
                if not window:
                    return
                first = window[0]
                pool.advance(0 if isinstance(first, Known) or first.done else TICK)
                if isinstance(first, Known) or first.done:
                    yield _result(window.popleft(), lost)
        finally:
            for ticket in out:
                pool.cancel(ticket)


def workers(
    jobs: int, progress: Progress | None, eager: bool = False, scheduler: str | None = None
) -> contextlib.closing[Workers]:
    """For a `with` block. If `eager`, the work is known to be worth sharing from its first task."""
    return contextlib.closing(Workers(jobs, progress, eager, scheduler))


@contextlib.contextmanager
def executor(jobs: int, progress: Progress | None, scheduler: str | None = None) -> Iterator[Executor]:
    with workers(jobs, progress, scheduler=scheduler) as pool:
        yield pool.map


@contextlib.contextmanager
def stream(
    work: Callable[[Task], Done], tasks: Iterable[Task], jobs: int, scheduler: str | None = None
) -> Iterator[Iterator[Done]]:
    with workers(jobs, None, scheduler=scheduler) as pool:
        yield pool.stream(work, tasks)


def check_jobs(jobs: int) -> None:
    if not 1 <= jobs <= MAX_JOBS:
        raise InputError(f"the number of jobs must lie between 1 and {MAX_JOBS}, not {jobs}")


def _cluster(address: str) -> Pool:
    if not address.strip():
        raise ClusterError("the scheduler's address is empty; one looks like tcp://HOST:8786")
    try:
        from slingproof.batch.cluster import Cluster
    except ImportError:
        raise ClusterError("a scheduler needs Dask: pip install 'slingproof[cluster]'") from None
    return Cluster(address)


def _result(finished: Ticket | Known[Done], lost: Done | None) -> Done:
    if isinstance(finished, Known):
        return finished.result
    if finished.answer is not None:
        result: Done = opened(finished.answer)
        return result
    if lost is None:
        raise BrokenExecutor("a task killed every worker that took it; memory may have run out")
    return lost
