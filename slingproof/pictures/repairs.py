"""A level before and after its repair, side by side."""

import dataclasses
import math
from collections.abc import Iterator

import shapely

from birdsim.errors import InputError
from birdsim.files.atomic import write_file
from birdsim.files.text import StrPath
from birdsim.level import Body, Level
from birdsim.physics.scene import Scene, enclosing, extent
from birdsim.physics.solid import form_of, pose_of
from birdsim.shapes import Bounds, Outline, placed
from birdsim.wording import counted
from slingproof.jobs.repairing import Repair
from slingproof.pictures.compose import BLUE, VERMILION, compose
from slingproof.pictures.drawing import INK, SKY, Drawing, Label, Line, Patch
from slingproof.pictures.formats.still import check_name as check_name
from slingproof.pictures.formats.still import still

_BORDER = 0.08  # of the longer side
_DISC_CORNERS = 32
_KEY = "Crossed: removed.  Blue outline: added or swapped.  Dot and line: a centre, and where it was."


def render_repair(repair: Repair, path: StrPath) -> None:
    """Draw a level before and after its repair, side by side.

    Args:
        repair: What `repair` returned.
        path: An `.svg`, `.png` or `.pdf` to write.

    Raises:
        InputError: If no repair was found, or the file cannot be written.

    Examples:
        >>> from slingproof import Body, Box, Level, render_repair, repair
        >>> render_repair(repair(Level(bodies=[Body(y=0.65, shape=Box(1, 1))])), "repair.svg")
    """
    write_file(path, picture_of(repair, path))


def picture_of(repair: Repair, path: StrPath) -> str | bytes:
    """In the format that the name asks for."""
    check_name(path)
    if repair.level is None:
        raise InputError(f"{path}: no repair was found, so there is none to draw")
    return still(_side_by_side(repair, repair.level), path)


def _side_by_side(repair: Repair, after: Level) -> Drawing:
    boxes = [
        extent(form_of(body.shape), pose_of(body))
        for body in (*repair.original.bodies, *after.bodies)
        if body.kind != "terrain"
    ]
    left, bottom, right, top = enclosing(boxes or [(-1.0, 0.0, 1.0, 1.0)])
    side = max(right - left, top - bottom)
    border, middle = _BORDER * side, (left + right) / 2
    half = max(right - left, 0.8 * side) / 2 + border
    frame = middle - half, bottom - border, middle + half, top + border
    shift, size = 2 * half + border / 2, half / 28
    patches = (*_panel(repair.original, frame, 0.0), *_panel(after, frame, shift))
    labels = (
        Label("Before", (middle, frame[3] + size), 1.5 * size, "middle"),
        Label(
            f"After {counted(len(repair.edits), 'edit')}",
            (middle + shift, frame[3] + size),
            1.5 * size,
            "middle",
        ),
        Label(_KEY, (middle + shift / 2, frame[1] - 1.5 * size), 1.4 * size, "middle"),
    )
    subject = frame[0], frame[1] - 3 * size, frame[2] + shift, frame[3] + 3 * size
    return Drawing(subject, patches, tuple(_marks(repair, after, shift, half / 160)), labels)


def _panel(level: Level, frame: Bounds, shift: float) -> Iterator[Patch]:
    """The level's patches, cut to the frame and moved to the right."""
    for patch in compose(Scene(level), ()).patches:
        repeat = patch.repeat
        for copy in range(repeat.count if repeat else 1):
            x, y = patch.at
            x, y = (x + copy * repeat.dx, y + copy * repeat.dy) if repeat else (x, y)
            region = shapely.Polygon(placed(patch.corners, x, y) or _disc(x, y, patch.radius))
            if shapely.box(*frame).contains(region):
                yield dataclasses.replace(patch, at=(x + shift, y), repeat=None)
                continue
            for part in shapely.get_parts(shapely.clip_by_rect(region, *frame)):
                if isinstance(part, shapely.Polygon) and not part.is_empty:
                    corners = tuple((u, v) for u, v in part.exterior.coords[:-1])
                    yield Patch((shift, 0.0), patch.fill, patch.edge, corners, title=patch.title)


def _marks(repair: Repair, after: Level, shift: float, pen: float) -> Iterator[Line]:
    old, new = ({body.id: body for body in level.bodies} for level in (repair.original, after))
    for edit in repair.edits:
        strokes: list[tuple[Outline, str]] = []
        if edit.after is None:
            left, bottom, right, top = extent(form_of(old[edit.body].shape), pose_of(old[edit.body]))
            strokes += (
                (((left, bottom), (right, top)), VERMILION),
                (((left, top), (right, bottom)), VERMILION),
            )
        if edit.kind in ("add", "swap"):
            corners = _outline(new[edit.body], shift)
            strokes.append(((*corners, corners[0]), BLUE))
        if edit.before and edit.after:
            (x0, y0), (x1, y1) = edit.before, edit.after
            dot = _disc(x1 + shift, y1, pen / 2)
            strokes.append((((x0 + shift, y0), (x1 + shift, y1), *dot, dot[0]), INK))
        for points, colour in strokes:
            width = pen if colour == INK else 1.8 * pen
            yield from (Line(points, SKY, width + pen), Line(points, colour, width))


def _outline(body: Body, shift: float) -> Outline:
    form, (x, y, angle) = form_of(body.shape), pose_of(body)
    return placed(form.corners, x + shift, y, angle) or _disc(x + shift, y, form.outer)


def _disc(x: float, y: float, radius: float) -> Outline:
    turns = (math.tau * corner / _DISC_CORNERS for corner in range(_DISC_CORNERS))
    return tuple((x + radius * math.cos(turn), y + radius * math.sin(turn)) for turn in turns)
