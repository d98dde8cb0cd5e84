"""The progress bar of a command. It is on standard error, if that is a terminal, and only for long work."""

import contextlib
import re
import sys
import threading
import time
from collections.abc import Callable, Iterator
from datetime import timedelta
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.live import Live

_DELAY = 0.3  # s of silence before the bar appears
_REFRESH = 0.1  # s
_WIDTH = 30  # characters
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f]")


def printable_line(line: str) -> str:
    """Names come from users' files, and must not steer the terminal."""
    return _CONTROL.sub(lambda found: repr(found[0])[1:-1], line)


class _Bar:
    """A thread of its own draws it, so it moves also while one step of the work takes long."""

    def __init__(self) -> None:
        self.state: tuple[str, int, int | None, str] = "", 0, None, ""  # stage, done, total and unit
        self._began = self._quiet_since = time.monotonic()
        self._stream = sys.stderr
        self._live: Live | None = None
        self._lock, self._closed = threading.Lock(), threading.Event()
        threading.Thread(target=self._keep_drawing, daemon=True).start()

    @contextlib.contextmanager
    def hidden(self) -> Iterator[None]:
        with self._lock:
            if self._live:
                self._live.stop()
            self._live, self._quiet_since = None, time.monotonic()
            yield

    def close(self) -> None:
        self._closed.set()
        with self.hidden():
            pass

    def _keep_drawing(self) -> None:
        self._closed.wait(_DELAY)
        while not self._closed.is_set():
            from rich import console, live, progress_bar, spinner, table, text

            stage, done, total, unit = self.state
            clock = timedelta(seconds=int(time.monotonic() - self._began))
            frames = spinner.Spinner("line").frames
            line = table.Table.grid(padding=(0, 1))
            line.add_row(
                frames[int(time.monotonic() / _REFRESH) % len(frames)],
                text.Text(printable_line(stage), no_wrap=True, overflow="ellipsis"),
                *([] if total is None else [progress_bar.ProgressBar(total, done, _WIDTH)]),
                f"{clock}" if total is None else f"{done}/{total} {unit}".strip() + f" {clock}",
            )
            with self._lock:
                if not self._closed.is_set() and time.monotonic() >= self._quiet_since + _DELAY:
                    if not self._live:
                        self._live = live.Live(
                            console=console.Console(file=self._stream),
                            auto_refresh=False,
                            transient=True,
                            redirect_stdout=False,
                            redirect_stderr=False,
                        )
                        self._live.start()
                    self._live.update(line, refresh=True)
            self._closed.wait(_REFRESH)


_bars: list[_Bar] = []  # the one that is open, if any


@contextlib.contextmanager
def progress_bar(
    first: str = "Settling", unit: str = "shots"
) -> Iterator[Callable[[str, int, int], None] | None]:
    """Shows the stage `first` until it is told of another. Inside another bar's block, it takes that over."""
    if not sys.stderr.isatty():
        yield None
        return
    outermost = not _bars
    if outermost:
        _bars.append(_Bar())
    bar = _bars[0]
    before, bar.state = bar.state, (first, 0, None, "")

    def update(stage: str, done: int, total: int) -> None:
        bar.state = stage, done, total, unit

    try:
        yield update
    finally:
        bar.state = before
        if outermost:
            _bars.pop().close()


def bar_hidden(err: bool) -> contextlib.AbstractContextManager[None]:
    """For a block that prints, on standard error or on standard output."""
    return _bars[0].hidden() if _bars and (err or sys.stdout.isatty()) else contextlib.nullcontext()
