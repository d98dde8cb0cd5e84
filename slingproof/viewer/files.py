"""`view`: a game as one page that opens from the disk."""

from collections.abc import Sequence
from pathlib import Path

from birdsim.errors import Deadline, InputError
from birdsim.executor import Progress
from birdsim.files.atomic import write_file
from birdsim.files.text import StrPath
from birdsim.level import Level, Shot, check_shots
from birdsim.physics.scene import Scene
from birdsim.science_birds.conversion import as_played
from slingproof.recording.budget import warn_of_cut
from slingproof.viewer.logic import logic_of
from slingproof.viewer.page import page
from slingproof.viewer.show import Budget, explained, film
from slingproof.viewer.turn_tree import TurnTree

BUDGET = Budget(game=2_500_000, literals=1_000_000, assignments=600_000, to_the_end=True)


def view(
    level: Level,
    path: StrPath,
    shots: Sequence[Shot] = (),
    *,
    title: str = "Level",
    timeout: float | None = None,
    progress: Progress | None = None,
) -> None:
    """Write a self-contained page that plays the simulator's recording of some shots.

    A game that is too long to simulate is cut, with an `InputWarning`.

    Args:
        level: The level.
        path: The file to write.
        shots: The shots, in order. If they record a game and the level does not, they are played in it.
        title: The page's title.
        timeout: Seconds after which to give up.
        progress: Called with a stage's name, the work done and the work in all.

    Raises:
        InputError: For impossible shots, or a file that cannot be written.
        TimeoutError: If the time runs out.

    Examples:
        >>> import slingproof
        >>> from pathlib import Path
        >>> _ = slingproof.write_examples()
        >>> level = slingproof.read_level("examples/tower.json")
        >>> slingproof.view(level, "tower.html", slingproof.read_shots("examples/tower-shots.json"))
        >>> Path("tower.html").is_file()
        True
    """
    if Path(path).suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{path}: a page's name must end in .html")
    deadline = Deadline.after(timeout)
    level = as_played(level, shots)
    check_shots(level, shots)
    scene = Scene(level)
    tree = TurnTree(scene, logic_of(scene, deadline), deadline)
    filmed = film(tree, shots, BUDGET, deadline, progress)
    if (turn := tree.recordings[filmed.last].turn).at_rest and turn.state.birds_used < len(shots):
        warn_of_cut(turn.state.birds_used, len(shots), stacklevel=3)
    write_file(path, page("viewer.html", explained(tree, filmed, shots, deadline), title))
