import json
import math
import pickle
from pathlib import Path

import jsonschema
import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from birdsim.errors import InputError
from birdsim.files.levels import (
    LEVEL,
    SHOTS,
    fingerprint,
    level_schema,
    read_level,
    read_shots,
    write_level,
    write_shots,
)
from birdsim.level import Body, Level, Material, Repeat, Shot
from birdsim.shapes import Box, Circle, Polygon

ROOT = Path(__file__).parents[2]
DISC = {"shape": {"type": "circle", "radius": 1}}
RICH = Level(
    ground=None,
    birds=["red", "red"],
    materials={"oak": Material(density=0.7)},
    bodies=[
        Body(id="pöst", material="oak", y=1, angle=30, shape=Box(0.4, 2)),
        Body(kind="pig", shape=Circle(0.25)),
        Body(kind="terrain", shape=Polygon([(0, 0), (2, 0), (2, 1)]), repeat=Repeat(3, dx=2)),
    ],
    annotations={"notes": [{"a": 1}]},
)


def load(tmp_path, content):
    path = tmp_path / "level.json"
    path.write_text(content if isinstance(content, str) else json.dumps(content))
    return read_level(path)


def test_everything_but_the_bodies_has_a_default(tmp_path):
    level = load(tmp_path, {"bodies": [DISC, {"kind": "pig", **DISC}]})
    assert (level.gravity, level.ground, level.birds, level.slingshot.max_speed) == (9.81, 0, ("red",), 14)
    assert [(b.id, b.kind, b.material) for b in level.bodies] == [("0", "block", "wood"), ("1", "pig", "pig")]


def test_a_redefined_material_keeps_what_is_not_mentioned(tmp_path):
    level = load(tmp_path, {"bodies": [], "materials": {"stone": {"health": None}}})
    assert level.material("stone") == Material(density=2.5, friction=0.6, health=None)


def test_levels_and_shots_survive_a_round_trip(tmp_path):
    write_level(RICH, tmp_path / "level.json")
    assert read_level(tmp_path / "level.json") == RICH
    shots = (Shot(1 / 3, math.pi), Shot(-5, 0, tap=1.5))
    write_shots(shots, tmp_path / "shots.json")
    assert read_shots(tmp_path / "shots.json") == shots


def test_a_level_is_immutable_all_the_way_down():
    with pytest.raises(AttributeError):
        RICH.gravity = 1
    for mapping in RICH.materials, RICH.annotations, RICH.annotations["notes"][0]:
        with pytest.raises(TypeError):
            mapping["a"] = 2
    assert hash(pickle.loads(pickle.dumps(RICH))) == hash(RICH)


def test_the_fingerprint_sees_physics_and_nothing_else(tmp_path):
    write_level(RICH, tmp_path / "level.json")
    assert fingerprint(read_level(tmp_path / "level.json")) == fingerprint(replace(RICH, annotations={}))
    assert fingerprint(replace(RICH, gravity=9.8)) != fingerprint(RICH)
    assert fingerprint(replace(RICH, ground=0)) != fingerprint(RICH)


def polygon(points):
    return {"bodies": [{"shape": {"type": "polygon", "points": points}}]}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ('{"bodies": [\n{"x": 1', "line 2, column 8: the JSON breaks off"),
        ("p cnf 1 1", "line 1, column 1: not valid JSON"),
        ('{"bodies": [],\n"gravity": NaN}', "line 2, column 12: .*NaN"),
        ('{"bodies": [], "gravity": 1e999}', "line 1, column 27: .*infinite"),
        ('{"bodies": [], "gravity": ' + "9" * 9000 + "}", "digits"),
        ('{"bodies": [], "bodies": []}', "'bodies'.*twice"),
        ("[" * 100_000, "nested"),
        ('{"bodies": [], "annotations": {"a": ' + "[" * 99 + "]" * 99 + "}}", "nested"),
        ([], "is a JSON object"),
        ({}, "missing required field `bodies`"),
        ({"format": "slingproof-shots", "shots": []}, "'slingproof-shots', where 'slingproof-level'"),
        ({"version": 3, "bodies": []}, "version 3 .* is unknown"),
        ({"bodies": [{"matrial": "ice", **DISC}]}, r"at bodies\[0\]: .*unknown field `matrial`"),
        ({"bodies": [{"material": "oak", **DISC}]}, r"bodies\[0\].*material 'oak'"),
        ({"bodies": [{"id": "1", **DISC}, DISC]}, "share.*'1'"),
        ({"bodies": [DISC, {"shape": {"type": "circle", "radius": -1}}]}, r"at bodies\[1\].shape.radius"),
        ({"bodies": [{"repeat": {"count": 2}, **DISC}]}, "terrain.*repeat"),
        (
            {"bodies": [{"kind": "terrain", "repeat": {"count": 2_000_000, "dx": 2}, **DISC}] * 1001},
            "2,002,000,000 shapes",
        ),
        ({"bodies": [], "birds": ["plaid"]}, r"at birds\[0\]"),
        (polygon([[0, 0], [1, 1], [1, 0], [0, 1]]), "crosses itself"),
        (polygon([[0, 0], [1, 0], [2, 0]]), "no area"),
        (polygon([[0, 0], [1, 0], [1, 1e-9]]), "thinner"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_bad_level_is_refused_with_file_place_and_cause(tmp_path, content, message):
    with pytest.raises(InputError, match=message) as error:
        load(tmp_path, content)
    assert "level.json" in str(error.value)


@pytest.mark.parametrize("value", [math.nan, math.inf, -1e300])
def test_objects_built_in_python_are_checked_too(value):
    for build in Circle, Material, lambda x: Body(x=x, shape=Box(1, 1)), lambda angle: Shot(angle, 1):
        with pytest.raises(InputError, match="between"):
            build(value)


JSON = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=3),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=3), inner, max_size=2),
    max_leaves=5,
)


@given(st.data(), JSON)
def test_any_value_anywhere_gives_a_level_or_an_input_error(tmp_path_factory, data, value):
    keys = holder = json.loads(LEVEL.text(RICH))
    while True:
        key = data.draw(st.sampled_from(list(holder) if isinstance(holder, dict) else range(len(holder))))
        if not (isinstance(holder[key], dict | list) and holder[key] and data.draw(st.integers(0, 4))):
            break
        holder = holder[key]
    holder[key] = value
    try:
        assert isinstance(load(tmp_path_factory.mktemp("fuzz"), keys), Level)
    except InputError as error:
        assert "level.json" in str(error)


def published(name):
    return json.loads((ROOT / f"docs/schemas/{name}.schema.json").read_text())


@pytest.mark.parametrize(("name", "schema"), [("level", level_schema), ("shots", SHOTS.schema)])
def test_the_published_schema_is_current(name, schema):
    assert published(name) == json.loads(json.dumps(schema()))


def test_the_schema_accepts_levels_and_rejects_a_broken_one(tmp_path):
    write_level(RICH, tmp_path / "level.json")
    for path in tmp_path / "level.json", ROOT / "examples/tower.json":
        jsonschema.validate(json.loads(path.read_text()), published("level"))
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate({"bodies": [{"shape": {"type": "circle", "radius": 0}}]}, published("level"))


def test_the_structures_from_the_game_load_whole(corpus):
    paths = sorted((corpus / "unity").glob("*.json"))
    assert paths
    for path in paths:
        assert len(read_level(path).bodies) == len(json.loads(path.read_text())["bodies"])
