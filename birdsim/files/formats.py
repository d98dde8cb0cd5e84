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


def is_xml(text: str) -> bool:
    """Whether a level is Science Birds XML, and not JSON."""
    return re.match(r"\s*+<", text) is not None


def format_of(keys: Collection[str]) -> str | None:
    """What a JSON object with these keys is, if it leaves out its `format`."""
    return next((name for key, name in _TELLING_KEYS.items() if key in keys), None)
