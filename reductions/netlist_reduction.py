"""A reduction of your own, from any problem whose solutions are choices, to a netlist of gadgets."""

import abc
import functools
import itertools

from birdsim.errors import Deadline, InputError
from birdsim.level import Level
from formal.cnf import Assignment, Formula
from formal.machine_logic import as_cnf, excluding
from gadgets.model.gadget import Gadget
from gadgets.netlist.design import GadgetNetlist
from reductions.account import Examination
from reductions.certificate import Certificate
from reductions.options import Options
from reductions.sat.reduction import SatReduction

MAX_TRIED = 14  # variables, up to which `is_solution` is asked about every choice


class NetlistReduction(abc.ABC):
    """A `Reduction` for one instance of your problem. Subclass it, and write `build` and `is_solution`.

    `verify` then shows that the level is won by just those choices that are solutions, and `check`,
    `write_report` and `play` work as they do for a formula. The manual has a guide.
    """

    netlist = None

    @abc.abstractmethod
    def build(self) -> GadgetNetlist:
        """The instance as a netlist, with a variable for each thing that can be chosen."""

    @abc.abstractmethod
    def is_solution(self, chosen: frozenset[str]) -> bool:
        """Whether it solves the instance to choose just the variables with these names."""

    def formula(self) -> Formula:
        """The solutions as a CNF over the netlist's variables. For more than 14 of them, write your own.

        Raises `InputError`.
        """
        names = self.design.variables
        if len(names) > MAX_TRIED:
            raise InputError(
                f"{len(names)} variables are too many to ask `is_solution` about every choice; the limit is "
                f"{MAX_TRIED}, unless the class has a method `formula` that returns the solutions as a CNF"
            )
        choices = itertools.product(*((2 * each, 2 * each + 1) for each in range(len(names))))
        solutions = {
            frozenset(choice)
            for choice in choices
            if self.is_solution(frozenset(names[each // 2] for each in choice if not each % 2))
        }
        return as_cnf(len(names), excluding(len(names), solutions), names)

    def chosen(self, assignment: Assignment) -> frozenset[str]:
        """The names of the variables that an assignment makes true, such as that of a verification."""
        return frozenset(self.design.variables[literal - 1] for literal in assignment if literal > 0)

    @functools.cached_property
    def design(self) -> GadgetNetlist:
        """What `build` returns."""
        if not isinstance(netlist := self.build(), GadgetNetlist):
            raise TypeError(f"`build` must return a GadgetNetlist, not {type(netlist).__name__}")
        return netlist

    @functools.cached_property
    def problem(self) -> Formula:
        """What `formula` returns."""
        if (formula := self.formula()).variables != len(self.design.variables):
            count = len(self.design.variables)
            raise InputError(f"`formula` has {formula.variables} variables, and the netlist has {count}")
        return formula

    @property
    def gadgets(self) -> tuple[Gadget, ...]:
        return tuple(self.design.gadgets)

    @property
    def entrances(self) -> int:
        return self._sat.entrances

    @property
    def birds(self) -> int:
        return self._sat.birds

    def level(self, options: Options, deadline: Deadline) -> Level:
        return self.design.level(max_speed=options.max_speed)

    def statement(self) -> Certificate:
        return self._sat.statement()

    def compare(self, certificate: Certificate, examination: Examination) -> Certificate:
        return self._sat.compare(certificate, examination)

    def solve(self, certificate: Certificate, options: Options, deadline: Deadline) -> Certificate:
        return self._sat.solve(certificate, options, deadline)

    def replay(self, certificate: Certificate, examination: Examination) -> Certificate:
        return self._sat.replay(certificate, examination)

    def assignment(self, certificate: Certificate) -> Assignment | None:
        return self._sat.assignment(certificate)

    @property
    def _sat(self) -> SatReduction:
        return SatReduction(self.problem)
