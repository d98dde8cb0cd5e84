"""What identifies a level, so that evidence can say which one it is for."""

import functools
import hashlib
import json
from typing import Any

from msgspec.structs import replace

from birdsim.files.document import to_plain
from birdsim.level import Body, Level


def fingerprint(level: Level) -> str:
    """A SHA-256 of all that the simulator sees: the same however the file is laid out or annotated.

    It is of the level as JSON with sorted keys, and with every shape written out where it is used.
    """
    keys = to_plain(replace(level, bodies=(), annotations={}))
    del keys["annotations"]
    before, _, after = _text(keys).partition('"bodies": []')
    digest, shared = hashlib.sha256(f'{before}"bodies": ['.encode()), functools.cache(_part_text)

    def text(body: Body) -> str:
        repeat = f'"repeat": {shared(body.repeat)}, ' if body.repeat else ""
        return (
            f'{{"angle": {_number(body.angle)}, "id": {json.dumps(body.id)}, "kind": "{body.kind}", '
            f'"material": {shared(body.material)}, {repeat}"shape": {shared(body.shape)}, '
            f'"x": {_number(body.x)}, "y": {_number(body.y)}}}'
        )

    for index, body in enumerate(level.bodies):
        digest.update(f"{', ' if index else ''}{text(body)}".encode())
    digest.update(f"]{after}".encode())
    return digest.hexdigest()


def _number(value: float) -> str:
    return repr(float(value) + 0.0)


def _part_text(part: object) -> str:
    return _text(to_plain(part))


def _text(value: Any) -> str:
    return json.dumps(_canonical(value), sort_keys=True)


def _canonical(value: Any) -> Any:
    """Spell 1 and 1.0 alike, and drop nulls, so that a new optional key changes no stored fingerprint."""
    if isinstance(value, dict):
        return {key: _canonical(item) for key, item in value.items() if item is not None}
    if isinstance(value, list | tuple):
        return [_canonical(item) for item in value]
    return value + 0.0 if isinstance(value, int | float) else value
