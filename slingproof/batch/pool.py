"""What local processes and a cluster have in common: an `Executor` for calls and answers in bytes."""

import pickle
import traceback
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, Protocol


class Pool(Protocol):
    size: int  # how many calls it works on at once

    def packed(self, call: Callable[[], object]) -> bytes: ...

    def submit(self, call: bytes) -> Future[bytes]:
        """The future fails if a worker dies, though that worker may have had another call."""

    def check(self, failed: Future[bytes]) -> None:
        """Raises `ClusterError`, unless the future failed because a worker died."""

    def watch(self) -> None:
        """Called often during a wait, to notice what the executor would not. Raises `ClusterError`."""

    def close(self) -> None:
        """End the work, without waiting for it."""


def answer_to(call: bytes, dumps: Callable[[object], bytes] = pickle.dumps) -> bytes:
    """On a worker: make the call, and pack what it returns or raises."""
    try:
        return dumps((pickle.loads(call)(), None))
    except BaseException as error:
        error.add_note(f"In a worker:\n{traceback.format_exc()}")
        try:
            pickle.loads(packed := dumps((None, error)))
        except Exception:
            return dumps((None, RuntimeError(error.__notes__[-1])))
        return packed


def opened(answer: bytes) -> Any:
    value, error = pickle.loads(answer)
    if error is not None:
        raise error
    return value
