"""The proofs of the honeycomb's gadgets, which come with the package and are found by a gadget's geometry.

`make generated` derives them, and the slow tests derive them again. A summary of each is stored beside the
certificates, so that only `check` pays for reading those. A clause of any other length is proved when it is
met.
"""

import functools
from pathlib import Path

import msgspec

from birdsim.errors import Deadline
from formal.checkers.errors import InvalidProof
from gadgets.library import catalogue_gadget
from gadgets.library.honeycomb import cells, clause
from gadgets.model.gadget import Gadget
from gadgets.parts import MATERIALS
from gadgets.proof.summary import Summary, key_of, summary_of

FOLDER = Path(__file__).with_name("catalogue")
INDEX = FOLDER / "index.json"
FRICTION = (0.8, 1.2)  # times that of each material

_NAMES = (
    "variable",
    "fan-out",
    "walled-fan-out",
    "crossover",
    "wire",
    "end",
    "stopper",
    "walled-stopper",
)  # the slowest first
_LONGEST_CLAUSE = 8

Index = dict[str, tuple[str, Summary]]  # by a gadget's key: the name of its certificate's file


def stored_gadgets() -> dict[str, Gadget]:
    """By the names of their certificates' files."""
    clauses = {f"clause-{balls}": cells.clause(balls) for balls in range(_LONGEST_CLAUSE + 1)}
    return {
        f"{name}.json.xz": each
        for name, each in ({name: catalogue_gadget(name) for name in _NAMES} | clauses).items()
    }


def is_covered(gadget: Gadget) -> bool:
    """Whether the gadget is one of the honeycomb's, with every friction in the range that is proved."""
    for name in {gadget.ball.material, *(body.material for body in gadget.level.bodies)}:
        friction = gadget.level.material(name).friction
        if (
            name not in MATERIALS
            or not FRICTION[0] <= round(friction / MATERIALS[name].friction, 12) <= FRICTION[1]
        ):
            return False
    return key_of(gadget) in _index() or _long_clause(gadget) is not None


def summary(gadget: Gadget, checking: bool, deadline: Deadline) -> Summary:
    """Of a gadget that is covered. With `checking` it is made afresh from the checked certificate.

    Raises `InvalidProof`, or `OutOfTime`.
    """
    key = key_of(gadget)
    if key in _index() and not checking:
        return _index()[key][1]

    from gadgets.proof.certificate import GADGET_CERTIFICATE, checked
    from gadgets.proof.model import Ranges

    ranges = Ranges((gadget.gravity, gadget.gravity), FRICTION)
    if key in _index():
        certificate = GADGET_CERTIFICATE.read(FOLDER / _index()[key][0])
        stock = all(certificate.gadget.materials[name] == each for name, each in MATERIALS.items())
        if not stock or (key_of(certificate.gadget), certificate.ranges) != (key, ranges):
            raise InvalidProof("The stored proof is of another gadget.")
        theorem = checked(certificate, deadline)
    else:
        from gadgets.proof.prove import derive

        certificate, theorem = derive(_long_clause(gadget) or gadget, ranges, deadline)
    return summary_of(certificate.gadget, theorem, certificate.boxes)


@functools.cache
def _index() -> Index:
    return msgspec.json.decode(INDEX.read_bytes(), type=Index)


def _long_clause(gadget: Gadget) -> Gadget | None:
    balls = clause.room(gadget.bodies[0].shape)
    return stock if balls is not None and key_of(stock := cells.clause(balls)) == key_of(gadget) else None
