"""JSON files that carry a `format` and a `version`: reading, writing and their schemas."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import msgspec

from birdsim.collector import gc_disabled
from birdsim.errors import InputError
from birdsim.files.advice import advice
from birdsim.files.formats import format_of
from birdsim.files.json_text import parse_json
from birdsim.files.text import StrPath, display_name, read_text

T = TypeVar("T")


class Line(str):
    """A record of a list that is JSON already."""


def to_plain(value: object) -> Any:
    """The value as dictionaries, sequences, strings and numbers."""
    return msgspec.to_builtins(value, enc_hook=_plain_mapping)


@dataclass(frozen=True)
class Format(Generic[T]):
    name: str
    version: int  # the latest; the content must take in every earlier one
    content: type[T]

    def load(self, path: StrPath) -> dict[str, Any]:
        """The file's keys apart from `format` and `version`, which are checked here."""
        return self.parse(read_text(path), display_name(path))

    def parse(self, text: str, name: str) -> dict[str, Any]:
        """As `load`, for the text of a file that has been read already."""
        with gc_disabled():
            keys = parse_json(text, name)
        if not isinstance(keys, dict):
            raise InputError(f"{name}: a {self.name} file is a JSON object, which starts with {{")
        keys.pop("$schema", None)
        if "format" not in keys and (guess := format_of(keys)) not in (None, self.name):
            raise InputError(f"{name}: a {self.name} file is needed, and this seems to be {guess}")
        if (found := keys.pop("format", self.name)) != self.name:
            raise InputError(f"{name}: the format is {found!r:.40}, where {self.name!r} is needed")
        if isinstance(found := keys.pop("version", self.version), str):
            raise InputError(f"{name}: the version is a number, without quotes, not {found!r:.40}")
        if found not in range(1, self.version + 1) or found is True:
            raise InputError(
                f"{name}: version {found!r:.40} of {self.name} is unknown; "
                f"this Slingproof reads version{'s 1 to' * (self.version > 1)} {self.version}"
            )
        return keys

    def convert(self, keys: dict[str, Any], path: StrPath) -> T:
        try:
            with gc_disabled():
                try:
                    return msgspec.convert(keys, self.content)
                except msgspec.ValidationError as error:
                    if not str(error).startswith("Expected `int") or "got `float`" not in str(error):
                        raise
                    return msgspec.convert(_whole(keys), self.content)
        except (msgspec.ValidationError, UnicodeError) as error:
            cause, _, place = str(error).partition(" - at `$.")
            where = f", at {place.rstrip('`'):.200}" if place else ""
            help = advice(self.content, place, cause)
            raise InputError(
                f"{display_name(path)}{where}: {cause[:1].lower()}{cause[1:300]}{help}"
            ) from None

    def read(self, path: StrPath) -> T:
        return self.convert(self.load(path), path)

    def text(self, content: T | dict[str, Any]) -> str:
        """The file's text, with one line for each record of a list. Keys that are given must be plain."""
        own = content if isinstance(content, dict) else to_plain(content)
        keys = {"format": self.name, "version": self.version, **own}
        entries = (f"  {json.dumps(key)}: {_entry(value)}" for key, value in keys.items())
        return "{\n" + ",\n".join(entries) + "\n}\n"

    def schema(self) -> dict[str, Any]:
        parts = msgspec.json.schema(self.content)["$defs"]
        root = parts.pop(self.content.__name__)
        root["properties"] = {
            "$schema": {"type": "string"},
            "format": {"const": self.name},
            "version": {"const": 1} if self.version == 1 else {"enum": [*range(1, self.version + 1)]},
            **root["properties"],
        }
        return {"$schema": "https://json-schema.org/draft/2020-12/schema", **root, "$defs": parts}


def _plain_mapping(value: object) -> dict[Any, Any]:
    if isinstance(value, Mapping):
        return dict(value)
    raise InputError(f"a {type(value).__name__} cannot be stored in JSON")


def _entry(value: object) -> str:
    if isinstance(value, list | tuple) and value and isinstance(value[0], dict | Line):
        lines = (item if isinstance(item, Line) else json.dumps(item, ensure_ascii=False) for item in value)
        return "[\n    " + ",\n    ".join(lines) + "\n  ]"
    return json.dumps(value, ensure_ascii=False)


def _whole(value: Any) -> Any:
    """The value with 3.0 and 1e3 as whole numbers, which JSON does not tell from 3 and 1000."""
    if isinstance(value, dict):
        return {key: _whole(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_whole(item) for item in value]
    return int(value) if isinstance(value, float) and value.is_integer() else value
