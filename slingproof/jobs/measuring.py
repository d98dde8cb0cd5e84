"""`expressivity`: the metrics of a level, their means over many, and a plot that compares sets of levels."""

from collections.abc import Mapping, Sequence

from birdsim.errors import Deadline, InputError
from birdsim.files.atomic import write_file
from birdsim.files.text import StrPath
from birdsim.level import Level
from birdsim.science_birds.catalogue import read_catalogue
from levelgen import metrics
from levelgen.metrics import LEVEL_SPACE, Expressivity, Space
from slingproof.jobs.solving import check_budget
from slingproof.pictures.expressivity import COLOURS, plot
from slingproof.pictures.formats.still import check_name, still


def expressivity(
    level: Level,
    *,
    space: tuple[float, float] = (LEVEL_SPACE.width, LEVEL_SPACE.height),
    budget: int | None = None,
    seed: int = 0,
    timeout: float | None = None,
    catalogue: StrPath | None = None,
) -> Expressivity:
    """Measure a level's frequency, linearity, density and leniency.

    Args:
        level: The level.
        space: The width and the height of the level space.
        budget: Simulated shots for each agent; giving it adds `agent_leniency`.
        seed: The seed of every random choice.
        timeout: Seconds after which to give up.
        catalogue: A file with the sizes and constants of a fork of the game.

    Returns:
        The four measures.

    Raises:
        InputError: If the level or an option is beyond the limits.
        TimeoutError: If the time runs out.

    References:
        Stephenson and Renz, "Procedural Generation of Complex Stable Structures for Angry Birds Levels"
        (2016).

    Examples:
        >>> import slingproof
        >>> _ = slingproof.write_examples()
        >>> measures = slingproof.expressivity(slingproof.read_level("examples/hut.xml"))
        >>> round(measures.density, 3)
        0.037
    """
    check_budget(budget)
    game = read_catalogue(catalogue)
    return metrics.expressivity(level, Space(*space), game, budget, seed, Deadline.after(timeout))


def plot_expressivity(sets: Mapping[str, Sequence[Expressivity]], path: StrPath) -> None:
    """Plot the measures of several sets of levels side by side.

    Args:
        sets: Up to six lists of what `expressivity` returns, by name.
        path: An `.svg`, `.png` or `.pdf` to write.

    Raises:
        InputError: For too many sets, or a file that cannot be written.

    Examples:
        >>> import slingproof
        >>> from pathlib import Path
        >>> _ = slingproof.write_examples()
        >>> hut = slingproof.expressivity(slingproof.read_level("examples/hut.xml"))
        >>> slingproof.plot_expressivity({"huts": [hut]}, "plot.svg")
        >>> Path("plot.svg").is_file()
        True
    """
    check_plot(path, len(sets))
    if not (sets and all(sets.values())):
        raise InputError(f"{path}: there are no levels to plot")
    write_file(path, still(plot(sets), path))


def check_plot(path: StrPath, sets: int) -> None:
    check_name(path)
    if sets > len(COLOURS):
        raise InputError(f"{path}: a plot tells {len(COLOURS)} sets of levels apart, not {sets}")
