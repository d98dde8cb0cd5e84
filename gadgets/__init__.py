"""Gadgets: their geometry and contracts, the library of them, and netlists that wire them together."""

from typing import TYPE_CHECKING

from birdsim.exports import export_lazily

if TYPE_CHECKING:
    from gadgets.library import catalogue_gadget
    from gadgets.library.template import new_gadget
    from gadgets.model.files import read_gadget, write_gadget
    from gadgets.model.gadget import Ball, Gadget, Port, Transition
    from gadgets.netlist.behaviour import ContractDifference
    from gadgets.netlist.design import GadgetNetlist

__all__ = [
    "Ball",
    "ContractDifference",
    "Gadget",
    "GadgetNetlist",
    "Port",
    "Transition",
    "catalogue_gadget",
    "new_gadget",
    "read_gadget",
    "write_gadget",
]

export_lazily(__name__)
