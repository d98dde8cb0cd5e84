"""What a reduction supplies to the one verifier: its level, how to compare it, and its solutions as shots."""

from typing import Protocol, TypeGuard

from birdsim.errors import Deadline
from birdsim.level import Level
from formal.circuits.netlist import Netlist
from formal.cnf import Assignment, Formula
from gadgets.model.gadget import Gadget
from reductions.account import Examination
from reductions.certificate import Certificate
from reductions.circuits.problems import Problem
from reductions.options import Options


class TooLarge(Exception):
    """The problem has a netlist, but no level can be built of it."""


class Reduction(Protocol):
    """One problem of one variant. Each step adds its evidence to the certificate, and may raise `OutOfTime`.

    No step judges anything: the verdict comes from `reductions.audit`, which `check` uses too.
    """

    @property
    def problem(self) -> Formula | Problem: ...

    @property
    def netlist(self) -> Netlist | None:
        """The gates that the level should have, if it is a circuit."""

    @property
    def entrances(self) -> int:
        """How many the level should have."""

    @property
    def gadgets(self) -> tuple[Gadget, ...]:
        """Those that its level has, besides the library's."""

    @property
    def birds(self) -> int: ...

    def level(self, options: Options, deadline: Deadline) -> Level:
        """Raises `InputError`, or `TooLarge`."""

    def statement(self) -> Certificate:
        """A certificate that states the problem, and has no level and no evidence yet."""

    def compare(self, certificate: Certificate, examination: Examination) -> Certificate:
        """Whether what the account says of the level is the problem."""

    def solve(self, certificate: Certificate, options: Options, deadline: Deadline) -> Certificate:
        """A proof that the problem's logic has no solution, or a solution."""

    def replay(self, certificate: Certificate, examination: Examination) -> Certificate:
        """Play the solution, or without an account, games in which the level may differ."""

    def assignment(self, certificate: Certificate) -> Assignment | None:
        """The values that a verified level's win stands for, if it stands for any."""


def is_reduction(thing: object) -> TypeGuard[Reduction]:
    return all(hasattr(type(thing), name) for name in ("statement", "compare", "replay"))
