"""Text to JSON values, strictly: a key stands once in its object, and every number is finite."""

import math
import re
from typing import Any

import jiter

from birdsim.errors import InputError

MAX_DEPTH = 64  # of nested arrays and objects
# Both are counted in the text, before any memory is spent. Our own files reach 64 MiB first.
MAX_BRACKETS = 3_000_000  # that open an array or an object
MAX_COMMAS = 8_000_000

_TOO_DEEP = f"the JSON is nested more than {MAX_DEPTH} deep"
_TOO_LARGE = "the number is infinite, or has hundreds of digits"
_PLAIN_WORDS = {  # for the parser's complaints, by their start
    "EOF": "the JSON breaks off; is the file truncated?",
    "recursion limit": _TOO_DEEP,
    "number out of range": _TOO_LARGE,
}
_LARGE_NUMBER = re.compile(
    r"[0-9](?<![0-9.].)(?=[0-9]{199}|[0-9.]*+[eE]\+?[0-9]{3})[0-9]*+\.?[0-9]*+(?:[eE]\+?[0-9]++)?"
)
_NEARBY = 15  # characters that are quoted on each side of a fault


def parse_json(text: str, name: str) -> Any:
    """The value of the text of the file `name`. Raises `InputError`."""
    if not text or text.isspace():
        raise InputError(f"{name}: the file is empty")
    if text.count("[") + text.count("{") > MAX_BRACKETS or text.count(",") > MAX_COMMAS:
        raise InputError(
            f"{name}: the JSON has more than {MAX_BRACKETS:,} arrays and objects, nested or not, "
            f"or {MAX_COMMAS:,} values, the limit"
        )
    try:
        value = jiter.from_json(text.encode(errors="replace"), allow_inf_nan=False, catch_duplicate_keys=True)
    except ValueError as error:
        raise _reworded(str(error), text, name) from None
    layer = [value]
    for _ in range(MAX_DEPTH + 1):
        if math.inf in layer or -math.inf in layer:
            place = next(each for each in _LARGE_NUMBER.finditer(text) if math.isinf(float(each[0]))).start()
            line, column = text.count("\n", 0, place) + 1, place - text.rfind("\n", 0, place)
            raise InputError(f"{name}, line {line}, column {column}: {_TOO_LARGE}")
        nests = [
            item.values() if type(item) is dict else item for item in layer if type(item) in (dict, list)
        ]
        layer = [item for nest in nests for item in nest]
    if nests:
        raise InputError(f"{name}: {_TOO_DEEP}")
    return value


def _reworded(complaint: str, text: str, name: str) -> InputError:
    """The parser's complaint ends with "at line 2 column 7", where the column counts bytes."""
    cause, _, place = complaint.rpartition(" at line ")
    number, _, size = place.partition(" column ")
    line = next(re.finditer(rf"(?:.*+\n){{{int(number) - 1}}}+(.*)", text))[1]
    column = len(line.encode(errors="replace")[: int(size)].decode(errors="replace"))
    column += cause.startswith("EOF")
    nearby = line[max(column - _NEARBY, 0) : column + _NEARBY].strip()
    if key := re.fullmatch('Detected duplicate key "(.*)"', cause, re.DOTALL):
        cause = f"the key {key[1]!r:.40} stands twice in one object; keep one"
    else:
        plain = (words for start, words in _PLAIN_WORDS.items() if cause.startswith(start))
        cause = next(plain, f"not valid JSON ({cause}), near {nearby!r}")
    return InputError(f"{name}, line {number}, column {max(column, 1)}: {cause}")
