"""A contact sheet: many levels side by side, all at one scale, each with its name and its birds."""

import io
import math
from collections.abc import Mapping

from PIL import Image

from birdsim.errors import NEVER, Deadline
from birdsim.level import Level
from birdsim.physics.scene import Scene, enclosing
from birdsim.shapes import Bounds
from slingproof.pictures.compose import BY_BIRD, compose
from slingproof.pictures.drawing import INK, LETTER_WIDTH, Drawing, Label, Patch, printable
from slingproof.pictures.formats.png import blank, finished, paint

_TILE, _GUTTER, _TEXT = 560, 6, 15  # pixels
_MOST_ACROSS = 5
_GROUND = 0.3  # m of it that show


def contact_sheet(levels: Mapping[str, Level], deadline: Deadline = NEVER) -> bytes:
    """A PNG of at least one level. Raises `OutOfTime`."""
    drawings = {name: compose(Scene(level), ()) for name, level in deadline.over(levels.items())}
    left, bottom, right, top = enclosing([drawing.subject for drawing in drawings.values()])
    bottom = min(bottom if level.ground is None else level.ground - _GROUND for level in levels.values())
    frame = left, bottom, right, top + _TEXT * (right - left) / _TILE
    tiles = [_tile(name, levels[name], drawing, frame) for name, drawing in deadline.over(drawings.items())]
    across = min(_MOST_ACROSS, math.ceil(math.sqrt(len(tiles) * 0.6)))
    width, height = (side + _GUTTER for side in tiles[0].size)
    size = across * width + _GUTTER, math.ceil(len(tiles) / across) * height + _GUTTER
    sheet, file = Image.new("RGB", size, "white"), io.BytesIO()
    for index, tile in enumerate(tiles):
        sheet.paste(tile, (_GUTTER + index % across * width, _GUTTER + index // across * height))
    sheet.save(file, "PNG")
    return file.getvalue()


def _tile(name: str, level: Level, drawing: Drawing, frame: Bounds) -> Image.Image:
    empty = Drawing(frame, (), (), (), _TILE)
    (left, top), size = empty.top_left, _TEXT / empty.scale
    label = Label(printable(name), (left + size * LETTER_WIDTH * (len(name) + 1), top - size), size, "end")
    birds = (
        Patch((label.at[0] + size * place, top - size), BY_BIRD[bird], INK, radius=0.4 * size)
        for place, bird in enumerate(level.birds, 1)
    )
    whole = Drawing(frame, (*drawing.patches, *birds), drawing.lines, (label,), _TILE)
    return finished(paint(blank(whole), whole))
