"""An engine's callbacks would swallow a `KeyboardInterrupt`, so Ctrl-C waits until a turn has stopped."""

import contextlib
import signal
import threading
from collections.abc import Iterator

_holds: list[list[BaseException]] = []  # of the main thread, outermost first


@contextlib.contextmanager
def interrupts_held() -> Iterator[list[BaseException]]:
    """Collect Ctrl-C, and whatever else is given to `interrupt`, in a list. Raise it on leaving."""
    held: list[BaseException] = []
    if threading.current_thread() is not threading.main_thread():
        yield held
        return
    ours = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if ours:
        signal.signal(signal.SIGINT, lambda _number, _frame: held.insert(0, KeyboardInterrupt()))
    _holds.append(held)
    try:
        yield held
    finally:
        _holds.pop()
        if ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)
        if held:
            raise held[0] from None


def interrupt(error: BaseException) -> None:
    """For a signal's handler: raise the error now, or when interrupts are no longer held."""
    if not _holds:
        raise error
    _holds[0].append(error)
