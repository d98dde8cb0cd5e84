"""XML as the game's generators write it: tags are left open, and the declaration names the wrong encoding.

Parsers that recover from errors drop what they cannot read. So those two faults alone are mended, without
moving any line, and the strict parser does the rest.
"""

import re
from collections.abc import Collection, Iterator
from typing import NoReturn
from xml.parsers import expat

import msgspec

from birdsim.errors import InputError

MAX_TAGS = 250_000
MAX_ATTRIBUTES = 10 * MAX_TAGS
MAX_TAG_LENGTH = 10_000  # characters, with its attributes
MAX_DEPTH = 16

_DECLARATION = re.compile(r"\s*<\?xml\s[^<>]*>")
# Nothing here backtracks, and no tag reaches past the next `<`, so a scan is linear in the text.
_TOKEN = re.compile(
    r"""<(?: (?P<end>/?) (?P<tag>[^\s<>/!?"']++) (?:[^<>"']++|"[^<"]*+"|'[^<']*+')*+ >
           | !--.*?(?:-->|\Z) | !\[CDATA\[.*?(?:]]>|\Z) | \?.*?(?:\?>|\Z) | (?P<dtd>!DOCTYPE|!ENTITY) )""",
    re.VERBOSE | re.DOTALL,
)
_BREAKS_OFF = {
    expat.errors.codes[message]
    for message in (
        expat.errors.XML_ERROR_NO_ELEMENTS,
        expat.errors.XML_ERROR_UNCLOSED_TOKEN,
        expat.errors.XML_ERROR_UNCLOSED_CDATA_SECTION,
    )
}


class Element(msgspec.Struct, omit_defaults=True, forbid_unknown_fields=True):
    tag: str
    attributes: dict[str, str] = {}
    text: str = ""
    children: list["Element"] = []
    line: int = 0  # none, unless it comes straight from a file

    def walk(self) -> Iterator["Element"]:
        yield self
        for child in self.children:
            yield from child.walk()


class XmlError(InputError):
    """What is wrong on a line of a file. Whoever knows the file's name adds it."""

    def __init__(self, line: int, cause: str) -> None:
        super().__init__(f"line {line}: {cause}")
        self.cause = cause


def parse(text: str, containers: Collection[str]) -> Element:
    """The root element. `containers` hold elements and no text; any other tag that is left open is empty."""
    if declaration := _DECLARATION.match(text):
        text = "\n" * declaration[0].count("\n") + text[declaration.end() :]
    if text.count("<") > MAX_TAGS or text.count("=") > MAX_ATTRIBUTES:
        raise XmlError(
            1, f"the XML has more than {MAX_TAGS:,} tags or {MAX_ATTRIBUTES:,} attributes, the limit"
        )
    parser = expat.ParserCreate()
    path = [Element("")]
    texts: list[list[str]] = [[]]

    def start(tag: str, attributes: dict[str, str]) -> None:
        if len(path) > MAX_DEPTH:
            raise XmlError(parser.CurrentLineNumber, f"the XML is nested more than {MAX_DEPTH} deep")
        element = Element(tag, attributes, line=parser.CurrentLineNumber)
        path[-1].children.append(element)
        path.append(element)
        texts.append([])

    def end(_tag: str) -> None:
        path.pop().text = "".join(texts.pop()).strip()

    def characters(data: str) -> None:
        if path[-1].tag not in containers:
            texts[-1].append(data)
        elif not data.isspace():
            # With the text buffered, the parser already stands at its end.
            line = parser.CurrentLineNumber - data.lstrip().count("\n")
            raise XmlError(line, f"stray text {data.strip()!r:.40} in <{path[-1].tag}>; is a < missing?")

    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = characters
    try:
        parser.Parse(_closed(text, containers), True)
    except expat.ExpatError as error:
        if error.code in _BREAKS_OFF:
            raise XmlError(error.lineno, "the XML breaks off; is the file truncated?") from None
        cause = f"not valid XML at column {error.offset + 1}: {expat.ErrorString(error.code)}"
        raise XmlError(error.lineno, cause) from None
    return path[0].children[0]


def _closed(text: str, containers: Collection[str]) -> str:
    """The text with the end tags that are missing, up to the last that is there."""

    def refuse(token: re.Match[str], cause: str) -> NoReturn:
        raise XmlError(text.count("\n", 0, token.start()) + 1, cause)

    opened: list[tuple[str, int]] = []  # each tag, and where its content starts
    missing: list[tuple[int, str]] = []
    for token in _TOKEN.finditer(text):
        end, tag, dtd = token.groups()
        if dtd:
            refuse(token, "a level needs no DOCTYPE, and entities are not expanded; remove it")
        if not tag:
            continue
        if token.end() - token.start() > MAX_TAG_LENGTH:
            refuse(token, f"the tag <{tag:.40}> is longer than {MAX_TAG_LENGTH:,} characters")
        if end:
            while opened and opened[-1][0] != tag:
                inner, content = opened.pop()
                missing.append((token.start() if inner in containers else content, f"</{inner}>"))
            if not opened:
                refuse(token, f"</{tag:.40}> closes nothing; is its opening tag damaged?")
            opened.pop()
        elif text[token.end() - 2] != "/":
            opened.append((tag, token.end()))
    if opened:
        line = text.rstrip().count("\n") + 1
        raise XmlError(line, f"the XML breaks off before </{opened[0][0]:.40}>; is the file truncated?")
    pieces: list[str] = []
    done = 0
    for place, end_tag in sorted(missing, key=lambda entry: entry[0]):
        pieces += text[done:place], end_tag
        done = place
    return "".join([*pieces, text[done:]])
