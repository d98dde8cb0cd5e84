"""The plot of margins: a column for each constant, a row for each gadget, and a mark for each value tried."""

import math
from collections.abc import Sequence

from birdsim.shapes import Point
from gadgets.verify.margins import RUNGS, SIDES, Margins
from slingproof.pictures.compose import BLUE, VERMILION
from slingproof.pictures.drawing import INK, Drawing, Label, Line, Patch, printable

_WIDTH, _GUTTER = 9.0, 1.8  # of a column, in rows
_TEXT, _MARK = 0.5, 0.16
_REQUIRED = "#d9e2ea"
_TITLES = {
    "gravity": "gravity ×",
    "friction": "friction ×",
    "time_step": "time step ×",
    "restitution": "restitution +",
    "placement": "placement error, mm",
}
_KEY = "dot: the contract held     cross: it failed     ?: unknown     shaded: required"


def plot(results: Sequence[Margins]) -> Drawing:
    patches: list[Patch] = []
    lines: list[Line] = []
    labels = [
        Label(printable(each.gadget.name[:30]), (-1.0, -row), _TEXT, "end")
        for row, each in enumerate(results)
    ]
    top, bottom = 0.6, 0.4 - len(results)
    for column, (constant, title) in enumerate(_TITLES.items()):
        axis = _Axis(constant, column * (_WIDTH + _GUTTER))
        labels.append(Label(title, (axis.left + _WIDTH / 2, top + _TEXT), _TEXT, "middle"))
        lines.append(Line(((axis.left, bottom), (axis.left + _WIDTH, bottom)), INK, 0.03))
        for value in axis.values(0.0, 1.0, RUNGS[-1]):
            text = f"{value * 1000 if constant == 'placement' else value:.3g}"
            lines.append(Line(((axis.x(value), bottom), (axis.x(value), bottom - _MARK)), INK, 0.03))
            labels.append(Label(text, (axis.x(value), bottom - _TEXT), 0.8 * _TEXT, "middle"))
        if axis.sides[0].required:
            left, right = map(axis.x, axis.values(1.0))
            corners = ((left, bottom), (right, bottom), (right, top), (left, top))
            patches.append(Patch((0.0, 0.0), _REQUIRED, None, corners, title="required"))
        for row, result in enumerate(results):
            for margin in (each for each in result.margins if each.constant == constant):
                lines.append(
                    Line(((axis.x(margin.least), -row), (axis.x(margin.greatest), -row)), BLUE, 0.07)
                )
                for probe in margin.probes:
                    at = (axis.x(probe.value), -row)
                    if probe.verdict == "verified":
                        patches.append(Patch(at, BLUE, None, radius=0.75 * _MARK, title=f"{probe.value:g}"))
                    elif probe.verdict == "refuted":
                        lines += _cross(at)
                    else:
                        labels.append(Label("?", at, _TEXT, "middle", VERMILION))
            if not result.margins and not column:
                labels.append(
                    Label(f"{result.verdict} as it is", (_WIDTH / 2, -row), _TEXT, "middle", VERMILION)
                )
    right = len(_TITLES) * (_WIDTH + _GUTTER) - _GUTTER
    labels.append(Label(_KEY, (right / 2, bottom - 3 * _TEXT), _TEXT, "middle"))
    left = min(label.bounds[0] for label in labels)
    return Drawing(
        (left - 1, bottom - 2.5, right + 1, top + 1.5), tuple(patches), tuple(lines), tuple(labels)
    )


class _Axis:
    """Spans all that can be tried of one constant."""

    def __init__(self, constant: str, left: float) -> None:
        self.left, self.sides = left, [side for side in SIDES if side.constant == constant]
        self._scale = math.log if constant == "time_step" else float

    def values(self, *rungs: float) -> list[float]:
        return sorted({side.value(rung) for side in self.sides for rung in rungs})

    def x(self, value: float) -> float:
        low, *_, high = map(self._scale, self.values(0.0, RUNGS[-1]))
        return self.left + _WIDTH * (self._scale(value) - low) / (high - low)


def _cross(at: Point) -> list[Line]:
    x, y = at
    return [Line(((x - _MARK, y - rise), (x + _MARK, y + rise)), VERMILION, 0.08) for rise in (_MARK, -_MARK)]
