"""An entrance against every bird that a slingshot can send, not only those inside its inputs' envelopes.

Birds come down anywhere across the gadget's top, in any direction, with any speed and spin that their energy
allows, one after another. Each may be wasted: it stays inside, or flies back out. Otherwise it must do just
what the contract says of one of the inputs. So a stray shot is worth no more than a well-aimed one.
"""

import math
import random
from collections.abc import Iterator
from dataclasses import dataclass

from birdsim.errors import Deadline
from birdsim.physics import rules
from birdsim.physics.harness import Flight, Sensor, send
from birdsim.physics.outcome import Turn
from gadgets.model.envelope import Motion
from gadgets.model.gadget import Gadget
from gadgets.parts import outer_bounds
from gadgets.verify.conditions import Conditions
from gadgets.verify.passage import Harness, Reaction, sent_id

_BIRDS_IN_A_ROW = 4
_GAP = 0.01  # m from the top of the gadget to a bird that starts, and from there to where it has left again
_SLOWEST = 0.1  # m/s
_AT_TOP_SPEED, _SPINNING = 0.4, 0.4  # the shares of such birds


@dataclass(frozen=True)
class AnyBird:
    birds: int
    violation: str | None  # the first that was seen
    rebounds: bool  # whether a bird that had set the gadget off came back out, where it may do so again


def try_any_bird(
    gadget: Gadget, conditions: Conditions, top_speed: float, rounds: int, seed: int, deadline: Deadline
) -> AnyBird:
    """Each round starts from the untouched gadget. Raises `OutOfTime`."""
    harness = Harness(gadget, conditions, [gadget.inputs[0].name] * _BIRDS_IN_A_ROW)
    left, _, right, top = outer_bounds(gadget.bodies)
    height = top + rules.BIRD_SHAPE.radius + _GAP
    exits = [
        Sensor(1, height + _GAP, left - 1, right + 1),
        *(Sensor(0, x, top, height + 1) for x in (left, right)),
    ]
    rng, start, birds, rebounds = random.Random(seed), harness.stand(deadline).turn.state, 0, False
    for _ in range(rounds):
        physical, state, used = start, gadget.states[0], set[str]()
        for number in range(_BIRDS_IN_A_ROW if gadget.spent_birds == "stay" else 1):
            flight = _any_flight(rng.uniform(left, right), height, top_speed, rng)
            turn, crossings = send(
                harness.scene,
                physical,
                flight,
                [*harness.sensors, *exits],
                deadline,
                rng.getrandbits(31),
                False,
            )
            birds, physical = birds + 1, turn.state
            leaving = [
                (gadget.outputs[each.sensor], harness.scene.solids[each.key], Motion.of(each.flight))
                for each in crossings
                if each.sensor < len(gadget.outputs)
            ]
            back = {
                harness.scene.solids[each.key].id for each in crossings if each.sensor >= len(gadget.outputs)
            }
            seen = Reaction(tuple(sorted(port.name for port, _, _ in leaving)), tuple(sorted(turn.killed)))
            rows = [row for row in gadget.contract if row.state == state and (row.fires, row.kills) == seen]
            faults = [breach.message for each in leaving if (breach := harness.breach(*each))]
            faults += _escapes(turn, back)
            if any(seen) and not rows:
                faults.append(f"It {seen}, which no input does in the state {state}.")
            if faults:
                where = f"Bird {number + 1} came in with {Motion.of(flight)}."
                return AnyBird(birds, f"{where} {faults[0]}", rebounds)
            if any(seen):
                state = rows[0].next or state
                used.add(sent_id(number))
            rebounds |= not back.isdisjoint(used)
    return AnyBird(birds, None, rebounds)


def _any_flight(x: float, y: float, top_speed: float, rng: random.Random) -> Flight:
    speed = top_speed if rng.random() < _AT_TOP_SPEED else _SLOWEST * (top_speed / _SLOWEST) ** rng.random()
    # Friction spins a disc up only until it rolls, with a third of its energy; so its rim has √(2/3) at most.
    rim = speed * math.sqrt(2 / 3) * rng.uniform(-1, 1) if rng.random() < _SPINNING else 0.0
    travel = math.sqrt(speed**2 - rim**2 / 2) * (rng.random() if rim and rng.random() < 0.5 else 1)
    angle = rng.uniform(-math.pi, 0)
    return Flight(x, y, travel * math.cos(angle), travel * math.sin(angle), rim / rules.BIRD_SHAPE.radius)


def _escapes(turn: Turn, back: set[str]) -> Iterator[str]:
    birds = set(map(sent_id, range(_BIRDS_IN_A_ROW)))
    for body in sorted({event.body for event in turn.events if event.kind == "left"} | (back - birds)):
        yield f"Then {body} leaves the gadget by no output."
    if not turn.at_rest:
        yield "The gadget never comes to rest."
