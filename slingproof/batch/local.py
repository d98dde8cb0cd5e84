"""Workers on this machine: loky's executor, and a new one whenever a worker's death has broken it."""

import contextlib
import math
import multiprocessing
import os
import pickle
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future
from multiprocessing import resource_tracker

import loky

from birdsim.physics.engines.interrupts import interrupts_held
from slingproof.batch.pool import answer_to


class Processes:
    """A `Pool`."""

    def __init__(self, size: int) -> None:
        self.size = size
        self._executor: loky.ProcessPoolExecutor | None = None

    def packed(self, call: Callable[[], object]) -> bytes:
        return pickle.dumps(call)

    def submit(self, call: bytes) -> Future[bytes]:
        with _interrupts_masked():
            try:
                future: Future[bytes] = (self._executor or self._start()).submit(answer_to, call)
            except BrokenExecutor:
                self.close()
                return self.submit(call)
        return future

    def check(self, failed: Future[bytes]) -> None:
        """Nothing but a death fails a future here, since `answer_to` returns its errors."""

    def watch(self) -> None:
        if self._executor and not all(worker.is_alive() for worker in [*self._executor._processes.values()]):
            self.close()

    def close(self) -> None:
        with interrupts_held():
            if executor := self._executor:
                self._executor = None
                for worker in [*executor._processes.values()]:
                    worker.kill()
                executor.shutdown(kill_workers=True)

    def _start(self) -> loky.ProcessPoolExecutor:
        """loky waits for ever for the rest of a message whose worker has died, unless the pipe ends.

        So the workers alone hold their ends of the pipes, and when one dies `watch` kills the others.
        """
        context = multiprocessing.get_context("spawn")
        self._executor = loky.ProcessPoolExecutor(self.size, context=context, initializer=_prepare_worker)
        self._executor.submit(int)  # starts the workers
        self._executor._result_queue._writer.close()
        self._executor._call_queue._reader.close()
        return self._executor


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


def _prepare_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    loky.process_executor._MAX_MEMORY_LEAK_SIZE = math.inf  # a large level is no leak
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
