"""All that a level file says beyond physics. It travels in `annotations`, so that it can be written back."""

import msgspec

from birdsim.errors import InputError
from birdsim.files.document import to_plain
from birdsim.level import Level
from birdsim.science_birds.catalogue import PLATFORM, TNT
from birdsim.science_birds.figures import number, spelt, whole
from birdsim.science_birds.markup import Element, XmlError

ANNOTATION = "science_birds"

CONTAINERS = ("Level", "Birds", "GameObjects")
SECTIONS = ("Camera", "Birds", "Slingshot", "GameObjects")  # in the order in which the game looks for them
OBJECTS = ("Block", "Pig", TNT, PLATFORM)
GAME_TAGS = (*SECTIONS, *OBJECTS, "Level", "Bird", "BirdsAmount")
CAMERA = {"x": "0", "y": "2", "minWidth": "20", "maxWidth": "30"}  # as most generators have it
MAX_WIDTH = 10_000_000  # screens


class Extras(msgspec.Struct, omit_defaults=True, forbid_unknown_fields=True):
    """Each element is here without the attributes and children that the `Level` itself holds."""

    level: dict[str, str] = {}  # the root's attributes
    sections: list[Element] = []  # the root's children, in order
    birds: dict[int, Element] = {}  # by place among the birds, from 1
    bodies: dict[str, Element] = {}  # by id
    mirrored: dict[str, list[str]] = {}  # by id, the scales that are negative; they change only the picture
    foreign: dict[int, Element] = {}  # a fork's own objects, by place in GameObjects, from 1


def extras_of(level: Level) -> Extras:
    """The level's extras, which a user may have edited. Raises `InputError`."""
    try:
        return msgspec.convert(to_plain(level.annotations.get(ANNOTATION, {})), Extras, str_keys=True)
    except (msgspec.ValidationError, UnicodeError) as error:
        raise InputError(f"annotations.{ANNOTATION} is damaged: {error!s:.300}") from None


def screens_of(extras: Extras) -> int | None:
    """The level's `width`, if it has one."""
    try:
        width = settings(Element("Level", extras.level)).get("width")
    except XmlError as fault:
        raise InputError(f"with annotations.{ANNOTATION}, {fault.cause}") from None
    return None if width is None else int(width)


def settings(element: Element) -> dict[str, str]:
    """The attributes, with the numbers of the root and the camera checked, and spelt as the game needs."""
    attributes = dict(element.attributes)
    if element.tag == "Camera":
        attributes |= {name: spelt(number(element, name)) for name in CAMERA if name in attributes}
    elif element.tag == "Level" and "width" in attributes:
        attributes["width"] = str(whole(element, "the level's width", attributes["width"], 1, MAX_WIDTH))
    return attributes
