"""The tracing over the drawing, as a picture in which a user can see what was read and what was not."""

import io

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from levelgen.methods.sketch.decoding import Shades
from levelgen.methods.sketch.tracing import Tracing

_BUILT, _LEFT_OUT = (0, 114, 178), (213, 40, 0)
_TINT = 70  # of 255
_TEXT, _CAPTION, _LEAST_WIDTH = 20, 44, 640  # pixels


def overlay(shades: Shades, tracing: Tracing) -> bytes:
    """A PNG."""
    height, width, _ = shades.shape
    image = Image.new("RGB", (max(width, _LEAST_WIDTH), height + _CAPTION), "white")
    image.paste(Image.fromarray((100 + 155 * shades).astype(np.uint8)).convert("L"))
    canvas = ImageDraw.Draw(image, "RGBA")
    for corners in tracing.as_drawn:
        canvas.polygon(corners.ravel().tolist(), (*_BUILT, _TINT))
        canvas.line(corners.ravel().tolist(), _BUILT, 3)
    for stroke in tracing.left_out:
        for x, y in np.unique(stroke.round(), axis=0).tolist():
            canvas.rectangle((x - 1, y - 1, x + 1, y + 1), _LEFT_OUT)
    font, middle = ImageFont.load_default(_TEXT), height + _CAPTION / 2
    canvas.text((_TEXT, middle), f"Rectangles, in blue: {len(tracing.as_drawn)}", _BUILT, font, "lm")
    if tracing.left_out:
        caption = f"Strokes left out, in red: {len(tracing.left_out)}"
        canvas.text((_LEAST_WIDTH / 2, middle), caption, _LEFT_OUT, font, "lm")
    image.save(file := io.BytesIO(), "PNG", compress_level=3)
    return file.getvalue()
