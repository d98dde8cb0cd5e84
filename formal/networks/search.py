"""The complete search: a SAT solver chooses orders between points, and `place` tries to obey them.

Orders that cannot hold together become a clause, and the solver chooses again. That is cheap for a large
network with few conflicts. A search that goes on for long is given transitivity all at once, which lets the
solver see a cycle as it closes. Nothing here is trusted: both kinds of answer are checked.
"""

import itertools
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from birdsim.errors import Deadline
from era.algebra.definitions import CENTRE, END, START
from era.networks.network import Network
from formal.checkers.network import Premise
from formal.cnf import Clause
from formal.networks.encoding import (
    CENTRE_WEIGHTS,
    Variables,
    centre_axioms,
    chordal_triangles,
    encode,
    pair_axioms,
    transitivity,
)
from formal.networks.orders import Integers
from formal.networks.placement import Absurdity, Placed, Placing, place
from formal.sat import Incremental, incremental

MOST_TRANSITIVITY = 1_500_000  # clauses
FIRST_ROUND = 1  # in which triangles are counted; one later for each 25 nodes, since that takes time too
_CLAUSES_PER_ROUND = 5000  # which take about as long to load as a round takes
_PROPAGATIONS_PER_NODE = 100  # which take about as long as its share of a round's placing

Core = frozenset[int]  # the selected constraints that the solver needed, to find that they cannot hold


class Search:
    """Without `with_proof`, a constraint holds only while it is selected, so the solver can name a core."""

    def __init__(self, network: Network, solver: Incremental, deadline: Deadline, with_proof: bool) -> None:
        self.network, self.solver, self.deadline = network, solver, deadline
        self.variables = Variables(network)
        self.selectors = self.variables.reserve(0 if with_proof else len(network.constraints))
        self.clauses, self._owners = encode(network, self.variables, deadline)
        sizes = [len(clause) for clause in self.clauses]
        self._literals = np.fromiter(itertools.chain.from_iterable(self.clauses), np.int64)
        self._orders = self.variables.orders(self._literals)
        self._clause_at = np.repeat(np.arange(len(sizes)), sizes)
        self._owner_at = np.array(self._owners, np.int64)[self._clause_at]
        self._weights: list[tuple[int, ...]] = [()] * len(self.clauses)
        centred = self._orders[(self._orders[:, 1:3] % 3 == CENTRE).any(axis=1), 0]
        axes = range(network.algebra.dimensions)
        self._places = [(START, CENTRE, END) if axis in centred else (START, END) for axis in axes]
        self.is_transitive = False
        self._placed: list[Placed | None] = [None] * network.algebra.dimensions
        self._triangles: Integers | None = None
        self._rounds, self._unsettled = 0, set(range(len(self.selectors)))
        owned = zip(self.clauses, self._owners, strict=True)
        solver.add(self.clauses if with_proof else [(*clause, -self.selectors[at]) for clause, at in owned])

    @property
    def work(self) -> int:
        """In the solver's propagations, so that it is the same on every machine."""
        nodes, needs_simplex = len(self.network.nodes), any(CENTRE in places for places in self._places)
        return self.solver.propagations + self._rounds * _PROPAGATIONS_PER_NODE * nodes * (
            1 + nodes // 4 * needs_simplex
        )

    def premise(self, index: int) -> Premise:
        """The clause of this index, and why it holds."""
        owner = self._owners[index] if index < len(self._owners) else None
        return Premise(self.clauses[index], owner, self._weights[index])

    def step(self, selected: Sequence[int] = ()) -> Placing | Core | None:
        """One round, on these constraints and those that are kept for good. None if it settles nothing."""
        self._rounds += 1
        self._consider_transitivity()
        left_out = (-self.selectors[index] for index in sorted(self._unsettled.difference(selected)))
        satisfiable = self.solver.search([*left_out, *(self.selectors[index] for index in selected)])
        if satisfiable is False:
            return Core(variable - self.selectors.start for variable in self.solver.core() if variable > 0)
        return self._place(np.array([0, *self.solver.model()])) if satisfiable else None

    def settle(self, constraints: Sequence[int], *, kept: bool) -> None:
        """Keep these constraints for good, or drop them for good."""
        self._unsettled.difference_update(constraints)
        self.solver.add([(self.selectors[index] * (1 if kept else -1),) for index in constraints])

    def _place(self, model: Integers) -> Placing | None:
        """Shapes that satisfy each clause as the model does; or else clauses that rule the model out."""
        chosen, placing = self._chosen(model), []
        for axis, earlier in enumerate(self._placed):
            own = chosen[self._orders[chosen, 0] == axis]
            orders = self._orders[own, 1:]
            if earlier and earlier.obeys(orders).all():
                placing.append(earlier)
            elif isinstance(found := place(len(self.network.nodes), orders, self.deadline), Placed):
                self._placed[axis] = found
                placing.append(found)
            else:
                self._forbid(found, self._literals[own].tolist())
        return placing if len(placing) == len(self._placed) else None

    def _chosen(self, model: Integers) -> Integers:
        """Where in `_literals` to find one true literal of each clause: the fewer orders, the more room."""
        true = model[abs(self._literals)] == self._literals
        if self.selectors:
            true &= model[self.selectors.start + self._owner_at] > 0
        places = np.flatnonzero(true)
        places = places[np.unique(self._clause_at[places], return_index=True)[1]]
        return places[np.unique(self._literals[places], return_index=True)[1]]

    def _forbid(self, absurdities: list[Absurdity], literals: list[int]) -> None:
        for absurdity in absurdities:
            weights, indices = zip(*absurdity, strict=True)
            self._add([tuple([-literals[index] for index in indices])], weights if max(weights) > 1 else ())

    def _consider_transitivity(self) -> None:
        """Add it once the rounds so far have cost about as much as it would."""
        per_triangle = sum(6 * len(places) ** 3 for places in self._places)
        if self._rounds == FIRST_ROUND + len(self.network.nodes) // 25:
            self._triangles = chordal_triangles(self.network, MOST_TRANSITIVITY // per_triangle)
        if self._triangles is None or per_triangle * len(self._triangles) > _CLAUSES_PER_ROUND * (
            self._rounds + 7
        ):
            return
        triangles, self._triangles = self._triangles, None
        pairs = np.unique(triangles[:, [[0, 1], [0, 2], [1, 2]]].reshape(-1, 2), axis=0)
        for axis, places in enumerate(self._places):
            self._add(pair_axioms(self.variables, axis, pairs, places))
            self._add(transitivity(self.variables, axis, triangles, places))
            if CENTRE in places:
                self._add(centre_axioms(self.variables, axis, pairs), CENTRE_WEIGHTS)
        self.is_transitive = True

    def _add(self, clauses: list[Clause], weights: tuple[int, ...] = ()) -> None:
        self.clauses += clauses
        self._weights += [weights] * len(clauses)
        self.solver.add(clauses)


@contextmanager
def searching(network: Network, deadline: Deadline, *, with_proof: bool = False) -> Iterator[Search]:
    with incremental(deadline, with_proof=with_proof) as solver:
        yield Search(network, solver, deadline, with_proof)
