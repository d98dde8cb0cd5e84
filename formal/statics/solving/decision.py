"""The order in which evidence about one structure is sought: the cheapest and strongest first."""

from typing import Literal, NamedTuple

from birdsim.errors import Deadline
from formal.checkers.equilibrium import equilibrium_flaw
from formal.statics.assembly import SPEED, Assembly, Forces, Motion
from formal.statics.solving.stacking import stack
from formal.statics.unstable_equilibrium import in_unstable_equilibrium


class Decision(NamedTuple):
    """`stands` and `falls` come with checked evidence. A structure is `squeezed` if an equilibrium exists but
    none was found that its weight causes.
    """

    outcome: Literal["stands", "falls", "marginal", "poised", "squeezed"]
    forces: Forces
    motion: Motion


def decide(structure: Assembly, deadline: Deadline) -> Decision:
    deadline.check()
    forces, doubtful = stack(structure)
    if not doubtful and equilibrium_flaw(structure, forces, {}) is None:
        decision = Decision("stands", forces, {})
    elif all(key in structure.bodies for contact in structure.contacts.values() for key in contact[:2]):
        decision = _free_fall(structure)
    else:
        # The solvers take half a second to load, and most levels need none.
        from formal.statics.solving.search import search

        decision = Decision(*search(structure, doubtful, deadline))
    return (
        decision._replace(outcome="poised")
        if decision.outcome == "stands" and in_unstable_equilibrium(structure, decision.forces)
        else decision
    )


def stands(structure: Assembly, deadline: Deadline) -> bool:
    return decide(structure, deadline).outcome == "stands"


def _free_fall(structure: Assembly) -> Decision:
    """Of a structure that touches nothing fixed."""
    motion = {
        key: (body.load[0] * SPEED // body.weight, body.load[1] * SPEED // body.weight, 0)
        for key, body in structure.bodies.items()
    }
    return Decision("falls", {}, motion)
