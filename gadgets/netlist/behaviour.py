"""The contract that a netlist implements, by the contracts of its parts, and where two contracts differ.

Both are breadth-first searches of the product of the parts' machines, so the cost follows the number of
states that inputs can reach.
"""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from birdsim.errors import InputError
from formal.cnf import Formula
from formal.machine_logic import as_cnf, logic_of
from formal.machines import Forbidden, Machine, Rule, States, Terminal, Wiring
from gadgets.model.gadget import Gadget, Transition
from gadgets.netlist.schematic import OUTSIDE, Pin, Schematic, body_id, written

MAX_STATES = 200_000  # of a netlist, that are searched

_START = "start"
_LONGEST_NAME = 100


@dataclass(frozen=True)
class ContractDifference:
    """A shortest sequence of inputs at whose last one a netlist does not do what its specification says.

    Attributes:
        inputs: The names of the inputs, in order.
        expected: What the specification says of the last one.
        found: What the netlist does with it. Its states are named by the inputs that lead to them.
        reason: The same as a sentence.

    Examples:
        >>> import slingproof
        >>> net = slingproof.GadgetNetlist()
        >>> net.add("p", "pig")
        >>> net.input("a", "p.in")
        >>> net.difference([slingproof.Transition("idle", "a")]).found.kills
        ('p',)
    """

    inputs: tuple[str, ...]
    expected: Transition
    found: Transition
    reason: str

    def __repr__(self) -> str:
        return f"<ContractDifference: {', '.join(self.inputs)}>"


class _Reaction(NamedTuple):
    fires: tuple[str, ...]
    kills: tuple[str, ...]
    states: States


class Behaviour:
    """Machines with named inputs and outputs."""

    def __init__(
        self, wiring: Wiring, inputs: Sequence[str], outputs: Mapping[Terminal, str], solo: int = 0
    ) -> None:
        """Two balls of one step must not come to any of the first `solo` machines."""
        self.wiring, self._outputs, self._solo = wiring, outputs, solo
        self.inputs = {name: number for number, name in enumerate(inputs)}

    def react(self, states: States, input: str) -> _Reaction | str:
        """Or why the input is not allowed. Raises `InputError` if the result would depend on timing."""
        try:
            step = self.wiring.step(states, self.inputs[input])
        except Forbidden as error:
            name = self.wiring.machines[error.machine].name
            return f"{name} does not allow {error.input} in its state {error.state}"
        for index, count in Counter(index for index, _ in step.arrivals).items():
            if count > 1 and index < self._solo:
                name = self.wiring.machines[index].name
                raise InputError(
                    f"{input} can send two balls to {name} at once; they could meet, "
                    "so only a pig may take both"
                )
        fires = tuple(sorted(self._outputs[each] for each in step.leaving if each in self._outputs))
        return _Reaction(fires, tuple(sorted(step.kills)), step.states)


def behaviour_of(schematic: Schematic) -> Behaviour:
    """With the fan-outs that routing would insert. Raises `InputError`."""
    parts = [name for name in schematic.graph if name in schematic.gadgets]
    machines = [_machine(name, schematic.gadgets[name]) for name in parts]
    machines += (_passing(f"the output {name}") for name in schematic.outputs)
    solo, numbers = len(machines), {name: index for index, name in enumerate(parts)}
    exits = {name: len(parts) + index for index, name in enumerate(schematic.outputs)}
    for name in schematic.pigs:
        numbers[name] = len(machines)
        machines.append(
            Machine(name, "alive", (Rule("alive", "in", "dead", (), (name,)), Rule("dead", "in", "dead")))
        )
    inputs = {
        f"{name}.{port.name}": (numbers[name], port.name)
        for name in schematic.entrances
        for port in schematic.gadgets[name].inputs
    }
    links: list[tuple[Terminal, Terminal]] = []

    def end(target: Pin) -> Terminal:
        return (exits[target[1]], "in") if target[0] == OUTSIDE else (numbers[target[0]], target[1])

    for source, targets in schematic.targets.items():
        first = end(targets[0])
        if len(targets) > 1:
            first, branches = (len(machines), "in"), tuple(map(str, range(len(targets))))
            machines.append(
                Machine(
                    f"the fan-out behind {written(source)}",
                    "loaded",
                    (Rule("loaded", "in", "spent", branches),),
                )
            )
            links += (
                ((first[0], branch), end(target)) for branch, target in zip(branches, targets, strict=True)
            )
        if source[0] == OUTSIDE:
            inputs[source[1]] = first
        else:
            links.append(((numbers[source[0]], source[1]), first))
    if not inputs:
        raise InputError("the netlist has no inputs, so it has no contract; add a variable, or use `input`")
    wiring = Wiring(tuple(machines), tuple(links), tuple(inputs.values()))
    return Behaviour(wiring, list(inputs), {(index, "out"): name for name, index in exits.items()}, solo)


def formula_of(schematic: Schematic) -> Formula:
    """The values of the variables that kill every pig. Raises `InputError`."""
    if schematic.inputs:
        raise InputError(
            f"the netlist has the input {schematic.inputs[0]}, so its variables do not decide it"
        )
    held = (body_id(name, pig) for name, each in schematic.gadgets.items() for pig in each.level.pigs)
    pigs, names = (*schematic.pigs, *held), schematic.entrances
    if not names:
        return Formula(0, ((),) * len(pigs))
    wiring = behaviour_of(schematic).wiring
    try:
        return as_cnf(len(names), (clause for _, clause in logic_of(wiring, pigs).clauses), names)
    except Forbidden as error:
        name = wiring.machines[error.machine].name
        raise InputError(
            f"some shots send {name} a ball at {error.input}, which it does not allow then"
        ) from None


def _passing(name: str) -> Machine:
    return Machine(name, "ready", (Rule("ready", "in", "ready", ("out",)),))


def _machine(name: str, gadget: Gadget) -> Machine:
    if any(row.one_of for row in gadget.contract):
        raise InputError(f"{name} leaves its outputs to chance, so the netlist has no one contract")
    rules = (
        Rule(row.state, row.input, str(row.next), row.fires, tuple(body_id(name, pig) for pig in row.kills))
        for row in gadget.contract
        if row.allowed
    )
    return Machine(name, gadget.states[0], tuple(rules))


def contract_of(behaviour: Behaviour) -> tuple[Transition, ...]:
    """With the fewest states. Each is named by a shortest way to it. Raises `InputError`."""
    numbers, ways = {behaviour.wiring.start: 0}, [tuple[str, ...]()]
    table: list[list[tuple[tuple[str, ...], tuple[str, ...], int] | None]] = []
    for states in (queue := [behaviour.wiring.start]):  # grows as it goes
        table.append([])
        for input in behaviour.inputs:
            if isinstance(reaction := behaviour.react(states, input), str):
                table[-1].append(None)
                continue
            if reaction.states not in numbers:
                _admit(len(numbers))
                numbers[reaction.states] = len(numbers)
                ways.append((*ways[numbers[states]], input))
                queue.append(reaction.states)
            table[-1].append((reaction.fires, reaction.kills, numbers[reaction.states]))
    classes, before = _numbered(tuple(each and each[:2] for each in row) for row in table), None
    while classes != before:  # Moore's refinement
        before = classes
        classes = _numbered(
            (own, *(each and before[each[2]] for each in row)) for own, row in zip(before, table, strict=True)
        )
    firsts = {kind: index for index, kind in reversed(list(enumerate(classes)))}
    names = [_state_name(ways[firsts[kind]], kind) for kind in range(len(firsts))]
    return tuple(
        Transition(name, input, each[0], names[classes[each[2]]], each[1])
        if each
        else Transition(name, input, allowed=False)
        for kind, name in enumerate(names)
        for input, each in zip(behaviour.inputs, table[firsts[kind]], strict=True)
    )


def first_difference(behaviour: Behaviour, specification: Sequence[Transition]) -> ContractDifference | None:
    """An input that the specification does not allow is not tried. Raises `InputError`."""
    rows = _table(specification, list(behaviour.inputs))
    start = behaviour.wiring.start, specification[0].state
    ways = {start: tuple[str, ...]()}
    for states, state in (queue := [start]):  # grows as it goes
        way = ways[states, state]
        for input in behaviour.inputs:
            if not (expected := rows[state, input]).allowed:
                continue
            reaction, inputs = behaviour.react(states, input), (*way, input)
            if isinstance(reaction, str) or reaction[:2] != (expected.fires, expected.kills):
                return _difference(inputs, expected, reaction)
            if (following := (reaction.states, str(expected.next))) not in ways:
                _admit(len(ways))
                ways[following] = inputs
                queue.append(following)
    return None


def _difference(
    inputs: tuple[str, ...], expected: Transition, reaction: _Reaction | str
) -> ContractDifference:
    *before, input = inputs
    state, following = _state_name(before, len(before)), _state_name(inputs, len(inputs))
    if isinstance(reaction, str):
        found, does = Transition(state, input, allowed=False), f"is not allowed, since {reaction}"
    else:
        found = Transition(state, input, reaction.fires, following, reaction.kills)
        does = _told(found)
    when = f"After {', '.join(before)}" if before else "At the start"
    reason = f"{when}, input {input} {does}, but the specification says it {_told(expected)}."
    return ContractDifference(inputs, expected, found, reason)


def _told(row: Transition) -> str:
    told = [
        f"{verb} {', '.join(names)}" for verb, names in (("fires", row.fires), ("kills", row.kills)) if names
    ]
    return " and ".join(told) or "fires nothing"


def _table(specification: Sequence[Transition], inputs: Sequence[str]) -> dict[tuple[str, str], Transition]:
    rows: dict[tuple[str, str], Transition] = {}
    for row in specification:
        if row.one_of:
            raise InputError("the specification leaves outputs to chance, and a netlist does not")
        if rows.setdefault((row.state, row.input), row) != row:
            raise InputError(
                f"the specification says twice what {row.input!r} does in the state {row.state!r}"
            )
    if (theirs := {row.input for row in specification}) != set(inputs):
        ours, others = ", ".join(inputs), ", ".join(sorted(theirs)) or "none"
        raise InputError(f"the netlist's inputs are {ours}, and the specification's are {others}")
    for state in dict.fromkeys(str(each) for row in specification for each in (row.state, row.next)):
        if missing := [name for name in inputs if (state, name) not in rows]:
            raise InputError(
                f"the specification does not say what {missing[0]!r} does in the state {state!r}; "
                "add a transition, with allowed=False if it never comes"
            )
    return rows


def _admit(states: int) -> None:
    if states >= MAX_STATES:
        raise InputError(
            f"the netlist has over {MAX_STATES:,} states, the limit; take smaller pieces of it first"
        )


def _numbered(keys: Iterable[Hashable]) -> list[int]:
    numbers: dict[Hashable, int] = {}
    return [numbers.setdefault(key, len(numbers)) for key in keys]


def _state_name(way: Sequence[str], number: int) -> str:
    name = f"after {', '.join(way)}" if way else _START
    return name if len(name) <= _LONGEST_NAME else f"state {number}"
