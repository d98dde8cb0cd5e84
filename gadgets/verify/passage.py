"""One body's passage through a gadget: sent in at an input, followed to rest, and judged by the contract."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from birdsim.contacts.finder import find_contacts
from birdsim.errors import NEVER, Deadline
from birdsim.physics import rules
from birdsim.physics.harness import Sensor, harnessed, send
from birdsim.physics.outcome import State, Turn
from birdsim.physics.settling import settle
from birdsim.physics.solid import Solid, form_of
from birdsim.record import Record
from birdsim.shapes import Circle
from gadgets.model.envelope import Motion, quantity
from gadgets.model.gadget import Gadget, Port, Transition
from gadgets.verify.conditions import Conditions


class Arrival(Record, frozen=True):
    """A body at an input. `draw` seeds the gadget's noise, if it has any."""

    input: str
    motion: Motion
    draw: int = 0


class Exit(NamedTuple):
    output: str
    body: str
    motion: Motion


class Reaction(NamedTuple):
    """What can be seen of a passage from outside."""

    fires: tuple[str, ...]
    kills: tuple[str, ...]

    def __str__(self) -> str:
        parts = [
            f"{verb} {', '.join(names)}" for verb, names in zip(self._fields, self, strict=True) if names
        ]
        return " and ".join(parts) or "fires nothing"


class Violation(NamedTuple):
    kind: Literal["unstable", "reaction", "carrier", "envelope", "lost", "restless"]
    message: str


@dataclass(frozen=True, repr=False)
class Passage:
    turn: Turn
    exits: tuple[Exit, ...]
    reaction: Reaction
    fault: Violation | None


class Harness:
    """A gadget on its own, ready for bodies at these inputs, in this order."""

    def __init__(self, gadget: Gadget, conditions: Conditions, inputs: Sequence[str] = ()) -> None:
        self._gadget, self._conditions = gadget, conditions
        level = conditions.level(gadget.level)
        self._carriers = {
            "ball": Solid(
                "", "block", form_of(Circle(gadget.ball.radius)), level.material(gadget.ball.material)
            ),
            "bird": Solid("", "bird", form_of(rules.BIRD_SHAPE), conditions.material(rules.BIRD_MATERIAL)),
        }
        carriers = [self._carriers[gadget.input(name).carrier] for name in inputs]
        sent = [
            Solid(sent_id(index), each.kind, each.form, each.material) for index, each in enumerate(carriers)
        ]
        self.scene = harnessed(level, sent, conditions.engine, conditions.time_step)
        self.sensors = [sensor_at(port, gadget.ball.radius) for port in gadget.outputs]

    def stand(self, deadline: Deadline = NEVER) -> Passage:
        """Leave the gadget alone. Nothing may happen."""
        turn, fault = settle(self.scene, deadline, trails=True), None
        if not self._conditions.placement and (
            overlaps := find_contacts(self.scene.level, rules.SLOP).overlaps()
        ):
            fault = Violation("unstable", "Before any input, {} overlaps {}.".format(*overlaps[0]))
        elif turn.moved:
            fault = Violation(
                "unstable", f"Before any input, this moves or breaks: {', '.join(sorted(turn.moved))}."
            )
        elif not turn.at_rest:
            fault = Violation("restless", "The untouched gadget never comes to rest.")
        return Passage(turn, (), Reaction((), ()), fault)

    def send(
        self, state: State, arrival: Arrival, promise: Transition, deadline: Deadline = NEVER
    ) -> Passage:
        turn, crossings = send(self.scene, state, arrival.motion.flight, self.sensors, deadline, arrival.draw)
        leaving = [
            (self._gadget.outputs[sensor], self.scene.solids[key], Motion.of(flight))
            for sensor, key, flight in crossings
        ]
        exits = tuple(Exit(port.name, solid.id, motion) for port, solid, motion in leaving)
        reaction = Reaction(tuple(sorted(each.output for each in exits)), tuple(sorted(turn.killed)))
        promised = Reaction(promise.fires, promise.kills)
        if promise.one_of:
            kept = len(exits) < 2 and set(reaction.fires) <= set(promise.one_of)
            promised = Reaction(reaction.fires if kept else (" or ".join(promise.one_of),), promise.kills)
        lost = [event.body for event in turn.events if event.kind == "left"]
        faults = [fault for each in leaving if (fault := self.breach(*each))]
        losses = [f"{body} leaves the gadget by no output." for body in lost[:1]]
        if turn.at_rest and reaction != promised:
            seen = f"In state {promise.state}, input {promise.input} {reaction}"
            faults.insert(
                0, Violation("reaction", " ".join([f"{seen}, but the contract says it {promised}.", *losses]))
            )
        faults += (Violation("lost", loss) for loss in losses)
        if not turn.at_rest:
            faults.append(Violation("restless", "The gadget never comes to rest."))
        return Passage(turn, exits, reaction, faults[0] if faults else None)

    def breach(self, port: Port, solid: Solid, motion: Motion) -> Violation | None:
        carrier = self._carriers[port.carrier]
        if (solid.kind, solid.form, solid.material) != (carrier.kind, carrier.form, carrier.material):
            return Violation(
                "carrier", f"{solid.id} leaves by output {port.name}, which carries a {port.carrier} only."
            )
        if names := port.excess(motion):
            seen = ", ".join(quantity(name, port.around([motion]).spans[name][0]) for name in names)
            promised = ", ".join(quantity(name, *dict.fromkeys(port.spans[name])) for name in names)
            return Violation(
                "envelope", f"{solid.id} leaves by output {port.name} with {seen}; it promises {promised}."
            )
        return None


def sensor_at(port: Port, ball_radius: float) -> Sensor:
    """The promised line, and a radius beyond each end: a near miss is then told by how much it misses."""
    x, y = port.spans["x"], port.spans["y"]
    radius = ball_radius if port.carrier == "ball" else rules.BIRD_SHAPE.radius
    axis, (at, _), (low, high) = (0, x, y) if x[0] == x[1] else (1, y, x)
    return Sensor(axis, at, low - radius, high + radius)


def sent_id(index: int) -> str:
    """The id of a body that the rig sends; the first is number 0."""
    return f"arrival #{index + 1}"
