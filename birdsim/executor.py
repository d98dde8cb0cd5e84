"""The one way in which a package hands out work. Where it is done is the front door's business."""

from collections.abc import Callable, Sequence
from typing import Protocol, TypeVar

Task = TypeVar("Task")
Done = TypeVar("Done")

Progress = Callable[[str, int, int], None]  # the stage, and how many of how many tasks are done


class Executor(Protocol):
    """Does a named batch of work, and returns its results in order. All of it must pickle."""

    def __call__(self, name: str, work: Callable[[Task], Done], tasks: Sequence[Task]) -> list[Done]: ...


def in_turn(name: str, work: Callable[[Task], Done], tasks: Sequence[Task]) -> list[Done]:
    """The executor that works in this process."""
    return [work(task) for task in tasks]
