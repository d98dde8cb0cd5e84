"""An image file to its colours, at one size. What a decoder would need is judged before it runs."""

import io
import math
import warnings
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import ExifTags, Image, ImageOps, TiffImagePlugin, UnidentifiedImageError

from birdsim.errors import InputError
from birdsim.files.text import MAX_BYTES, StrPath

Shades = NDArray[np.float32]  # rows, columns and channels; 0 is black and 1 is white

FORMATS = ("PNG", "JPEG", "WEBP", "GIF", "BMP", "TIFF")
MAX_SIDE = 20_000
MAX_PIXELS = 26_000_000
MAX_JPEG_PIXELS = 52_000_000  # it is decoded at down to an eighth of its size
MAX_WEBP_PIXELS = 13_000_000  # its decoder keeps four copies

_MAX_SCANS = 32  # of a progressive JPEG, each a pass over the whole picture; encoders write about ten
_MAX_NOTES = 64  # of a PNG, each of which may unpack to a megabyte
_MAX_READS = 100_000  # one to three for each chunk, segment or tag
_LOADED = 1200  # pixels along the picture's longer side
_BAND = 64  # rows of the reduced picture that are converted at once
_LIGHT = 0.7


class _Refused(Exception):
    """The message says why."""


class _Metered(io.BytesIO):
    """Pillow parses in Python, so millions of empty chunks would keep it busy for minutes."""

    reads = 0

    def read(self, size: int | None = -1) -> bytes:
        self.reads += 1
        if self.reads > _MAX_READS:
            raise _Refused("is stored in too many pieces; save it anew, as PNG")
        return super().read(size)


def read_shades(path: StrPath) -> Shades:
    """Turned as its EXIF says, and opaque. Of several frames or pages, the first. Raises `InputError`."""
    try:
        with Path(path).open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot read it: {error.strerror}") from None
    if len(data) > MAX_BYTES:
        raise InputError(f"{path}: holds more than {MAX_BYTES // 2**20} MiB, the limit for an input")
    try:
        with warnings.catch_warnings(action="ignore"):  # of its size, and of flaws in its EXIF
            image = _decoded(data)
            if image.getcolors(1):
                raise _Refused("no drawing shows in this picture, which is all of one colour")
            return _shades(image)
    except _Refused as error:
        raise InputError(f"{path}: {error}") from None
    except Image.DecompressionBombError:
        raise InputError(f"{path}: has far too many pixels; scale it down") from None
    except UnidentifiedImageError:
        cause = "this is not a picture that can be read" if data else "the file is empty"
        raise InputError(f"{path}: {cause}; save the drawing as one of {', '.join(FORMATS)}") from None
    except Exception as error:  # the decoders raise many kinds
        raise InputError(f"{path}: the picture is truncated or damaged ({error!s:.100})") from None


def _decoded(data: bytes) -> Image.Image:
    if sum(map(data.count, (b"iCCP", b"zTXt", b"iTXt"))) > _MAX_NOTES:  # opening a PNG unpacks them all
        raise _Refused(f"has more than {_MAX_NOTES} packed texts and profiles, the limit; save it anew")
    image = Image.open(_Metered(data), formats=FORMATS)
    _check_size(image)
    if image.info.get("progressive") and data.count(b"\xff\xda") > _MAX_SCANS:
        raise _Refused(f"has more than {_MAX_SCANS} progressive scans, the limit; save it anew")
    image.draft(None, (_LOADED, _LOADED))
    image.load()
    small = _reduced(image)
    try:
        small.getexif()[ExifTags.Base.Orientation] = image.getexif()[ExifTags.Base.Orientation]
    except (KeyError, SyntaxError):  # it has none, or its EXIF is unreadable; viewers then show it as stored
        return small
    return ImageOps.exif_transpose(small)


def _check_size(image: Image.Image) -> None:
    sizes, most = [image.size], MAX_WEBP_PIXELS if image.format == "WEBP" else MAX_PIXELS
    if image.format in ("JPEG", "MPO") and image.mode != "CMYK":
        most = MAX_JPEG_PIXELS
    if isinstance(image, TiffImagePlugin.TiffImageFile):  # a tile may be larger than its picture
        tags = image.tag_v2
        sizes.append((tags.get(ExifTags.Base.TileWidth, 0), tags.get(ExifTags.Base.TileLength, 0)))
        bits = max(tags.get(ExifTags.Base.BitsPerSample, [1])) * tags.get(ExifTags.Base.SamplesPerPixel, 1)
        most = most * 32 // max(bits, 32)
    for width, height in sizes:
        if width * height > most or max(width, height) > MAX_SIDE:
            raise _Refused(
                f"has {width:,} × {height:,} pixels; the limit for such a {image.format} is {most:,} pixels, "
                f"and {MAX_SIDE:,} along a side; scale it down"
            )


def _reduced(image: Image.Image) -> Image.Image:
    """As RGBA, and less than twice the size wanted. It goes by bands, so that no full copy is made."""
    factor = max(1, max(image.size) // _LOADED)
    small = Image.new("RGBA", (math.ceil(image.width / factor), math.ceil(image.height / factor)))
    rows = _BAND * factor
    boxes = [(0, top, image.width, min(top + rows, image.height)) for top in range(0, image.height, rows)]
    deep = image.mode.startswith(("I", "F"))  # Pillow's conversion to 8 bits would clip these
    white = max(_values(image.crop(box)).max() for box in boxes) if deep else None
    for box in boxes:
        band = image.crop(box)
        if deep:
            grey = _values(band) / (white or 1) * 255
            alpha = 255 * (np.asarray(band) != image.info.get("transparency", -1))
            band = Image.fromarray(np.dstack([grey.astype(np.uint8), alpha.astype(np.uint8)]))
        small.paste(band.convert("RGBA").reduce(factor), (0, box[1] // factor))
    return small


def _values(band: Image.Image) -> Shades:
    return np.nan_to_num(np.asarray(band, dtype=np.float32), posinf=0, neginf=0).clip(0)


def _shades(image: Image.Image) -> Shades:
    ratio = _LOADED / max(image.size)
    size = max(1, round(image.width * ratio)), max(1, round(image.height * ratio))
    filtering = Image.Resampling.NEAREST if ratio > 4 else Image.Resampling.BILINEAR  # pixel art stays sharp
    pixels = np.asarray(image.resize(size, filtering), dtype=np.float32) / 255
    colour, alpha = pixels[..., :3], pixels[..., 3:]
    if alpha.min() < 0.5 and alpha.any() and colour[alpha[..., 0] > alpha.max() / 2].min() > _LIGHT:
        colour = 1 - colour  # all that is opaque is light, so it is the ink
    return np.asarray(colour * alpha + 1 - alpha, dtype=np.float32)
