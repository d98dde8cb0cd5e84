"""Workers on this machine. Each has a pipe of its own, and no thread or lock stands between them and us.

The standard pools send all answers down one pipe, and wait for ever if a worker ends halfway through one.
Here the worker alone holds its end, so its death reads as the end of the pipe.
"""

import contextlib
import multiprocessing
import os
import pickle
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess

from birdsim.physics.engines.interrupts import interrupts_held
from slingproof.batch.pool import Ticket, answer_to

_ATTEMPTS = 3


@dataclass(eq=False)
class _Worker:
    process: BaseProcess
    pipe: Connection
    ticket: Ticket | None = None


class Processes:
    """A `Pool`. A worker that dies is replaced, and its call is made again."""

    def __init__(self, size: int) -> None:
        self.size = size
        self._workers: list[_Worker] = []
        self._queue: deque[Ticket] = deque()

    def submit(self, call: Callable[[], object]) -> Ticket:
        self._queue.append(ticket := Ticket(pickle.dumps(call)))
        return ticket

    def cancel(self, ticket: Ticket) -> None:
        if ticket in self._queue:
            self._queue.remove(ticket)

    def advance(self, patience: float) -> None:
        self._hand_out()
        ready = wait([worker.pipe for worker in self._workers], patience)
        for worker in list(self._workers):
            if worker.pipe in ready:
                self._hear(worker)
            elif not ready and not worker.process.is_alive():  # a child of its own keeps the pipe open
                self._bury(worker)
        self._hand_out()

    def close(self) -> None:
        with interrupts_held():
            for worker in self._workers:  # all at once, since a large one takes a while to go
                worker.process.kill()
            while self._workers:
                self._bury(self._workers[0])
            self._queue.clear()

    def _hand_out(self) -> None:
        idle = [worker for worker in self._workers if not worker.ticket]
        while len(idle) < len(self._queue) and len(self._workers) < self.size:
            idle.append(self._start())
        for worker in idle[: len(self._queue)]:
            worker.ticket = self._queue.popleft()
            with contextlib.suppress(ConnectionError):  # it has died, as its pipe will tell
                worker.pipe.send_bytes(worker.ticket.call)

    def _hear(self, worker: _Worker) -> None:
        try:
            answer = worker.pipe.recv_bytes()
        except TimeoutError:  # the command's, and no fault of the pipe
            raise
        except (EOFError, OSError):
            self._bury(worker)
            return
        if ticket := worker.ticket:
            ticket.done, ticket.answer, ticket.call, worker.ticket = True, answer, b"", None

    def _start(self) -> _Worker:
        context = multiprocessing.get_context("spawn")
        ours, theirs = context.Pipe()
        with theirs, _interrupts_masked():
            process = context.Process(target=_serve, args=(theirs,), daemon=True)  # never waited for at exit
            process.start()
            self._workers.append(_Worker(process, ours))
        return self._workers[-1]

    def _bury(self, worker: _Worker) -> None:
        with interrupts_held():
            worker.process.kill()
            worker.process.join()
            worker.pipe.close()
            self._workers.remove(worker)
        if ticket := worker.ticket:
            ticket.deaths += 1
            ticket.done = ticket.deaths == _ATTEMPTS
            if not ticket.done:
                self._queue.appendleft(ticket)


@contextlib.contextmanager
def _interrupts_masked() -> Iterator[None]:
    """A worker inherits the mask, so Ctrl-C reaches this process alone."""
    with interrupts_held():  # another thread may still get the signal, and a worker be left half started
        if not hasattr(signal, "pthread_sigmask"):
            yield
            return
        resource_tracker.ensure_running()  # or the first worker would start it, which lifts the mask
        before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            yield
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    multiprocessing.current_process().daemon = False  # an agent may start processes of its own
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with contextlib.suppress(EOFError, OSError):
        while True:
            pipe.send_bytes(answer_to(pipe.recv_bytes()))


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
