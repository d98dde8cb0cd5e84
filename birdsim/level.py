"""The one immutable `Level`, and the shots that are fired at it.

Metres, seconds and degrees; x runs right, y up, and angles anticlockwise.
"""

import itertools
import math
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Annotated, Any, Literal, get_args, overload

from immutabledict import immutabledict
from msgspec import Meta
from msgspec.structs import asdict, force_setattr, replace

from birdsim.errors import InputError
from birdsim.games import GameName, game_named, rules_of
from birdsim.games.rules import Rules
from birdsim.powers import STOCK_POWERS, Powers
from birdsim.record import MAX_COORDINATE, Coordinate, Degrees, Record
from birdsim.shapes import Shape, area, thickness

MAX_SHAPES = 2_000_000_000  # bodies, with every repeat counted
MAX_HEAP = 100  # repeats that overlap; no index could tell them apart
MAX_BIRDS = 10**15  # any JSON reader holds this number exactly
MAX_SPEED = 10_000.0  # m/s
MIN_GRAVITY = 0.01  # m/s², unless it is 0; under less, a falling body cannot be told from one at rest
_LIGHTEST, _HEAVIEST, _HARDEST = 1e-3, 1e4, 1e30  # densities, and a health
_MOST_COMPARED = 5000  # ids, in the search for the one that was meant

Kind = Literal["block", "pig", "tnt", "terrain"]
_KINDS = get_args(Kind)
Bird = Literal["red", "blue", "yellow", "black", "white"]
SpentBirds = Literal["stay", "vanish"]
Roughness = Annotated[float, Meta(ge=0, le=0.25)]
Speed = Annotated[float, Meta(ge=0, le=MAX_SPEED)]


class Material(Record, frozen=True):
    """What a body is made of. A health of null is unbreakable."""

    density: Annotated[float, Meta(ge=_LIGHTEST, le=_HEAVIEST)] = 1.0
    friction: Annotated[float, Meta(ge=0, le=1e3)] = 0.6
    restitution: Annotated[float, Meta(ge=0, le=1)] = 0.0
    health: Annotated[float, Meta(ge=0, le=_HARDEST)] | None = None


DEFAULT_MATERIAL = "wood"
GROUND = -1  # the ground's key; a body's key is its index, the birds follow, and then their offspring
GROUND_MATERIAL = "ground"  # a level that does not define it has a floor of the default material
PIG_MATERIAL = "pig"
# The healths of wood, stone, ice and the pig are those of Science Birds.
BUILT_IN_MATERIALS: Mapping[str, Material] = immutabledict(
    wood=Material(density=1.0, friction=0.6, health=5.0),
    stone=Material(density=2.5, friction=0.6, health=10.0),
    ice=Material(density=0.9, friction=0.1, health=2.5),
    glass=Material(density=2.5, friction=0.4, health=1.0),
    pig=Material(density=1.0, friction=0.6, health=2.0),
)


class Repeat(Record, frozen=True):
    """`count` copies of a piece of terrain in all, each moved by (dx, dy) from the one before."""

    count: Annotated[int, Meta(ge=1, le=MAX_SHAPES)]
    dx: Coordinate = 0.0
    dy: Coordinate = 0.0


class Body(Record, frozen=True, kw_only=True):
    """A block, pig, TNT crate or piece of static terrain, with its shape's origin at (x, y)."""

    id: str = ""
    kind: Kind = "block"
    material: str = ""
    x: Coordinate = 0.0
    y: Coordinate = 0.0
    angle: Degrees = 0.0
    shape: Shape
    repeat: Repeat | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.kind not in _KINDS:
            raise InputError(f"kind must be one of {', '.join(_KINDS)}, not {self.kind!r}")
        if not self.material:
            force_setattr(self, "material", PIG_MATERIAL if self.kind == "pig" else DEFAULT_MATERIAL)
        if self.repeat:
            if self.kind != "terrain":
                raise InputError(f"only terrain can repeat, not a {self.kind}")
            x, y = self.origin(self.repeat.count - 1)
            if max(abs(x), abs(y)) > MAX_COORDINATE:
                raise InputError(f"the last repeat lies beyond ±{MAX_COORDINATE:g}")
            step = math.hypot(self.repeat.dx, self.repeat.dy)
            if self.repeat.count > MAX_HEAP and step * MAX_HEAP < thickness(self.shape):
                raise InputError(
                    f"more than {MAX_HEAP} repeats lie on top of each other; give a larger dx or dy"
                )

    def replace(self, **changes: Any) -> "Body":
        """A copy with these fields changed. Raises `InputError`, or `TypeError` for an unknown field."""
        return Body(**_changed(self, changes))

    @property
    def copies(self) -> int:
        return self.repeat.count if self.repeat else 1

    def origin(self, copy: int) -> tuple[float, float]:
        """Where the given repeat stands; the first is number 0."""
        if not self.repeat:
            return self.x, self.y
        return self.x + copy * self.repeat.dx, self.y + copy * self.repeat.dy


class Slingshot(Record, frozen=True):
    """The point at which every bird starts, and the greatest speed it can be given."""

    x: Coordinate = -10.0
    y: Coordinate = 1.0
    max_speed: Speed = 14.0


class Shot(Record, frozen=True):
    """One bird's launch. `tap` is seconds after launch; a red bird ignores it."""

    angle: Degrees
    speed: Speed
    tap: Annotated[float, Meta(ge=0, le=1e6)] | None = None


class GameShots(tuple[Shot, ...]):
    """Shots that know which game they were found in, and are replayed in it."""

    game: GameName | None = None


def found_in(game: GameName | None, shots: Iterable[Shot]) -> tuple[Shot, ...]:
    if game is None:
        return tuple(shots)
    marked = GameShots(shots)
    marked.game = game
    return marked


def game_of(shots: Iterable[Shot]) -> GameName | None:
    return shots.game if isinstance(shots, GameShots) else None


class Flock(Record, frozen=True):
    """This many red birds: a count, where a list would be exponentially longer."""

    count: Annotated[int, Meta(ge=0, le=MAX_BIRDS)]

    def __len__(self) -> int:
        return self.count

    def __iter__(self) -> Iterator[Bird]:
        return itertools.repeat("red", self.count)

    @overload
    def __getitem__(self, index: int) -> Bird: ...
    @overload
    def __getitem__(self, index: slice) -> "Flock": ...
    def __getitem__(self, index: int | slice) -> "Bird | Flock":
        chosen = range(self.count)[index]
        return Flock(len(chosen)) if isinstance(chosen, range) else "red"


class Noise(Record, frozen=True):
    """Each hit changes the velocities by a random vector, of up to `share` of the closing speed."""

    share: Roughness
    seed: int = 0


class Level(Record, frozen=True, kw_only=True):
    """A puzzle. `ground` is the height of an endless floor, or null; `annotations` are for people only.

    With a `game`, that game's rules apply, and a body that is wholly beyond x = ±`edge` is destroyed.
    """

    gravity: Annotated[float, Meta(ge=0, le=1e3)] = 9.81
    ground: Coordinate | None = 0.0
    slingshot: Slingshot = Slingshot()
    birds: tuple[Bird, ...] | Flock = ("red",)
    game: GameName | None = None
    edge: Annotated[float, Meta(ge=0, le=1e15)] | None = None
    spent_birds: SpentBirds | None = None
    noise: Noise | None = None
    materials: Mapping[str, Material] = {}
    powers: Powers | None = None
    bodies: tuple[Body, ...]
    annotations: Mapping[str, Any] = {}

    def __post_init__(self) -> None:
        super().__post_init__()
        force_setattr(self, "bodies", tuple(self.bodies))
        _check_bodies(self.bodies)
        named = (body if body.id else replace(body, id=str(i)) for i, body in enumerate(self.bodies))
        force_setattr(self, "bodies", tuple(named))
        if not isinstance(self.birds, Flock):
            force_setattr(self, "birds", tuple(self.birds))
        force_setattr(self, "materials", immutabledict(self.materials))
        force_setattr(self, "annotations", _frozen(self.annotations))
        if 0 < self.gravity < MIN_GRAVITY:
            raise InputError(f"gravity must be 0, or at least {MIN_GRAVITY}, not {self.gravity}")
        if self.game is not None:
            force_setattr(self, "game", game_named(self.game))
        elif self.edge is not None:
            raise InputError("edge is a rule of Science Birds; name the level's `game` too")
        if self.spent_birds not in (None, *get_args(SpentBirds)):
            raise InputError(f"spent_birds must be stay or vanish, not {self.spent_birds!r:.40}")
        if unknown := self.species - set(get_args(Bird)):
            raise InputError(f"unknown bird {min(unknown)!r}; the birds are: {', '.join(get_args(Bird))}")
        if self.shape_count > MAX_SHAPES:
            raise InputError(f"the level has {self.shape_count:,} shapes; the limit is {MAX_SHAPES:,}")
        seen: dict[str, int] = {}
        for index, body in enumerate(self.bodies):
            if seen.setdefault(body.id, index) != index:
                raise InputError(f"bodies[{seen[body.id]}] and bodies[{index}] share the id {body.id!r:.60}")
            if body.material not in self.materials and body.material not in BUILT_IN_MATERIALS:
                raise InputError(f"bodies[{index}] has {_unknown_material(body.material, self.materials)}")

    def __repr__(self) -> str:
        return f"<Level: {len(self.bodies)} bodies, {len(self.pigs)} pigs, {len(self.birds)} birds>"

    @property
    def pigs(self) -> tuple[str, ...]:
        """The ids of the pigs, in the order of `bodies`."""
        return tuple(body.id for body in self.bodies if body.kind == "pig")

    @property
    def species(self) -> frozenset[Bird]:
        return frozenset(self.birds[:1] if isinstance(self.birds, Flock) else self.birds)

    @property
    def shape_count(self) -> int:
        return sum(body.copies for body in self.bodies)

    @property
    def all_powers(self) -> Powers:
        return self.powers or (self.rules.powers if self.rules else STOCK_POWERS)

    @property
    def rules(self) -> Rules | None:
        """Those of its game. Without one, it has the simulator's own."""
        return self.game and rules_of(self.game)

    @property
    def is_plain(self) -> bool:
        """Whether it has the simulator's own rules, only red birds, and no TNT."""
        return not self.game and self.species <= {"red"} and all(body.kind != "tnt" for body in self.bodies)

    @property
    def ground_material(self) -> Material:
        return self.material(GROUND_MATERIAL if GROUND_MATERIAL in self.materials else DEFAULT_MATERIAL)

    def body(self, id: str) -> Body:
        """The body with this id. Raises `InputError`."""
        for body in self.bodies:
            if body.id == id:
                return body
        import difflib

        near = difflib.get_close_matches(str(id), [body.id for body in self.bodies[:_MOST_COMPARED]], n=1)
        advice = f"; did you mean {near[0]!r:.60}?" if near else ""
        raise InputError(f"the level has no body with the id {id!r:.60}{advice}")

    def replace(self, **changes: Any) -> "Level":
        """A copy with these fields changed. Raises `InputError`, or `TypeError` for an unknown field."""
        return Level(**_changed(self, changes))

    def replace_body(self, id: str, /, **changes: Any) -> "Level":
        """A copy in which these fields of one body are changed. Raises `InputError`."""
        new = self.body(id).replace(**changes)
        return self.replace(bodies=[new if body.id == id else body for body in self.bodies])

    def with_bodies(self, *bodies: Body) -> "Level":
        """A copy with these bodies added. One without an id gets a free number. Raises `InputError`."""
        _check_bodies(bodies)
        taken = {body.id for body in (*self.bodies, *bodies)}
        free = (name for name in map(str, itertools.count(len(self.bodies))) if name not in taken)
        added = (body if body.id else body.replace(id=next(free)) for body in bodies)
        return self.replace(bodies=(*self.bodies, *added))

    def without_bodies(self, *ids: str) -> "Level":
        """A copy without the bodies that have these ids. The others keep theirs. Raises `InputError`."""
        known = {body.id for body in self.bodies}
        gone = {id if isinstance(id, str) and id in known else self.body(id).id for id in ids}
        return self.replace(bodies=[body for body in self.bodies if body.id not in gone])

    def seeded(self, seed: int) -> "Level":
        """The same level, with other luck. One without noise has no luck, and stays as it is."""
        return replace(self, noise=Noise(self.noise.share, seed)) if self.noise else self

    def material(self, name: str) -> Material:
        return self.materials[name] if name in self.materials else BUILT_IN_MATERIALS[name]

    def material_of(self, body: Body) -> Material:
        """In some games, a block's health and density also depend on its shape."""
        material = self.material(body.material)
        if body.kind != "block" or not self.rules or not (sizes := self.rules.sizes.get(body.material)):
            return material
        size = min(sizes, key=lambda each: abs(each.area - area(body.shape)))
        return replace(
            material,
            density=min(max(material.density * size.density, _LIGHTEST), _HEAVIEST),
            health=material.health and min(material.health * size.health, _HARDEST),
        )


def check_shots(level: Level, shots: Sequence[Shot]) -> None:
    """Raise `InputError` unless the level's slingshot and birds can make these shots."""
    if len(shots) > len(level.birds):
        raise InputError(f"more shots ({len(shots)}) than the level has birds ({len(level.birds)})")
    for index, shot in enumerate(shots):
        if shot.speed > level.slingshot.max_speed:
            limit = level.slingshot.max_speed
            raise InputError(f"shots[{index}] has speed {shot.speed}, above the level's max_speed of {limit}")


def _changed(record: Record, changes: Mapping[str, Any]) -> dict[str, Any]:
    fields = asdict(record)
    if unknown := changes.keys() - fields.keys():
        raise TypeError(f"a {type(record).__name__} has no {min(unknown)!r}; it has {', '.join(fields)}")
    return {**fields, **changes}


def _check_bodies(bodies: Sequence[object]) -> None:
    for index, body in enumerate(bodies):
        if not isinstance(body, Body):
            raise TypeError(f"bodies[{index}] must be a Body, not {type(body).__name__}")


def _unknown_material(name: str, defined: Mapping[str, Material]) -> str:
    known = sorted({*defined, *BUILT_IN_MATERIALS})
    for each in known:
        if unicodedata.normalize("NFC", each) == unicodedata.normalize("NFC", name):
            return f"the material {name!a:.40}, whose accents `materials` stores otherwise, as {each!a:.40}"
    listed = ", ".join(known)
    return f"the unknown material {name!r:.40}; define it under `materials`, or use one of: {listed:.150}"


def _frozen(value: Any) -> Any:
    if isinstance(value, Mapping):
        return immutabledict({key: _frozen(item) for key, item in value.items()})
    if isinstance(value, list | tuple):
        return tuple(_frozen(item) for item in value)
    return value
