"""The order in which a netlist's cells are built, such that two balls of one bird never have to cross.

Each signal keeps one trunk, and a branch is split off only when a part needs it. Parts are taken depth first
and branches go to the left, so the wires that wait for a part form a stack to the left of the trunks. That
routes every netlist in which only variables and inputs feed several parts. For any other, a seeded local
search changes the order of the parts and the sides of the branches.
"""

import itertools
import random
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from birdsim.errors import InputError
from gadgets.library import pipes
from gadgets.model.gadget import Gadget
from gadgets.netlist.schematic import OUTSIDE, Pin, Schematic, written
from gadgets.netlist.traffic import Traffic, check_apart, leaving, merged

_SEARCH_STEPS, _MOST_TRIES = 60_000, 1000  # cells that are planned in vain before giving up, and layouts


class Step(NamedTuple):
    """A cell to build. Wires are named by pins."""

    gadget: Gadget
    feeds: Mapping[str, Pin]
    leaving: Mapping[str, Pin]  # empty for a pig, which the wires pass in the order in which they come
    node: str | None = None
    left_of: Mapping[Pin, bool] = {}  # for each wire that cannot be on either side: whether it is on the left
    in_any_order: bool = False  # whether the feeds may take each other's inputs


class Plan(NamedTuple):
    variables: Sequence[Step]
    inlets: Sequence[Pin]  # the wire that each of the netlist's inputs begins
    steps: Sequence[Step]
    outlets: Mapping[str, Pin]  # the wire that ends at each of its outputs


class _Choices(NamedTuple):
    ranks: Mapping[str, float]  # of the parts; the lowest is built first
    to_the_right: frozenset[tuple[Pin, Pin]]  # the links whose branches leave their trunks on that side


class _Blocked(Exception):
    """A wire lies between two that must come together, and can cross neither."""

    def __init__(self, place: str, wire: Traffic) -> None:
        super().__init__(place, wire)
        self.place, self.wire = place, wire


def plan(schematic: Schematic, gadgets: Mapping[str, Gadget]) -> Plan:
    """`gadgets` are the schematic's, with standard ports. Raises `InputError`."""
    rng, best, effort = random.Random(0), None, 0
    choices = _Choices({name: index for index, name in enumerate(schematic.graph)}, frozenset())
    for _ in range(_MOST_TRIES):
        planner = _Planner(schematic, gadgets, choices)
        try:
            return planner.run()
        except _Blocked as blocked:
            if best is None or len(planner.built) >= len(best[0].built) - (rng.random() < 0.2):
                best = planner, blocked
        if (effort := effort + len(planner.steps)) > _SEARCH_STEPS:
            break
        choices = _changed(*best, rng)
    assert best is not None
    place, wire = best[1].place, written(best[1].wire.source)
    raise InputError(
        f"no layout was found: the wire from {wire} lies between those that lead to {place}, and two balls "
        "that one bird sets moving cannot cross; try a copy of a shared gadget for each part that it feeds"
    )


def _changed(planner: "_Planner", blocked: _Blocked, rng: random.Random) -> _Choices:
    """Another side for a branch, or another rank for a part, that the blocking wire's birds reach."""
    ranks, sides = planner.choices
    links = [link for link, birds in planner.taken.items() if not birds.isdisjoint(blocked.wire.balls)]
    link = rng.choice(links)
    if rng.random() < 0.6:
        return _Choices(ranks, sides ^ {link})
    return _Choices(
        {**ranks, rng.choice([link[1][0], *ranks][: rng.choice((1, None))]): rng.uniform(-1, len(ranks))},
        sides,
    )


class _Planner:
    def __init__(self, schematic: Schematic, gadgets: Mapping[str, Gadget], choices: _Choices) -> None:
        self.schematic, self.gadgets, self.choices = schematic, gadgets, choices
        self.steps: list[Step] = []
        self.built: set[str] = set(schematic.entrances)
        self.taken: dict[tuple[Pin, Pin], set[Pin]] = {}  # the links so far, with the birds that use each
        self._order: list[Pin] = []  # the live wires, from left to right
        self._traffic: dict[Pin, Traffic] = {}
        self._trunks: dict[Pin, Pin] = {}  # of each output
        self._waiting = {source: len(targets) for source, targets in schematic.targets.items()}
        self._fresh = (("", f".{number}") for number in itertools.count())  # no port's name has a dot here

    def run(self) -> Plan:
        """Raises `_Blocked`, or `InputError` for what no other choices would mend."""
        schematic, inlets = self.schematic, [(OUTSIDE, name) for name in self.schematic.inputs]
        wells = {
            name: {port.name: (name, port.name) for port in self.gadgets[name].outputs}
            for name in schematic.entrances
        }
        self._order = [*inlets, *(pin for each in wells.values() for pin in each.values())]
        self._traffic = {pin: Traffic(pin, {pin: pin}, 1) for pin in self._order}
        self._begin(list(self._order))
        outlets = {}
        self._build_all(
            name for name, count in schematic.graph.out_degree if not count and not self._is_outlet(name)
        )
        for name in schematic.outputs:
            self._build_all(part for part, _ in schematic.sources[OUTSIDE, name] if part != OUTSIDE)
            wires = self._branches((OUTSIDE, name))
            check_apart((self._traffic[wire] for wire in wires), f"the output {name}")
            outlets[name] = self._merge(wires, name)
        return Plan(
            [Step(self.gadgets[name], {}, each, name) for name, each in wells.items()],
            inlets,
            self.steps,
            outlets,
        )

    def _is_outlet(self, name: str) -> bool:
        return any(
            part == name
            for output in self.schematic.outputs
            for part, _ in self.schematic.sources[OUTSIDE, output]
        )

    def _build_all(self, names: Iterable[str]) -> None:
        """Each after all that feed it, depth first."""

        def stacked(parts: Iterable[str]) -> list[str]:
            return sorted(set(parts) - self.built, key=lambda part: (-self.choices.ranks[part], part))

        pending = stacked(names)
        while pending:
            if feeders := stacked(self.schematic.graph.predecessors(pending[-1])):
                pending += feeders
            elif (name := pending.pop()) not in self.built:
                (self._build_gadget if name in self.gadgets else self._build_pig)(name)
                self.built.add(name)

    def _build_gadget(self, name: str) -> None:
        gadget = self.gadgets[name]
        ports = sorted(gadget.inputs, key=lambda port: port.centre.x)
        branches = {port.name: wires for port in ports if (wires := self._branches((name, port.name)))}
        check_apart((self._traffic[wire] for wires in branches.values() for wire in wires), name)
        feeds = {input: self._merge(wires, f"{name}.{input}") for input, wires in branches.items()}
        traffic = leaving(name, gadget, {input: self._traffic[wire] for input, wire in feeds.items()})
        outputs = {
            port.name: (name, port.name) for port in sorted(gadget.outputs, key=lambda port: port.centre.x)
        }
        self._traffic.update((pin, traffic[output]) for output, pin in outputs.items())
        self._put(Step(gadget, feeds, outputs, name), name)
        self._begin(outputs.values())

    def _build_pig(self, name: str) -> None:
        wires = sorted(self._branches((name, "in")), key=self._order.index)
        if len(wires) > pipes.MAX_WIRES:
            raise InputError(f"{len(wires):,} wires end at the pig {name}; the limit is {pipes.MAX_WIRES}")
        pig = pipes.pig(max(len(wires), 1))
        if not wires:
            self._traffic[idle := next(self._fresh)] = Traffic((name, "in"), {}, 0)
            self._put(Step(pig, {}, {pig.outputs[0].name: idle}, name), name)
        else:
            feeds = {port.name: wire for port, wire in zip(pig.inputs, wires, strict=True)}
            self._put(Step(pig, feeds, {}, name, in_any_order=True), name)
        for wire in wires or [idle]:
            self._bin(wire)

    def _begin(self, outputs: Iterable[Pin]) -> None:
        for pin in outputs:
            self._trunks[pin] = pin
            if pin not in self._waiting:
                self._bin(pin)

    def _bin(self, wire: Pin) -> None:
        source, _, most = self._traffic[wire]
        if not (rows := next((rows for rows in pipes.BIN_ROWS if pipes.capacity(rows) >= most), None)):
            raise InputError(f"{most:,} balls may leave by {written(source)}, and no bin holds so many")
        self._put(Step(pipes.ball_bin(rows), {"in": wire}, {}), "a bin")

    def _branches(self, target: Pin) -> list[Pin]:
        return [self._branch(source, target) for source in self.schematic.sources.get(target, [])]

    def _branch(self, source: Pin, target: Pin) -> Pin:
        trunk, traffic = self._trunks[source], self._traffic[self._trunks[source]]
        self.taken[source, target] = set(traffic.balls)
        self._waiting[source] -= 1
        if not self._waiting[source]:
            return trunk
        if traffic.most > 1:
            raise InputError(
                f"{written(source)} feeds several inputs and may fire {traffic.most} times, but a "
                "fan-out has one ball to spare; put a gadget that fires once between them"
            )
        wires = {"left": next(self._fresh), "right": next(self._fresh)}
        self._traffic.update((wire, traffic.anew(wire)) for wire in wires.values())
        self._put(Step(pipes.fan_out(), {"in": trunk}, wires), written(source))
        sides = ("right", "left") if (source, target) in self.choices.to_the_right else ("left", "right")
        self._trunks[source] = wires[sides[1]]
        return wires[sides[0]]

    def _merge(self, wires: Sequence[Pin], place: str) -> Pin:
        first, *others = sorted(wires, key=self._order.index)
        for other in others:
            both, traffic = next(self._fresh), (self._traffic[first], self._traffic[other])
            self._traffic[both] = merged(traffic, traffic[0].source)
            self._put(
                Step(pipes.merge(0), {"left": first, "right": other}, {"out": both}, in_any_order=True), place
            )
            first = both
        return first

    def _put(self, step: Step, place: str) -> None:
        """Bring the feeds together, and put the wires that leave in their place."""
        feeds, order = list(step.feeds.values()), self._order
        after = list(step.leaving.values()) or (feeds if step.in_any_order else [])
        left, right = set(self._held(order[::-1], feeds)), set(self._held(order, feeds))
        if between := [wire for wire in order if wire in left and wire in right]:
            raise _Blocked(place, self._traffic[between[0]])
        left.update(wire for wire in order[: min(map(order.index, feeds), default=0)] if wire not in right)
        before = [wire for wire in order if wire in left]
        beyond = [wire for wire in order if wire not in left and wire not in feeds]
        cell = list(dict.fromkeys(feeds + after))
        sides = dict.fromkeys(self._held(cell + before[::-1], cell), True)
        sides |= dict.fromkeys(self._held(cell + beyond, cell), False)
        self._order = before + after + beyond
        self.steps.append(step._replace(left_of=sides))

    def _held(self, order: Sequence[Pin], wires: Sequence[Pin]) -> Iterator[Pin]:
        """The others that cannot get before all of these wires, by themselves or through a third."""
        balls: dict[Pin, set[Pin]] = {}  # of the wires so far that hold others back, by bird
        for wire in order:
            own = self._traffic[wire].balls.items()
            if wire in wires or any(bird in balls and balls[bird] != {ball} for bird, ball in own):
                for bird, ball in own:
                    balls.setdefault(bird, set()).add(ball)
                if wire not in wires:
                    yield wire
