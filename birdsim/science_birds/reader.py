"""Science Birds XML to a `Level`. Every object becomes a body, or is kept and warned of, or is an error."""

import math
import warnings
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import TypeVar

import msgspec

from birdsim.collector import gc_disabled
from birdsim.errors import InputError, InputWarning
from birdsim.games import GAMES
from birdsim.level import Bird, Body, Kind, Level, Slingshot
from birdsim.science_birds.catalogue import (
    PLATFORM,
    TNT,
    Catalogue,
    for_game,
    level_materials,
    read_catalogue,
)
from birdsim.science_birds.extras import (
    ANNOTATION,
    CAMERA,
    CONTAINERS,
    GAME_TAGS,
    OBJECTS,
    SECTIONS,
    Extras,
    settings,
)
from birdsim.science_birds.figures import number, parsed, plus, times, whole
from birdsim.science_birds.forks import likely_fork
from birdsim.science_birds.framing import beyond, some
from birdsim.science_birds.markup import Element, XmlError, parse
from birdsim.shapes import Box, Shape, placed

T = TypeVar("T")

MAX_COUNT = 10_000  # of birds in `BirdsAmount`, and of tiles in a platform

_SLINGSHOT = Element("Slingshot", {"x": "-8", "y": "-2.5"})  # for a file without one
_TILE_PITCH = 0.63  # m between the tiles of a platform in the files of 2016
_GAME_TAGS = {tag.casefold(): tag for tag in GAME_TAGS}
_HARMLESS_TAGS = ("Score", "Simulation")  # the score to beat; the pace of the clock
_MOST_NAMED = 8


def read_xml(text: str, name: str, catalogue: Catalogue) -> Level:
    """The level in the file `name`, in the catalogue's game or else in its own. Raises `InputError`."""
    reader = _Reader(catalogue)
    with gc_disabled():
        try:
            level = reader.level(parse(text, CONTAINERS))
        except XmlError as fault:
            raise InputError(f"{name}, {fault}") from None
    cautions = []
    if reader.doubts:
        named = [f"{what} (line {line})" for what, line in reader.doubts.items()]
        listed = ", ".join(named[:_MOST_NAMED]) + ", ..." * (len(named) > _MOST_NAMED)
        cautions.append(f"kept but given no effect, though a fork of the game may give it one: {listed}")
    if reader.catalogue == read_catalogue() and (fork := likely_fork(level)):
        cautions.append(
            f"this looks like a level of {fork[0]}, since {fork[1]}. It is read with the stock game's sizes, "
            f"so verdicts may be wrong; give --game {fork[0]}"
        )
    if lost := beyond(level, edge := reader.edge):
        cautions.append(f"the game's level ends at x = ±{edge:g}, and it destroys {some(lost)} at once")
    for caution in cautions:
        warnings.warn(f"{name}: {caution}", InputWarning, stacklevel=4)
    return level


class _Reader:
    def __init__(self, catalogue: Catalogue) -> None:
        self.catalogue = catalogue
        self.extras, self.edge = Extras(), 0.0
        self.doubts: dict[str, int] = {}  # what might be physical, and the first line that has it

    def level(self, root: Element) -> Level:
        if root.tag != "Level":
            raise XmlError(
                root.line, f"the root is <{root.tag:.40}>, where a Science Birds level has <Level>"
            )
        self.extras.level = {"width": "1"} | settings(root)  # what the game takes a missing width for
        self.edge = self.catalogue.edge(int(self.extras.level["width"]))
        for game in GAMES:
            if self.extras.level.get("game") == game:
                del self.extras.level["game"]
                self.catalogue = for_game(self.catalogue, self.catalogue.game or game)
        self._doubt_attributes(root, self.extras.level.keys() - {"width"})
        sections: dict[str, Element] = {}
        for element in _side_by_side(root.children):
            tag = "Birds" if element.tag == "BirdsAmount" else element.tag
            if tag not in SECTIONS:
                self.extras.sections.append(self._foreign(element, root))
            elif (first := sections.setdefault(tag, element)) is not element:
                raise XmlError(
                    element.line, f"<{element.tag}> repeats the <{first.tag}> of line {first.line}"
                )
            else:
                self.extras.sections.append(self._section(tag, element))
        if "GameObjects" not in sections:
            raise XmlError(root.line, "<Level> has no <GameObjects>")
        return Level(
            game=self.catalogue.game,
            edge=self.edge if self.catalogue.game else None,
            gravity=self.catalogue.level_gravity,
            ground=self.catalogue.ground,
            slingshot=self._slingshot(sections.get("Slingshot", _SLINGSHOT)),
            birds=tuple(self._birds(sections.get("Birds", Element("Birds")))),
            materials=level_materials(self.catalogue),
            powers=self.catalogue.powers,
            bodies=tuple(self._bodies(sections["GameObjects"])),
            annotations={ANNOTATION: msgspec.to_builtins(self.extras, str_keys=True)},
        )

    def _section(self, tag: str, element: Element) -> Element:
        if tag == "Slingshot":
            return self._rest(element, ("x", "y"))
        if tag == "Camera":
            camera = self._rest(element, CAMERA)
            camera.attributes = settings(element)
            return camera
        children = [] if element.tag in CONTAINERS else element.children
        return self._rest(Element(tag, element.attributes, children=children, line=element.line), ())

    def _slingshot(self, element: Element) -> Slingshot:
        launch = self.catalogue.launch
        x, y = plus(number(element, "x"), launch.dx), plus(number(element, "y"), launch.dy)
        try:
            return Slingshot(x, y, launch.max_speed)
        except InputError as error:
            raise XmlError(element.line, f"<Slingshot>: {error}") from None

    def _birds(self, section: Element) -> Iterator[Bird]:
        if section.tag == "BirdsAmount":
            for _ in range(whole(section, "<BirdsAmount>", section.text, 0, MAX_COUNT)):
                yield "red"
            return
        for place, element in enumerate(section.children, 1):
            yield _look_up(element, "type", self.catalogue.birds)[1]
            if (rest := self._rest(element, ("type",))) != Element("Bird"):
                self.extras.birds[place] = rest

    def _bodies(self, section: Element) -> Iterator[Body]:
        for place, element in enumerate(section.children, 1):
            if element.tag not in OBJECTS:
                self.extras.foreign[place] = self._foreign(element, section)
                continue
            try:
                yield self._body(element, place)
            except XmlError:
                raise
            except InputError as error:
                raise XmlError(element.line, f"<{element.tag}>: {error}") from None

    def _body(self, element: Element, place: int) -> Body:
        catalogue, given = self.catalogue, element.attributes
        x, y, angle = number(element, "x"), number(element, "y"), number(element, "rotation", 0.0)
        used = ["x", "y", "rotation"]
        kind: Kind
        shape: Shape
        name = material = element.tag
        if element.tag == "Block":
            kind, (name, shape) = "block", _look_up(element, "type", catalogue.blocks)
            material, _ = _look_up(element, "material", catalogue.materials)
            used.append("material")
        elif element.tag == "Pig":
            name, pig = _look_up(element, "type", catalogue.pigs)
            kind, material, shape = "pig", name, pig.shape
        elif element.tag == TNT:
            kind, shape = "tnt", catalogue.tnt.shape
        elif given.keys() & {"width", "height"} and not given.keys() & {"scaleX", "scaleY"}:
            kind, (shape, x, y) = "terrain", self._tiles(element, x, y, angle)
            used += "width", "height"
        else:
            kind, shape = "terrain", self._scaled(element, _body_id(name, place))
            used += "scaleX", "scaleY"
        if given.get("type", "").strip() == name:
            used.append("type")
        body = Body(
            id=_body_id(name, place), kind=kind, material=material, x=x, y=y, angle=angle, shape=shape
        )
        rest = self._rest(element, used)
        if rest.attributes or rest.text or rest.children:
            self.extras.bodies[body.id] = rest
        return body

    def _scaled(self, element: Element, body_id: str) -> Box:
        scales = {name: number(element, name, 1.0) for name in ("scaleX", "scaleY")}
        if negative := [name for name, scale in scales.items() if scale < 0]:
            self.extras.mirrored[body_id] = negative
        tile = self.catalogue.platform
        return Box(times(tile.width, abs(scales["scaleX"])), times(tile.height, abs(scales["scaleY"])))

    def _tiles(self, element: Element, x: float, y: float, angle: float) -> tuple[Box, float, float]:
        """A platform of 2016, and its centre.

        That game lays tiles rightwards and upwards from half a pitch below (x, y), and then turns them all
        about the origin of the world.
        """
        across, up = (
            _TILE_PITCH * (whole(element, f"a platform's {side}", text, 1, MAX_COUNT) - 1)
            for side in ("width", "height")
            for text in [element.attributes.get(side, "1")]
        )
        ((x, y),) = placed([(x + across / 2, y + (up - _TILE_PITCH) / 2)], 0, 0, math.radians(angle))
        tile = self.catalogue.platform
        return Box(round(tile.width + across, 9), round(tile.height + up, 9)), round(x, 9), round(y, 9)

    def _rest(self, element: Element, used: Collection[str]) -> Element:
        """What one of the game's elements has beyond the attributes that were used."""
        attributes = {name: value for name, value in element.attributes.items() if name not in used}
        self._doubt_attributes(element, attributes)
        if element.text:
            self.doubts.setdefault(f"the text in <{element.tag}>", element.line)
        children = [self._foreign(child, element) for child in element.children]
        return Element(element.tag, attributes, element.text, children)

    def _foreign(self, element: Element, parent: Element, doubted: bool = False) -> Element:
        """An element that the game does not know. None that it knows may hide in it."""
        if tag := _GAME_TAGS.get(element.tag.casefold()):
            cause = f"cannot stand in <{parent.tag:.40}>" if tag == element.tag else f"must be spelt <{tag}>"
            raise XmlError(element.line, f"<{element.tag}> {cause}")
        if not doubted and element.tag not in _HARMLESS_TAGS:
            self.doubts.setdefault(f"<{element.tag:.40}>", element.line)
        children = [self._foreign(child, element, doubted=True) for child in element.children]
        return Element(element.tag, element.attributes, element.text, children)

    def _doubt_attributes(self, element: Element, names: Collection[str]) -> None:
        for name, value in element.attributes.items() if names else ():
            if name in names and not _is_harmless(name, value.strip()):
                self.doubts.setdefault(f"{name:.40} of <{element.tag}>", element.line)


def _body_id(name: str, place: int) -> str:
    """Not the line: a file that is only laid out anew keeps its ids, and with them its certificates."""
    return f"{name}-{place}"


def _is_harmless(name: str, value: str) -> bool:
    if name in ("type", "material"):
        return value in ("", "None", TNT, PLATFORM)
    if name == "aVelocity":
        return parsed(value) == 0
    if name in ("scaleX", "scaleY"):
        return parsed(value) == 1
    return name in ("id", "name") or name.startswith(("xmlns", "xsi:"))


def _side_by_side(elements: Iterable[Element]) -> Iterator[Element]:
    """Undo the nesting of a writer that closes its tags late; the game's editor puts all inside <Birds>."""
    for element in elements:
        own: list[Element] = []
        others: list[Element] = []
        for child in element.children:
            strayed = child.tag != "Bird" if element.tag == "Birds" else child.tag in SECTIONS
            (others if strayed else own).append(child)
        element.children = own
        yield element
        yield from _side_by_side(others)


def _look_up(element: Element, attribute: str, known: Mapping[str, T]) -> tuple[str, T]:
    name = element.attributes.get(attribute, "").strip()
    if name not in known:
        cause = f"the unknown {attribute} {name!r:.40}" if name else f"no {attribute}"
        raise XmlError(
            element.line,
            f"<{element.tag}> has {cause}; use one of {', '.join(known)}, or give a catalogue for your fork",
        )
    return name, known[name]
