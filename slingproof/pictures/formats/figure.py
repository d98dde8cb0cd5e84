"""A drawing as a matplotlib figure. All charts are made this way, and so is every PDF."""

import io
import warnings
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Literal

from birdsim.level import Repeat
from slingproof.pictures.drawing import EDGE_WIDTH, SKY, WIDEST_EDGE, Drawing, Patch

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.collections import PathCollection
    from matplotlib.figure import Figure

_INCHES = 10.0  # along the longer side
_POINTS_PER_INCH = 72
_STYLE: dict[str, Any] = {
    "pdf.fonttype": 42,  # TrueType: publishers refuse the default, Type 3
    "svg.fonttype": "none",  # text stays text
    "svg.hashsalt": "slingproof",  # the same input gives the same file
    "text.parse_math": False,  # a name may hold dollar signs
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.titlesize": "medium",
    "grid.color": "#d9e2ea",
    "legend.frameon": False,
}
_UNDATED: dict[str, dict[str, Any]] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}, "png": {}}


def saved(drawing: Drawing, kind: Literal["pdf", "png", "svg"]) -> bytes:
    from matplotlib import style  # it takes half a second
    from matplotlib.figure import Figure

    dpi, file = drawing.long_side / _INCHES, io.BytesIO()
    width, height = drawing.size
    with style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # it is drawn as a box
        figure = Figure((width / dpi, height / dpi), dpi, layout="constrained" if drawing.chart else None)
        if drawing.chart:
            drawing.chart(figure)
        else:
            _paint(figure, drawing)
        figure.savefig(file, format=kind, metadata=_UNDATED[kind])
    return file.getvalue()


def _paint(figure: "Figure", drawing: Drawing) -> None:
    from matplotlib.collections import LineCollection
    from matplotlib.patheffects import Stroke

    (left, top), (width, height), pixel = drawing.top_left, drawing.size, 1 / drawing.scale
    points = _POINTS_PER_INCH * drawing.scale / figure.dpi  # in a metre
    # matplotlib would enlarge smaller letters to a point, over their neighbours.
    drawing = replace(drawing, labels=tuple(each for each in drawing.labels if points * each.size >= 1))
    figure.set_facecolor(SKY)
    axes = figure.add_axes((0, 0, 1, 1), xlim=(left, left + width * pixel), ylim=(top - height * pixel, top))
    axes.set_axis_off()
    edge_width = points * min(EDGE_WIDTH, WIDEST_EDGE * pixel)
    axes.add_collection(_shapes(axes, drawing.patches, edge_width), autolim=False)
    lines = [*drawing.lines, *drawing.leaders]
    strokes = LineCollection(
        [line.points for line in lines],
        colors=[line.colour for line in lines],
        linewidths=[points * max(line.width, pixel / 2) for line in lines],
        capstyle="round",
        joinstyle="round",
    )
    axes.add_collection(strokes, autolim=False)
    for label in drawing.labels:
        size = points * label.size
        place: dict[str, Any] = {"ha": "right" if label.align == "end" else "center", "size": size}
        at = label.at[0], label.at[1] - 0.35 * label.size
        halo = [Stroke(linewidth=size / 5, foreground=SKY)]
        axes.text(*at, label.text, color=SKY, path_effects=halo, **place)
        axes.text(*at, label.text, color=label.colour, **place)


def _shapes(axes: "Axes", patches: Sequence[Patch], edge_width: float) -> "PathCollection":
    from matplotlib.collections import PathCollection
    from matplotlib.path import Path
    from matplotlib.transforms import AffineDeltaTransform

    paths, places, fills, edges = [], [], [], []
    for patch in patches:
        corners, repeat = patch.corners, patch.repeat or Repeat(1)
        path = Path([*corners, corners[0]], closed=True) if corners else Path.circle(radius=patch.radius)
        for copy in range(repeat.count):
            paths.append(path)
            places.append((patch.at[0] + copy * repeat.dx, patch.at[1] + copy * repeat.dy))
            fills.append(patch.fill or "none")
            edges.append(patch.edge or patch.fill or "none")  # which closes the hairlines in terrain
    return PathCollection(
        paths,
        offsets=places or None,
        offset_transform=axes.transData,
        transform=AffineDeltaTransform(axes.transData),  # type: ignore[arg-type]  # its stub is too narrow
        facecolors=fills,
        edgecolors=edges,
        linewidths=edge_width,
        joinstyle="round",
    )
