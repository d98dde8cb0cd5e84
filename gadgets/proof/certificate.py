"""The certificate of a gadget's proof, and its check. Nothing here searches or simulates."""

from typing import Annotated, Literal

import numpy as np
from msgspec import Meta

from birdsim.errors import NEVER, Deadline
from birdsim.files.document import Format
from birdsim.record import Coordinate, Record
from formal.checkers.errors import InvalidProof
from formal.checkers.reachability.closure import Problem, Proof, Reach, check
from formal.checkers.reachability.grid import Grid
from gadgets.model.gadget import Gadget
from gadgets.proof.model import OutsideModel, Ranges, parts_of
from gadgets.proof.obligations import Theorem, establish

_Whole = Annotated[int, Meta(ge=-(2**41), le=2**41)]
_Cell = Annotated[float, Meta(ge=0.01, le=100)]
_Growth = Annotated[float, Meta(ge=0.005, le=4)]


class DiscProof(Record, frozen=True):
    """The boxes for one disc. Each is four labels, then five lower and five upper bounds on the grid.

    The labels are the broken bodies, as bits; 1 if the disc is trapped; its mode; and the face or corner that
    it is on. The modes are 0 in the air, 1 taking off, 2 hopping after noise, 3 sliding, and 4 breaking what
    it has hit. In the air, the bounds are on x, y, the two parts of the velocity, and the speed of the rim.
    Otherwise they are on the share of the way along the face or corner, 0, and the speeds along it, away from
    it and of the rim. They count steps of the `grid`, which has the fields of a `Grid` in order.
    """

    grid: tuple[
        Annotated[int, Meta(ge=0, le=10)], _Cell, _Growth, _Cell, _Growth, Annotated[int, Meta(ge=1, le=8)]
    ]
    ceiling: Coordinate | None
    boxes: tuple[Annotated[tuple[_Whole, ...], Meta(min_length=14, max_length=14)], ...]

    @classmethod
    def of(cls, proof: Proof) -> "DiscProof":
        return cls((*proof.grid,), proof.ceiling, tuple(map(tuple, proof.rows.tolist())))

    @property
    def proof(self) -> Proof:
        return Proof(Grid(*self.grid), self.ceiling, np.array(self.boxes, np.int64).reshape(-1, 14))


class GadgetCertificate(Record, frozen=True, kw_only=True):
    """`discs` are in the order in which the contract calls for them."""

    kind: Literal["gadget"] = "gadget"
    verdict: Literal["verified"] = "verified"
    gadget: Gadget
    ranges: Ranges
    discs: tuple[DiscProof, ...]

    def __repr__(self) -> str:
        return f"<GadgetCertificate: {self.gadget.name}, {self.boxes:,} boxes>"

    @property
    def boxes(self) -> int:
        return sum(len(each.boxes) for each in self.discs)


GADGET_CERTIFICATE = Format("slingproof-certificate", 1, GadgetCertificate)


def checked(certificate: GadgetCertificate, deadline: Deadline = NEVER) -> Theorem:
    """What the certificate proves. Raises `InvalidProof`, or `OutOfTime`."""
    discs = iter(certificate.discs)

    def settle(problem: Problem) -> Reach:
        if (disc := next(discs, None)) is None:
            raise InvalidProof("the certificate has no boxes for it")
        return check(problem, disc.proof, deadline)

    try:
        theorem = establish(parts_of(certificate.gadget, certificate.ranges), settle)
    except OutsideModel as error:
        raise InvalidProof(f"The gadget lies outside the model: {error}.") from None
    if next(discs, None) is not None:
        raise InvalidProof("The certificate has boxes for more discs than the contract calls for.")
    return theorem


def statement(certificate: GadgetCertificate, theorem: Theorem) -> str:
    """What was proved, in words."""
    gravity, friction = (
        " to ".join(f"{each:g}" for each in dict.fromkeys(span))
        for span in (certificate.ranges.gravity, certificate.ranges.friction)
    )
    friction = "the materials' friction" if friction == "1" else f"{friction} times the materials' friction"
    words = (
        "In the model, the contract holds at every point of every input's envelope, in every state, for "
        f"a gravity of {gravity} m/s² and {friction}. The proof has {certificate.boxes:,} boxes."
    )
    if parts_of(certificate.gadget, certificate.ranges).breakable:
        words += " It takes for granted that the bodies that break stand still until they are hit."
    if theorem.capacity is not None:
        words += f" It covers up to {theorem.capacity:,} bodies that stay inside."
    if theorem.any_bird:
        words += (
            " Birds of any speed and number can do no more than release the one ball, which then leaves as "
            "an output promises or stays inside."
        )
    if any(row.one_of for row in certificate.gadget.contract):
        words += " That chance can pick each of its outputs is not part of the proof."
    return words
