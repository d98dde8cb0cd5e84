"""Tests a reduction against its author's brute force, on the gadgets' contracts, and shrinks what fails."""

import itertools
import random
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from birdsim.errors import InputError
from formal import sat
from reductions.netlist_reduction import NetlistReduction


@dataclass(frozen=True)
class FailingInstance:
    """An instance on which a reduction is wrong, and that no one step makes smaller.

    Attributes:
        instance: The instance, after shrinking.
        reason: What goes wrong on it.
        original: The instance on which the failure was first seen.
    """

    instance: Any
    reason: str
    original: Any


def find_failure(
    reduce: Callable[[Any], NetlistReduction],
    brute_force: Callable[[Any], bool],
    instances: Iterable[Any] = (),
    *,
    draw: Callable[[random.Random], Any] | None = None,
    trials: int = 200,
    seed: int = 0,
    valid: Callable[[Any], bool] | None = None,
) -> FailingInstance | None:
    """Test a reduction on given and on random instances, and shrink the first failure.

    On each instance, the netlist must be winnable just if the brute force says yes, and by just those choices
    that `is_solution` accepts. This takes the gadgets' contracts at their word, and builds no level.
    Shrinking leaves out members of lists, tuples, sets and dictionaries, and lowers numbers.

    Args:
        reduce: Makes the reduction of an instance; usually your subclass of `NetlistReduction`.
        brute_force: Whether an instance has a solution.
        instances: Those to try first, such as all small ones from `small_families`.
        draw: Makes a random instance.
        trials: The number of random instances.
        seed: The seed of those.
        valid: Whether something that shrinking has made is an instance. By default it is one unless your
            code raises an error on it.

    Returns:
        The failure, or None if every instance passes. That is no proof for other instances.

    Raises:
        InputError: If there is no instance to try, or the netlist of one that was given cannot be built.

    Examples:
        >>> import reductions, slingproof
        >>> class AnyOf(reductions.NetlistReduction):
        ...     def __init__(self, names):
        ...         self.names = names
        ...     def build(self):
        ...         net = slingproof.GadgetNetlist()
        ...         net.add("pig", "pig")
        ...         for name in self.names:
        ...             net.add(name, "variable")
        ...         for name in self.names[:2]:  # a mistake
        ...             net.connect(f"{name}.true", "pig.in")
        ...         return net
        ...     def is_solution(self, chosen):
        ...         return bool(chosen)
        >>> reductions.find_failure(AnyOf, bool, [["a", "b", "c", "d", "e"]]).instance
        ['c', 'd', 'e']
    """
    rng, tried = random.Random(seed), 0

    def failing(instance: Any) -> str | None:
        try:
            return _fault(reduce(instance), brute_force(instance)) if not valid or valid(instance) else None
        except Exception:  # shrinking knows nothing of what an instance is
            return None

    for original in itertools.chain(instances, (draw(rng) for _ in range(trials)) if draw else ()):
        tried += 1
        if reason := _fault(reduce(original), brute_force(original)):
            instance = original
            while step := next(((each, why) for each in _smaller(instance) if (why := failing(each))), None):
                instance, reason = step
            return FailingInstance(instance, reason, original)
    if not tried:
        raise InputError("there is no instance to try; give `instances`, or `draw`")
    return None


def small_families(elements: int, size: int, most: int) -> Iterator[tuple[tuple[int, ...], ...]]:
    """List every small family of sets, as the instances of Exact Cover or 1-in-3-SAT are.

    Args:
        elements: The sets are drawn from the numbers 0 to `elements` - 1.
        size: The numbers in each set.
        most: The most sets in a family.

    Returns:
        The families as tuples of tuples, those with fewer sets first.

    Raises:
        InputError: If an argument is negative.

    Examples:
        >>> import reductions
        >>> list(reductions.small_families(3, 2, 1))
        [(), ((0, 1),), ((0, 2),), ((1, 2),)]
    """
    if min(elements, size, most) < 0:
        raise InputError("the elements, the size and the number of sets cannot be negative")
    sets = list(itertools.combinations(range(elements), size))
    return itertools.chain.from_iterable(itertools.combinations(sets, count) for count in range(most + 1))


def _fault(reduction: NetlistReduction, solvable: bool) -> str | None:
    netlist, solutions = reduction.design, reduction.problem
    try:
        level = netlist.formula()
    except InputError as error:
        return f"The netlist breaks a contract: {error}."

    def named(assignment: tuple[int, ...]) -> str:
        return ", ".join(sorted(reduction.chosen(assignment))) or "nothing"

    if (model := sat.decide(level).model) is not None and not solvable:
        return f"The brute force finds no solution, but choosing {named(model)} wins the level."
    if model is None and solvable:
        return "The brute force finds a solution, but the level cannot be won."
    if (extra := sat.implies(level, solutions).countermodel) is not None:
        return f"Choosing {named(extra)} wins the level, but is no solution."
    if (missing := sat.implies(solutions, level).countermodel) is not None:
        return f"Choosing {named(missing)} is a solution, but does not win the level."
    return None


def _smaller(value: Any) -> Iterator[Any]:
    """Each value that is one step smaller: first without a member, and then with a smaller member."""
    if isinstance(value, int) and not isinstance(value, bool):
        yield from dict.fromkeys(each for each in (0, int(value / 2), value - 1) if abs(each) < abs(value))
    elif isinstance(value, dict):
        yield from ({name: item for name, item in value.items() if name != key} for key in value)
        yield from (value | {key: each} for key in value for each in _smaller(value[key]))
    elif isinstance(value, list | tuple | set | frozenset):
        make = getattr(value, "_make", None)  # a named tuple keeps its length
        items = sorted(value, key=repr) if isinstance(value, set | frozenset) else list(value)
        for at in range(0 if make else len(items)):
            yield type(value)(items[:at] + items[at + 1 :])
        for at, item in enumerate(items):
            yield from (
                (make or type(value))([*items[:at], each, *items[at + 1 :]]) for each in _smaller(item)
            )
