"""Waits for a call into native code that neither a deadline nor Ctrl-C can reach.

The call is made on a thread of its own. Whoever waits for it can then leave at any moment, and the call runs
on to its end unheeded. This helps only with code that releases the interpreter's lock.
"""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

_Result = TypeVar("_Result")

_POLL = 0.05  # s


def in_background(call: Callable[[], _Result]) -> "Future[_Result]":
    """Start the call. Python does not wait for it at exit."""
    future: Future[_Result] = Future()

    def work() -> None:
        try:
            future.set_result(call())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=work, daemon=True).start()
    return future


def result_of(future: "Future[_Result]", check: Callable[[], None]) -> _Result:
    """What the call returns or raises. `check` is called again and again, and ends the wait by raising."""
    while not wait([future], _POLL).done:
        check()
    return future.result()
