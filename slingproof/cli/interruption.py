"""Ctrl-C always ends a command, wherever it lands."""

import atexit
import contextlib
import functools
import os
import signal
import socket
import sys
import threading
import time
import traceback
from collections.abc import Iterator
from types import FrameType

from birdsim.errors import OutOfTime

INTERRUPTED = 130
_GRACE = 0.6  # seconds in which to tidy up ...
_GRACE_TO_WRITE = 10.0  # ... and to finish or remove the files that are being written
_WRITERS = ("birdsim.files.atomic", "birdsim.files.results_folder", "levelgen.folder")
_SHOW_CURSOR = b"\x1b[?25h\n"
_MOMENT = 0.1  # seconds in which the watching thread hears of a signal

_interrupted = threading.Event()


def heed_interrupts() -> None:
    """Raise Ctrl-C or a time-out again if a finaliser drops it. End by force if Ctrl-C does not act."""
    report = sys.unraisablehook

    def dropped(unraisable: "sys.UnraisableHookArgs") -> None:
        if issubclass(unraisable.exc_type, KeyboardInterrupt | OutOfTime):
            # A signal sent from here would be handled, and lost, here.
            sys.setprofile(functools.partial(_raise_at_next_call, unraisable.exc_type))
        else:
            report(unraisable)

    sys.unraisablehook = dropped
    heard, told = socket.socketpair()
    told.setblocking(False)
    signal.set_wakeup_fd(told.detach(), warn_on_full_buffer=False)
    threading.Thread(target=_watch, args=[heard], daemon=True).start()


def was_interrupted() -> bool:
    return _interrupted.wait(_MOMENT)


@contextlib.contextmanager
def prompt_exit() -> Iterator[None]:
    """After Ctrl-C or a time-out, skip the interpreter's teardown, which comes after all exit handlers.

    It frees a large level object by object, and can crash a solver that is still running in the background.
    """
    statuses: list[int] = []

    def leave() -> None:
        if statuses:
            for stream in sys.stdout, sys.stderr:
                with contextlib.suppress(OSError, ValueError):
                    stream.flush()
            os._exit(statuses[0])
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # the work is done; the teardown would die of Ctrl-C

    atexit.register(leave)  # before the others, so that it runs after them
    try:
        yield
    except SystemExit as end:
        if isinstance(end.code, int) and (end.code == INTERRUPTED or OutOfTime.latest > 0):
            statuses.append(end.code)
        raise


def is_writing(frame: FrameType | None) -> bool:
    """Whether this call was made, directly or not, by code that writes files."""
    return any(module in _WRITERS for module in _modules(frame))


def is_importing(frame: FrameType | None) -> bool:
    return any(module.startswith(("importlib._bootstrap", "_frozen_importlib")) for module in _modules(frame))


def _modules(frame: FrameType | None) -> Iterator[str]:
    for caller, _ in traceback.walk_stack(frame) if frame else ():
        yield str(caller.f_globals.get("__name__"))


def _raise_at_next_call(error: type[BaseException], _frame: FrameType, event: str, _argument: object) -> None:
    if event in ("call", "c_call"):
        raise error  # which also removes this function


def _watch(signals: socket.socket) -> None:
    while signal.SIGINT not in signals.recv(64):
        pass
    _interrupted.set()
    give_up, main = time.monotonic() + _GRACE_TO_WRITE, threading.main_thread().ident or 0
    time.sleep(_GRACE)
    while is_writing(sys._current_frames().get(main)) and time.monotonic() < give_up:
        time.sleep(_GRACE / 10)
    if processes := sys.modules.get("multiprocessing"):
        for worker in processes.active_children():
            worker.kill()
    with contextlib.suppress(OSError):
        if os.isatty(2):
            os.write(2, _SHOW_CURSOR)
    os._exit(INTERRUPTED)
