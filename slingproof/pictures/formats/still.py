"""A still picture, in the format that its file's name asks for."""

from pathlib import Path

from birdsim.errors import InputError
from birdsim.files.text import StrPath
from slingproof.pictures.drawing import Drawing
from slingproof.pictures.formats.figure import saved
from slingproof.pictures.formats.png import png
from slingproof.pictures.formats.svg import svg

SUFFIXES = (".svg", ".png", ".pdf")


def check_name(path: StrPath) -> None:
    if Path(path).suffix.lower() not in SUFFIXES:
        raise InputError(f"{path}: a picture's name must end in .svg or .png, or in .pdf for print")


def still(drawing: Drawing, path: StrPath) -> str | bytes:
    check_name(path)
    suffix = Path(path).suffix.lower()
    return svg(drawing) if suffix == ".svg" else png(drawing) if suffix == ".png" else saved(drawing, "pdf")
