"""What every package raises when the fault is the input's, or the clock's."""

import math
import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TypeVar

_Item = TypeVar("_Item")


class InputError(ValueError):
    """An input that cannot be used. The message names the file, the place and the cause."""


class ClusterError(InputError):
    """The cluster that was named cannot be used. No file is to blame, so a batch stops."""


class InputWarning(UserWarning):
    """An input that can be used, though perhaps not as its author meant."""


class OutOfTime(TimeoutError):
    """A `Deadline` passed. Whatever was being decided is unknown."""

    latest = -math.inf  # when a deadline was last noticed in this process, on the clock of `Deadline.at`

    def __init__(self, *arguments: object) -> None:
        super().__init__(*arguments)
        OutOfTime.latest = time.time()


@dataclass(frozen=True)
class Deadline:
    """The moment at which a search gives up; by default, never."""

    at: float = math.inf  # seconds since the epoch, by this machine's clock; a cluster converts it

    @classmethod
    def after(cls, seconds: float | None) -> "Deadline":
        if seconds is None:
            return cls()
        if not seconds > 0:
            raise InputError(f"the timeout must be a positive number of seconds, not {seconds}")
        return cls(time.time() + seconds)

    def check(self) -> None:
        if time.time() > self.at:
            raise OutOfTime

    def over(self, items: Iterable[_Item]) -> Iterator[_Item]:
        """The items, with a check before each."""
        for item in items:
            self.check()
            yield item

    def or_after(self, seconds: float) -> "Deadline":
        """This deadline, or one so many seconds from now if that is later: time in which to wind up."""
        return Deadline(max(self.at, time.time() + seconds))


NEVER = Deadline()
