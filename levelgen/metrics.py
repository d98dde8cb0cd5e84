"""The expressivity metrics of one level: frequency, linearity, density and leniency.

The papers give the same four names to different measures, so each measure here has a name of its own:

- of the whole level, as in Stephenson and Renz, "Procedural Generation of Levels for Angry Birds Style
  Physics Games" (2016) and "Generating Varied, Stable and Solvable Levels" (2017): `linearity`, `density`;
- of its structures, as in Stephenson and Renz, "Procedural Generation of Complex Stable Structures" (2016):
  `structure_*`, and `leniency`;
- of its columns, as in Ferreira and Toledo, "A Search-based Approach" (2014) and "Tanager": `column_*`.

All but `agent_leniency` are taken from the bodies as they are placed, without simulation.
"""

import itertools
import math
import statistics
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import NamedTuple

import networkx as nx
import numpy as np
import shapely

from birdsim.agents.baselines import BASELINES
from birdsim.agents.matches import check_size, play_match
from birdsim.agents.tree import GameTree
from birdsim.errors import NEVER, Deadline, InputError
from birdsim.level import Body, Level
from birdsim.physics.scene import Scene, enclosing, extent
from birdsim.record import Length, Record
from birdsim.science_birds.catalogue import Catalogue, for_game, read_catalogue
from birdsim.science_birds.recognition import recognise
from birdsim.shapes import Bounds, Box, Point
from birdsim.survey.regions import movable_placements, region

MAX_MOVABLE = 5000
OTHER = "other"  # the type of a block that the game does not have

_TOUCH = 0.03  # m; generators that assume other sizes than the colliders' leave gaps of 0.01 or 0.02
_EMPTY_STACK = 0.2  # m; a narrower gap could hold no block
_OBLONG = 1.1  # a box with a smaller ratio of sides has no upright form
_DIGITS = 6


class Space(Record, frozen=True):
    """The size of the part of a level in which a generator may build, in metres; by default, Iratus Aves'."""

    width: Length = 12.0
    height: Length = 9.5


LEVEL_SPACE = Space()


@dataclass(frozen=True)
class Expressivity:
    """A level's metrics. One that the level does not define, as the height of no columns, is None."""

    blocks: int
    pigs: int
    tnt: int
    birds: int
    frequency: Mapping[str, int]  # blocks by type; one stood on its short side is, say, "RectBig upright"
    materials: Mapping[str, int]  # blocks by material
    pig_frequency: float | None  # the pigs' share of the movable bodies
    linearity: float | None  # R² of the regression of y on x, over the centres of all bodies
    density: float  # the area of all bodies, over that of the space
    leniency: int  # −2 pigs − blocks
    structures: int  # groups of two or more blocks that touch; the next three are means over them
    structure_width: float | None
    structure_height: float | None
    structure_density: float | None  # the area of its blocks, over that of the box around them
    columns: int  # groups of movable bodies whose shadows on the ground overlap
    column_height: float | None  # the mean: the linearity of 2014
    column_height_deviation: float | None
    column_linearity: float | None  # Tanager's equation 3; a gap between two columns is an empty stack
    column_density: float  # Tanager's equation 4: the sum of their widths, over that of the space
    agent_leniency: float | None = None

    def __repr__(self) -> str:
        return f"<Expressivity: linearity {self.linearity}, density {self.density}, leniency {self.leniency}>"


SCALARS = tuple(each.name for each in fields(Expressivity) if each.name not in ("frequency", "materials"))


class Spread(NamedTuple):
    """The mean and the sample standard deviation of a metric, over the levels that define it."""

    mean: float
    deviation: float
    levels: int


def expressivity(
    level: Level,
    space: Space = LEVEL_SPACE,
    catalogue: Catalogue | None = None,
    budget: int | None = None,
    seed: int = 0,
    deadline: Deadline = NEVER,
) -> Expressivity:
    """Measure a level. The space grows where the movable bodies do not fit it.

    With a `budget`, the agents play it for `agent_leniency`. Raises `InputError` and `OutOfTime`.
    """
    kinds = Counter(body.kind for body in level.bodies)
    if (movable := len(level.bodies) - kinds["terrain"]) > MAX_MOVABLE:
        raise InputError(f"the level has {movable:,} movable bodies; the limit is {MAX_MOVABLE:,}")
    scene, catalogue = Scene(level), for_game(catalogue or read_catalogue(), level.game)
    blocks = [body for body in level.bodies if body.kind == "block"]
    boxes = {key: extent(scene.solids[key].form, scene.poses[key]) for key in scene.movable}
    width, height = _size(enclosing(boxes.values()))
    width, height = max(width, space.width), max(height, space.height)
    area = math.fsum(scene.solids[key].form.area * body.copies for key, body in enumerate(level.bodies))

    groups = _structures(scene)
    sizes = [_size(enclosing(boxes[key] for key in group)) for group in groups]
    filled = [math.fsum(scene.solids[key].form.area for key in group) for group in groups]

    columns = _columns(boxes.values())
    heights = [_size(column)[1] for column in columns]
    empty = sum(b[0] - a[2] >= _EMPTY_STACK for a, b in itertools.pairwise(columns))
    return Expressivity(
        blocks=len(blocks),
        pigs=kinds["pig"],
        tnt=kinds["tnt"],
        birds=len(level.birds),
        frequency=dict(sorted(Counter(block_type(body, catalogue) for body in blocks).items())),
        materials=dict(sorted(Counter(body.material for body in blocks).items())),
        pig_frequency=round(kinds["pig"] / movable, _DIGITS) if movable else None,
        linearity=_r_squared(scene),
        density=round(area / (width * height), _DIGITS),
        leniency=-2 * kinds["pig"] - len(blocks),
        structures=len(groups),
        structure_width=_mean([w for w, _ in sizes]),
        structure_height=_mean([h for _, h in sizes]),
        structure_density=_mean([full / (w * h) for full, (w, h) in zip(filled, sizes, strict=True)]),
        columns=len(columns),
        column_height=_mean(heights),
        column_height_deviation=round(statistics.pstdev(heights), _DIGITS) if heights else None,
        column_linearity=stack_linearity(heights + [0.0] * empty, height) if heights else None,
        column_density=round(sum(_size(column)[0] for column in columns) / width, _DIGITS),
        agent_leniency=agent_leniency(level, budget, seed, deadline) if budget else None,
    )


def agent_leniency(level: Level, budget: int, seed: int = 0, deadline: Deadline = NEVER) -> float | None:
    """The leniency of 2017: the mean birds in the best agent's wins, less those in the naive agent's.

    Each agent has `budget` simulated shots. None unless the naive one wins. Raises `OutOfTime`.
    """
    check_size(level)
    birds = {
        name: play_match(GameTree(level, deadline), maker, budget, seed).mean_birds
        for name, maker in BASELINES.items()
    }
    naive = birds["naive"]
    return round(min(each for each in birds.values() if each) - naive, _DIGITS) if naive else None


def dispersion(pigs: Sequence[Point], width: float, height: float) -> float:
    """Each pig gets an equal share of the area as a rectangle about it; what they cover is 1 if none overlap.

    From Stephenson and Renz, "Procedural Generation of Complex Stable Structures" (2016).
    """
    if not pigs:
        return 0.0
    across, up = (side / math.sqrt(len(pigs)) / 2 for side in (width, height))
    shares = [shapely.box(x - across, y - up, x + across, y + up) for x, y in pigs]
    return shapely.union_all(shares).area / (width * height)


def stack_linearity(heights: Sequence[float], level_height: float) -> float:
    """Tanager's equation 3: 1 if the stacks are equally high."""
    mean = statistics.fmean(heights)
    scatter, room = (math.hypot(*(height - of for height in heights)) for of in (mean, level_height))
    return round(1 - scatter / room, _DIGITS) if room else 1.0


def spread(values: Iterable[float | None]) -> Spread | None:
    """None if no level defines the metric."""
    known = [value for value in values if value is not None]
    if not known:
        return None
    deviation = statistics.stdev(known) if len(known) > 1 else 0.0
    return Spread(round(statistics.fmean(known), _DIGITS), round(deviation, _DIGITS), len(known))


def mean_counts(counts: Sequence[Mapping[str, int]]) -> dict[str, float]:
    """Of `frequency` or `materials`, over all the levels."""
    totals = sum(map(Counter, counts), Counter[str]())
    return {name: round(total / len(counts), _DIGITS) for name, total in sorted(totals.items())}


def block_type(body: Body, catalogue: Catalogue) -> str:
    """The game's name for a block, and whether it stands on its short side."""
    try:
        match = recognise(body, catalogue)
    except InputError:
        return OTHER
    shape = catalogue.blocks[match.type]
    oblong = isinstance(shape, Box) and shape.width > _OBLONG * shape.height
    return f"{match.type} upright" if oblong and 45 < (body.angle + match.turn) % 180 < 135 else match.type


def _r_squared(scene: Scene) -> float | None:
    """Points on a level or upright line lie on a line, though their correlation is undefined."""
    if len(scene.owner) < 2:
        return None
    origins = np.array([(body.x, body.y) for body in scene.level.bodies])
    points = origins[scene.owner] + scene.shapes.located(np.arange(len(scene.owner)))[1]
    if np.ptp(points, axis=0).min() < 10**-_DIGITS:
        return 1.0
    return round(float(np.corrcoef(points.T)[0, 1] ** 2), _DIGITS)


def _structures(scene: Scene) -> list[list[int]]:
    placements = zip(scene.movable, movable_placements(scene), strict=True)
    blocks = {key: region(scene, place) for key, place in placements if scene.solids[key].kind == "block"}
    if not blocks:
        return []
    shapes = [shapely.buffer(core, radius) if radius else core for core, radius in blocks.values()]
    pairs = shapely.STRtree(shapes).query(shapes, "dwithin", _TOUCH)
    touching: nx.Graph[int] = nx.Graph(np.array(list(blocks))[pairs.T].tolist())
    return sorted(sorted(group) for group in nx.connected_components(touching) if len(group) > 1)


def _columns(boxes: Iterable[Bounds]) -> list[Bounds]:
    """From left to right. Two that merely touch are two."""
    columns: list[Bounds] = []
    for box in sorted(boxes):
        if columns and box[0] < columns[-1][2] - _TOUCH:
            box = enclosing([columns.pop(), box])
        columns.append(box)
    return columns


def _size(box: Bounds) -> tuple[float, float]:
    return box[2] - box[0], box[3] - box[1]


def _mean(values: Sequence[float]) -> float | None:
    return round(statistics.fmean(values), _DIGITS) if values else None
