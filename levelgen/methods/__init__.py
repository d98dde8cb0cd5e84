"""The generators. Each module or sub-package here that has a `METHOD` is one, under its own name.

    class Parameters(Record, frozen=True):
        pigs: Annotated[int, Meta(ge=1, le=9, description="The number of pigs.")] = 2

    def propose(order: Order[Parameters]) -> Candidate:
        pigs = [piece("BasicSmall", x, GROUND) for x in order.rng.sample(range(9), order.parameters.pigs)]
        return Candidate(level_of(pigs, ["red"] * len(pigs)))

    METHOD = Method(summary="Pigs in a row.", parameters=Parameters, propose=propose)

A run has up to three steps.

1. `read`, in the user's process, turns `--input` into the *brief*. That is plain data (records, dataclasses,
   tuples, sets, numbers, text): it travels to the workers, and its digest tells one run from another.
2. `search`, once for all levels. It must be a function of its `Search` alone, and do its costly work through
   `Search.batch`. A resumed run calls it again, and gets the finished batches from the disk.
3. `propose`, for each level, in any process and order. It must be a function of its `Order` alone. The
   candidate is certified (`levelgen.certifying`). If either raises `Rejected`, the next attempt follows;
   after the last, the run ends with the causes. A conflict that is plain from the start raises `InputError`,
   in the `__post_init__` of the parameters or in `read`.

Long work calls `deadline.check()`. `levelgen.building` places the stock game's objects. A method that plays
its levels first fits them to the order's game, with `levelgen.seating`. `levelgen.evolution` is the genetic
algorithm.
"""

import importlib
import pkgutil
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from random import Random
from typing import Any, Generic, Protocol

from birdsim.errors import NEVER, Deadline, InputError
from birdsim.executor import Done, Task
from birdsim.games import GameName
from levelgen.certifying import Candidate
from levelgen.parameters import P


class Batch(Protocol):
    """Does `work` on each task, in parallel, and stores the results, which msgspec reads back as `kind`."""

    def __call__(
        self, name: str, work: Callable[[Task], Done], tasks: Sequence[Task], kind: type[Done]
    ) -> list[Done]: ...


@dataclass(frozen=True)
class Search(Generic[P]):
    parameters: P
    rng: Random
    batch: Batch
    brief: Any = None
    deadline: Deadline = NEVER
    game: GameName = "stock"


@dataclass(frozen=True)
class Order(Generic[P]):
    """One attempt at one level. `rng` follows from the seed, `index` and `attempt`, which count from 0."""

    parameters: P
    rng: Random
    index: int = 0
    attempt: int = 0
    brief: Any = None
    found: Any = None  # what `search` returned
    deadline: Deadline = NEVER
    game: GameName = "stock"


@dataclass(frozen=True, kw_only=True)
class Method(Generic[P]):
    summary: str  # one line, with the source
    parameters: type[P]  # every field has a default, and a description in its `Meta`
    propose: Callable[[Order[P]], Candidate]
    attempts: int = 20  # for each level
    advice: str = ""  # a sentence on what to relax, for when they all fail
    input: str = ""  # what `--input` is, if the method takes one
    read: Callable[[str | None, P], Any] | None = None  # gets None without `--input`
    identity: Callable[[Any], object] = lambda brief: brief  # the part of it that the levels depend on
    pictures: Callable[[Any], Mapping[str, bytes]] = lambda _: {}  # of the brief, for the folder, by name
    count: Callable[[Any], int | None] | None = None  # the number of levels, if the brief fixes it
    seconds: Callable[[Any, int], float] | None = None  # that the brief allows for so many levels
    search: Callable[[Search[P]], Any] | None = None


def names() -> list[str]:
    modules = sorted(module.name for module in pkgutil.iter_modules(__path__))
    return [name for name in modules if hasattr(importlib.import_module(f"{__name__}.{name}"), "METHOD")]


def method_named(name: str) -> Method[Any]:
    """Raises `InputError`."""
    if any(module.name == name for module in pkgutil.iter_modules(__path__)):
        method: Method[Any] | None = getattr(importlib.import_module(f"{__name__}.{name}"), "METHOD", None)
        if method:
            return method
    raise InputError(f"there is no method {name!r:.40}; the methods are: {', '.join(names())}")
