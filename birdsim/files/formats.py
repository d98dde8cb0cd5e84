"""Tells Slingproof's own formats apart by content."""

import re
from collections.abc import Collection

# The first key that a JSON object has decides.
_TELLING_KEYS = {
    "basis": "the output of --json",
    "arrivals": "slingproof-gadget-inputs",
    "contract": "slingproof-gadget",
    "inputs": "slingproof-gadget",
    "bodies": "slingproof-level",
    "verdict": "slingproof-certificate",
    "shots": "slingproof-shots",
    "regressions": "slingproof-hyper-agent",
}
_LEVEL = re.compile(r"\s*+(?:<|\{(?![\s\w~!¬(]*+[&|∧∨]))")  # an expression may open with a brace too
# A header, or a line of numbers that ends a clause; an expression has neither.
_DIMACS = re.compile(
    r"^[^\S\n]*+(?:p\s++\w*cnf\s++\d|(?:[-+]?[1-9]\d*+[^\S\n]++)++0(?!\S))", re.MULTILINE | re.IGNORECASE
)


def is_level(text: str) -> bool:
    """Whether the text is a level, and not a formula."""
    return _LEVEL.match(text) is not None


def is_dimacs(text: str) -> bool:
    """Whether a formula is DIMACS or QDIMACS, and not an expression."""
    return _DIMACS.search(text) is not None


def is_xml(text: str) -> bool:
    """Whether a level is Science Birds XML, and not JSON."""
    return re.match(r"\s*+<", text) is not None


def format_of(keys: Collection[str]) -> str | None:
    """What a JSON object with these keys is, if it leaves out its `format`."""
    return next((name for key, name in _TELLING_KEYS.items() if key in keys), None)
