"""The chart of expressivity: how often each block is used, and the levels in three pairs of metrics."""

import functools
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from levelgen.metrics import Expressivity, mean_counts
from slingproof.pictures.compose import BLUE, GREEN, VERMILION
from slingproof.pictures.drawing import INK, Drawing, printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

COLOURS = (BLUE, VERMILION, GREEN, "#cc79a7", "#e69f00", INK)

_LONGEST_NAME = 40
_ROOMY = 16  # kinds of block; the names of more get smaller letters
_PAIRS = (  # a panel's title, and the metrics along x and y
    ("Whole levels (Stephenson and Renz)", "linearity", "density"),
    ("Columns (Ferreira and Toledo)", "column_linearity", "column_density"),
    ("Structures (Stephenson and Renz)", "leniency", "structure_density"),
)

Sets = Mapping[str, Sequence[Expressivity]]


def plot(sets: Sets) -> Drawing:
    return Drawing((0, 0, 10, 8), (), (), (), long_side=1300, chart=functools.partial(_draw, sets))


def _draw(sets: Sets, figure: "Figure") -> None:
    from matplotlib.patches import Patch

    first, *others = figure.subplots(2, 2).flat
    _frequencies(first, sets)
    for axes, pair in zip(others, _PAIRS, strict=True):
        _scatter(axes, sets, *pair)
    names = [
        f"{printable(name if len(name) <= _LONGEST_NAME else '...' + name[-_LONGEST_NAME:])} ({len(each):,})"
        for name, each in sets.items()
    ]
    keys = [Patch(color=colour) for colour in COLOURS[: len(sets)]]
    figure.legend(keys, names, loc="outside upper center", ncols=2)


def _frequencies(axes: "Axes", sets: Sets) -> None:
    means = [mean_counts([level.frequency for level in levels]) for levels in sets.values()]
    kinds, height = sorted({name for each in means for name in each}), 0.8 / len(means)
    for index, each in enumerate(means):
        rows = [row - 0.4 + height * (index + 0.5) for row in range(len(kinds))]
        axes.barh(rows, [each.get(kind, 0) for kind in kinds], height, color=COLOURS[index])
    size = 9 * _ROOMY / max(len(kinds), _ROOMY)
    axes.set_yticks(range(len(kinds)), [printable(kind[:30]) for kind in kinds], size=size)
    axes.set(title="Frequency", xlabel="blocks in a level, on average", ylim=(max(len(kinds), 4) - 0.5, -0.5))
    axes.grid(axis="x")


def _scatter(axes: "Axes", sets: Sets, title: str, across: str, up: str) -> None:
    dots = sorted(  # interleaved, so that no set hides another
        (place / len(levels), colour, x, y)
        for colour, levels in zip(COLOURS, sets.values(), strict=False)
        for place, level in enumerate(levels)
        if (x := getattr(level, across)) is not None and (y := getattr(level, up)) is not None
    )
    if dots:
        _, colours, xs, ys = zip(*dots, strict=True)
        axes.scatter(xs, ys, s=10, c=colours)
    axes.update_datalim([(0, 0)])
    axes.autoscale_view()
    axes.set(title=title, xlabel=across, ylabel=up)
    axes.grid()
