"""`--timeout` ends the work on an input, wherever it is.

The library checks its deadline as it goes. Should no check have come a moment after the deadline, as in the
reading of a large file or in a user's agent, an alarm raises the same `OutOfTime` there. Once the deadline
has been noticed the alarm stays silent, so that what was found can be put together and written. Only the main
thread of a POSIX process can have an alarm; elsewhere the checks are all there is.
"""

import contextlib
import math
import signal
import threading
import time
from collections.abc import Iterator
from contextvars import ContextVar
from types import FrameType

from birdsim.errors import Deadline, OutOfTime
from birdsim.physics.engines.interrupts import interrupt
from slingproof.cli.interruption import is_importing, is_writing

_SLACK = 0.25  # s after the deadline in which the library may notice it
_LEAST_WORK = 0.5  # s that the work gets of its limit, however long starting and reading took
_LONGEST_START = 0.5  # s; more CPU time than this was spent by a program that the process ran before
_LONGEST_ALARM = 1e8  # s; the system refuses much more
_NO_TIME = 1e-9  # s; a timeout must be positive

_starts: list[float] = []
_current: ContextVar["_Limit | None"] = ContextVar("time limit", default=None)


class _Limit:
    def __init__(self, seconds: float, start: float) -> None:
        self.at, self.least = start + seconds, min(seconds, _LEAST_WORK)
        self.rung = False
        self._leeway = min(seconds, _SLACK)  # a cluster's workers may notice the deadline a little early
        self._has_alarm = (
            hasattr(signal, "setitimer")
            and threading.current_thread() is threading.main_thread()
            and signal.getsignal(signal.SIGALRM) is signal.SIG_DFL
        )
        if self._has_alarm:
            signal.signal(signal.SIGALRM, self._ring)

    def set_alarm(self) -> None:
        if self._has_alarm:
            seconds = max(self.at - time.time(), self.least) + _SLACK
            signal.setitimer(signal.ITIMER_REAL, min(seconds, _LONGEST_ALARM))

    def remove_alarm(self) -> None:
        if self._has_alarm:
            signal.setitimer(signal.ITIMER_REAL, 0)
            signal.signal(signal.SIGALRM, signal.SIG_DFL)
            self._has_alarm = False

    def _ring(self, _number: int, frame: FrameType | None) -> None:
        if OutOfTime.latest >= self.at - self._leeway:
            return
        if is_importing(frame) or is_writing(frame):
            signal.setitimer(signal.ITIMER_REAL, _SLACK)
            return
        self.rung = True
        interrupt(OutOfTime())


def count_start_up() -> None:
    """Let the first limit begin with the process, whose age so far is about its CPU time."""
    _starts[:] = [time.time() - min(time.process_time(), _LONGEST_START)]


@contextlib.contextmanager
def time_limit(seconds: float | None) -> Iterator[None]:
    """The block raises `OutOfTime` rather than outlast the limit. Raises `InputError` for a bad limit."""
    if math.isinf(Deadline.after(seconds).at) or seconds is None:
        yield
        return
    limit = _Limit(seconds, _starts.pop() if _starts else time.time())
    token = _current.set(limit)
    try:
        try:
            limit.set_alarm()
            yield
        finally:
            limit.remove_alarm()
    except Exception as error:
        if limit.rung:  # code that the alarm cut short may have taken it for a fault of its own
            raise OutOfTime from error
        raise
    finally:
        limit.remove_alarm()  # again, in case it rang during its removal
        _current.reset(token)


def time_left() -> float | None:
    """The `timeout` for a call to the library. The first such call is where the work begins."""
    if (limit := _current.get()) is None:
        return None
    if limit.least:
        limit.at = max(limit.at, time.time() + limit.least)
        limit.set_alarm()
        limit.least = 0.0
    return max(limit.at - time.time(), _NO_TIME)


def winding_up() -> Deadline:
    """There is a result, which no alarm may cost. What remains to be done checks this deadline itself."""
    if (limit := _current.get()) is None:
        return Deadline()
    limit.remove_alarm()
    return Deadline(limit.at)
