"""Every reader of text, with a sound file, and its writer if it has one."""

import functools
import json
import tempfile
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from msgspec.structs import replace

import slingproof
from birdsim.errors import InputError, InputWarning
from birdsim.files.atomic import write_file
from birdsim.science_birds.catalogue import CATALOGUE, read_catalogue
from formal.dimacs_writer import dimacs_text
from gadgets.proof.certificate import GADGET_CERTIFICATE
from gadgets.verify.sequence import read_sequence, sequence_text
from levelgen.hyper.features import FEATURES
from levelgen.hyper.records import HYPER_AGENT, Played, Training
from levelgen.methods.adaptive.results import read_results
from levelgen.methods.iratus.competition import read_groups
from slingproof.server.loading import read_subject, subject_in
from tests.slingproof.running import ROOT


class Reader(NamedTuple):
    read: Callable
    sample: Callable[[], str]
    format: str | None  # of a JSON file
    write: Callable | None = None
    suffix: str = ".json"

    def on(self, content, folder):
        """The value, or the `InputError`, which must name the file."""
        (file := folder / "given").write_bytes(content.encode() if isinstance(content, str) else content)
        with warnings.catch_warnings(action="ignore", category=InputWarning):
            try:
                return self.read(file)
            except InputError as error:
                assert str(error).startswith(str(file)), error
                assert len(str(error).encode()) < 1000
                return error


class Circuit(NamedTuple):
    problem: str
    is_true: bool


CIRCUITS = {"circuit-won": Circuit("forall y: y | ~y", True), "circuit-lost": Circuit("forall y: y", False)}


def _file(name):
    return functools.cache(lambda: (ROOT / name).read_text(encoding="utf-8"))


def _stored(name):
    return _file(f"tests/stored/version-1/{name}.json")


def _writing(text_of):
    return lambda value, path: write_file(path, text_of(value))


def _circuit(text):
    @functools.cache
    def sample():
        with tempfile.TemporaryDirectory() as folder:
            result = slingproof.verify_variant("abps", slingproof.parse_problem("abps", text))
            slingproof.write_certificate(result.certificate, file := Path(folder, "certificate.json"))
            return file.read_text(encoding="utf-8")

    return sample


def _network(path):
    graph = slingproof.read_network(path)
    return graph.graph, list(graph), list(graph.edges(data="relations"))


def _upload(path):
    return subject_in(path.read_bytes(), str(path)) if path.is_file() else read_subject(path)


def _qdimacs(formula):
    header, clauses = dimacs_text(formula.matrix).split("\n", 1)
    prefix = "".join(f"{'a' if each in formula.universal else 'e'} {each} 0\n" for each in formula.order)
    return f"{header}\n{prefix}{clauses}"


def _certificate(sample):
    return Reader(slingproof.read_certificate, sample, "slingproof-certificate", slingproof.write_certificate)


_LEVEL = """{
  "birds": {"count": 1000}, "spent_birds": "vanish", "noise": {"share": 0.05, "seed": 7},
  "materials": {"chêne": {"density": 0.7}, "stone": {"health": null}}, "powers": {"tnt": {"radius": 3}},
  "bodies": [
    {"id": "post: 1", "material": "chêne", "y": 1, "shape": {"type": "box", "width": 0.4, "height": 2}},
    {"kind": "pig", "y": 2.25, "shape": {"type": "circle", "radius": 0.25}},
    {"kind": "terrain", "x": 3, "shape": {"type": "polygon", "points": [[0, 0], [2, 0], [2, 1]]},
     "repeat": {"count": 200, "dx": 2}}
  ],
  "annotations": {"labels": [{"text": "here", "body": "post: 1"}]}
}
"""


@functools.cache
def _gadget_proof():
    ridge = slingproof.read_gadget(ROOT / "examples/ridge.json")
    aside = replace(ridge, inputs=[replace(ridge.inputs[0], x=3, speed=1)])
    return GADGET_CERTIFICATE.text(slingproof.prove_gadget(aside).certificate)


_FORK = {"gravity": 9.5, "blocks": {"Rod": {"type": "box", "width": 3, "height": 0.1}}, "tnt": {"mass": 2}}
_GADGET = _file("examples/fuse.json")
_PARAMETER = '"parameters": [{"name": "gap", "value": 0.2, "range": [0.1, 0.3]}],\n  "bodies"'
_TRAINING = Training(
    ("a", "b"),
    ("svm", "linear"),
    0,
    tuple(Played(str(n), (1.0,) * len(FEATURES), ((n,), (2,))) for n in range(10)),
)

READERS = {
    "dimacs": Reader(
        slingproof.read_formula, _file("examples/paper.cnf"), None, _writing(dimacs_text), ".cnf"
    ),
    "qdimacs": Reader(
        functools.partial(slingproof.read_problem, "abed"),
        _file("examples/variants/tqbf.qdimacs"),
        None,
        _writing(_qdimacs),
        ".qdimacs",
    ),
    "g2": Reader(
        functools.partial(slingproof.read_problem, "abes"),
        _file("examples/variants/abes.g2"),
        None,
        _writing(str),
        ".g2",
    ),
    "upload": Reader(_upload, lambda: "(x | ~y) &\n(y -> z)\n", None, suffix=".txt"),
    "network": Reader(_network, _file("examples/arch.net"), None, suffix=".net"),
    "xml": Reader(slingproof.read_level, _file("examples/hut.xml"), None, slingproof.write_level, ".xml"),
    "level": Reader(slingproof.read_level, lambda: _LEVEL, "slingproof-level", slingproof.write_level),
    "shots": Reader(slingproof.read_shots, _stored("shots"), "slingproof-shots", slingproof.write_shots),
    "catalogue": Reader(
        read_catalogue,
        lambda: json.dumps({"format": CATALOGUE.name, **_FORK}, indent=1),
        CATALOGUE.name,
        _writing(CATALOGUE.text),
    ),
    "certificate": _certificate(_stored("certificate")),
    "stable": _certificate(_stored("stable")),
    "unstable": _certificate(_stored("unstable")),
    "circuit-won": _certificate(_circuit(CIRCUITS["circuit-won"].problem)),
    "circuit-lost": _certificate(_circuit(CIRCUITS["circuit-lost"].problem)),
    "gadget-certificate": _certificate(_gadget_proof),
    "gadget": Reader(
        slingproof.read_gadget,
        lambda: (
            _GADGET().replace('"bodies"', _PARAMETER).replace('"height": 0.2', '"height": "=gap * 2 / 2"')
        ),
        "slingproof-gadget",
        slingproof.write_gadget,
    ),
    "gadget-inputs": Reader(
        read_sequence, _stored("gadget-inputs"), "slingproof-gadget-inputs", _writing(sequence_text)
    ),
    "hyper-agent": Reader(
        HYPER_AGENT.read, lambda: HYPER_AGENT.text(_TRAINING), HYPER_AGENT.name, _writing(HYPER_AGENT.text)
    ),
    "competition": Reader(read_groups, lambda: "2\nwood RectBig,ice Circle\n3,5\n30\n", None, suffix=".txt"),
    "results": Reader(
        lambda path: read_results(str(path)),
        lambda: f"file,games,games_won\n{ROOT / 'examples/tower.json'},4,3\n",
        None,
        suffix=".csv",
    ),
}
JSON_READERS = [name for name, reader in READERS.items() if reader.suffix == ".json"]
