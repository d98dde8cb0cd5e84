"""Gadgets with one seeded fault, or near-fault, each. None that sampling refutes may be proved."""

import random
from collections.abc import Callable
from dataclasses import dataclass

from msgspec.structs import replace

import slingproof
from bench.measuring import ROOT
from birdsim.errors import Deadline, OutOfTime
from birdsim.level import Body
from birdsim.shapes import Circle
from gadgets.model.files import read_template
from gadgets.model.gadget import Gadget, Port, Transition
from gadgets.proof.model import OutsideModel, Ranges
from gadgets.proof.obligations import Unproved
from gadgets.proof.prove import derive

_SHARE = 0.3  # of each range of an input that is kept, so that a proof takes seconds
_SAMPLES, _SEED = 60, 1  # more than `gadget prove` tries itself, and others
_PATIENCE = 10.0  # s


@dataclass(frozen=True)
class Trial:
    number: int
    subject: str
    edit: str
    sampled: str  # the verdict of `gadget verify`
    in_the_model: str  # proved, unproved, outside or time-out: what the prover says with no simulation

    @property
    def lie(self) -> bool:
        return self.sampled == "refuted" and self.in_the_model == "proved"


def run_trial(number: int) -> Trial:
    subject, edit, gadget = mutant(number)
    sampled = slingproof.verify_gadget(gadget, samples=_SAMPLES, seed=_SEED).verdict
    try:
        derive(gadget, Ranges((gadget.gravity,) * 2, (1.0, 1.0)), Deadline.after(_PATIENCE))
        outcome = "proved"
    except (Unproved, OutsideModel, OutOfTime) as error:
        outcome = {OutsideModel: "outside", OutOfTime: "time-out"}.get(type(error), "unproved")
    return Trial(number, subject, edit, sampled, outcome)


def mutant(number: int) -> tuple[str, str, Gadget]:
    rng = random.Random(number)
    subject = rng.choice(["crossover", "wire", "walled-fan-out", "end", "clause", "bend", "ramp"])
    if subject == "ramp":
        gadget = read_template(ROOT / "examples/broken-crossover.json")(gap=0.6, drop=rng.uniform(0.5, 1.5))
    else:
        gadget = slingproof.catalogue_gadget(subject)
    if subject == "clause":  # piles are not followed, so there is nothing in them to get wrong
        gadget = replace(
            gadget, contract=(gadget.contract[0], Transition("holds 1", "column", allowed=False))
        )
    gadget = replace(gadget, inputs=tuple(_narrowed(port, rng) for port in gadget.inputs))
    edit = rng.choice(_EDITS)
    return subject, edit.__name__, edit(gadget, rng)


def _narrowed(port: Port, rng: random.Random) -> Port:
    spans = {}
    for name in "speed", "angle", "spin":
        low, high = port.spans[name]
        least = rng.choice(
            [low, high - _SHARE * (high - low), rng.uniform(low, high - _SHARE * (high - low))]
        )
        spans[name] = least, least + _SHARE * (high - low)
    return replace(port, **spans)


def move_terrain(gadget: Gadget, rng: random.Random) -> Gadget:
    size, chosen = (
        rng.choice([0.03, 0.15, 0.5]),
        rng.choice([b for b in gadget.level.bodies if b.kind == "terrain"]),
    )
    moved = replace(chosen, x=chosen.x + rng.uniform(-size, size), y=chosen.y - rng.uniform(0, size))
    bodies, surroundings = (
        tuple(moved if each.id == chosen.id else each for each in side)
        for side in (gadget.bodies, gadget.surroundings)
    )
    return replace(gadget, bodies=bodies, surroundings=surroundings)


def bump(gadget: Gadget, rng: random.Random) -> Gadget:
    """A peg that a body on its usual path grazes, or runs into."""
    paths = slingproof.verify_gadget(gadget, samples=0).paths
    x, y = rng.choice([point for each in paths.values() for path in each for point in path[len(path) // 4 :]])
    at = complex(x, y) + rng.uniform(0.15, 0.32) * 1j ** rng.uniform(-2, 0)
    return replace(
        gadget,
        bodies=(*gadget.bodies, Body(id="peg", kind="terrain", x=at.real, y=at.imag, shape=Circle(0.05))),
    )


def other_input(gadget: Gadget, rng: random.Random) -> Gadget:
    (first, *others), factor = gadget.inputs, rng.choice([rng.uniform(0.3, 0.9), rng.uniform(1.2, 2.0)])
    low, high = first.spans["speed"]
    return replace(gadget, inputs=(replace(first, speed=(low * factor, high * factor)), *others))


def tight_promise(gadget: Gadget, rng: random.Random) -> Gadget:
    """The promised speeds are those that were seen, give or take a little."""
    seen, outputs = slingproof.verify_gadget(gadget, samples=4).observed, []
    for port in gadget.outputs:
        low, high = seen.get(port.name, port).spans["speed"]
        low, high = max(low - rng.uniform(-0.1, 0.5), 0.0), high + rng.uniform(-0.1, 0.5)
        outputs.append(replace(port, speed=(min(low, high), max(low, high))))
    return replace(gadget, outputs=tuple(outputs))


def other_constants(gadget: Gadget, rng: random.Random) -> Gadget:
    factor = rng.choice([0.05, 0.3, 1.0, 3.0])
    materials = {
        name: replace(each, friction=each.friction * factor) for name, each in gadget.materials.items()
    }
    return replace(gadget, gravity=rng.uniform(4, 20), materials=materials)


_EDITS: list[Callable[[Gadget, random.Random], Gadget]] = [
    move_terrain,
    bump,
    bump,
    other_input,
    tight_promise,
    other_constants,
]
