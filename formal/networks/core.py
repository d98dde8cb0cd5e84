"""Has the solver prove a network inconsistent, and keeps only the clauses and lemmas that the proof uses."""

import itertools
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from birdsim.errors import Deadline
from era.networks.network import Network
from formal.checkers.errors import InvalidProof
from formal.checkers.lrat import check_lrat
from formal.checkers.network import Premise, check_premises
from formal.cnf import Clause, Formula
from formal.drat.proof import proof_from
from formal.drat.trimming import Trimmed, trim
from formal.jit import Array
from formal.networks.refutation import ClausalRefutation, Refuted
from formal.networks.search import Search, searching

_Step = tuple[bool, Clause]  # a lemma, with True if it is being deleted


def refute(network: Network, deadline: Deadline) -> Refuted:
    """A checked refutation of a network that the search has found inconsistent.

    Its network has only the constraints that the proof uses, but all the nodes, since a clause of
    transitivity may pass through any of them.
    """
    with searching(network, deadline, with_proof=True) as search:
        while (found := search.step()) is None:
            pass
        if isinstance(found, list):
            raise InvalidProof("the search has realised constraints that it had found inconsistent")
        formula = Formula(len(search.variables.meanings) - 1, tuple(search.clauses))
        hints = trim(formula, None, search.solver.refutation(), deadline)
    used, steps = _proof_core(hints, len(formula.clauses), deadline)
    used.update(index for index, clause in enumerate(formula.clauses) if not clause)
    # Each unused clause is made a tautology, so that the hints can rest only on those that are checked below.
    weakened = [each if at in used else (*each, -each[0]) for at, each in enumerate(formula.clauses)]
    check_lrat(weakened, None, hints, deadline)
    refuted = _renumbered(search, sorted(used), steps, deadline)
    check_premises(refuted.network, refuted.refutation.variables, refuted.refutation.premises, deadline)
    return refuted


def _renumbered(search: Search, used: list[int], steps: list[_Step], deadline: Deadline) -> Refuted:
    premises = [search.premise(index) for index in used]
    needed = sorted({premise.constraint for premise in premises if premise.constraint is not None})
    constraints: dict[int | None, int] = {old: new for new, old in enumerate(needed)}
    clauses = itertools.chain((premise.clause for premise in premises), (lemma for _, lemma in steps))
    variables = sorted(set(map(abs, itertools.chain.from_iterable(clauses))))
    literals = {sign * old: sign * new for new, old in enumerate(variables, 1) for sign in (1, -1)}

    def renumbered(clause: Clause) -> Clause:
        return tuple([literals[literal] for literal in clause])

    lines = ([*"d" * deleted, *map(str, renumbered(lemma)), "0\n"] for deleted, lemma in deadline.over(steps))
    return Refuted(
        replace(search.network, constraints=tuple(search.network.constraints[index] for index in needed)),
        ClausalRefutation(
            tuple(map(search.variables.comparison, variables)),
            tuple(
                Premise(renumbered(clause), constraints.get(owner), weights)
                for clause, owner, weights in premises
            ),
            proof_from(["".join(map(" ".join, lines)).encode()]),
        ),
    )


def _proof_core(trimmed: Trimmed, given: int, deadline: Deadline) -> tuple[set[int], list[_Step]]:
    """The indices of the `given` clauses that the hints name, and the steps that they are for."""
    original = {new: old for old, new in trimmed.numbering.renamed.items()}
    used = np.zeros(trimmed.clauses + 2, bool)
    lemmas: dict[int, Clause] = {}
    steps: list[_Step] = []
    for batch in deadline.over(trimmed.batches()):
        parts = _between_zeros(batch)
        for part in parts:
            number, *rest = part.tolist()
            if number < 0:
                steps += ((True, lemmas.pop(each)) for each in rest if each > given)
            else:
                lemmas[number] = tuple(
                    [original.get(code >> 1, code >> 1) * (-1) ** (code & 1) for code in rest]
                )
                steps.append((False, lemmas[number]))
                used[np.abs(next(parts))] = True
    return set(np.flatnonzero(used[1 : given + 1]).tolist()), steps


def _between_zeros(batch: Array) -> Iterator[Array]:
    for before, after in itertools.pairwise([-1, *np.flatnonzero(batch == 0).tolist()]):
        yield batch[before + 1 : after]
