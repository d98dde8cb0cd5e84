import json
from pathlib import Path

import jsonschema
import pytest

from birdsim.errors import InputError
from gadgets.library import NAMES, catalogue_gadget
from gadgets.model.arithmetic import evaluate
from gadgets.model.files import gadget_schema, read_gadget, write_gadget
from gadgets.verify.sequence import SEQUENCE, play_sequence, read_sequence

ROOT = Path(__file__).parents[2]
STORED = ROOT / "tests/stored/version-1"


def published(name):
    return json.loads((ROOT / f"docs/schemas/{name}.schema.json").read_text())


@pytest.mark.parametrize("name", NAMES)
def test_a_gadget_survives_its_file(name, tmp_path):
    write_gadget(catalogue_gadget(name), tmp_path / "gadget.json")
    assert read_gadget(tmp_path / "gadget.json") == catalogue_gadget(name)


def test_the_published_schemas_are_current_and_tell_good_files_from_bad(tmp_path):
    assert published("gadget") == json.loads(json.dumps(gadget_schema()))
    assert published("gadget-inputs") == json.loads(json.dumps(SEQUENCE.schema()))
    write_gadget(catalogue_gadget("variable"), tmp_path / "gadget.json")
    for path in tmp_path / "gadget.json", ROOT / "examples/broken-crossover.json":
        jsonschema.validate(keys := json.loads(path.read_text()), published("gadget"))
    jsonschema.validate(json.loads((STORED / "gadget-inputs.json").read_text()), published("gadget-inputs"))
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(keys | {"gravity": "strong"}, published("gadget"))


def test_files_of_version_1_still_open():
    assert read_gadget(STORED / "gadget.json").states == ("open",)
    assert play_sequence(read_sequence(STORED / "gadget-inputs.json")).verdict == "refuted"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            '"fires": ["first"]',
            '"fires": ["frist"]',
            r"contract\[0\]: .*output 'frist'.*first",
        ),
        ('"next": "blown"', '"next": "gone"', r"contract\[0\]: .*state 'gone'"),
        (', "next": "blown"', "", "transition.*'whole'.*'blown'"),
        ('"fires": ["later"]', '"kills": ["glass"]', r"contract\[1\]: .*pig 'glass'"),
        (
            '"fires": ["later"]',
            '"fires": ["later"], "allowed": false',
            r"contract\[1\]: .*allowed",
        ),
        (
            '"inputs": [',
            '"inputs": [{"name": "side", "x": 0, "y": 0}, ',
            "'side'.*'whole'",
        ),
        ('"contract": [', '"contract": [{"state": "whole", "input": "drop"},', r"contract\[0\].*already"),
        ('"name": "later"', '"name": "first"', "outputs.*share.*'first'"),
        ('"x": 1.9', '"x": [1.8, 1.9]', r"outputs\[0\].*line"),
        ('"speed": [2, 4]', '"speed": [4, 2]', r"inputs\[0\]: speed.*4.*2"),
        ('"y": 2.5', '"y": "=height"', r"inputs\[0\].y: .*parameter 'height'"),
        ('"bodies"', '"ball": {"material": "lead"}, "bodies"', "ball.*material 'lead'"),
        (
            '"bodies"',
            '"parameters": [{"name": "a", "value": 3, "range": [0, 1]}], "bodies"',
            r"parameters\[0\]",
        ),
        ('"version": 1', '"version": 2', "version 2.*slingproof-gadget"),
    ],
)
def test_a_mistake_is_told_with_its_file_place_and_cause(old, new, message, tmp_path):
    text = (ROOT / "examples/fuse.json").read_text()
    assert old in text
    (tmp_path / "mine.json").write_text(text.replace(old, new))
    with pytest.raises(InputError, match=rf"mine\.json.*{message}"):
        read_gadget(tmp_path / "mine.json")


def test_a_redefined_material_keeps_what_the_file_does_not_mention(tmp_path):
    keys = json.loads((ROOT / "examples/fuse.json").read_text()) | {"materials": {"glass": {"friction": 0.1}}}
    (tmp_path / "mine.json").write_text(json.dumps(keys))
    glass = read_gadget(tmp_path / "mine.json").materials["glass"]
    assert (glass.friction, glass.health) == (0.1, 0)


def test_formulas_are_arithmetic():
    assert evaluate(" -gap / 2 + 3 * (1 - sin(30)) + sqrt(4)", {"gap": 1.0}) == pytest.approx(3)


@pytest.mark.parametrize(
    "text", ["1/0", "sqrt(-1)", "2**9", "len('a')", "gap.real", "", "1e999", "True", "\0", "(" * 250]
)
def test_formulas_are_nothing_else(text):
    with pytest.raises(InputError):
        evaluate(text, {"gap": 1.0})


def test_a_sequence_outside_the_contract_is_refused(tmp_path):
    keys = json.loads((STORED / "gadget-inputs.json").read_text())
    keys["arrivals"][0]["motion"]["speed"] = 99
    (tmp_path / "failure.json").write_text(json.dumps(keys))
    with pytest.raises(InputError, match=r"arrivals\[0\]: .*speed.*outside"):
        read_sequence(tmp_path / "failure.json")
