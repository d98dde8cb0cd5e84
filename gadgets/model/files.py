"""The gadget file. Any number in it may be a formula over the file's parameters, which `tune` searches."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any

import msgspec

from birdsim.errors import InputError
from birdsim.files.atomic import write_file
from birdsim.files.document import Format, to_plain
from birdsim.files.levels import complete_materials
from birdsim.files.text import StrPath, display_name
from birdsim.level import BUILT_IN_MATERIALS
from birdsim.record import Coordinate, Record
from gadgets.model.arithmetic import evaluate
from gadgets.model.gadget import Gadget, Name
from gadgets.parts import MATERIALS

GADGET = Format("slingproof-gadget", 1, Gadget)

MAX_PARAMETERS = 1000

_TEXTS = {"name", "description", "id", "material", "state", "input", "next", "fires", "kills", "one_of"}


class Parameter(Record, frozen=True):
    """A dimension, and the range in which `tune` may look for a better value."""

    name: Name
    value: Coordinate
    range: tuple[Coordinate, Coordinate] | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.name.isidentifier():
            raise InputError(f"a parameter's name has letters, digits and _ only, unlike {self.name!r:.40}")
        if self.range and not self.range[0] <= self.value <= self.range[1]:
            raise InputError(
                f"the value {self.value:g} is not in the range from {self.range[0]:g} to {self.range[1]:g}"
            )


class _Header(Record, frozen=True):
    parameters: Annotated[tuple[Parameter, ...], msgspec.Meta(max_length=MAX_PARAMETERS)]


@dataclass(frozen=True)
class Template:
    """A gadget's file as it was written. Called with values for some of its parameters, it is a gadget."""

    file: str
    parameters: tuple[Parameter, ...]
    keys: Mapping[str, Any]

    def __call__(self, /, **values: float) -> Gadget:
        known = {parameter.name: parameter.value for parameter in self.parameters}
        if unknown := values.keys() - known.keys():
            raise InputError(f"{self.file}: there is no parameter {min(unknown)!r}")
        known |= values
        keys = {key: self._evaluated(item, known, key, key) for key, item in self.keys.items()}
        complete_materials(keys, {**BUILT_IN_MATERIALS, **MATERIALS})
        return GADGET.convert(keys, self.file)

    def text(self, values: Mapping[str, float]) -> str:
        """The same file with other values."""
        parameters = [
            to_plain(each) | {"value": values.get(each.name, each.value)} for each in self.parameters
        ]
        heading = {key: self.keys[key] for key in ("name", "description") if key in self.keys}
        return GADGET.text({**heading, "parameters": parameters, **self.keys})

    def _evaluated(self, item: Any, values: Mapping[str, float], key: str, place: str) -> Any:
        if isinstance(item, dict):
            return {
                name: self._evaluated(each, values, name, f"{place}.{name}") for name, each in item.items()
            }
        if isinstance(item, list):
            return [
                self._evaluated(each, values, key, f"{place}[{index}]") for index, each in enumerate(item)
            ]
        if isinstance(item, str) and item.startswith("=") and key not in _TEXTS:
            try:
                return evaluate(item[1:], values)
            except InputError as error:
                raise InputError(f"{self.file}, at {place}: {error}") from None
        return item


def read_template(path: StrPath) -> Template:
    """Raises `InputError`."""
    keys = GADGET.load(path)
    header = Format(GADGET.name, GADGET.version, _Header).convert(
        {"parameters": keys.pop("parameters", [])}, path
    )
    names = [parameter.name for parameter in header.parameters]
    for index, name in enumerate(names):
        if name in names[:index]:
            raise InputError(f"{display_name(path)}, at parameters[{index}]: the name {name!r} stands twice")
    return Template(display_name(path), header.parameters, keys)


def read_gadget(path: StrPath) -> Gadget:
    """Read a gadget's JSON.

    Args:
        path: The file, plain or compressed, or `-` for standard input.

    Returns:
        The gadget.

    Raises:
        InputError: With the file, the place and the cause, if it cannot be used.

    Examples:
        >>> import slingproof
        >>> _ = slingproof.write_examples()
        >>> slingproof.read_gadget("examples/fuse.json").name
        'fuse'
    """
    return read_template(path)()


def write_gadget(gadget: Gadget, path: StrPath) -> None:
    """Write a gadget's JSON, atomically.

    Args:
        gadget: The gadget, with its contract.
        path: The file to write.

    Raises:
        InputError: If the file cannot be written.

    Examples:
        >>> import slingproof
        >>> slingproof.write_gadget(slingproof.catalogue_gadget("wire"), "wire.json")
        >>> slingproof.read_gadget("wire.json").name
        'wire'
    """
    write_file(path, GADGET.text(plain_gadget(gadget)))


def plain_gadget(gadget: Gadget) -> dict[str, Any]:
    keys: dict[str, Any] = to_plain(gadget)
    for field in "bodies", "surroundings":
        keys[field] = [{key: item for key, item in body.items() if item is not None} for body in keys[field]]
    for field in "inputs", "outputs":
        keys[field] = [{"name": port["name"], **port} for port in keys[field]]
    return keys


def gadget_schema() -> dict[str, Any]:
    def with_formulas(part: Any) -> Any:
        if isinstance(part, list):
            return [with_formulas(each) for each in part]
        if not isinstance(part, dict):
            return part
        if part.get("type") == "number":
            return {"anyOf": [part, {"type": "string", "pattern": "^="}]}
        return {key: with_formulas(each) for key, each in part.items()}

    schema: dict[str, Any] = with_formulas(GADGET.schema())
    schema["$defs"] |= msgspec.json.schema(Parameter)["$defs"]
    schema["properties"]["parameters"] = {"type": "array", "items": {"$ref": "#/$defs/Parameter"}}
    return schema
