"""Networks of finite machines that pass balls to each other: the logic of any netlist of gadgets.

A ball that enters a machine changes its state, and may send balls out of its outputs and kill pigs. A *step*
sends one ball into the network, and follows every ball until none is left moving.
"""

import functools
from collections.abc import Iterable, Iterator, Mapping
from typing import Annotated, NamedTuple

from msgspec import Meta

from birdsim.errors import InputError
from birdsim.record import Record

Index = Annotated[int, Meta(ge=0, le=10**9)]
Terminal = tuple[Index, str]  # a machine, and one of its inputs or outputs
States = tuple[str, ...]  # of each machine


class Rule(Record, frozen=True, array_like=True):
    state: str
    input: str
    next: str
    fires: tuple[str, ...] = ()
    kills: tuple[str, ...] = ()


class Machine(Record, frozen=True, dict=True):
    """An input for which its state has no rule must never come."""

    name: str
    start: str
    rules: tuple[Rule, ...]

    @functools.cached_property
    def table(self) -> Mapping[tuple[str, str], Rule]:
        return {(rule.state, rule.input): rule for rule in self.rules}


class Forbidden(Exception):
    """A ball came to a machine that has no rule for it."""

    def __init__(self, machine: int, state: str, input: str) -> None:
        super().__init__(machine, state, input)
        self.machine, self.state, self.input = machine, state, input


class Step(NamedTuple):
    states: States
    leaving: tuple[Terminal, ...]  # the outputs that fired and lead to no machine, sorted
    kills: frozenset[str]
    arrivals: tuple[Terminal, ...]  # every input that a ball came to


class Wiring(Record, frozen=True, dict=True):
    """Machines, and for each output at most one input that it leads to. The links form no circle."""

    machines: tuple[Machine, ...]
    links: tuple[tuple[Terminal, Terminal], ...]
    inputs: tuple[Terminal, ...]  # where a step can begin

    def __post_init__(self) -> None:
        ends = (*self.inputs, *(end for link in self.links for end in link))
        if any(machine >= len(self.machines) for machine, _ in ends):
            raise InputError("a link names a machine that does not exist")
        if len(self.following) < len(self.links):
            raise InputError("an output has two links")
        if len(self.order) < len(self.machines):
            raise InputError("the links form a circle")

    @functools.cached_property
    def following(self) -> Mapping[Terminal, Terminal]:
        return dict(self.links)

    @functools.cached_property
    def order(self) -> list[int]:
        """The machines, each after all that feed it."""
        waiting, fed = [0] * len(self.machines), [list[int]() for _ in self.machines]
        for (source, _), (target, _) in self.links:
            waiting[target] += 1
            fed[source].append(target)
        order = [index for index, count in enumerate(waiting) if not count]
        for source in order:  # grows as it goes
            for target in fed[source]:
                waiting[target] -= 1
                if not waiting[target]:
                    order.append(target)
        return order

    @property
    def start(self) -> States:
        return tuple(machine.start for machine in self.machines)

    def step(self, states: States, input: int) -> Step:
        """Send a ball into one of the `inputs`, by its number. Raises `Forbidden`."""
        now, arrivals, leaving, kills = list(states), [self.inputs[input]], [], set[str]()
        for index, name in arrivals:  # grows as it goes
            if (rule := self.machines[index].table.get((now[index], name))) is None:
                raise Forbidden(index, now[index], name)
            now[index] = rule.next
            kills.update(rule.kills)
            for output in rule.fires:
                if target := self.following.get((index, output)):
                    arrivals.append(target)
                else:
                    leaving.append((index, output))
        return Step(tuple(now), tuple(sorted(leaving)), frozenset(kills), tuple(arrivals))

    def play(self, inputs: Iterable[int]) -> Iterator[Step]:
        """From the start. Raises `Forbidden`."""
        states = self.start
        for input in inputs:
            yield (step := self.step(states, input))
            states = step.states
