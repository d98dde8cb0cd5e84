"""`view`: a game as one page that opens from the disk."""

from collections.abc import Sequence
from pathlib import Path

from birdsim.errors import Deadline, InputError
from birdsim.executor import Progress
from birdsim.files.atomic import write_file
from birdsim.files.text import StrPath
from birdsim.level import Level, Shot, check_shots
from birdsim.physics.scene import Scene
from slingproof.viewer.logic import logic_of
from slingproof.viewer.page import page
from slingproof.viewer.show import Budget, film, show
from slingproof.viewer.structure import structure
from slingproof.viewer.turn_tree import TurnTree

BUDGET = Budget(game=2_500_000, literals=1_000_000, assignments=400_000, to_the_end=True)


def view(
    level: Level,
    path: StrPath,
    shots: Sequence[Shot] = (),
    *,
    title: str = "Level",
    timeout: float | None = None,
    progress: Progress | None = None,
) -> None:
    """Write a page that plays the simulator's recording of these shots. May raise `TimeoutError`."""
    if Path(path).suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{path}: a page's name must end in .html")
    deadline = Deadline.after(timeout)
    check_shots(level, shots)
    scene = Scene(level)
    tree = TurnTree(scene, logic_of(scene, deadline), deadline)
    last, toggles = film(tree, shots, BUDGET, deadline, progress)
    layers = None if tree.logic else structure(scene, deadline)
    write_file(path, page("viewer.html", show(tree, last, len(shots), toggles, layers), title))
