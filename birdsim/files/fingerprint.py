"""What identifies a level, so that evidence can say which one it is for."""

import hashlib
import json
from typing import Any

from birdsim.files.document import to_plain
from birdsim.level import Level


def fingerprint(level: Level) -> str:
    """A SHA-256 of all that the simulator sees: the same however the file is laid out or annotated."""
    keys = to_plain(level)
    del keys["annotations"]
    return hashlib.sha256(json.dumps(_canonical(keys), sort_keys=True).encode()).hexdigest()


def _canonical(value: Any) -> Any:
    """Spell 1 and 1.0 alike, and drop nulls, so that a new optional key changes no stored fingerprint."""
    if isinstance(value, dict):
        return {key: _canonical(item) for key, item in value.items() if item is not None}
    if isinstance(value, list | tuple):
        return [_canonical(item) for item in value]
    return value + 0.0 if isinstance(value, int | float) else value
