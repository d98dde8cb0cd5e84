"""Rectangles on a grid that satisfy a network and should stand, proposed by CP-SAT. Nothing here is trusted.

A grid loses solutions, so a failure proves nothing. Coordinates are doubled wherever a centre is compared.
"""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

from birdsim.errors import Deadline
from era.algebra.algebras import boxes
from era.algebra.definitions import Order
from era.networks.network import Network
from formal.networks.shapes import Realisation
from formal.or_tools import cp_sat

_FORCE_STEPS = 4  # to the weight of one cell


class Attempt(NamedTuple):
    cells: int  # on each side of the grid
    weighed: bool  # whether blocks may rely on counterweights
    improvise: bool  # whether a block may rest on one of which the network does not suggest it
    effort: float  # in CP-SAT's deterministic time, so that the answer does not depend on the machine


def propose(network: Network, attempt: Attempt, deadline: Deadline) -> Realisation | None:
    stack = _Stack(network, attempt, deadline)
    if attempt.weighed:
        stack.balance_forces()
    else:
        stack.nest_loads()
    if (value := cp_sat.satisfy(stack.model, attempt.effort, deadline)) is None:
        return None
    found = [[value(end) for end in (x.start, y.start, x.end, y.end)] for x, y in stack.blocks]
    origin = min((ends[0] for ends in found), default=0)
    return {
        node: (left - origin, bottom, right - origin, top)
        for node, (left, bottom, right, top) in zip(network.nodes, found, strict=True)
    }


class _Extent(NamedTuple):
    start: cp_sat.IntVar
    size: cp_sat.IntVar
    end: cp_sat.IntVar

    def point(self, place: int) -> cp_sat.LinearExpr:
        """Twice the start, the centre or the end."""
        return (2 - place) * self.start + place * self.end


class _Stack:
    def __init__(self, network: Network, attempt: Attempt, deadline: Deadline) -> None:
        self.model, self.algebra = cp_sat.CpModel(), network.algebra
        self.attempt, self.deadline, self.matrix = attempt, deadline, network.matrix()
        self.blocks = [(self._extent(), self._extent()) for _ in network.nodes]
        for x, y in self.blocks:
            self._demand(None, x.start + x.size == x.end, y.start + y.size == y.end)
        for a, b in itertools.combinations(range(len(self.blocks)), 2):
            deadline.check()
            self._keep_apart(a, b)
        for a, b in sorted({(min(each[:2]), max(each[:2])) for each in network.constraints}):
            deadline.check()
            self._relate(a, b)

    def nest_loads(self) -> None:
        """Each block has two feet, between which lie its centre and all the feet that stand on it.

        Such a structure stands whatever its blocks weigh, and the condition is linear.
        """
        feet = [self._stretch(x) for x, _ in self.blocks]
        for upper, ((x, _), (left, right)) in enumerate(zip(self.blocks, feet, strict=True)):
            self._demand(None, left <= x.point(1), x.point(1) <= right)
            for foot in left, right:
                choices = [self._on_the_ground(upper)]
                for lower, touches in self._contacts(upper):
                    self._demand(touches, feet[lower][0] <= foot, foot <= feet[lower][1])
                    choices.append(touches)
                self.model.add_bool_or(choices)

    def balance_forces(self) -> None:
        """Equilibrium itself, with weights in proportion to areas. Its products suit only small networks."""
        cells = self.attempt.cells
        heaviest = _FORCE_STEPS * cells**2
        forces: list[cp_sat.LinearExpr] = []
        moments: list[cp_sat.LinearExpr] = []
        for x, y in self.blocks:
            area = self._product(x.size, y.size, cells**2)
            forces.append(-_FORCE_STEPS * area)
            moments.append(-_FORCE_STEPS * self._product(area, x.point(1), 2 * cells**3))
        for upper, (x, _) in enumerate(self.blocks):
            for lower, touches in self._contacts(upper):
                force, moment = self._number(heaviest), self._number(2 * cells * heaviest)
                left, right = self._stretch(x)
                self._demand(touches, *self._within(self.blocks[lower][0], left, right))
                self._demand(~touches, force == 0)
                least, most = (self._product(force, at, 2 * cells * heaviest) for at in (left, right))
                self._demand(None, least <= moment, moment <= most)
                for block, sign in (upper, 1), (lower, -1):
                    forces[block] += sign * force
                    moments[block] += sign * moment
        for block, (force_sum, moment_sum) in enumerate(zip(forces, moments, strict=True)):
            self._demand(~self._on_the_ground(block), force_sum == 0, moment_sum == 0)

    def _keep_apart(self, a: int, b: int) -> None:
        """As plain choices, from which the solver learns more than from its own rule against overlaps."""
        choices = []
        for first, second in zip(self.blocks[a], self.blocks[b], strict=True):
            for claim in first.end <= second.start, second.end <= first.start:
                choices.append(self.model.new_bool_var(""))
                self._demand(choices[-1], claim)
        self.model.add_bool_or(choices)

    def _relate(self, a: int, b: int) -> None:
        choices = []
        for box in boxes(self.algebra, self.matrix[a][b]):
            choices.append(self.model.new_bool_var(""))
            for first, second, mask in zip(self.blocks[a], self.blocks[b], box, strict=True):
                self._allow(choices[-1], first, second, mask)
        self.model.add_bool_or(choices)

    def _allow(self, chosen: cp_sat.IntVar, first: _Extent, second: _Extent, mask: int) -> None:
        """The orders on which the relations agree; and a choice among them, unless the orders say it all."""
        axis = self.algebra.axis

        def holds(order: Order) -> cp_sat.BoundedLinearExpression | bool:
            low, high = ((first, second)[point // 3].point(point % 3) for point in (order.low, order.high))
            return low + int(order.strict) <= high

        shared, left = [], axis.everything
        for order, implying in axis.implying.items():
            if not mask & ~implying and implying != axis.everything:
                shared.append(holds(order))
                left &= ~axis.implying.get(Order(order.high, order.low, not order.strict), 0)
        self._demand(chosen, *shared)
        if left != mask:
            choices = {name: self.model.new_bool_var("") for name in axis.members(mask)}
            for name, choice in choices.items():
                self._demand(choice, *map(holds, axis.definitions[name]))
            self.model.add_bool_or([~chosen, *choices.values()])

    def _contacts(self, upper: int) -> Iterator[tuple[int, cp_sat.IntVar]]:
        """Each block that may lie right under this one, with a new variable that puts it at that height."""
        self.deadline.check()
        meets = self.algebra.bits("(*, m)")
        for lower, (_, y) in enumerate(self.blocks):
            bits = self.matrix[lower][upper]
            if bits & meets and (self.attempt.improvise or bits & meets != meets):
                self._demand(touches := self.model.new_bool_var(""), y.end == self.blocks[upper][1].start)
                yield lower, touches

    def _on_the_ground(self, block: int) -> cp_sat.IntVar:
        self._demand(grounded := self.model.new_bool_var(""), self.blocks[block][1].start == 0)
        return grounded

    def _stretch(self, x: _Extent) -> tuple[cp_sat.IntVar, cp_sat.IntVar]:
        left, right = self._number(2 * self.attempt.cells), self._number(2 * self.attempt.cells)
        self._demand(None, left <= right, *self._within(x, left, right))
        return left, right

    def _within(
        self, x: _Extent, left: cp_sat.IntVar, right: cp_sat.IntVar
    ) -> tuple[cp_sat.BoundedLinearExpression | bool, ...]:
        """Strictly, so that nothing balances on an edge."""
        return x.point(0) < left, right < x.point(2)

    def _extent(self) -> _Extent:
        cells = self.attempt.cells
        return _Extent(self._number(cells), self.model.new_int_var(1, cells, ""), self._number(cells))

    def _number(self, greatest: int) -> cp_sat.IntVar:
        return self.model.new_int_var(0, greatest, "")

    def _product(self, factor: cp_sat.IntVar, other: cp_sat.LinearExpr, greatest: int) -> cp_sat.IntVar:
        self._demand(None, (plain := self._number(2 * self.attempt.cells)) == other)
        self.model.add_multiplication_equality(product := self._number(greatest), [factor, plain])
        return product

    def _demand(self, when: cp_sat.LiteralT | None, *claims: cp_sat.BoundedLinearExpression | bool) -> None:
        for claim in claims:
            self.model.add(claim).only_enforce_if([] if when is None else [when])
