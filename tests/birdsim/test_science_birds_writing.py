import re
from pathlib import Path
from xml.dom import minidom
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from birdsim.errors import InputError, InputWarning
from birdsim.files.levels import fingerprint, read_level, write_level
from birdsim.level import Body, Level, Material, Repeat, Slingshot
from birdsim.science_birds.catalogue import read_catalogue
from birdsim.shapes import Box, Circle, Polygon

HUT_FILE = Path(__file__).parents[2] / "examples/hut.xml"
HUT = read_level(HUT_FILE)
PLANK = Body(id="plank", y=0.11, shape=Box(2.06, 0.22))
FORK = """<Level width="3" theme="snow">
<Simulation timeScale="2">
<Camera x="0,5" y="2" minWidth="20" maxWidth="30">
<Score highScore="70">
<Birds><Bird type="BirdBlue" name="&lt;Jim&gt; &amp; &quot;Jäke&quot;&#10;"/></Birds>
<Slingshot x="-8" y="-2.5" skin="a">
<Note><Line>&lt;Block/&gt;</Line></Note>
<GameObjects>
<TNT type="" x="1" y="2" rotation="0" id="7"/>
<Platform type="Platform" x="0" y="0" rotation="90" scaleX="0.37" scaleY="-1.5"/>
<Trigger type="Trigger" x="3" y="4"/>
<Pig type="BasicBig" material="None" x="1E-07" y="0" rotation="5" aVelocity="3"/>
</GameObjects>
</Level>"""


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out.xml"


def assert_the_game_can_load(path):
    """What the game's loader, which reads forwards and node by node, requires of a file."""
    data = path.read_bytes()
    assert data.startswith(b'<?xml version="1.0" encoding="utf-8"?>')
    root = minidom.parseString(data.decode("utf-8")).documentElement
    assert root.tagName == "Level"
    assert re.fullmatch(r"[1-9]\d*", root.getAttribute("width"))
    needs = {"Camera": ["x", "y", "minWidth", "maxWidth"], "Birds": [], "Slingshot": ["x", "y"]}
    needs["GameObjects"] = []
    sections = [node for node in root.childNodes if node.nodeName in needs]
    assert [node.nodeName for node in sections] == list(needs)
    _, birds, _, objects = sections
    for section, tags in (birds, {"Bird"}), (objects, {"Block", "Pig", "TNT", "Platform"}):
        # One node is skipped after the start tag, and one after each child.
        skipped, children = section.childNodes[::2], section.childNodes[1::2]
        assert len(skipped) == len(children) + 1
        assert all(node.nodeName == "#text" and node.data.isspace() for node in skipped)
        assert all(node.nodeName in tags and node.hasAttribute("type") for node in children)
        assert not any(node.childNodes for node in children)
    numbers = [node.getAttribute(name) for node in sections for name in needs[node.nodeName]]
    for node in objects.childNodes[1::2]:
        optional = filter(node.hasAttribute, ["rotation", "scaleX", "scaleY"])
        numbers += map(node.getAttribute, ["x", "y", *optional])
        assert node.nodeName != "Block" or node.getAttribute("material") in ("wood", "stone", "ice")
    assert all(re.fullmatch(r"-?\d+(\.\d+)?(e[-+]\d+)?", number) for number in numbers)


def elements(text):
    """Each start tag and its attributes, found without the reader."""

    def value(text):
        return float(text) if re.fullmatch(r"-?[\d.]+([eE][-+]?\d+)?", text) else text

    return [
        (tag, {name: value(text) for name, text in re.findall(r'(\w+) ?="([^"]*)"', rest)})
        for tag, rest in re.findall(r"<(\w+)([^>]*)>", text)
    ]


@pytest.mark.filterwarnings("ignore:.*fork")
def test_every_public_level_comes_back_through_json_and_loads_in_the_game(corpus, tmp_path, out):
    paths = sorted(corpus.glob("levels/*/*.xml"))
    assert paths
    for path in paths:
        level = read_level(path)
        write_level(level, tmp_path / "level.json")
        write_level(read_level(tmp_path / "level.json"), out)
        assert fingerprint(read_level(out)) == fingerprint(level), path
        data = path.read_bytes()
        text = data.decode("utf-16" if data.startswith(b"\xff\xfe") else "utf-8")
        if "<BirdsAmount" not in text:
            for (tag, old), (new_tag, new) in zip(elements(text), elements(out.read_text()), strict=True):
                assert (tag, old) == (new_tag, pytest.approx({name: new[name] for name in old})), path
        if "foreign" not in level.annotations["science_birds"]:
            assert_the_game_can_load(out)
        write_level(replace(level, annotations={}), out)
        assert_the_game_can_load(out)
        nameless = [[replace(body, id="") for body in each.bodies] for each in (level, read_level(out))]
        assert nameless[0] == nameless[1], path


@pytest.mark.parametrize("annotations", [HUT.annotations, {}])
def test_the_hut_comes_back_byte_for_byte(out, annotations):
    write_level(replace(HUT, annotations=annotations), out)
    assert out.read_text() == HUT_FILE.read_text()
    assert_the_game_can_load(out)


def test_empty_lists_keep_their_end_tags(out):
    write_level(replace(HUT, bodies=(), birds=()), out)
    assert_the_game_can_load(out)


def test_a_forks_elements_and_attributes_come_back_in_place_and_as_text(tmp_path, out):
    (tmp_path / "fork.xml").write_text(FORK, encoding="utf-8")
    with pytest.warns(InputWarning, match=r"theme.*skin.*Note.*Trigger.*aVelocity"):
        write_level(read_level(tmp_path / "fork.xml"), tmp_path / "fork.json")
    with pytest.warns(InputWarning, match=r"<Trigger>.*stock game"):
        write_level(read_level(tmp_path / "fork.json"), out)
    assert elements(out.read_text(encoding="utf-8")) == elements(FORK.replace("0,5", "0.5"))
    root = ElementTree.parse(out)
    assert (root.find("Birds/Bird").get("name"), root.findtext("Note/Line")) == (
        '<Jim> & "Jäke"\n',
        "<Block/>",
    )


def test_edits_come_out_in_the_xml(out):
    platform, post, _, beam, *_ = HUT.bodies
    added = replace(PLANK, material="ice", y=4)
    bodies = [replace(beam, x=9, shape=Box(0.85, 0.43)), added, replace(post, material="stone"), platform]
    write_level(replace(HUT, bodies=bodies, birds=["white"], slingshot=Slingshot(-6.15, 0.8, 10)), out)
    found = dict(elements(out.read_text()))
    assert (found["Bird"], found["Slingshot"]) == ({"type": "BirdWhite"}, {"x": -6, "y": 0})
    ids = ["RectFat-1", "RectBig-2", "RectSmall-3", "Platform-4"]
    assert list(read_level(out).bodies) == [replace(b, id=id) for b, id in zip(bodies, ids, strict=True)]


def test_a_hand_written_level_is_moved_onto_the_games_ground(out):
    bodies = [
        PLANK,
        Body(id="upright", material="stone", y=0.645, shape=Box(0.22, 0.85)),
        Body(id="piglet", kind="pig", x=2, y=0.23, shape=Circle(0.23)),
        Body(kind="terrain", x=5, y=1, shape=Box(1.28, 0.32), repeat=Repeat(2, dx=35)),
    ]
    with pytest.warns(InputWarning) as warned:
        write_level(Level(bodies=bodies), out)
    physics, pigs = (str(warning.message) for warning in warned)
    assert all(word in physics for word in ("materials", "gravity (4.905, not 9.81)", "max_speed"))
    assert "'piglet'" in pigs
    assert_the_game_can_load(out)
    level = read_level(out)
    assert [(b.id, b.x, b.y, b.angle) for b in level.bodies] == [
        ("RectBig-1", 0, -3.39, 0),
        ("RectSmall-2", 0, -2.855, 90),
        ("BasicSmall-3", 2, -3.27, 0),
        ("Platform-4", 5, -2.5, 0),
        ("Platform-5", 40, -2.5, 0),
    ]
    assert (level.slingshot.x, level.slingshot.y, level.bodies[-1].shape) == (-10, -2.5, Box(1.28, 0.32))
    assert elements(out.read_text())[0] == ("Level", {"width": 5})


def test_a_body_beyond_the_levels_width_is_warned_of(out):
    with pytest.warns(InputWarning, match=r"±17\.5.*'plank'"):
        write_level(replace(HUT, bodies=[replace(PLANK, x=-20)]), out)


def test_a_polygon_is_recognised_from_any_corner_and_in_either_direction(out):
    points = read_catalogue().blocks["Triangle"].points[::-1]
    write_level(replace(HUT, bodies=[Body(shape=Polygon(points[2:] + points[:2]))]), out)
    assert read_level(out).bodies[0].id == "Triangle-1"


PLACES = st.floats(-17, 17)
TYPES = st.sampled_from(sorted(read_catalogue().blocks.items()))


@given(
    st.lists(st.tuples(TYPES, st.sampled_from(["wood", "stone", "ice"]), PLACES, PLACES, PLACES), max_size=5)
)
def test_any_arrangement_of_the_games_blocks_comes_back_exactly(tmp_path_factory, blocks):
    bodies = [
        Body(id=f"{name}-{place}", material=material, x=x, y=y, angle=angle, shape=shape)
        for place, ((name, shape), material, x, y, angle) in enumerate(blocks, 1)
    ]
    path = tmp_path_factory.mktemp("blocks") / "level.XML"
    write_level(replace(HUT, bodies=bodies), path)
    assert_the_game_can_load(path)
    assert read_level(path) == replace(HUT, bodies=bodies)


def plank(**changes):
    return {"bodies": [replace(PLANK, **changes)]}


def extras(**keys):
    return {"annotations": {"science_birds": keys}}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (plank(shape=Box(2, 0.2)), "'plank'.*2 × 0.2.*RectBig"),
        (plank(shape=Circle(0.38)), "'plank'.*circle.*0.76"),
        (plank(kind="pig", shape=Circle(0.3)), "'plank'.*circle.*pig"),
        (plank(kind="tnt"), "'plank'.*box.*tnt"),
        (plank(kind="terrain", shape=Polygon([(0, 0), (1, 0), (0, 1)])), "'plank' .* a polygon"),
        (plank(kind="terrain", material="ice"), "'plank'.*'ice'"),
        (plank(material="glass"), "'plank'.*'glass'"),
        (plank(material="oak") | {"materials": {"oak": Material()}}, "'plank'.*'oak'"),
        ({"materials": {"wood": Material(friction=0)}}, "'plank'.*'wood'.*`materials`"),
        (plank(kind="terrain", repeat=Repeat(10**6, dy=1)), "many shapes"),
        ({"ground": None}, "no ground"),
        ({"gravity": 1.6}, "gravity is 1.6"),
        ({"slingshot": Slingshot(max_speed=50)}, "max_speed is 50"),
        (extras(level=[1]), "annotations.science_birds is damaged"),
        (extras(level={"width": "0"}), "width.*whole"),
        (extras(level={'a="1" b': "2"}), "a=.*name"),
        (extras(level={"a": "\x00"}), "x00.*text"),
        (extras(sections=[{"tag": "Camera", "attributes": {"x": "left"}}]), "x='left'"),
        (extras(sections=[{"tag": "Birds"}] * 2), "<Birds> would stand"),
        (extras(foreign={"1": {"tag": "Block"}}), "<Block> would stand"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_xml_cannot_hold_is_refused_and_nothing_is_written(out, changes, message):
    with pytest.raises(InputError, match=rf"out\.xml: .*{message}"):
        write_level(replace(Level(bodies=[PLANK]), **changes), out)
    assert not out.exists()
