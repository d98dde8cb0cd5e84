"""Pictures of a gadget: as it stands, with its ports; and through a sequence of inputs, a panel for each."""

import itertools
import math
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, TypeAlias

import shapely
from shapely.geometry.base import BaseGeometry

from birdsim.files.atomic import write_file
from birdsim.files.text import StrPath
from birdsim.physics.outcome import Turn
from birdsim.physics.scene import Scene, enclosing
from birdsim.shapes import Bounds, Point, bounds
from gadgets.model.gadget import Gadget, Port
from gadgets.verify.conditions import Conditions
from gadgets.verify.margins import Margins
from gadgets.verify.passage import Arrival, Harness, Passage, sent_id
from gadgets.verify.sequence import SequenceReplay, play_sequence
from slingproof.pictures.compose import BLUE, GREEN, VERMILION, compose
from slingproof.pictures.drawing import INK, LETTER_WIDTH, SKY, Drawing, Label, Line, Patch, printable
from slingproof.pictures.formats.still import check_name, still
from slingproof.pictures.margins import plot

if TYPE_CHECKING:
    from gadgets.proof.prove import GadgetProof

_NEIGHBOUR, _BALL = "#e8e0d2", "#59626c"
_TEXT = 0.032  # of the longer side of a panel, as are the next two
_STROKE = 0.004
_ARROW = 0.07
_LINE = 1.25  # from one label to the next, in sizes of the text
_MOST_PANELS = 4
_TUBES = {
    True: ("#fbe0cc", "#f0a070"),
    False: ("#d3e6f5", "#6fb0dc"),
}  # of a body that comes in, and of one's own

Subject: TypeAlias = "Gadget | SequenceReplay | GadgetProof | Margins | Sequence[Margins]"


def render_gadget(subject: Subject, path: StrPath) -> None:
    """Draw a gadget, or what was found out about one.

    Args:
        subject: A gadget, a replayed sequence of inputs, a proof, or margins.
        path: An `.svg`, `.png` or `.pdf` to write.

    Raises:
        InputError: If the file cannot be written.

    Examples:
        >>> import slingproof
        >>> from pathlib import Path
        >>> slingproof.render_gadget(slingproof.catalogue_gadget("crossover"), "crossover.svg")
        >>> Path("crossover.svg").is_file()
        True
    """
    write_file(path, picture(subject, path))


def picture(subject: Subject, path: StrPath) -> str | bytes:
    check_name(path)
    return still(drawing_of(subject), path)


def drawing_of(subject: Subject) -> Drawing:
    if isinstance(subject, Gadget):
        return _portrait(subject, subject.name)
    if isinstance(subject, SequenceReplay):
        return _strip(subject)
    if isinstance(subject, Margins | Sequence):
        return plot([subject] if isinstance(subject, Margins) else subject)
    return _strip(play_sequence(subject.counterexample)) if subject.counterexample else _tubes(subject)


def _portrait(gadget: Gadget, title: str) -> Drawing:
    """The untouched gadget, with the paths that follow from the centre of each input."""
    harness = Harness(gadget, Conditions())
    standing, turns = harness.stand(), []
    for port in gadget.inputs:
        promise = gadget.transition(gadget.states[0], port.name)
        if promise.allowed and not standing.fault:
            sending = Harness(gadget, Conditions(), [port.name])
            turns.append(sending.send(standing.turn.state, Arrival(port.name, port.centre), promise).turn)
    return _panel(gadget, harness.scene, title, None, turns)


def _tubes(proof: "GadgetProof") -> Drawing:
    """The portrait, over all that the model lets a body reach; or with the place where the proof failed."""
    gadget, loss = proof.gadget, proof.loss
    drawing = _portrait(gadget, f"{gadget.name}: {'proved' if proof.theorem else 'not proved'}")
    frame, side = shapely.box(*drawing.subject), drawing.subject[3] - drawing.subject[1]
    movers = [each for passage in proof.theorem.passages for each in passage.movers] if proof.theorem else []
    rooms = [(_TUBES[each.body is None], each.room, each.radius) for each in movers]
    outer = [
        patch for (pale, _), room, radius in rooms for patch in _filled(room.buffer(radius) & frame, pale)
    ]
    inner = [
        patch for (_, dark), room, _ in rooms for patch in _filled(room.buffer(_STROKE * side) & frame, dark)
    ]
    words = "A body's centre stays in the dark band, and all of it in the pale one. A line is one trial."
    lines = list(drawing.lines)
    if loss:
        x, y = loss.box.centre.x, loss.box.centre.y
        ring = shapely.Point(x, y).buffer(_ARROW * side / 2).exterior.coords
        lines.append(Line(tuple((x, y) for x, y in ring), VERMILION, 1.3 * _STROKE * side))
    drawing = replace(drawing, patches=(*outer, *inner, *drawing.patches), lines=tuple(lines))
    return _captioned(drawing, words if movers else proof.reason + " The ring marks the place." * bool(loss))


def _filled(region: BaseGeometry, colour: str) -> Iterator[Patch]:
    for part in shapely.get_parts(region):
        if isinstance(part, shapely.Polygon):
            for ring, fill in (part.exterior, colour), *((hole, SKY) for hole in part.interiors):
                yield Patch((0.0, 0.0), fill, None, tuple((x, y) for x, y in ring.coords[:-1]))


def _captioned(drawing: Drawing, words: str) -> Drawing:
    left, bottom, right, top = drawing.subject
    size = _TEXT * max(right - left, top - bottom) * 0.7
    lines = textwrap.wrap(printable(words), max(10, int((right - left) / (LETTER_WIDTH * size))), max_lines=8)
    caption = [
        Label(line, ((left + right) / 2, bottom - 1.4 * size * (index + 0.5)), size, "middle")
        for index, line in enumerate(lines)
    ]
    subject = left, bottom - 1.4 * size * (len(lines) + 0.5), right, top
    return replace(drawing, subject=subject, labels=(*drawing.labels, *caption))


def _strip(replay: SequenceReplay) -> Drawing:
    gadget, arrivals = replay.sequence.gadget, replay.sequence.arrivals

    def panel(number: int, passage: Passage) -> Drawing:
        title = (
            f"{number}. {arrivals[number - 1].input}: {passage.reaction}" if number else "before any input"
        )
        return _panel(gadget, replay.scene, title, passage.turn, [passage.turn])

    shown = list(enumerate(replay.passages))[1:][-_MOST_PANELS:] or [(0, replay.passages[0])]
    panels = [panel(*each) for each in shown]
    left, bottom, right, top = enclosing(each.subject for each in panels)
    columns = 2 if len(panels) == _MOST_PANELS else len(panels)
    moved = [
        _moved(each, index % columns * (right - left), -(index // columns) * (top - bottom))
        for index, each in enumerate(panels)
    ]
    whole = Drawing(
        enclosing(each.subject for each in moved),
        tuple(patch for each in moved for patch in each.patches),
        tuple(line for each in moved for line in each.lines),
        tuple(label for each in moved for label in each.labels),
    )
    return _captioned(whole, replay.fault.message if replay.fault else "The contract is kept.")


def _panel(gadget: Gadget, scene: Scene, title: str, end: Turn | None, turns: Sequence[Turn]) -> Drawing:
    ports = [*gadget.inputs, *gadget.outputs]
    frame = enclosing([scene.extent, *map(_box, ports)])
    side = max(frame[2] - frame[0], frame[3] - frame[1])
    patches, lines = _bodies(gadget, scene, end)
    frame = _grown(frame, _ARROW * side)
    for turn in turns:
        for name, points in turn.trails.items():
            colour = VERMILION if name == sent_id(turn.state.birds_used - 1) else BLUE
            lines += (Line(run, colour, _STROKE * side) for run in _within(points, frame))
    labels = list[Label]()
    marked = [_port(port, index < len(gadget.inputs), side) for index, port in enumerate(ports)]
    arrows = [bounds(line.points) for marks, _ in marked for line in marks]
    for index, (marks, label) in enumerate(marked):
        lines += marks
        taken = [*arrows, *(each.bounds for each in labels)]
        labels.append(_clear_of(taken, label, marks[1], is_input=index < len(gadget.inputs)))
    left, bottom, right, top = enclosing([frame, *(label.bounds for label in labels)])
    title = textwrap.shorten(printable(title), 80)
    size = min(1.3 * _TEXT * side, (right - left) / (LETTER_WIDTH * max(len(title), 1)))
    labels.append(Label(title, ((left + right) / 2, top + size), size, "middle"))
    subject = _grown((left, bottom, right, top + 1.5 * size), _TEXT * side)
    return Drawing(subject, tuple(patches), tuple(lines), tuple(labels))


def _bodies(gadget: Gadget, scene: Scene, end: Turn | None) -> tuple[list[Patch], list[Line]]:
    """As in a level's picture, but with no slingshot, paler neighbours, and the bodies that were sent in."""
    poses = end.state.poses if end else {}
    own = {key: pose for key, pose in poses.items() if key < len(scene.poses)}
    level = compose(scene, (), [replace(end, state=replace(end.state, poses=own), trails={})] if end else ())
    neighbours = {printable(body.id) for body in scene.level.bodies[len(gadget.bodies) :]}
    patches = [replace(each, fill=_NEIGHBOUR) if each.title in neighbours else each for each in level.patches]
    for key in sorted(poses.keys() - own.keys()):
        solid = scene.solids[key]
        fill = VERMILION if solid.kind == "bird" else _BALL
        patches.append(Patch(poses[key][:2], fill, INK, radius=solid.form.outer, title=solid.id))
    return patches, [line for line in level.lines if line.colour == INK]


def _port(port: Port, is_input: bool, side: float) -> tuple[list[Line], Label]:
    """Its envelope's outline, and an arrow that ends at an input and starts at an output."""
    left, bottom, right, top = _box(port)
    centre, colour, length = port.centre, INK if is_input else GREEN, _ARROW * side
    angle = math.radians(centre.angle)

    def along(point: Point, distance: float, turn: float = 0.0) -> Point:
        return point[0] + distance * math.cos(angle + turn), point[1] + distance * math.sin(angle + turn)

    tail = along((centre.x, centre.y), -length if is_input else 0.0)
    tip = along(tail, length)
    outlines = (
        ((left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)),
        (tail, tip),
        (along(tip, -length / 3, 0.45), tip, along(tip, -length / 3, -0.45)),
    )
    text, size = printable(f"{'in' if is_input else 'out'}: {port.name[:30]}"), _TEXT * side
    x, y = tail if is_input else tip
    outwards = math.cos(angle) * (-1 if is_input else 1)
    x += math.copysign(LETTER_WIDTH * size * len(text) / 2, outwards) * (abs(outwards) > 0.5)
    label = Label(text, (x, y + size * (0.7 if is_input else -0.7)), size, "middle", colour)
    return [Line(points, colour, 1.3 * _STROKE * side) for points in outlines], label


def _clear_of(taken: Sequence[Bounds], label: Label, arrow: Line, is_input: bool) -> Label:
    """An input's label rises, and an output's sinks, until it covers nothing. A leader then joins them."""
    boxes, step = [shapely.box(*each) for each in taken], _LINE * label.size * (1 if is_input else -1)
    moved = label
    while shapely.intersects(shapely.box(*moved.bounds), boxes).any():
        moved = replace(moved, at=(moved.at[0], moved.at[1] + step))
    if moved is label:
        return label
    left, bottom, right, top = moved.bounds
    x, y = arrow.points[0 if is_input else -1]
    return replace(moved, leader=((min(max(x, left), right), bottom if is_input else top), (x, y)))


def _box(port: Port) -> Bounds:
    return bounds(zip(port.spans["x"], port.spans["y"], strict=True))


def _grown(box: Bounds, by: float) -> Bounds:
    return box[0] - by, box[1] - by, box[2] + by, box[3] + by


def _within(points: Sequence[Point], frame: Bounds) -> Iterator[tuple[Point, ...]]:
    """The stretches of a path that lie in the frame."""
    left, bottom, right, top = frame
    for inside, run in itertools.groupby(
        points, lambda at: left <= at[0] <= right and bottom <= at[1] <= top
    ):
        if inside and len(stretch := tuple(run)) > 1:
            yield stretch


def _moved(drawing: Drawing, dx: float, dy: float) -> Drawing:
    def at(point: Point) -> Point:
        return point[0] + dx, point[1] + dy

    return Drawing(
        (*at(drawing.subject[:2]), *at(drawing.subject[2:])),
        tuple(replace(patch, at=at(patch.at)) for patch in drawing.patches),
        tuple(replace(line, points=tuple(map(at, line.points))) for line in drawing.lines),
        tuple(
            replace(each, at=at(each.at), leader=each.leader and (at(each.leader[0]), at(each.leader[1])))
            for each in drawing.labels
        ),
    )
