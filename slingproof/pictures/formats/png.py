"""A drawing as PNG: painted at twice the size, and then reduced, which smooths the edges."""

import functools
import io
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

from birdsim.level import Repeat
from birdsim.shapes import Point
from slingproof.pictures.drawing import LEADER_WIDTH, SKY, Drawing
from slingproof.pictures.formats.figure import saved

_OVERSAMPLING = 2
_LEGIBLE = 6  # pixels while painting; smaller text is left out


def png(drawing: Drawing) -> bytes:
    if drawing.chart:
        return saved(drawing, "png")
    file = io.BytesIO()
    finished(paint(blank(drawing), drawing)).save(file, "PNG")
    return file.getvalue()


def blank(drawing: Drawing) -> Image.Image:
    width, height = drawing.size
    return Image.new("RGB", (width * _OVERSAMPLING, height * _OVERSAMPLING), SKY)


def finished(image: Image.Image) -> Image.Image:
    return image.reduce(_OVERSAMPLING)


def paint(image: Image.Image, drawing: Drawing) -> Image.Image:
    """Paint over what the image has, and return it."""
    (left, top), scale = drawing.top_left, drawing.scale * _OVERSAMPLING
    canvas = ImageDraw.Draw(image)

    def pixel(x: float, y: float) -> Point:
        return (x - left) * scale, (top - y) * scale

    edge_width = min(3, round(scale / 30))
    for patch in drawing.patches:
        repeat = patch.repeat or Repeat(1)
        edge = patch.edge if edge_width or not patch.fill else None
        for copy in range(repeat.count):
            x, y = patch.at[0] + copy * repeat.dx, patch.at[1] + copy * repeat.dy
            if patch.corners:
                corners = [pixel(x + u, y + v) for u, v in patch.corners]
                if patch.fill:
                    canvas.polygon(corners, patch.fill)
                if edge:
                    canvas.line([*corners, corners[0]], edge, max(1, edge_width))
            else:
                canvas.circle(pixel(x, y), max(1, patch.radius * scale), patch.fill, edge, max(1, edge_width))
    for line in drawing.lines:
        thickness = max(_OVERSAMPLING, round(line.width * scale))
        canvas.line([pixel(*point) for point in line.points], line.colour, thickness, "curve")
    for label in drawing.labels:
        if (size := round(label.size * scale)) >= _LEGIBLE:
            if label.leader:
                canvas.line(
                    [pixel(*end) for end in label.leader], label.colour, round(LEADER_WIDTH * size) or 1
                )
            font, text = _font(size), label.text
            anchor = "rm" if label.align == "end" else "mm"
            canvas.text(
                pixel(*label.at), text, label.colour, font, anchor, stroke_width=size // 10, stroke_fill=SKY
            )
    return image


@functools.cache
def _font(size: int) -> ImageFont.FreeTypeFont:
    """The one that comes with matplotlib: it has the signs of logic, and is the same on every machine."""
    import matplotlib

    return ImageFont.truetype(Path(matplotlib.get_data_path(), "fonts/ttf/DejaVuSans.ttf"), size)
