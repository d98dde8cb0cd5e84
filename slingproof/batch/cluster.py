"""Workers behind Dask's executor. They need our version of Slingproof, but not our folders or our clock.

Dask itself redoes the work of a worker that dies. Its scheduler sees only bytes, and needs no Slingproof.
"""

import asyncio
import contextlib
import io
import pickle
import sys
import threading
import time
import warnings
import weakref
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from typing import Any

import cloudpickle  # type: ignore[import-untyped]
import dask
import distributed
from distributed.cfexecutor import ClientExecutor

import slingproof
from birdsim.errors import ClusterError, Deadline, OutOfTime
from slingproof.batch.pool import answer_to

_SECONDS_TO_ANSWER = 10.0  # for the scheduler
_SECONDS_TO_JOIN = 10.0  # for its first worker
_SECONDS_WITHOUT_WORKERS = 60.0  # later, when they may be restarting
_SECONDS_TO_LEAVE, _SECONDS_TO_HURRY = 3.0, 0.25
_SECONDS_BETWEEN_COUNTS = 0.5  # of the workers
_LARGE_CALLS = {"distributed.admin.large-graph-warning-threshold": "1TB"}
_LOST = "the connection was lost"
_ONE_AT_A_TIME = threading.Lock()  # a worker's threads would share its scene and its warnings


class Cluster:
    """A `Pool`."""

    def __init__(self, address: str) -> None:
        self._address, self.size = address, 1
        self._futures: weakref.WeakSet[Future[bytes]] = weakref.WeakSet()
        distributed.versions.get_versions()  # its imports must not count as the scheduler's delay
        with (
            self._blamed("it does not answer; is `dask scheduler` running there?"),
            warnings.catch_warnings(action="ignore"),  # of versions; ours is checked with each call
        ):
            self._client = _Client(address, timeout=_SECONDS_TO_ANSWER, set_as_default=False)
        try:
            with self._blamed(f"it has no workers; start some with `dask worker {address}`"):
                self._client.wait_for_workers(1, _SECONDS_TO_JOIN)
                self._lead = self._client.run_on_scheduler(time.time) - time.time()
        except BaseException:
            self.close()
            raise
        self._executor = _Executor(self._client, pure=False)
        self._counted = time.monotonic()
        self._empty = 0  # counts in a row that found no worker

    def packed(self, call: Callable[[], object]) -> bytes:
        _Pickler(packed := io.BytesIO(), self._lead).dump(call)
        return packed.getvalue()

    def submit(self, call: bytes) -> Future[bytes]:
        with self._blamed(_LOST), dask.config.set(_LARGE_CALLS):
            future: Future[bytes] = self._executor.submit(pickle.loads, pickle.dumps(_Errand(call)))
        self._futures.add(future)
        return future

    def check(self, failed: Future[bytes]) -> None:
        if failed.cancelled():
            raise self._error(_LOST)
        if isinstance(error := failed.exception(), ImportError):
            raise self._error(f"install Slingproof {slingproof.__version__} on every worker: {error}")
        if not isinstance(error, distributed.KilledWorker):
            raise self._error(_LOST) from error

    def watch(self) -> None:
        if (now := time.monotonic()) < self._counted + _SECONDS_BETWEEN_COUNTS:
            return
        with self._blamed(_LOST):
            workers = self._client.nthreads(callback_timeout=_SECONDS_WITHOUT_WORKERS)
        self._counted, self._empty = now, 0 if workers else self._empty + 1
        self.size = len(workers) or self.size
        if self._empty * _SECONDS_BETWEEN_COUNTS > _SECONDS_WITHOUT_WORKERS:
            raise self._error(f"it has had no workers for {_SECONDS_WITHOUT_WORKERS:g} s")

    def close(self) -> None:
        for future in [*self._futures]:  # or Dask would log that it cannot fetch their results
            future.cancel()
        hurried = isinstance(sys.exception(), KeyboardInterrupt | TimeoutError)
        with contextlib.suppress(Exception):
            self._client.close(_SECONDS_TO_HURRY if hurried else _SECONDS_TO_LEAVE)
        self._client.status = "closed"  # or its finaliser would try again

    @contextlib.contextmanager
    def _blamed(self, cause: str) -> Iterator[None]:
        try:
            yield
        except OutOfTime:
            raise
        except ValueError as error:
            raise self._error(f"cannot connect ({error}); the form is tcp://HOST:8786") from None
        except Exception as error:
            raise self._error(cause) from error

    def _error(self, cause: str) -> ClusterError:
        return ClusterError(f"the scheduler at {self._address}: {cause}")


class _Client(distributed.Client):
    def start(self, **options: Any) -> None:
        try:
            super().start(
                callback_timeout=_SECONDS_TO_ANSWER, **options
            )  # `timeout` leaves out the handshake
        except BaseException:
            self.status = "closed"
            self._loop_runner.stop()
            raise


class _Executor(ClientExecutor):
    def _wrap_future(self, future: Any) -> Future[Any]:
        """Dask's own never ends if a result is lost with its worker, and the second try fails."""

        async def result() -> Any:
            return await future

        return asyncio.run_coroutine_threadsafe(result(), self._client.loop.asyncio_loop)


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    """A deadline travels by the scheduler's clock, which is `lead` seconds ahead of ours."""

    def __init__(self, file: io.BytesIO, lead: float) -> None:
        super().__init__(file)
        self._lead = lead

    def reducer_override(self, value: object) -> Any:
        if isinstance(value, Deadline):
            return _by_the_workers_clock, (value.at + self._lead,)
        return super().reducer_override(value)


def _by_the_workers_clock(at: float) -> Deadline:
    return Deadline(at - distributed.get_worker().scheduler_delay)


class _Errand:
    """To unpickle it is to make the call."""

    def __init__(self, call: bytes) -> None:
        self._call = call

    def __reduce__(self) -> tuple[object, ...]:
        return _answer, (self._call, slingproof.__version__)


def _answer(call: bytes, version: str) -> bytes:
    if version != slingproof.__version__:
        raise ImportError(f"one has version {slingproof.__version__}")
    with _ONE_AT_A_TIME:
        return answer_to(call, cloudpickle.dumps)
