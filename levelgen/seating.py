"""A level that was drawn with the stock game's sizes, made ready for one of the games.

In the game every polygon has a skin, so bodies that are placed exactly on each other jump apart as the level
starts. Here each is set down on what it rested on, at the distance at which the game leaves it.
"""

import networkx as nx
from msgspec.structs import replace

from birdsim.games import GameName, rules_of
from birdsim.level import Body, Level
from birdsim.science_birds.catalogue import read_catalogue
from birdsim.science_birds.conversion import in_game
from birdsim.shapes import Bounds, Box
from levelgen.building import as_written, extent, moved

_TOUCH = 0.025  # m; a body this near to the one below rests on it
_HAIR = 0.002  # m
_YARDSTICK = "RectBig"  # a fork that shortens this block has shrunk them all


def seated(level: Level, game: GameName) -> Level:
    """The bodies keep their order. A level that has been seated for its game stays as it is."""
    gap, old = 2 * rules_of(game).skin - rules_of(game).slop, [extent(body) for body in level.bodies]
    new = in_game(level, game)
    bodies, scale = list(new.bodies), _length(game) / _length(level.game)
    movable = [key for key, body in enumerate(bodies) if body.kind != "terrain"]
    floors = [key for key, body in enumerate(bodies) if key in movable or not body.angle % 90]
    below = {
        key: [
            other for other in floors if old[other][3] < old[key][1] + _HAIR and _across(old[key], old[other])
        ]
        for key in movable
    }
    if scale != 1:
        _draw_together(bodies, old, below, scale)
    boxes = [extent(body) for body in bodies]
    for key in sorted(movable, key=lambda key: old[key][1]):
        if old[key][1] - max([level.ground or 0.0, *(old[other][3] for other in below[key])]) < _TOUCH:
            tops = (boxes[other][3] for other in below[key] if _across(boxes[key], boxes[other]))
            bodies[key] = moved(bodies[key], 0.0, max([level.ground or 0.0, *tops]) + gap - boxes[key][1])
            boxes[key] = extent(bodies[key])
    return replace(new, bodies=tuple(bodies))


def finished(level: Level, game: GameName) -> Level:
    """Seated, and as its XML reads back."""
    return as_written(seated(level, game))[1]


def _draw_together(bodies: list[Body], old: list[Bounds], below: dict[int, list[int]], scale: float) -> None:
    """Each structure shrinks about its own middle."""
    graph: nx.Graph[int] = nx.Graph()
    graph.add_nodes_from(below)
    graph.add_edges_from(
        (key, other)
        for key, others in below.items()
        for other in others
        if other in below and old[key][1] - old[other][3] < _TOUCH
    )
    for structure in nx.connected_components(graph):
        middle = (min(old[key][0] for key in structure) + max(old[key][2] for key in structure)) / 2
        for key in structure:
            bodies[key] = moved(bodies[key], (bodies[key].x - middle) * (scale - 1))


def _length(game: GameName | None) -> float:
    shape = read_catalogue(game=game).blocks[_YARDSTICK]
    assert isinstance(shape, Box)
    return shape.width


def _across(a: Bounds, b: Bounds) -> bool:
    return a[0] < b[2] - _HAIR and b[0] < a[2] - _HAIR
