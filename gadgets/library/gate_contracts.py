"""The contracts of the gates, which are the paper's tables, and of the tunnels between them."""

from collections.abc import Iterable

from formal.circuits.netlist import TABLES
from gadgets.library.gates import GATES, tunnels
from gadgets.library.gates.cell import MATERIALS, NOISE, TOP_SPEED, Cell
from gadgets.model.gadget import Gadget, Port, Transition

STATES = {True: "select-left", False: "select-right", None: "ready"}
AIM = 0.5  # m to either side of the middle of an entrance

_DESCRIPTIONS = {
    "selector": "L1 opens it and R1 closes it; a bird from T1 leaves by T2 if it is open, and else by T3.",
    "aut": "L1 opens it; a bird from T1 closes it and leaves by T2 if it is open, and else leaves by T3.",
    "random": "Chance sends a bird left or right.",
    "crossover": "Two birds' ways cross.",
}


def gate(kind: str) -> Gadget:
    outputs: dict[tuple[str, str, str], list[str]] = {}
    for row in TABLES[kind]:
        fired = outputs.setdefault((STATES[row.before], row.input, STATES[row.after]), [])
        fired += [row.output] if row.output else []
    contract = (
        Transition(state, name, next=after, one_of=tuple(names))
        if len(names) > 1
        else Transition(state, name, tuple(names), after)
        for (state, name, after), names in outputs.items()
    )
    return _gadget(GATES[kind](), _DESCRIPTIONS[kind], contract)


def entrance() -> Gadget:
    mouth = Port(name="in", carrier="bird", x=(-AIM, AIM), y=0.0, speed=(5, TOP_SPEED), angle=(-90, -45))
    contract = [Transition(STATES[None], "in", ("out",))]
    return _gadget(tunnels.entrance(), "Catches a bird from the slingshot, and brakes it.", contract, mouth)


def shaft(rows: int = tunnels.LONGEST_SHAFT) -> Gadget:
    return _tunnel(tunnels.shaft(rows), "A bird falls down its track, and is braked at the end.")


def bend(to: int = 1) -> Gadget:
    return _tunnel(tunnels.bend(to), "A bird goes over to the next track.")


def merge(to: int = 1) -> Gadget:
    return _tunnel(tunnels.merge(to), "Birds from two tracks leave by one.")


def pit() -> Gadget:
    contract = Transition("alive", "in", next="dead", kills=("pig",)), Transition("dead", "in")
    return _gadget(tunnels.pit(), "The first bird kills the pig.", contract)


def _tunnel(cell: Cell, description: str) -> Gadget:
    return _gadget(cell, description, (Transition(STATES[None], name, ("out",)) for name in cell.inputs))


def _gadget(cell: Cell, description: str, contract: Iterable[Transition], *mouths: Port) -> Gadget:
    """With the noise of the stochastic variants, which the other two do without."""
    return Gadget(
        name=cell.name,
        description=description,
        materials=MATERIALS,
        noise=NOISE,
        spent_birds="vanish",
        bodies=cell.bodies,
        inputs=mouths or tuple(map(cell.input, cell.inputs)),
        outputs=tuple(map(cell.output, cell.outputs)),
        contract=tuple(contract),
    )
