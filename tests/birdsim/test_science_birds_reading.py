import contextlib
import csv
import gzip
import io
import json
import re
import sys
from collections import Counter
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from birdsim.errors import InputError, InputWarning
from birdsim.files.levels import read_level
from birdsim.physics.replay import replay
from birdsim.physics.solid import form_of
from birdsim.science_birds.catalogue import read_catalogue
from birdsim.science_birds.reader import read_xml
from birdsim.shapes import Box, bounds, outline

HUT_FILE = Path(__file__).parents[2] / "examples/hut.xml"
HUT = HUT_FILE.read_text()
BLOCK = '<Block type="RectFat" material="ice" x="1" y="2"/>'


@pytest.fixture
def load(tmp_path):
    def load(content, catalogue=None):
        (tmp_path / "level").write_bytes(content.encode() if isinstance(content, str) else content)
        if catalogue is not None:
            (tmp_path / "fork.json").write_text(json.dumps(catalogue))
        return read_level(tmp_path / "level", catalogue=catalogue and tmp_path / "fork.json")

    return load


def holding(*objects):
    """The first object is on line 3."""
    return "\n".join(["<Level>", "<GameObjects>", *objects, "</GameObjects>", "</Level>"])


@pytest.mark.filterwarnings("ignore:.*kept but given no effect")
@pytest.mark.filterwarnings("ignore:.*this looks like a level of")
def test_every_public_level_loads_whole(corpus):
    rows = list(csv.DictReader((corpus / "levels/expected.csv").read_text().splitlines()))
    assert len(rows) == len(list(corpus.glob("levels/*/*.xml"))) > 0
    for row in rows:
        level = read_level(corpus / "levels" / row["file"])
        kinds = Counter(body.kind for body in level.bodies)
        found = [kinds["block"], kinds["pig"], kinds["tnt"], kinds["terrain"], len(level.birds)]
        assert found == [int(row[key]) for key in ("blocks", "pigs", "tnt", "platforms", "birds")], row


def test_the_hut_stands_and_its_ids_give_type_and_place():
    level = read_level(HUT_FILE)
    assert [body.id for body in level.bodies[:3]] == ["Platform-1", "RectSmall-2", "RectSmall-3"]
    assert (level.pigs, level.birds, level.ground) == (("BasicSmall-7",), ("red", "red", "yellow"), -3.5)
    assert (level.slingshot.x, level.slingshot.y, level.slingshot.max_speed) == (-8.15, -1.7, 10)
    result = replay(level)
    assert (result.at_rest, result.pigs_left) == (True, 1)
    assert result.max_displacement < 0.01


@pytest.mark.parametrize(
    ("element", "size", "weight", "friction", "health"),
    [
        ('Block type="RectBig" material="stone"', (2.06, 0.22), 2.06 * 0.22 * 0.5, 4, 10),
        ('Block type="SquareTiny" material="ice"', (0.22, 0.21), 0.22 * 0.21 * 0.5, 0.74, 2.5),
        ('Block type="SquareHole" material="wood"', (0.84, 0.84), 0.84 * 0.84 * 0.5, 4, 5),
        ('Pig type="BasicSmall" material="None"', (0.47, 0.45), 0.1 * 0.5, 0.4, 2),
        ('Pig type="BasicMedium" material=""', (0.78, 0.76), 1, 0.4, 4),
        ('Pig type="BasicBig"', (0.99, 0.97), 1, 0.4, 6),
        ("TNT", (0.66, 0.66), 1, 0.4, 2),
    ],
)
def test_bodies_have_the_games_size_weight_friction_and_life(load, element, size, weight, friction, health):
    level = load(holding(f'<{element} x="0" y="0"/>'))
    (body,) = level.bodies
    material, (left, bottom, right, top) = level.material(body.material), bounds(outline(body.shape))
    assert (right - left, top - bottom) == pytest.approx(size)
    assert form_of(body.shape).area * material.density * level.gravity == pytest.approx(weight * 9.81)
    assert (material.friction, material.health) == (friction, health)


def test_a_platform_is_scaled_and_turned(load):
    (body,) = load(holding('<Platform x="1" y="2" rotation="30" scaleX="-3" scaleY="0.5"/>')).bodies
    assert (body.kind, body.x, body.y, body.angle, body.shape) == ("terrain", 1, 2, 30, Box(1.92, 0.32))


def test_files_of_2016_count_birds_and_lay_platforms_in_tiles(load):
    text = holding('<Platform x="1" y="2" width="3"/>', '<Platform x="1" y="2" width="3" rotation="90"/>')
    level = load(text.replace("<Level>", "<Level><BirdsAmount> 2 </BirdsAmount>"))
    assert level.birds == ("red", "red")
    assert [(b.x, b.y, b.shape) for b in level.bodies] == [
        (1.63, 1.685, Box(1.9, 0.64)),
        (-1.685, 1.63, Box(1.9, 0.64)),
    ]


SPELLINGS = {
    "utf-16 declared over utf-8": HUT.replace("utf-8", "utf-16"),
    "utf-16": HUT.encode("utf-16"),
    "utf-16 unmarked": HUT.encode("utf-16-le"),
    "marked, with a blank first line": ("\n" + HUT).encode("utf-8-sig"),
    "gzip": gzip.compress(HUT.encode()),
    "old Mac": HUT.replace("\n", "\r"),
    "one line": re.sub(r">\s+<", "><", HUT),
    "camera and slingshot open": re.sub(r"(<(Camera|Slingshot).*) />", r"\1>", HUT),
    "everything open": HUT.replace(" />", ">").replace("</Birds>", "").replace("</GameObjects>", ""),
    "end tags": re.sub(r"<(\w+)(.*) />", r"<\1\2></\1>", HUT),
    "nested in Birds": HUT.replace("</Birds>", "").replace("</Level>", "</Birds></Level>"),
    "decimal commas": re.sub(r"(\d)\.(\d)", r"\1,\2", HUT),
    "exponents and signs": HUT.replace('"3"', '" +30E-01"').replace('"-1.9"', '"−1.9"'),
    "single quotes": HUT.replace('="', ' = "').replace('"', "'"),
    "comments": HUT.replace("<Pig", f"<!-- <Camera> </Level> {BLOCK} --><?editor <b> ?><Pig"),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_however_a_file_is_spelt_the_level_is_the_same(load, spelling):
    assert load(SPELLINGS[spelling]) == read_level(HUT_FILE)


def test_xml_is_read_from_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(HUT.encode())))
    assert read_level("-") == read_level(HUT_FILE)


def test_only_what_might_be_physical_is_warned_of(load):
    quiet = holding(BLOCK.replace("/>", ' id="4" aVelocity="0"/>'))
    assert len(load(quiet.replace("<Level>", '<Level><Score highScore="1">')).bodies) == 1
    with pytest.warns(InputWarning, match=r"<Fan> \(line 3\), scaleX of <Block> \(line 4\)$"):
        level = load(holding('<Fan x="0"/>', BLOCK.replace("/>", ' scaleX="2"/>')))
    assert [(body.id, body.shape) for body in level.bodies] == [("RectFat-2", Box(0.85, 0.43))]


REFUSALS = [
    (holding(BLOCK.replace("RectFat", "Hexagon")), "line 3: <Block>.*type 'Hexagon'"),
    (holding(BLOCK, BLOCK.replace("ice", "jelly")), "line 4: <Block>.*material 'jelly'"),
    (holding('<Block type="RectFat" x="0" y="0"/>'), "line 3: <Block>.*no material"),
    (holding('<Pig type="King" x="0" y="0"/>'), "line 3: <Pig>.*type 'King'"),
    (HUT.replace("BirdYellow", "BirdPink"), "line 7: <Bird>.*type 'BirdPink'"),
    (holding('<TNT x="0"/>'), "line 3: <TNT>.*no y"),
    *((holding(f'<TNT x="{x}" y="0"/>'), "line 3: x=.*number") for x in ("NaN", "", "1_0", "1,2.3")),
    (holding('<TNT x="1e999" y="0"/>'), "line 3: x='1e999' of <TNT> lies beyond"),
    (holding('<TNT x="0" y="0" rotation="2e6"/>'), "line 3: <TNT>: angle.*between"),
    (holding('<Platform x="0" y="0" scaleY="0"/>'), "line 3: <Platform>: height.*between"),
    (holding('<Platform x="0" y="0" width="1e9"/>'), "line 3: .*platform.*width.*whole"),
    (HUT.replace('minWidth="20"', 'minWidth="wide"'), "line 3: minWidth='wide'"),
    (HUT.replace('width="2"', 'width="2.5"'), "line 2: .*level.*width.*whole"),
    (HUT.replace('x="-8"', 'x="-1e7"'), "line 9: <Slingshot>: x.*between"),
    ("<Level><BirdsAmount>1e12</BirdsAmount><GameObjects/></Level>", "<BirdsAmount>.*whole"),
    (holding(BLOCK, BLOCK[1:], BLOCK), "line 4: stray text"),
    (holding(BLOCK[:-2], BLOCK), "line 4: not valid XML"),
    (holding(BLOCK.replace("y=", "x=")), "line 3: .*duplicate attribute"),
    (holding(BLOCK.lower()), "line 3: <block>.*<Block>"),
    (holding("<Group>", BLOCK, "</Group>"), "line 4: <Block>.*<Group>"),
    (f"<Level><GameObjects/>{BLOCK}</Level>", "<Block>.*<Level>"),
    ("<Level><GameObjects/>\n<GameObjects/></Level>", "line 2: <GameObjects> repeats"),
    (holding("</Block>"), "line 3: </Block> closes nothing"),
    (holding() + holding(), "junk after"),
    ("<Level/>", "has no <GameObjects>"),
    ("<html><p></html>", "root.*<html>"),
    ('<!DOCTYPE Level [<!ENTITY a "1">]>' + holding('<TNT x="&a;" y="0"/>'), "line 1: .*not expanded"),
    (holding('<TNT x="&a;" y="0"/>'), "line 3: .*undefined entity"),
    (holding("<a>" * 50_000 + "</a>" * 50_000), "nested"),
    (holding("<a/>" * 300_000), "more than 250,000 tags"),
    (holding(f'<TNT x="{"1" * 10**6}" y="0"/>'), "line 3: .*longer than"),
    (holding('<a b="' * 100_000), "not valid XML"),
    (holding("<!--" * 100_000), "truncated"),
]


@pytest.mark.parametrize(("text", "message"), REFUSALS, ids=[message for _, message in REFUSALS])
def test_a_bad_file_is_refused_with_name_line_and_cause(load, text, message):
    with pytest.raises(InputError, match=message) as error:
        load(text)
    assert re.search(r"level, line \d+: ", str(error.value))


def test_a_file_that_is_cut_anywhere_is_called_truncated():
    text = SPELLINGS["camera and slingshot open"].rstrip()
    for end in range(1, len(text)):
        with pytest.raises(InputError, match="truncated"):
            read_xml(text[:end], "level", read_catalogue())


@given(st.integers(0, len(HUT)), st.integers(0, 3), st.text("<>/\"'=&!?-,. \nB1", max_size=3))
def test_a_slip_of_the_hand_gives_every_object_or_says_why_not(tmp_path_factory, at, length, typed):
    path = tmp_path_factory.mktemp("fuzz") / "level.xml"
    path.write_text(HUT[:at] + typed + HUT[at + length :])
    with contextlib.suppress(InputError, InputWarning):  # warnings are raised here
        assert len(read_level(path).bodies) == len(read_level(HUT_FILE).bodies)


def test_a_catalogue_changes_what_it_mentions_and_nothing_else(load):
    fork = {
        "blocks": {"RectSmall": {"width": 0.7}, "Circle": {"type": "box", "width": 1, "height": 1}},
        "materials": {"ice": {"friction": 0.1}},
        "pigs": {"BasicSmall": {"mass": 0.2}},
    }
    level, stock = load(HUT, fork), load(HUT)
    assert (level.bodies[1].shape, level.bodies[-1].shape) == (Box(0.7, 0.22), Box(1, 1))
    assert (level.bodies[3], level.material("wood")) == (stock.bodies[3], stock.material("wood"))
    assert (level.material("ice").friction, level.material("ice").health) == (0.1, 2.5)
    assert level.material("BasicSmall").density == pytest.approx(2 * stock.material("BasicSmall").density)


@pytest.mark.parametrize(
    ("fork", "message"),
    [
        ({"grund": 0}, "unknown field `grund`"),
        ({"blocks": {"RectSmall": {"width": -1}}}, "at blocks.*width"),
        ({"tnt": {"mass": 1000, "shape": {"width": 0.01}}}, "mass of TNT"),
        ({"materials": {"TNT": {}}}, "names.*differ"),
    ],
)
def test_a_bad_catalogue_is_blamed(load, fork, message):
    with pytest.raises(InputError, match=rf"fork\.json.*{message}"):
        load(HUT, fork)
