"""Version 2 of the level format, in which bodies may share their shapes."""

import json
from pathlib import Path

import jsonschema
import pytest
from msgspec.structs import replace

from birdsim.errors import InputError
from birdsim.files import levels
from birdsim.files.fingerprint import fingerprint
from birdsim.level import Body, Level, Repeat
from birdsim.shapes import Box, Circle
from formal.cnf import Formula
from reductions.sat.level import reduce

STORED = Path(__file__).parents[1] / "stored" / "version-2" / "level.json"
LEVEL = reduce(Formula(2, [[1, -2], [2]])).level
ODD = Body(id='é "\\', x=1, y=-0.0, angle=30, shape=Box(1, 2))


def test_a_level_is_written_in_the_first_version_unless_it_is_too_large_for_that():
    vast = Level(bodies=[Body(kind="terrain", shape=Box(1, 1), repeat=Repeat(2_000_001, 1.0))])
    assert [json.loads(levels.level_text(each))["version"] for each in (LEVEL, vast)] == [1, 2]


def test_shared_shapes_read_back_as_the_same_level_with_the_same_fingerprint(monkeypatch):
    level = replace(LEVEL, bodies=(*LEVEL.bodies, ODD))
    monkeypatch.setattr(levels, "_ITS_BODIES", 0)
    text = levels.level_text(level)
    jsonschema.validate(json.loads(text), levels.level_schema())
    assert len(json.loads(text)["shapes"]) < len(level.bodies) / 2
    assert levels.parse_level(text, "level.json") == level
    assert fingerprint(levels.parse_level(text, "level.json")) == fingerprint(level)


def test_a_stored_level_of_this_version_opens():
    level = levels.read_level(STORED)
    assert [body.shape for body in level.bodies] == [Box(1, 1), Circle(0.25), Circle(0.25), Box(2, 0.5)]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"bodies": [{"shape": 2}]}, r"bodies\[0\].shape: .*shape 2.*2 shapes"),
        ({"bodies": [{"shape": -1}]}, r"bodies\[0\].shape: .*shape -1"),
        ({"bodies": [{"shape": 0.5}]}, r"bodies\[0\].shape: .*shape 0.5"),
        ({"bodies": [{"shape": True}]}, r"at bodies\[0\].shape"),
        ({"bodies": 3}, "at bodies"),
        ({"shapes": [{"type": "box", "width": 1}]}, r"at shapes\[0\].*height"),
        ({"shapes": {}}, "at shapes"),
        ({"version": 3}, "version 3 .* reads versions 1 to 2"),
    ],
)
def test_a_fault_in_the_shared_shapes_is_named(change, message):
    with pytest.raises(InputError, match=f"level.json.*{message}"):
        levels.parse_level(json.dumps(json.loads(STORED.read_text()) | change), "level.json")
