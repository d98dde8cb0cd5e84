"""The chart of margins: a panel for each constant, a row for each gadget, a mark for each value tried."""

import functools
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from gadgets.verify.margins import RUNGS, SIDES, Margins
from slingproof.pictures.compose import BLUE, VERMILION
from slingproof.pictures.drawing import Drawing, printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_WIDTH, _FRAME, _ROW = 10.0, 1.3, 0.22  # the chart's proportions
_REQUIRED = "#d9e2ea"
_PANELS = {  # a constant's title, and what its values are multiplied by
    "gravity": ("gravity ×", 1),
    "friction": ("friction ×", 1),
    "time_step": ("time step ×", 1),
    "restitution": ("restitution +", 1),
    "placement": ("placement error, mm", 1000),
}
_MARKS: dict[str, dict[str, Any]] = {
    "verified": {"marker": "o", "color": BLUE, "s": 10, "label": "the contract held"},
    "refuted": {"marker": "x", "color": VERMILION, "label": "it failed"},
    "unknown": {"marker": "d", "color": VERMILION, "facecolor": "none", "label": "unknown"},
}


def plot(results: Sequence[Margins]) -> Drawing:
    size = 0.0, 0.0, _WIDTH, _FRAME + _ROW * len(results)
    return Drawing(size, (), (), (), chart=functools.partial(_draw, results))


def _draw(results: Sequence[Margins], figure: "Figure") -> None:
    panels = figure.subplots(1, len(_PANELS), sharey=True)
    for axes, constant in zip(panels, _PANELS, strict=True):
        _panel(axes, constant, results)
    names = [
        printable(each.gadget.name[:30]) + ("" if each.margins else f" ({each.verdict} as it is)")
        for each in results
    ]
    panels[0].set_yticks(range(len(names)), names)
    panels[0].set_ylim(max(len(names), 1) - 0.4, -0.6)
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)


def _panel(axes: "Axes", constant: str, results: Sequence[Margins]) -> None:
    (title, unit), sides = _PANELS[constant], [side for side in SIDES if side.constant == constant]

    def values(*rungs: float) -> list[float]:
        return sorted({unit * side.value(rung) for side in sides for rung in rungs})

    margins = [
        (row, margin)
        for row, result in enumerate(results)
        for margin in result.margins
        if margin.constant == constant
    ]
    for row, margin in margins:
        axes.plot([unit * margin.least, unit * margin.greatest], [row, row], color=BLUE)
    for verdict, mark in _MARKS.items():
        tried = [(each, row) for row, margin in margins for each in margin.probes if each.verdict == verdict]
        axes.scatter([unit * each.value for each, _ in tried], [row for _, row in tried], zorder=3, **mark)
    if sides[0].required:
        low, high = values(1.0)
        axes.axvspan(low, high, color=_REQUIRED, zorder=0, label="required")
    axes.update_datalim([(value, 0) for value in values(0.0, RUNGS[-1])])  # all that can be tried
    if constant == "time_step":
        axes.set_xscale("log", base=2)
        axes.xaxis.set_major_formatter("{x:g}")
    axes.autoscale_view()
    axes.set_title(title)
    axes.tick_params(axis="y", length=0)
