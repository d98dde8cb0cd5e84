"""What a picture of a level shows. The colours are Okabe and Ito's, and no meaning rests on colour alone."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from birdsim.level import Level, Repeat
from birdsim.physics.outcome import Turn
from birdsim.physics.scene import Scene, enclosing
from birdsim.physics.solid import Pose, Solid
from birdsim.physics.turn import untouched
from birdsim.shapes import Bounds, Point, bounds, placed
from birdsim.wording import counted
from slingproof.pictures.detail import PIG_RADIUS, banded_terrain, grain_of, thinned, visible_bodies
from slingproof.pictures.drawing import (
    INK,
    LETTER_WIDTH,
    LONG_SIDE,
    SKY,
    Drawing,
    Label,
    Line,
    Patch,
    printable,
)

BLUE, VERMILION, GREEN = "#0072b2", "#d55e00", "#009e73"
DARK_GREEN = "#00694d"  # for text
_TERRAIN, _SLINGSHOT = "#c9b291", "#6b4423"
_BY_KIND = {"pig": GREEN, "bird": VERMILION, "tnt": "#cc79a7"}
BY_BIRD = {"red": VERMILION, "blue": BLUE, "yellow": "#f0e442", "black": INK, "white": "#fcfcfc"}
_BY_MATERIAL = {"wood": "#e69f00", "stone": "#59626c", "ice": "#cfeefc", "glass": "#56b4e9"}
_OTHER_MATERIAL = "#f0e442"
BACKGROUNDS = SKY, _TERRAIN
COLOURS = (
    *BACKGROUNDS,
    INK,
    BLUE,
    DARK_GREEN,
    _SLINGSHOT,
    _OTHER_MATERIAL,
    *_BY_KIND.values(),
    *_BY_MATERIAL.values(),
    *BY_BIRD.values(),
)

_TRAIL_WIDTH, _WIDEST_TRAIL = 0.07, 3  # m, and pixels
_LEGIBLE = 2  # pixels; a very large level goes without smaller labels
_CAPTION_SIZE = 1 / 50  # of the longer side
_BORDER = 0.03  # of the longer side
_TRAIL_ROOM = 0.5  # the picture grows by at most this share of its longer side to show a flight
_RAYS = 16  # of a blast's star
_TNT = (  # three letters, each in one stroke, in a unit square about the origin
    ((-0.4, 0.2), (-0.16, 0.2), (-0.28, 0.2), (-0.28, -0.2)),
    ((-0.09, -0.2), (-0.09, 0.2), (0.09, -0.2), (0.09, 0.2)),
    ((0.16, 0.2), (0.4, 0.2), (0.28, 0.2), (0.28, -0.2)),
)


def compose(scene: Scene, labels: Sequence[Label], turns: Sequence[Turn] = ()) -> Drawing:
    """The level as it starts or, given the turns of a game, as it ends, with the trail of all that moved."""
    poses = (turns[-1].state if turns else untouched(scene)).poses
    grain = grain_of(scene, LONG_SIDE)
    labels = legible(labels, grain)
    trails = [
        trail(
            thinned(tuple(points), grain), of_bird=name.partition(".")[0] == f"bird-{turn.state.birds_used}"
        )
        for turn in turns
        for name, points in turn.trails.items()
        if len(points) > 1
    ]
    trails += _blasts(scene, turns)
    fixed = backdrop(scene, labels, trails, grain)
    trails = [
        replace(line, width=min(max(line.width, grain), _WIDEST_TRAIL / fixed.scale)) for line in trails
    ]
    keys = visible_bodies(scene, grain, poses)
    if grain:
        poses = {key: poses[key] for key in (*keys, *poses.keys() - scene.movable) if key in poses}
    patches, crosses = movable(scene, keys, poses, scene.solids, grain)
    return Drawing(fixed.subject, fixed.patches + patches, (*trails, *fixed.lines, *crosses), tuple(labels))


def legible(labels: Sequence[Label], grain: float) -> list[Label]:
    return [label for label in labels if label.size >= _LEGIBLE * grain]


def captioned(drawing: Drawing, played: int, shots: int) -> Drawing:
    """With a line under it which says that the game is cut."""
    left, bottom, right, top = drawing.subject
    text = f"This shows {played:,} of the game’s {counted(shots, 'shot')}."
    size = min(_CAPTION_SIZE * max(right - left, top - bottom), (right - left) / (LETTER_WIDTH * len(text)))
    caption = Label(text, ((left + right) / 2, bottom - size / 2), size, "middle")
    return replace(drawing, subject=(left, bottom - 2 * size, right, top), labels=(*drawing.labels, caption))


def trail(points: Sequence[Point], of_bird: bool) -> Line:
    return Line(tuple(points), VERMILION if of_bird else BLUE, _TRAIL_WIDTH)


def blast(scene: Scene, key: int, at: Point) -> Line:
    """A star whose points reach as far as the blast of this body."""
    powers = scene.level.all_powers
    power = {None: powers.tnt, "black": powers.black.blast, "white": powers.white.blast}[_bird(scene, key)]
    points = (
        placed([(power.radius * (0.75 if ray % 2 else 1), 0.0)], *at, math.pi * ray / _RAYS)[0]
        for ray in range(2 * _RAYS + 1)
    )
    return Line(tuple(points), _BY_KIND["tnt"], _TRAIL_WIDTH)


def exploded(scene: Scene, turn: Turn, before: Mapping[int, Pose]) -> list[int]:
    """The keys of what exploded in a turn that began with these poses."""
    names = {event.body for event in turn.events if event.kind == "exploded"}
    if not names:
        return []
    keys = [key for key in before if scene.solids[key].kind == "tnt"]
    if turn.state.birds_used:
        bird = scene.bird(turn.state.birds_used - 1)
        keys += (bird, *scene.offspring.get(bird, ()))
    return [key for key in keys if scene.solids[key].id in names and key not in turn.state.poses]


def _blasts(scene: Scene, turns: Sequence[Turn]) -> Iterator[Line]:
    """Only a trail tells where a body was when it exploded; one that has none lay still."""
    before = untouched(scene).poses
    for turn in turns:
        for key in exploded(scene, turn, before) if turn.trails else ():
            if points := turn.trails.get(scene.solids[key].id):
                yield blast(scene, key, points[-1])
            elif key in before:
                yield blast(scene, key, before[key][:2])
        before = turn.state.poses


def _bird(scene: Scene, key: int) -> str | None:
    """The kind of bird that a body is, or came from."""
    key = next((parent for parent, young in scene.offspring.items() if key in young), key)
    index = key - scene.bird(0)
    return scene.level.birds[index] if 0 <= index < len(scene.level.birds) else None


def backdrop(scene: Scene, labels: Sequence[Label], trails: Sequence[Line], grain: float) -> Drawing:
    """The ground, the terrain and the slingshot, in a frame with room for these labels and trails."""
    level, subject = scene.level, _subject(scene, labels, trails)
    keys, bands = banded_terrain(scene, grain)
    patches = [Patch((0.0, 0.0), _TERRAIN, None, band, title="terrain") for band in bands]
    patches += (
        _patch(scene.solids[key], scene.poses[key], _TERRAIN, None, level.bodies[key].repeat) for key in keys
    )
    if level.ground is not None:
        side = 4 * max(subject[2] - subject[0], subject[3] - subject[1])
        slab = ((-side, 0.0), (-side, -side), (side, -side), (side, 0.0))
        patches.insert(0, Patch((subject[0], level.ground), _TERRAIN, None, slab, title="ground"))
    return Drawing(subject, tuple(patches), tuple(_slingshot(level)), ())


def movable(
    scene: Scene, keys: Sequence[int], poses: Mapping[int, Pose], solids: Mapping[int, Solid], grain: float
) -> tuple[tuple[Patch, ...], tuple[Line, ...]]:
    """The bodies at these poses, and what marks TNT and those of the `keys` that are gone."""
    patches: list[Patch] = []
    lines: list[Line] = []
    dot = PIG_RADIUS * grain
    for key in keys:
        if key not in poses:  # gone: its outline stays, and a pig is crossed out
            patches.append(
                _patch(scene.solids[key], scene.poses[key], None, _colour(scene, key, solids[key]))
            )
            if scene.solids[key].kind == "pig":
                lines += _cross(scene.poses[key], max(scene.solids[key].form.outer, dot))
    for key, pose in poses.items():
        solid, colour = solids[key], _colour(scene, key, solids[key])
        if solid.kind == "pig" and solid.form.outer < dot:
            patches.append(Patch(pose[:2], colour, None, radius=dot, title=printable(solid.id)))
        else:
            patches.append(_patch(solid, pose, colour, INK))
    for key, pose in poses.items():
        if solids[key].kind == "tnt":
            size = 2 * solids[key].form.inner
            strokes = ([(size * u, size * v) for u, v in letter] for letter in _TNT)
            lines += (Line(placed(stroke, *pose), INK, size / 18) for stroke in strokes)
    return tuple(patches), tuple(lines)


def _subject(scene: Scene, labels: Sequence[Label], trails: Sequence[Line]) -> Bounds:
    sling, ground = scene.level.slingshot, scene.level.ground
    foot = sling.y - 2 if ground is None else min(sling.y - 1, ground)
    boxes = [scene.extent, (sling.x - 1, foot, sling.x + 1, sling.y + 1), *(label.bounds for label in labels)]
    left, bottom, right, top = enclosing(boxes)
    room = _TRAIL_ROOM * max(right - left, top - bottom)
    flown = enclosing([(left, bottom, right, top), *(bounds(trail.points) for trail in trails)])
    left, right, top = max(flown[0], left - room), min(flown[2], right + room), min(flown[3], top + room)
    border = _BORDER * max(right - left, top - bottom)
    return left - border, bottom - border, right + border, top + border


def _colour(scene: Scene, key: int, solid: Solid) -> str:
    if solid.kind == "bird" and (bird := _bird(scene, key)):
        return BY_BIRD[bird]
    material = scene.level.bodies[key].material if key < len(scene.level.bodies) else ""
    return _BY_KIND.get(solid.kind) or _BY_MATERIAL.get(material, _OTHER_MATERIAL)


def _patch(
    solid: Solid, pose: Pose, fill: str | None, edge: str | None, repeat: Repeat | None = None
) -> Patch:
    corners = placed(solid.form.corners, 0.0, 0.0, pose.angle)
    return Patch(pose[:2], fill, edge, corners, solid.form.outer, repeat, printable(solid.id))


def _cross(pose: Pose, radius: float) -> Iterator[Line]:
    arm = 1.3 * radius  # wider than a ball that has taken the pig's place
    for rise in arm, -arm:
        yield Line(((pose.x - arm, pose.y - rise), (pose.x + arm, pose.y + rise)), INK, radius / 4)


def _slingshot(level: Level) -> Iterator[Line]:
    """A fork whose tips hold the launch point. It is no body, and nothing collides with it."""
    x, y = level.slingshot.x, level.slingshot.y
    height = 2.0 if level.ground is None else min(2.0, max(0.5, y - level.ground))
    tip, fork = 0.2 * height, y - 0.4 * height
    yield Line(((x, y - height), (x, fork)), _SLINGSHOT, 0.1 * height)
    yield Line(((x - tip, y), (x, fork), (x + tip, y)), _SLINGSHOT, 0.1 * height)
