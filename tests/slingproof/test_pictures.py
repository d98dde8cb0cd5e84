import io
import itertools
from types import SimpleNamespace
from xml.etree import ElementTree

import numpy as np
import pytest
import shapely
from msgspec.structs import replace
from PIL import Image, ImageColor

import slingproof
from birdsim.physics.replay import play
from birdsim.physics.scene import Scene
from gadgets.verify.margins import Margin, Probe
from slingproof import Body, Box, Circle, Formula, Level, Repeat, Shot, render
from slingproof.pictures.compose import GREEN, VERMILION, compose
from slingproof.pictures.formats.figure import saved
from slingproof.pictures.formats.png import png
from slingproof.pictures.gadgets import drawing_of

SVG = "{http://www.w3.org/2000/svg}"
HOSTILE = '</title></text><script>alert("&")</script>'
PIG = Body(id=HOSTILE + "\x00\ud800", kind="pig", x=2, y=1, shape=Circle(1))


def colours(path):
    with Image.open(path) as image:
        return {colour for _, colour in image.getcolors(2**24)}


def test_a_png_shows_each_body_in_its_place(tmp_path):
    level = Level(bodies=[PIG])
    render(level, tmp_path / "level.PNG")
    drawing = compose(Scene(level), [])
    (left, top), scale = drawing.top_left, drawing.scale
    with Image.open(tmp_path / "level.PNG") as image:
        assert image.getpixel(((2 - left) * scale, (top - 1) * scale)) == ImageColor.getrgb(GREEN)


def test_with_shots_it_shows_the_bird_and_no_living_pig(tmp_path):
    render(Level(bodies=[PIG]), tmp_path / "game.png", [Shot(17, 14)])
    assert ImageColor.getrgb(VERMILION) in colours(tmp_path / "game.png")
    with Image.open(tmp_path / "game.png") as image:
        assert (
            sum(count for count, colour in image.getcolors(2**24) if colour == ImageColor.getrgb(GREEN))
            < 1000
        )


def test_names_stay_text_in_an_svg_and_odd_annotations_are_passed_over(tmp_path):
    labels = [{"text": HOSTILE, "x": 0, "y": 3}, {"text": 1}, "x", {"text": "a", "x": 1e300, "y": 0}]
    render(Level(bodies=[PIG], annotations={"labels": labels}), tmp_path / "level.svg")
    root = ElementTree.parse(tmp_path / "level.svg").getroot()
    assert [text.text for text in root.iter(SVG + "text")] == [HOSTILE]
    assert any(title.text.startswith(HOSTILE) for title in root.iter(SVG + "title"))


@pytest.mark.parametrize("count", [1, 2, 7, 100])
def test_an_svg_has_every_repeat(tmp_path, count):
    tile = Body(kind="terrain", shape=Box(1, 1), repeat=Repeat(count, dx=3, dy=-1))
    render(Level(ground=None, bodies=[tile]), tmp_path / "level.svg")
    root = ElementTree.parse(tmp_path / "level.svg").getroot()
    definitions = {group.get("id"): group for group in root.find(SVG + "defs")}

    def places(group, x, y):
        for child in group:
            if child.tag == SVG + "use":
                yield from places(
                    definitions[child.get("href")[1:]],
                    x + float(child.get("x", 0)),
                    y + float(child.get("y", 0)),
                )
            else:
                yield x, y

    assert sorted(places(root.find(SVG + "g"), 0, 0)) == [(3 * i, i) for i in range(count)]


@pytest.mark.parametrize(
    "level", [Level(bodies=[]), slingproof.reduce(Formula(1, [[-1]]), max_speed=0.05).level]
)
def test_empty_and_very_tall_levels_can_be_drawn(tmp_path, level):
    render(level, tmp_path / "level.png")
    assert len(colours(tmp_path / "level.png")) > 1


@pytest.mark.parametrize("name", ["game.png", "game.gif"])
@pytest.mark.parametrize(
    ("bird", "tap", "colour", "blasts"),
    [("blue", 0.5, "#0072b2", False), ("yellow", None, "#f0e442", False), ("white", 0.5, "#fcfcfc", True)],
)
def test_a_special_bird_has_its_colour_and_a_blast_its_star(tmp_path, name, bird, tap, colour, blasts):
    wall = Body(kind="terrain", x=-5, y=3, shape=Box(1, 6))
    render(Level(bodies=[wall], birds=[bird]), tmp_path / name, [Shot(80, 5, tap)])
    with Image.open(tmp_path / name) as image:
        image.seek(image.n_frames - 1)
        counts = {each: count for count, each in image.convert("RGB").getcolors(2**24)}
    assert counts[ImageColor.getrgb(colour)] > 100
    assert (counts.get(ImageColor.getrgb("#cc79a7"), 0) > 100) == blasts


def test_tnt_is_lettered_and_each_crate_of_a_chain_leaves_a_star_where_it_lay():
    crates = [Body(kind="tnt", material="tinder", x=x, y=0.4, shape=Box(0.8, 0.8)) for x in (-8, -6.5)]
    scene = Scene(Level(bodies=crates, materials={"tinder": slingproof.Material(health=1)}, birds=["black"]))
    assert len(compose(scene, []).lines) == 2 + 2 * len("TNT")  # with the slingshot's
    turns = list(play(scene, [Shot(0, 5, tap=0.2)], trails=True))
    stars = [line.points for line in compose(scene, [], turns).lines if line.colour == "#cc79a7"]
    assert [points[0] for points in stars] == [
        pytest.approx(tip, abs=0.16) for tip in ((-6, 0.4), (-4.5, 0.4), (-7, 0.8))
    ]


def test_a_pdf_is_the_same_each_time_and_embeds_no_type_3_font(tmp_path):
    labels = [{"text": r"¬x ∨ $\nonsense$ 鳥", "x": 0, "y": 3}]
    level = Level(bodies=[PIG], annotations={"labels": labels})
    for name in "a.pdf", "b.PDF":
        render(level, tmp_path / name, [Shot(17, 14)])
    data = (tmp_path / "a.pdf").read_bytes()
    assert data.startswith(b"%PDF") and data == (tmp_path / "b.PDF").read_bytes()
    assert b"/CIDFontType2" in data and b"/Type3" not in data and b"/Subtype /Image" not in data


def test_the_figure_behind_a_pdf_shows_what_the_png_does():
    tile = Body(kind="terrain", x=-6, y=4, shape=Box(1, 1), repeat=Repeat(4, dx=2, dy=0.5))
    drawing = compose(Scene(Level(bodies=[PIG, tile])), [])
    ours, theirs = (
        np.asarray(Image.open(io.BytesIO(data)).convert("RGB"), float)
        for data in (png(drawing), saved(drawing, "png"))
    )
    assert (np.abs(ours - theirs).max(axis=2) > 30).mean() < 0.005


def crowded():
    gadget = slingproof.new_gadget("wide", tracks=8)
    return replace(gadget, outputs=[*gadget.outputs, replace(gadget.outputs[0], name="a long second name")])


@pytest.mark.parametrize(
    "gadget", [crowded, lambda: slingproof.catalogue_gadget("fan-out")], ids=["crowded", "fan-out"]
)
def test_the_labels_of_a_gadgets_ports_keep_apart_and_inside_the_picture(gadget):
    drawing = drawing_of(gadget())
    boxes = [shapely.box(*label.bounds) for label in drawing.labels]
    assert len(boxes) > 5 and all(map(shapely.box(*drawing.subject).contains, boxes))
    assert not any(a.intersects(b) for a, b in itertools.combinations(boxes, 2))


def test_the_chart_of_margins_keeps_names_as_text_and_is_the_same_each_time(tmp_path):
    gadget = replace(slingproof.catalogue_gadget("end"), name="_<a> $x$")
    probes = Probe(0.8, "refuted", ""), Probe(1.2, "verified", ""), Probe(1.3, "unknown", "")
    margins = SimpleNamespace(gadget=gadget, margins=[Margin("gravity", 0.9, 1.2, (0.8, 1.2), probes)])
    for name in "a.svg", "b.svg":
        slingproof.render_gadget([margins], tmp_path / name)
    assert (tmp_path / "a.svg").read_bytes() == (tmp_path / "b.svg").read_bytes()
    assert {gadget.name, "gravity ×"} < set(ElementTree.parse(tmp_path / "a.svg").getroot().itertext())
