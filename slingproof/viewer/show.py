"""All that a page shows of one level, and how much of it is filmed."""

import contextlib
import dataclasses
from collections.abc import Sequence
from typing import NamedTuple

from birdsim.collector import gc_disabled
from birdsim.errors import Deadline
from birdsim.executor import Progress
from birdsim.files.document import to_plain
from birdsim.level import Shot
from slingproof.recording.budget import TooLong
from slingproof.viewer.circuits.draws import film_draws
from slingproof.viewer.circuits.labels import read_labels
from slingproof.viewer.circuits.sites import Wire, traced_wires
from slingproof.viewer.conflict import decision, minimal_conflict
from slingproof.viewer.logic import Logic, firsts
from slingproof.viewer.scenery import Json, formula_beside, scenery
from slingproof.viewer.structure import structure
from slingproof.viewer.turn_tree import TurnTree

_MAX_SHAPES = 1_000_000  # in a larger level the film would last for only a few of its literals' paths


class Budget(NamedTuple):
    """In samples of one body's pose, so that the same input always gives the same page."""

    game: int
    literals: int  # with those of the game
    assignments: int  # or the draws of a circuit
    to_the_end: bool  # whether shots beyond the budget are still played


class Film(NamedTuple):
    last: int  # the game's last turn
    toggles: bool = False  # whether every assignment was filmed
    endings: Sequence[int] = ()  # the last turns of the games in which chance drew other values


def film(
    tree: TurnTree,
    shots: Sequence[Shot],
    budget: Budget,
    deadline: Deadline,
    progress: Progress | None = None,
) -> Film:
    """Film the game, and what the reader may ask for."""
    filmed = Film(tree.film_game(shots, budget.game, deadline, budget.to_the_end, progress))
    if (tree.samples < budget.game or not shots) and tree.scene.shapes.total <= _MAX_SHAPES:
        with contextlib.suppress(TooLong):
            if tree.sites:
                return filmed._replace(endings=film_draws(tree, budget.assignments, deadline))
            filmed = filmed._replace(toggles=tree.film_assignments(budget.assignments, deadline))
            _film_paths(tree, filmed.last, budget, deadline)
    return filmed


def _film_paths(tree: TurnTree, last: int, budget: Budget, deadline: Deadline) -> None:
    if tree.logic:
        # A first bird at a variable shows its literal's path as well as a probe does.
        seen = set(firsts(map(tree.well, tree.branch(last))))
        unseen = [index for index in range(len(tree.logic.literals)) if index not in seen]
        tree.film_literals(unseen, budget.literals, deadline)


@gc_disabled()
def show(tree: TurnTree, filmed: Film, shots: Sequence[Shot], wires: Sequence[Wire] = ()) -> Json:
    """The page's data, without what a solver must find. `shots` are the game's, filmed or not."""
    scene, logic = tree.scene, tree.logic
    return {
        "level": scenery(scene, logic),
        "logic": logic and formula_beside(scene, logic) | {"values": logic.fired_at(shots)},
        "circuit": _circuit(tree, wires, filmed.endings) if tree.sites else None,
        "structure": None,
        "turns": [tree.packed(index) for index in range(len(tree.recordings))],
        "last": filmed.last,
        "shots": len(shots),
        "toggles": filmed.toggles,
    }


def explained(tree: TurnTree, filmed: Film, shots: Sequence[Shot], deadline: Deadline) -> Json:
    """As `show`, for a level of which nothing else is known: its formula, circuit or structure is solved."""
    if tree.logic:
        return show(tree, filmed, shots) | answer(tree.logic, shots, deadline)
    if tree.sites:
        return show(tree, filmed, shots, traced_wires(tree.scene.level, tree.sites, deadline))
    return show(tree, filmed, shots) | {"structure": structure(tree.scene, deadline)}


def answer(logic: Logic, shots: Sequence[Shot], deadline: Deadline) -> Json:
    """Whether the clauses are `satisfiable`, if a short search tells, and those of a minimal `conflict`."""
    values = set(logic.fired_at(shots))
    if all(values.intersection(literals) for _, literals in logic.clauses):
        return {"satisfiable": True} if logic.clauses else {}
    if (found := decision(logic.formula, deadline)) is None:
        return {}
    if found.proof is None:
        return {"satisfiable": True}
    return {"satisfiable": False, "conflict": minimal_conflict(logic.formula, found.proof, deadline)}


def _circuit(tree: TurnTree, wires: Sequence[Wire], endings: Sequence[int]) -> Json:
    reading = read_labels(tree.sites)
    sites = [
        {each.name: getattr(site, each.name) for each in dataclasses.fields(site)}
        | {"shot": site.shot and to_plain(site.shot), "role": reading.roles.get(index, site.label)}
        | {"sets": reading.sets.get(index, {}), "holds": reading.holds.get(index)}
        for index, site in enumerate(tree.sites)
    ]
    problem = {"names": reading.names, "quantifiers": reading.quantifiers, "clauses": reading.clauses}
    purposes = list(reading.purposes.items())
    return {"sites": sites, "wires": wires, "endings": endings, "purposes": purposes, **problem}
