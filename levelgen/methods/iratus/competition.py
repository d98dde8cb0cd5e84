"""The parameters file of the AIBirds level generation competition.

Each group of four lines orders some levels: how many, the forbidden pairs of a material and a block, the
range of pigs, and a time limit in minutes. The second line may be empty, and so may lines between groups.
"""

import difflib
import re
from collections.abc import Iterable
from typing import NamedTuple

from birdsim.errors import InputError
from birdsim.files.text import StrPath, display_name, read_text
from birdsim.science_birds.catalogue import read_catalogue

MOST_LINES = 4000
_NUMBER = re.compile(r"\+?0{,6}[1-9][0-9]{,5}")

Pair = tuple[str, str]  # a material and a type of block


class Group(NamedTuple):
    line: int  # on which the group begins
    levels: int
    forbidden: frozenset[Pair]
    pigs: tuple[int, int]
    minutes: int


def read_groups(path: StrPath) -> tuple[Group, ...]:
    """Raises `InputError`."""
    return _groups(read_text(path).rstrip().split("\n", MOST_LINES), display_name(path))


def _groups(lines: list[str], name: str) -> tuple[Group, ...]:
    if len(lines) > MOST_LINES:
        raise InputError(f"{name}: it has more than {MOST_LINES:,} lines, the limit for a parameters file")
    filled = [(number, text) for number, line in enumerate(lines, 1) if (text := _content(line))][::-1]
    if not filled:
        raise InputError(f"{name}: the file is empty")
    groups, at = [], 0

    def take(what: str) -> str:
        nonlocal at
        if not filled:
            raise InputError(f"the file ends here, before {what}")
        at, text = filled.pop()
        return text

    def numbers(what: str, count: int) -> list[int]:
        words = re.split(r" ?[,;\u2013-] ?| ", text := take(what))
        if len(words) != count or not all(map(_NUMBER.fullmatch, words)):
            form = "a whole number" if count == 1 else "two whole numbers with a comma between them, each"
            raise InputError(f"{what} must be {form} from 1 to 999,999, not {text!r:.40}")
        return [int(word) for word in words]

    try:
        while filled:
            (levels,) = numbers("the number of levels", 1)
            first, forbidden = at, frozenset[Pair]()
            if filled and filled[-1][1][0].isalpha():
                forbidden = pairs(take("the forbidden pairs"))
            least, most = numbers("the range of pigs", 2)
            if least > most:
                raise InputError(f"the least number of pigs, {least}, is above the greatest, {most}")
            (minutes,) = numbers("the time limit in minutes", 1)
            groups.append(Group(first, levels, forbidden, (least, most), minutes))
    except InputError as error:
        raise InputError(f"{name}, line {at}: {error}") from None
    return tuple(groups)


def _content(line: str) -> str:
    """With single spaces, and without a comment, or the quotes and empty cells that a spreadsheet adds."""
    return " ".join(line.partition("#")[0].replace('"', " ").replace("\ufeff", " ").split()).strip(" ,;")


def pairs(text: str) -> frozenset[Pair]:
    """Those of a list such as `wood RectMedium,ice CircleSmall`, in any case. Raises `InputError`."""
    catalogue, found = read_catalogue(), set()
    for entry in filter(None, map(str.strip, re.split("[,;]", text))):
        material, *block = entry.split()
        if not 1 <= len(block) <= 2:  # "Rect Medium" is two
            raise InputError(
                "a forbidden pair is a material and a block, and commas part the pairs, as in "
                f"'wood RectMedium,ice Circle', not {entry!r:.40}"
            )
        material = _spelt(material, catalogue.materials, "material")
        found.add((material, _spelt("".join(block), catalogue.blocks, "block")))
    return frozenset(found)


def _spelt(word: str, names: Iterable[str], what: str) -> str:
    """The name that the word is, but for its case. Raises `InputError`."""
    known = {name.lower(): name for name in names}
    if word.lower() not in known:
        close = difflib.get_close_matches(word.lower()[:40], known, 1)
        hint = f"did you mean {known[close[0]]!r}?" if close else f"there are: {', '.join(known.values())}"
        raise InputError(f"there is no {what} {word!r:.40}; {hint}")
    return known[word.lower()]
