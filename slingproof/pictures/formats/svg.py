"""A drawing as SVG. Equal shapes are defined once, and repeats by doubling, so the file stays small."""

from collections.abc import Iterable, Iterator
from xml.sax.saxutils import escape

from birdsim.level import Repeat
from birdsim.shapes import Point
from slingproof.pictures.drawing import EDGE_WIDTH, SKY, WIDEST_EDGE, Drawing, Patch
from slingproof.pictures.formats.figure import saved


def svg(drawing: Drawing) -> str:
    if drawing.chart:
        return saved(drawing, "svg").decode()
    (width, height), (left, top), pixel = drawing.size, drawing.top_left, 1 / drawing.scale
    view = [_number(value) for value in (left, -top, width * pixel, height * pixel)]
    edge = min(EDGE_WIDTH, WIDEST_EDGE * pixel)
    definitions: dict[str, str] = {}
    uses = [use for patch in drawing.patches for use in _uses(patch, definitions)]
    lines = (
        f'<polyline points="{_points(line.points)}" stroke="{line.colour}" '
        f'stroke-width="{_number(max(line.width, pixel / 2))}"/>'
        for line in (*drawing.lines, *drawing.leaders)
    )
    labels = (
        f'<text transform="translate({_points([label.at])}) scale({label.size / 10:.4g})" y="3.5" '
        f'text-anchor="{label.align}" fill="{label.colour}">{escape(label.text)}</text>'
        for label in drawing.labels
    )
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
            f'viewBox="{" ".join(view)}" role="img" aria-label="A level">',
            '<rect x="{}" y="{}" width="{}" height="{}" fill="{}"/>'.format(*view, SKY),
            "<defs>",
            *(f'<g id="{name}">{content}</g>' for content, name in definitions.items()),
            f'</defs><g stroke-width="{edge:.3g}" stroke-linejoin="round">',
            *uses,
            '</g><g fill="none" stroke-linecap="round" stroke-linejoin="round">',
            *lines,
            f'</g><g font-family="DejaVu Sans, sans-serif" font-size="10" stroke="{SKY}" stroke-width="2" '
            'paint-order="stroke">',
            *labels,
            "</g></svg>\n",
        ]
    )


def _uses(patch: Patch, definitions: dict[str, str]) -> Iterator[str]:
    def defined(content: str) -> str:
        return definitions.setdefault(content, f"s{len(definitions)}")

    # Terrain is edged in its own colour, which closes the hairline between two pieces.
    paint = f'fill="{patch.fill or "none"}" stroke="{patch.edge or patch.fill}"'
    if patch.corners:
        name = defined(f'<polygon points="{_points(patch.corners)}" {paint}/>')
    else:
        name = defined(f'<circle r="{_number(patch.radius)}" {paint}/>')
    repeat = patch.repeat or Repeat(1)
    (x, y), title = patch.at, f"<title>{escape(patch.title)}</title>"
    for power in range(repeat.count.bit_length()):
        dx, dy = repeat.dx * 2**power, repeat.dy * 2**power
        if repeat.count >> power & 1:
            yield f'<use href="#{name}" x="{_number(x)}" y="{_number(-y)}">{title}</use>'
            x, y = x + dx, y + dy
        if repeat.count >> power > 1:
            name = defined(f'<use href="#{name}"/><use href="#{name}" x="{_number(dx)}" y="{_number(-dy)}"/>')


def _points(points: Iterable[Point]) -> str:
    return " ".join(f"{_number(x)},{_number(-y)}" for x, y in points)


def _number(value: float) -> str:
    return f"{round(value, 3) + 0.0:.12g}"
