"""A `Level` as XML that the game's loader accepts.

That loader reads forwards only. It needs the four sections in order, with all their attributes. It skips one
node after <Birds>, <GameObjects> and each of their children, so whitespace has to follow each, and it stops
at an end tag, so neither list may be written as an empty element.
"""

import math
import re
from collections.abc import Collection, Iterator
from xml.etree import ElementTree

from birdsim.errors import InputError
from birdsim.level import Body, Level
from birdsim.science_birds.catalogue import PLATFORM, TNT, Catalogue, for_game
from birdsim.science_birds.extras import (
    ANNOTATION,
    CONTAINERS,
    GAME_TAGS,
    MAX_WIDTH,
    SECTIONS,
    extras_of,
    screens_of,
    settings,
)
from birdsim.science_birds.figures import over, plus, spelt
from birdsim.science_birds.framing import beyond, fitted_camera, fitting_width, some
from birdsim.science_birds.markup import MAX_TAGS, Element, XmlError, parse
from birdsim.science_birds.recognition import has_game_material, recognise
from birdsim.shapes import Box

_DECLARATION = '<?xml version="1.0" encoding="utf-8"?>'
_INDENT = "  "
_DEFAULTS = Level(bodies=())
_NAME = re.compile(r"[^\W\d][\w.:·-]*")
_NOT_TEXT = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def write_xml(level: Level, catalogue: Catalogue) -> tuple[str, list[str]]:
    """The file's text, and how the game will differ. Raises `InputError` for what XML cannot hold."""
    writer = _Writer(level, for_game(catalogue, level.game))
    try:
        tree = _tree(writer.root())
        ElementTree.indent(tree, _INDENT)
        text = f"{_DECLARATION}\n{ElementTree.tostring(tree, encoding='unicode')}\n"
        parse(text, CONTAINERS)  # only a parser knows all the rules for names
    except XmlError as fault:
        raise InputError(f"with annotations.{ANNOTATION}, {fault.cause}") from None
    return text, writer.cautions()


class _Writer:
    def __init__(self, level: Level, catalogue: Catalogue) -> None:
        if level.ground is None:
            raise InputError("the level has no ground, and the game always has one")
        if level.shape_count + len(level.birds) > MAX_TAGS - 100:  # leaves room for the sections
            raise InputError(f"the level has too many shapes and birds; a file may have {MAX_TAGS:,} tags")
        if level.noise or (level.spent_birds == "vanish" and not level.game):
            raise InputError("`noise` and `spent_birds` are rules of the game, which the XML cannot set")
        if level.powers and level.powers != (catalogue.powers or level.replace(powers=None).all_powers):
            raise InputError("`powers` changes the birds or TNT, and the XML can only name them")
        self.level, self.catalogue = level, catalogue
        self.extras = extras_of(level)
        self.lift = plus(catalogue.ground, -level.ground)
        self.constants: dict[str, None] = {}  # those that the game will replace with its own
        self.notes: list[str] = []
        self.reshaped: list[str] = []

    def cautions(self) -> list[str]:
        cautions = []
        if self.constants:
            cautions.append(f"the game uses its own physics, which differs in: {', '.join(self.constants)}")
        if self.reshaped:
            cautions.append(f"the game's pigs are polygons, and replace the disc of {some(self.reshaped)}")
        return cautions + self.notes

    def root(self) -> Element:
        level, catalogue, launch = self.level, self.catalogue, self.catalogue.launch
        objects = self._objects()
        self._constant("gravity", level.gravity, catalogue.level_gravity, _DEFAULTS.gravity)
        self._constant(
            "max_speed", level.slingshot.max_speed, launch.max_speed, _DEFAULTS.slingshot.max_speed
        )
        x, y = plus(level.slingshot.x, -launch.dx), plus(plus(level.slingshot.y, self.lift), -launch.dy)
        sections = self._sections()
        known = {section.tag: section for section in sections}
        screens, kept = self._screens(), settings(known["Camera"])
        known["Camera"].attributes = camera = fitted_camera(level, kept, self.lift, catalogue.edge(screens))
        if kept.get("maxWidth", camera["maxWidth"]) != camera["maxWidth"]:
            self.notes.append(f"the camera hid the slingshot, so its maxWidth is now {camera['maxWidth']}")
        known["Birds"].children = list(self._birds())
        known["Slingshot"].attributes |= {"x": spelt(x), "y": spelt(y)}
        known["GameObjects"].children = objects
        attributes = settings(Element("Level", self.extras.level))
        attributes["width"] = str(screens)
        if level.game:
            attributes["game"] = level.game  # the game's loader ignores it
        return Element("Level", attributes, children=sections)

    def _constant(self, name: str, value: float, game: float, default: float) -> None:
        if math.isclose(value, game):
            return
        if value != default:
            raise InputError(f"{name} is {value:g}, and the XML cannot change the game's {game:g}")
        self.constants[f"{name} ({game:g}, not {value:g})"] = None

    def _sections(self) -> list[Element]:
        """The game's four in its order, each followed by those of a fork that followed it before."""
        ranked, rank, missing = [], -1, list(SECTIONS)
        for section in self.extras.sections:
            if section.tag in missing:
                missing.remove(section.tag)
                rank = SECTIONS.index(section.tag)
                _check_foreign(section.children)
            else:
                _check_foreign([section])
            ranked.append((rank, section))
        ranked += ((SECTIONS.index(tag), Element(tag)) for tag in missing)
        return [section for _, section in sorted(ranked, key=lambda entry: entry[0])]

    def _birds(self) -> Iterator[Element]:
        types = {bird: name for name, bird in reversed(list(self.catalogue.birds.items()))}
        for place, bird in enumerate(self.level.birds, 1):
            if bird not in types:
                raise InputError(f"the catalogue has no {bird} bird")
            yield self._joined(Element("Bird", {"type": types[bird]}), self.extras.birds.get(place))

    def _objects(self) -> list[Element]:
        objects: list[Element] = []
        for body in self.level.bodies:
            try:
                objects += self._copies(body)
            except InputError as error:
                raise InputError(f"the body {body.id!r:.60} {error}") from None
        foreign = dict(sorted(self.extras.foreign.items()))
        _check_foreign(foreign.values())
        for place, element in foreign.items():
            objects.insert(min(max(place - 1, 0), len(objects)), element)
        if foreign:
            self._for_a_fork(f"<{next(iter(foreign.values())).tag:.40}> in <GameObjects>")
        return objects

    def _copies(self, body: Body) -> Iterator[Element]:
        match = recognise(body, self.catalogue)
        if not has_game_material(body, match, self.level, self.catalogue):
            self.constants["the materials' density, friction or health"] = None
        if match.reshaped:
            self.reshaped.append(body.id)
        rest = self.extras.bodies.get(body.id)
        if rest and rest.tag != match.tag:
            rest = None  # it was another kind of object
        names = {"type": match.type}
        if body.kind == "block":
            names["material"] = body.material
        elif rest and match.tag in (TNT, PLATFORM):
            names["type"] = rest.attributes.get("type", match.type)  # the game ignores it; a fork may not
        form = {"rotation": spelt(plus(body.angle, match.turn))}
        if match.tag == PLATFORM and isinstance(body.shape, Box):
            tile, mirrored = self.catalogue.platform, self.extras.mirrored.get(body.id, [])
            scales = {
                "scaleX": over(body.shape.width, tile.width),
                "scaleY": over(body.shape.height, tile.height),
            }
            form |= {name: spelt(-scale if name in mirrored else scale) for name, scale in scales.items()}
        for x, y in map(body.origin, range(body.copies)):
            position = {"x": spelt(x), "y": spelt(plus(y, self.lift))}
            yield self._joined(Element(match.tag, names | position | form), rest)

    def _joined(self, element: Element, rest: Element | None) -> Element:
        """The element with its extras, which never overrule the level."""
        if rest is None:
            return element
        _check_foreign(rest.children)
        if rest.text or rest.children:
            self._for_a_fork(f"content in <{element.tag}>")
        attributes = element.attributes | rest.attributes | element.attributes
        return Element(element.tag, attributes, rest.text, rest.children)

    def _for_a_fork(self, what: str) -> None:
        note = f"{what} is kept for the fork that it comes from; the stock game cannot load it"
        if note not in self.notes:
            self.notes.append(note)

    def _screens(self) -> int:
        level, catalogue = self.level, self.catalogue
        if level.edge is not None:
            screens, place = (
                min(math.ceil(level.edge / catalogue.edge(1)), MAX_WIDTH) or 1,
                "the level's edge",
            )
            if catalogue.edge(screens) != level.edge:
                self.constants[f"edge ({catalogue.edge(screens):g}, not {level.edge:g})"] = None
        else:
            screens = screens_of(self.extras) or fitting_width(level, catalogue)
            place = f"annotations.{ANNOTATION}.level.width"
        if lost := beyond(level, edge := catalogue.edge(screens)):
            self.notes.append(f"the game's level ends at x = ±{edge:g}, short of {some(lost)}; raise {place}")
        return screens


def _check_foreign(elements: Collection[Element]) -> None:
    """No annotation may add to the game what is not in the level."""
    for element in elements:
        for inner in element.walk():
            if inner.tag.rpartition(":")[2] in GAME_TAGS:
                raise XmlError(0, f"<{inner.tag:.40}> would stand where it does not belong")


def _tree(element: Element) -> ElementTree.Element:
    for name in element.tag, *element.attributes:
        if not _NAME.fullmatch(name):
            raise XmlError(0, f"{name!r:.40} would be a name, and XML does not allow it")
    for text in element.text, *element.attributes.values():
        if _NOT_TEXT.search(text):
            raise XmlError(0, f"{text!r:.40} would be text, and has a character that XML does not allow")
    tree = ElementTree.Element(element.tag, element.attributes)
    tree.text = f"\n{_INDENT}" if element.tag in CONTAINERS else element.text
    tree.extend([_tree(child) for child in element.children])
    return tree
