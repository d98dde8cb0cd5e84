"""Runs batches in this process, in several, or on a cluster. The results do not depend on which."""

import contextlib
import functools
import itertools
import math
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from dataclasses import dataclass
from typing import Generic

from birdsim.errors import ClusterError, InputError
from birdsim.executor import Done, Executor, Task
from birdsim.executor import Progress as Progress
from birdsim.physics.engines.interrupts import interrupts_held
from birdsim.physics.trials import unpacked
from slingproof.batch.pool import Pool, opened

MAX_JOBS = 256
_SECONDS_ALONE = 1.5  # starting workers takes about a second
# For each worker: the tasks that are out at once, and those that may be taken on while an earlier one lasts.
_IN_FLIGHT, _WINDOW = 4, 256
_ATTEMPTS = 3  # for a task, the last of them alone
_TICK = 0.05  # seconds: no wait is longer, so that Ctrl-C is noticed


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
        if not self._pool:
            from slingproof.batch.local import Processes

            self._pool = Processes(self._jobs)
        return _in_order(self._pool, work, tasks, lost)


@dataclass(eq=False)
class _Call:
    packed: bytes
    future: Future[bytes] | None = None  # while it is out
    answer: bytes | None = None
    deaths: int = 0  # of workers, while it was out

    @property
    def done(self) -> bool:
        return self.answer is not None or self.deaths == _ATTEMPTS


def _in_order(
    pool: Pool, work: Callable[[Task], Done], tasks: Iterator[Task | Known[Done]], lost: Done | None
) -> Iterator[Done]:
    """A death fails other calls besides its own. All are tried again, and after a second death each alone."""
    window: deque[_Call | Known[Done]] = deque()
    out: list[_Call] = []
    suspects: deque[_Call] = deque()

    def send(call: _Call) -> None:
        call.future = pool.submit(call.packed)
        out.append(call)

    while True:
        if suspects and not out:
            send(suspects.popleft())
        elif not suspects and not any(call.deaths == _ATTEMPTS - 1 for call in out):
            room = min(_IN_FLIGHT * pool.size - len(out), _WINDOW * pool.size - len(window))
            for task in itertools.islice(tasks, max(room, 0)):
                if isinstance(task, Known):
                    window.append(task)
                else:
                    send(call := _Call(pool.packed(functools.partial(work, task))))
                    window.append(call)
        if not window:
            return
        ready = isinstance(window[0], Known) or window[0].done
        for call in _returned(pool, out, 0 if ready else _TICK):
            out.remove(call)
            if call.deaths == 1 and not call.done:
                send(call)
            elif not call.done:
                suspects.append(call)
        if ready:
            yield _result(window.popleft(), lost)


def _returned(pool: Pool, out: list[_Call], seconds: float) -> list[_Call]:
    """The calls whose futures have ended, after a wait of up to so many seconds for the first."""
    pool.watch()
    calls = {call.future: call for call in out if call.future}
    with interrupts_held():  # which would leave a future locked
        ended = wait(calls, seconds, FIRST_COMPLETED).done
        for future in ended:
            call = calls[future]
            if future.cancelled() or future.exception():
                pool.check(future)
                call.deaths += 1
            else:
                call.answer, call.packed = future.result(), b""
            call.future = None
    return [call for future, call in calls.items() if future in ended]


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


def _result(finished: _Call | Known[Done], lost: Done | None) -> Done:
    if isinstance(finished, Known):
        return finished.result
    if finished.answer is not None:
        result: Done = opened(finished.answer)
        return result
    if lost is None:
        raise BrokenExecutor("a task killed every worker that took it; memory may have run out")
    return lost
