"""An animation as a GIF that loops. All frames share one palette, so only what changes is stored."""

import io
import itertools
from collections.abc import Iterable
from dataclasses import replace

from PIL import Image

from slingproof.pictures.animation import FRAME, Frame
from slingproof.pictures.compose import BACKGROUNDS, COLOURS
from slingproof.pictures.drawing import INK, Drawing
from slingproof.pictures.formats.png import blank, finished, paint

_PAUSES = 0.8, 2.5  # s on the first frame and on the last
_TRAIL_WIDTH = 2.0  # pixels
_BLENDS = 5  # steps from a colour to a background, for smooth edges


def gif(fixed: Drawing, frames: Iterable[Frame]) -> bytes:
    lasting, palette = paint(blank(fixed), replace(fixed, labels=())), _palette()
    images, bold = [], _TRAIL_WIDTH / fixed.scale
    for trails, drawing in frames:
        lines = tuple(replace(line, width=bold) for line in trails)
        paint(lasting, replace(fixed, patches=(), lines=lines, labels=()))
        image = finished(paint(lasting.copy(), drawing))
        images.append(image.quantize(palette=palette, dither=Image.Dither.NONE))
    seconds = [FRAME] * len(images)
    seconds[0], seconds[-1] = _PAUSES
    file = io.BytesIO()
    durations = [round(1000 * each) for each in seconds]
    images[0].save(file, "GIF", save_all=True, append_images=images[1:], duration=durations, loop=0)
    return file.getvalue()


def _palette() -> Image.Image:
    blends = dict.fromkeys(
        bytes(
            round(a + (b - a) * step / _BLENDS)
            for a, b in zip(bytes.fromhex(colour[1:]), bytes.fromhex(behind[1:]), strict=True)
        )
        for step, colour, behind in itertools.product(range(_BLENDS), COLOURS, (*BACKGROUNDS, INK))
    )
    palette = Image.new("P", (1, 1))
    palette.putpalette(b"".join(blends))
    return palette
