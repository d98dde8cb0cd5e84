"""All that a page shows of one level, and how much of it is filmed."""

import contextlib
from collections.abc import Sequence
from typing import NamedTuple

from birdsim.collector import gc_disabled
from birdsim.errors import Deadline
from birdsim.executor import Progress
from birdsim.level import Shot
from slingproof.recording.budget import TooLong
from slingproof.viewer.circuit import circuit
from slingproof.viewer.scenery import Json, formula_beside, scenery
from slingproof.viewer.turn_tree import TurnTree

_MAX_SHAPES = 1_000_000  # in a larger level the film would last for only a few of its literals' paths


class Budget(NamedTuple):
    """In samples of one body's pose, so that the same input always gives the same page."""

    game: int
    literals: int  # with those of the game
    assignments: int
    to_the_end: bool  # whether shots beyond the budget are still played


def film(
    tree: TurnTree,
    shots: Sequence[Shot],
    budget: Budget,
    deadline: Deadline,
    progress: Progress | None = None,
) -> tuple[int, bool]:
    """Film the game, and what the reader may ask for. Returns its last turn, and if values can be set."""
    last = tree.film_game(shots, budget.game, deadline, budget.to_the_end, progress)
    toggles = False
    if (tree.samples < budget.game or not shots) and tree.scene.shapes.total <= _MAX_SHAPES:
        with contextlib.suppress(TooLong):
            toggles = tree.film_assignments(budget.assignments, deadline)
            _film_paths(tree, last, budget, deadline)
    return last, toggles


def _film_paths(tree: TurnTree, last: int, budget: Budget, deadline: Deadline) -> None:
    if tree.logic:
        # A first bird at a variable shows its literal's path as well as a probe does.
        firsts: dict[int, int] = {}
        for index in tree.branch(last):
            if (well := tree.well(index)) is not None:
                firsts.setdefault(well // 2, well)
        unseen = [index for index in range(len(tree.logic.literals)) if firsts.get(index // 2) != index]
        tree.film_literals(unseen, budget.literals, deadline)


@gc_disabled()
def show(tree: TurnTree, last: int, shots: int, toggles: bool, structure: Json | None) -> Json:
    """The page's data. `shots` counts those of the game, whether or not they were filmed."""
    scene, logic = tree.scene, tree.logic
    return {
        "level": scenery(scene, logic),
        "logic": logic and formula_beside(scene, logic),
        "circuit": None if logic else circuit(scene.level),
        "structure": structure,
        "turns": [tree.packed(index) for index in range(len(tree.recordings))],
        "last": last,
        "shots": shots,
        "toggles": toggles,
    }
