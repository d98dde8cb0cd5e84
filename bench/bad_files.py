"""Files that must be refused, and quickly. The tests check the causes; `targets/refusals.py` measures."""

import bz2
import gzip
import json
import lzma
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from bench.measuring import ROOT

_BOX = '{"type": "box", "width": 1, "height": 1}'
_BLOCK = '<Block type="RectBig" material="wood" x="%s" y="0"/>'
_DEEP = 1_000_000


class BadFile(NamedTuple):
    kind: str  # of fault
    what: str
    command: str  # FILE stands for the file, and EXAMPLES for that folder
    cause: str  # a pattern that the message must match
    content: Callable[[], str | bytes]

    def written(self, folder: Path) -> list[str]:
        """The words of the command, once the file is in the folder."""
        content, file = self.content(), folder / "bad"
        file.write_bytes(content.encode() if isinstance(content, str) else content)
        words = (word.replace("EXAMPLES", str(ROOT / "examples")) for word in self.command.split())
        return [str(file) if word == "FILE" else word for word in words]


def _level(keys: str = "", body: str = "", shape: str = _BOX, bodies: int = 1) -> Callable[[], str]:
    return lambda: "{" + keys + '"bodies": [' + ", ".join([f'{{{body}"shape": {shape}}}'] * bodies) + "]}"


def _xml(objects: str) -> str:
    return f"<Level><GameObjects>{objects}</GameObjects></Level>"


def _edited(file: str, old: str, new: str) -> Callable[[], str]:
    return lambda: (ROOT / file).read_text(encoding="utf-8").replace(old, new, 1)


def _polygon(points: list[tuple[int, int]]) -> Callable[[], str]:
    return _level(shape=json.dumps({"type": "polygon", "points": points}))


def _repeat(keys: str) -> Callable[[], str]:
    return _level(body=f'"kind": "terrain", "repeat": {{{keys}}}, ')


def _endless(compress: Callable[[bytes], bytes]) -> Callable[[], bytes]:
    """Eight gibibytes."""
    return lambda: compress(b"\n" * 2**22) * 2**11


def _xz(data: bytes) -> bytes:
    return lzma.compress(data, preset=0)


_LEVEL, _CNF, _CHECK = "replay FILE", "verify FILE", "check FILE"
_SHOTS, _GADGET = "replay EXAMPLES/tower.json FILE", "gadget verify FILE"
_CATALOGUE, _NETWORK = "stability EXAMPLES/hut.xml --catalogue FILE", "consistent FILE"
_FUSE, _STORED = "examples/fuse.json", "tests/stored/version-1"
_ZIGZAG = [(x * 499 % 1000, x * x % 997) for x in range(1000)]
_Case = tuple[str, str, str, Callable[[], str | bytes]]

_BY_KIND: dict[str, list[_Case]] = {
    "NaN and infinite numbers": [
        ("level", _LEVEL, "line 1, column 19: .*NaN", _level(body='"x": NaN, ')),
        ("gravity", _LEVEL, "column 14: .*-Infinity", _level('"gravity": -Infinity, ')),
        ("annotation", _LEVEL, "infinite", _level('"annotations": {"a": [1e-999, 1e300, 1e999]}, ')),
        ("noise", _LEVEL, "NaN", _level('"noise": {"share": NaN}, ')),
        ("XML", _LEVEL, "not a number", lambda: _xml(_BLOCK % "NaN")),
        ("XML exponent", _LEVEL, "beyond", lambda: _xml(_BLOCK % "1e999")),
        ("shot", _SHOTS, "NaN", lambda: '{"shots": [{"angle": NaN, "speed": 1}]}'),
        ("catalogue", _CATALOGUE, "infinite", lambda: '{"gravity": 1e999}'),
        ("gadget", _GADGET, "has no value", _edited(_FUSE, "2.828", '"=1e308 * 10"')),
        ("certificate", _CHECK, "NaN", _edited(f"{_STORED}/certificate.json", "0.475", "NaN")),
    ],
    "negative sizes": [
        ("box", _LEVEL, "shape.width", _level(shape=_BOX.replace("1", "-1"))),
        ("birds", _LEVEL, "birds.count", _level('"birds": {"count": -1}, ')),
        ("noise", _LEVEL, "noise.share", _level('"noise": {"share": -0.1}, ')),
        ("repeat", _LEVEL, "repeat.count", _repeat('"count": -1')),
        ("speed", _SHOTS, "speed", lambda: '{"shots": [{"angle": 1, "speed": -1}]}'),
        ("catalogue", _CATALOGUE, "width", lambda: '{"blocks": {"RectBig": {"width": -1}}}'),
        ("gadget", _GADGET, "width", _edited(_FUSE, "2.828", "-2.828")),
        ("header", _CNF, "not a header", lambda: "p cnf -3 1\n1 0\n"),
    ],
    "absurd sizes": [
        ("box", _LEVEL, "shape.width", _level(shape=_BOX.replace("1", "1e300"))),
        ("birds", _LEVEL, "birds.count", _level('"birds": {"count": 1e18}, ')),
        ("repeats", _LEVEL, "repeat.count", _repeat('"count": 10000000000, "dx": 1')),
        ("heaped repeats", _LEVEL, "on top of each other", _repeat('"count": 1000000')),
        ("corners", _LEVEL, "points", lambda: _polygon([(x, x * x) for x in range(100_000)])()),
        ("digits", _LEVEL, "digits", lambda: _level(f'"gravity": {"9" * 10**6}, ')()),
        ("arrays", _LEVEL, "arrays and objects", lambda: '{"bodies": [' + "[]," * 10**7 + "[]]}"),
        ("values", _LEVEL, "values", lambda: '{"bodies": [' + "0.5," * 10**7 + "0]}"),
        ("XML scale", _LEVEL, "beyond", lambda: _xml('<Platform x="0" y="0" scaleX="1e30"/>')),
        ("XML tags", _LEVEL, "tags", lambda: _xml(_BLOCK % 0 * 300_000)),
        ("clause", _CNF, "literals", lambda: "p cnf 1 1\n" + "1 " * 10**7),
        ("network", _NETWORK, "nodes", lambda: "".join(f"a{n} b a{n + 1}\n" for n in range(100_000))),
    ],
    "self-crossing polygons": [
        ("bow tie", _LEVEL, "crosses itself", _polygon([(0, 0), (1, 1), (1, 0), (0, 1)])),
        ("tangle", _LEVEL, "crosses itself", _polygon(_ZIGZAG)),
        (
            "gadget",
            _GADGET,
            "crosses itself",
            _edited(_FUSE, "[-0.4, -3], [-1.5, -3]", "[-1.5, -3], [0, -3]"),
        ),
    ],
    "duplicate ids and keys": [
        ("level", _LEVEL, "share the id 'a'", _level(body='"id": "a", ', bodies=10_000)),
        ("key", _LEVEL, "line 1, .*'x'.*twice", _level(body='"x": 1, "\\u0078": 2, ')),
        ("gadget", _GADGET, "share the id 'left'", _edited(_FUSE, '"right"', '"left"')),
        ("certificate", _CHECK, "share the id", _edited(f"{_STORED}/unstable.json", '"right"', '"left"')),
        ("XML", _LEVEL, "duplicate attribute", lambda: _xml(_BLOCK % '0" x="1')),
    ],
    "deep nesting": [
        ("arrays", _LEVEL, "nested", lambda: "[" * _DEEP),
        ("objects", _CHECK, "nested", lambda: '{"a":' * _DEEP + "0" + "}" * _DEEP),
        ("XML", _LEVEL, "nested", lambda: _xml("<a>" * 100_000 + "</a>" * 100_000)),
        ("G2", f"{_CNF} --variant abes", "nest", lambda: f"opponent wins: x; player wins: {'(' * 90_000}"),
        ("entities", _LEVEL, "DOCTYPE", lambda: '<!DOCTYPE a [<!ENTITY b "&b;&b;">]><Level>&b;</Level>'),
        ("gadget", _GADGET, "300 characters", _edited(_FUSE, "2.828", f'"={"(" * 1000}1"')),
    ],
    "compressed files that expand without end": [
        ("gzip", _CNF, "64 MiB", _endless(gzip.compress)),
        ("bzip2", _CNF, "64 MiB", _endless(bz2.compress)),
        ("xz", _LEVEL, "64 MiB", _endless(_xz)),
        ("empty streams", _CNF, "streams", lambda: gzip.compress(b"") * 10**6),
        ("packed twice", _CNF, "twice", lambda: gzip.compress(_endless(gzip.compress)(), 1)),
        ("dictionary", _CNF, "Memory", lambda: b"\x5d\0\0\0\xc0" + b"\xff" * 8 + bytes(99)),
    ],
    "a claim of 10⁹ variables or clauses": [
        ("variables", _CNF, "1,000,000,000 variables", lambda: "p cnf 1000000000 1\n1 0\n"),
        ("clauses", _CNF, "1,000,000,000 clauses", lambda: "p cnf 1 1000000000\n1 0\n"),
        ("QDIMACS", f"{_CNF} --variant abed", "1,000,000,000 variables", lambda: "p cnf 1000000000 1\n"),
        ("literal", _CNF, "1,000,000,000 variables", lambda: "p cnf 1 1\n1000000000 0\n"),
    ],
}
BAD_FILES = [BadFile(kind, *case) for kind, cases in _BY_KIND.items() for case in cases]
