"""Workers on a Dask cluster. They need the same Slingproof as ours, but no folder or clock in common with us.

Dask itself redoes the work of a worker that dies. Its scheduler sees only bytes, and needs no Slingproof.
"""

import asyncio
import contextlib
import io
import pickle
import queue
import sys
import threading
import time
import warnings
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any

import cloudpickle  # type: ignore[import-untyped]
import dask
import distributed

import slingproof
from birdsim.errors import ClusterError, Deadline
from slingproof.batch.pool import TICK, Ticket, answer_to

_SECONDS_TO_ANSWER = 10.0  # for the scheduler
_SECONDS_TO_JOIN = 10.0  # for its first worker
_SECONDS_WITHOUT_WORKERS = 60.0  # later, when they may be restarting
_SECONDS_TO_LEAVE = 3.0
_MOMENT = 0.02
_ONE_AT_A_TIME = threading.Lock()  # a worker's threads would share its scene and its warnings


class Cluster:
    """A `Pool`. Dask's client lives in a thread of its own; ours waits only on a queue, a tick at a time."""

    def __init__(self, address: str) -> None:
        self._address, self._silence, self.size = address, 0.0, 1
        self._held: deque[Ticket] = deque()
        self._out: dict[Ticket, Future[None]] = {}
        self._heard: queue.SimpleQueue[tuple[Ticket, bytes | BaseException]] = queue.SimpleQueue()
        self._client: Any = None
        self._lead: float | None = None  # of the scheduler's clock over ours, once all is ready
        self._fault, self._closing = "it does not answer; is `dask scheduler` running there?", False
        self._thread = threading.Thread(target=lambda: asyncio.run(self._session()), daemon=True)
        try:
            with warnings.catch_warnings(action="ignore"):  # of versions; ours is checked with each call
                self._thread.start()
                while self._lead is None and not self._closing and self._thread.is_alive():
                    time.sleep(_MOMENT)
        finally:
            if self._lead is None:
                self.close()
        if self._lead is None:
            raise self._error(self._fault)

    def submit(self, call: Callable[[], object]) -> Ticket:
        _Pickler(packed := io.BytesIO(), self._lead or 0.0).dump(call)
        self._held.append(ticket := Ticket(packed.getvalue()))
        return ticket

    def cancel(self, ticket: Ticket) -> None:
        if ticket in self._held:
            self._held.remove(ticket)
        elif ticket in self._out:
            self._out.pop(ticket).cancel()

    def advance(self, patience: float) -> None:
        self._hand_out()
        try:
            self._hear(*self._heard.get(timeout=patience))
        except queue.Empty:
            self._silence += patience
        if self._silence > _SECONDS_WITHOUT_WORKERS:
            raise self._error(f"it has been silent or had no workers for {_SECONDS_WITHOUT_WORKERS:g} s")

    def close(self) -> None:
        self._closing = True
        self._out.clear()
        hurried = isinstance(sys.exception(), KeyboardInterrupt | TimeoutError)
        self._thread.join(TICK / 2 if hurried else _SECONDS_TO_LEAVE + TICK)

    def _hand_out(self) -> None:
        """Dask blames deaths on all that a worker had in its queue, so a suspect is tried again, alone."""
        while self._held and not (self._out and (self._held[0].deaths or next(iter(self._out)).deaths)):
            ticket = self._held.popleft()
            self._out[ticket] = asyncio.run_coroutine_threadsafe(self._fetch(ticket), self._loop)

    def _hear(self, ticket: Ticket, answer: bytes | BaseException) -> None:
        if self._out.pop(ticket, None) is None:
            return
        if isinstance(answer, bytes):
            ticket.done, ticket.answer, ticket.call = True, answer, b""
        elif isinstance(answer, distributed.KilledWorker):
            ticket.deaths += 1
            ticket.done = ticket.deaths > 1
            if not ticket.done:
                self._held.appendleft(ticket)
        elif isinstance(answer, ImportError):
            raise self._error(f"install Slingproof {slingproof.__version__} on every worker: {answer}")
        else:
            raise self._error("the connection was lost") from answer

    async def _session(self) -> None:
        self._loop = asyncio.get_running_loop()
        with dask.config.set({"distributed.admin.large-graph-warning-threshold": "1TB"}):
            counting = asyncio.create_task(self._connect_and_count())
            while not (self._closing or counting.done()):
                await asyncio.sleep(_MOMENT)
            self._closing = True
            counting.cancel()
            if self._client:
                with contextlib.suppress(Exception):
                    await asyncio.wait_for(self._client.close(), _SECONDS_TO_LEAVE)
                self._client.status = "closed"  # or its finaliser would try again

    async def _connect_and_count(self) -> None:
        try:
            distributed.versions.get_versions()  # its imports must not count as the scheduler's delay
            async with asyncio.timeout(_SECONDS_TO_ANSWER):  # Dask's own limit leaves out the handshake
                self._client = distributed.Client(  # type: ignore[no-untyped-call]
                    self._address, timeout=_SECONDS_TO_ANSWER, set_as_default=False, asynchronous=True
                )
                await self._client
                lead = await self._client.run_on_scheduler(time.time) - time.time()
            self._fault = f"it has no workers; start some with `dask worker {self._address}`"
            await asyncio.wait_for(self._client.wait_for_workers(1), _SECONDS_TO_JOIN)
        except Exception as error:
            if not isinstance(error, OSError):
                self._fault = f"cannot connect ({error}); the form is tcp://HOST:8786"
            return
        self._lead = lead
        while True:
            with contextlib.suppress(Exception):
                if workers := await self._client.nthreads():
                    self._silence, self.size = 0.0, len(workers)
            await asyncio.sleep(TICK)

    async def _fetch(self, ticket: Ticket) -> None:
        try:
            future = self._client.submit(pickle.loads, pickle.dumps(_Errand(ticket.call)), pure=False)
            try:
                self._heard.put((ticket, await future))
            finally:
                future.release()
        except BaseException as error:  # also a cancellation, which may be the scheduler's
            self._heard.put((ticket, error))

    def _error(self, cause: str) -> ClusterError:
        return ClusterError(f"the scheduler at {self._address}: {cause}")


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
