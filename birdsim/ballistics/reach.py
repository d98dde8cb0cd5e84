"""`reach` and `trajectories`: where a bird can get before it has touched anything."""

import math
from collections import defaultdict
from typing import NamedTuple, get_args

import numpy as np

from birdsim.ballistics.flight import first_leg, shots_at
from birdsim.ballistics.sight import Sight
from birdsim.errors import InputError
from birdsim.level import Bird, Level, Shot
from birdsim.physics.birds.flock import species_of
from birdsim.physics.scene import Scene
from birdsim.shapes import Point, edges, placed

MAX_SHAPES = 5000
_ANGLES = np.arange(-90, 270, 0.1).round(1).tolist()
_SPEEDS = (1.0, 0.9, 0.8, 0.7, 0.6, 0.5, 0.35, 0.2)  # of the greatest


class Face(NamedTuple):
    """A side of a movable body, and a shot that hits it before anything else. A disc has no `ends`."""

    body: str
    ends: tuple[Point, Point] | None
    shot: Shot


def trajectories(level: Level, x: float, y: float, *, speed: float | None = None) -> tuple[Shot, ...]:
    """Aim through a point, whatever is in the way.

    Args:
        level: The level, for its slingshot and its gravity.
        x: The point's position.
        y: Its height.
        speed: By default the slingshot's greatest.

    Returns:
        The low and the high shot; none if the point is too far.

    Raises:
        InputError: If the speed is out of range.

    Examples:
        >>> import slingproof
        >>> level = slingproof.Level(bodies=[])
        >>> [round(shot.angle, 1) for shot in slingproof.trajectories(level, 0, 1)]
        [15.0, 75.0]
    """
    limit = level.slingshot.max_speed
    if not (math.isfinite(x) and math.isfinite(y)):
        raise InputError(f"the point must be finite, not ({x}, {y})")
    if speed is not None and not 0 <= speed <= limit:
        raise InputError(f"the speed must lie between 0 and the level's max_speed of {limit}, not {speed}")
    return shots_at(level, (x, y), speed)


def reach(level: Level, bird: Bird | None = None) -> tuple[Face, ...]:
    """Find the faces that an untapped bird can hit first.

    Shots are sampled, 0.1° apart at eight speeds, so a face behind a narrower opening may be missed.

    Args:
        level: The level.
        bird: The kind of bird; by default the level's first.

    Returns:
        The faces. Each has the middle shot of its widest fan of angles, at the greatest speed that has one.

    Raises:
        InputError: If the level has too many shapes.

    Examples:
        >>> import slingproof
        >>> _ = slingproof.write_examples()
        >>> level = slingproof.read_level("examples/tower.json")
        >>> sorted({face.body for face in slingproof.reach(level)})
        ['beam', 'left post', 'pig']
    """
    if bird is not None and bird not in get_args(Bird):
        raise InputError(f"unknown bird {bird!r:.40}; the birds are: {', '.join(get_args(Bird))}")
    if level.shape_count > MAX_SHAPES:
        raise InputError(f"the level has {level.shape_count:,} shapes; reach takes {MAX_SHAPES:,}")
    scene = Scene(level)
    sight = Sight(scene, species_of(level, bird or (level.birds[0] if level.birds else "red")).radius)
    shots: dict[tuple[int, int], Shot] = {}
    for share in _SPEEDS:
        fan = [Shot(angle, share * level.slingshot.max_speed) for angle in _ANGLES]
        hits = defaultdict(list)
        for index, met in enumerate(sight.trace([first_leg(level, shot, bird) for shot in fan])):
            if met and scene.solids[met[0].key].kind != "terrain":
                hits[met[0].key, met[0].face].append(index)
        for face, indices in hits.items():
            widest = max(np.split(indices, np.flatnonzero(np.diff(indices) > 1) + 1), key=len)
            shots.setdefault(face, fan[widest[len(widest) // 2]])

    def ends(key: int, face: int) -> tuple[Point, Point] | None:
        corners = scene.solids[key].form.corners
        return edges(placed(corners, *scene.poses[key]))[face] if corners else None

    return tuple(Face(scene.solids[key].id, ends(key, face), shots[key, face]) for key, face in sorted(shots))
