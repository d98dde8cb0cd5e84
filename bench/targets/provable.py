"""Which gadgets are proved, for friction within ±20%; and how far a proof gets with a slider.

With its slider fixed, the selector is proved for the four transitions that should not move it. The AUT gate
is proved for one of its two; for the other, the bounds on the angle stay too wide.
"""

import time
from collections.abc import Iterator

from msgspec.structs import replace

from bench.measuring import Row
from birdsim.errors import Deadline, OutOfTime
from gadgets.library import NAMES, catalogue_gadget
from gadgets.library.gates import aut, selector
from gadgets.library.gates.cell import closed
from gadgets.library.honeycomb.cells import clause
from gadgets.model.gadget import Gadget, Transition
from gadgets.proof.model import OutsideModel, Ranges
from gadgets.proof.obligations import Unproved
from gadgets.proof.prove import derive
from gadgets.proof.stored import FRICTION
from slingproof.batch import stream

EXPERIMENT = "proofs.md#what-is-proved"

JOBS = 2
_PATIENCE = 150.0  # s


def rows() -> Iterator[Row]:
    gadgets = [
        *map(catalogue_gadget, NAMES),
        replace(clause(100_000), name="clause of 100,000"),
        *_with_fixed_sliders(),
    ]
    with stream(_attempt, gadgets, JOBS) as results:
        yield from results


def _with_fixed_sliders() -> Iterator[Gadget]:
    """Each transition in which the slider should stay at its stop, with terrain in its place."""
    for gate, travel in (selector.selector(), selector.TRAVEL), (aut.aut(), aut.TRAVEL):
        for each in gate, closed(gate, travel):
            bodies = (*each.bodies[:-1], replace(each.bodies[-1], kind="terrain"))
            for row in each.contract:
                if row.state == row.next == each.states[0]:
                    name, contract = (
                        f"{gate.name}, {row.input} in {row.state}",
                        (Transition("fixed", row.input, row.fires),),
                    )
                    yield replace(
                        each, name=name, bodies=bodies, inputs=(each.input(row.input),), contract=contract
                    )


def _attempt(gadget: Gadget) -> Row:
    start = time.process_time()
    try:
        certificate, _ = derive(gadget, Ranges((gadget.gravity,) * 2, FRICTION), Deadline.after(_PATIENCE))
    except (Unproved, OutsideModel, OutOfTime) as error:
        return Row(gadget.name, f"not proved: {error or 'the time ran out'}")
    return Row(
        gadget.name, f"proved with {certificate.boxes:,} boxes, in {time.process_time() - start:.0f} s"
    )
