"""Whether a circuit's certificate is about a given problem."""

from birdsim.errors import InputError
from formal.circuits.netlist import validate
from formal.cnf import Formula
from gadgets.netlist.comparison import match
from reductions.certificate import Certificate
from reductions.circuits.problems import Problem, build
from reductions.circuits.records import netlist_from


def about(certificate: Certificate, problem: Problem | Formula) -> Certificate | None:
    """The certificate with the birds that the reduction gives, for which its evidence must hold too.

    None if its netlist is not the problem's. Raises `InputError` for a problem of another variant.
    """
    intended = build(certificate.variant, problem)
    try:
        validate(stated := netlist_from(certificate.nodes, certificate.tunnels))
    except InputError:
        return None
    return (
        None
        if match(intended.netlist, stated) is None
        else certificate.having(reduction_birds=intended.birds)
    )
