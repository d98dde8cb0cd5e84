"""Work that goes wrong at a chosen moment. `python -m tests.slingproof.mishaps NAME` is a command."""

import contextlib
import os
import signal
import sys
import threading
import time
from multiprocessing.connection import Connection
from pathlib import Path

from birdsim.errors import InputError, OutOfTime
from birdsim.files.atomic import write_file
from slingproof import batch, cli
from slingproof.cli import commands


def first_time(mark):
    with contextlib.suppress(FileExistsError):
        Path(mark).touch(exist_ok=False)
        return True
    return False


def die():
    os.kill(os.getpid(), signal.SIGKILL)


def squared(task):
    """Takes a number, or a word for what is to go wrong."""
    if task == "deadly" or (task == "unlucky" and first_time("unlucky")):
        die()
    if task == "bad":
        raise InputError("a bad task")
    if task == "odd":
        raise ValueError(threading.Lock())
    return task if isinstance(task, str) else task * task


def seconds_left(deadline):
    return deadline.at - time.time()


def _interrupt_parent():
    os.kill(os.getppid(), signal.SIGINT)
    time.sleep(3600)


def _half_sent(then):
    def send(connection, data):
        os.write(connection.fileno(), data[: len(data) // 2])
        then()

    if first_time("struck"):
        Connection._send = send
    return "whole"


def _halfway(then):
    with batch.workers(2, None, eager=True) as pool:
        sys.stdout.write(" ".join(pool.map("", _half_sent, [then, then])))


def _in_a_finaliser():
    class Litter:
        def __del__(self):
            signal.raise_signal(signal.SIGINT)

    Litter()
    sys.stdout.write("carried on")


def _swallowed_and_stuck():
    cli.interruption._GRACE = 0.1
    with contextlib.suppress(KeyboardInterrupt):
        signal.raise_signal(signal.SIGINT)
    threading.Event().wait()


def _time_out_in_a_finaliser():
    class Litter:
        def __del__(self):
            raise OutOfTime

    try:
        Litter()
        sys.stdout.write("carried on")
    except OutOfTime:
        sys.stdout.write("stopped")


def _ctrl_c_during_a_slow_write():
    """Ctrl-C is swallowed, so only force ends the command; the disk takes ten times the grace."""
    cli.interruption._GRACE = 0.02

    def slow(_file):
        with contextlib.suppress(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)
        time.sleep(0.2)

    os.fsync = slow
    write_file("whole.txt", "whole")
    threading.Event().wait()


def _ctrl_c_in_an_import():
    try:
        signal.raise_signal(signal.SIGINT)
    except KeyboardInterrupt:
        raise ImportError("an extension module failed to import") from None


def _ctrl_c_in_the_teardown():
    class Litter:
        def __del__(self, kill=os.kill, pid=os.getpid(), number=signal.SIGINT):  # noqa: B008
            kill(pid, number)

    sys.litter = Litter()


MISHAPS = {
    "ctrl-c-in-an-import": _ctrl_c_in_an_import,
    "ctrl-c-in-the-teardown": _ctrl_c_in_the_teardown,
    "crash": lambda: 1 / 0,
    "time-out-in-a-finaliser": _time_out_in_a_finaliser,
    "ctrl-c-during-a-slow-write": _ctrl_c_during_a_slow_write,
    "ctrl-c-halfway-through-a-result": lambda: _halfway(_interrupt_parent),
    "killed-halfway-through-a-result": lambda: _halfway(die),
    "ctrl-c-in-a-finaliser": _in_a_finaliser,
    "ctrl-c-swallowed": _swallowed_and_stuck,
}

if __name__ == "__main__":
    commands.app = lambda words, **_: MISHAPS[words[0]]()
    cli.main()
