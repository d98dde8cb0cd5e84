"""The pictures are drawn by code, but for those of the public test files."""

import functools
import io
import itertools

import numpy as np
import pytest
import shapely
from PIL import Image, ImageChops, ImageDraw, ImageOps

import slingproof
from bench import bombs
from bench.drawings import (
    BLOCKS_DRAWN,
    DRAWINGS,
    drawn,
    drawn_apart,
    photographed,
    random_polygon,
    random_storeys,
)
from birdsim.errors import NEVER, InputError, InputWarning
from levelgen.building import draft
from levelgen.certifying import Rejected
from levelgen.methods import Search
from levelgen.methods.sketch import METHOD, Parameters, Traced, decoding, picture, read, search
from levelgen.methods.sketch.composites import composite
from levelgen.methods.sketch.fitting import fit
from levelgen.methods.sketch.ranking import overlap, scales, similarity
from levelgen.methods.sketch.rectangle import Rectangle
from levelgen.methods.sketch.repair import body_of, repaired
from levelgen.methods.sketch.settling import Piece, settled
from levelgen.methods.sketch.shapes import rectangles, split
from tests.slingproof.running import ROOT, objects, run

slow = pytest.mark.slow
TEMPLE = DRAWINGS["temple"]
GALLOWS = [Rectangle(0, 0, 44, 168), Rectangle(0, 168, 206, 190)]


def traced(path):
    return read(str(path), Parameters()).rectangles


def assert_shows(path, shapes, least=0.8):
    found = traced(path)
    assert len(found) == len(shapes)
    assert overlap(found, shapes) > least
    return found


def assert_rest_on_each_other(found):
    for upper in found:
        assert not upper.bottom or any(
            each.top == upper.bottom and each.shared_width(upper) > 0 for each in found
        )


def search_here(drawing, **wanted):
    def batch(_name, work, tasks, _kind):
        return list(map(work, tasks))

    return search(Search(Parameters(**wanted), None, batch, Traced(tuple(drawing), b"")))


def on_squared_paper(image):
    lines = np.full((image.height, image.width, 3), 255, dtype="u1")
    lines[np.arange(image.height) % 35 < 2] = lines[:, np.arange(image.width) % 35 < 2] = 176, 184, 200
    return ImageChops.multiply(image, Image.fromarray(lines))


def from_the_side(image):
    corners = (-50, 0, 20, 800, 980, 800, 1050, 0)
    return image.transform(
        image.size, Image.Transform.QUAD, corners, Image.Resampling.BICUBIC, fillcolor="white"
    )


PICTURES = {
    "filled": lambda: drawn(TEMPLE, pen=0, fill="black"),
    "pale": lambda: drawn(TEMPLE, pen=0, fill="#c8e0ff"),
    "coloured in": lambda: drawn(TEMPLE, 1, fill="orange"),
    "pixel art": lambda: drawn(TEMPLE, pen=0, fill="black").resize((50, 40), Image.Resampling.NEAREST),
    "cropped close": lambda: drawn(TEMPLE).crop(ImageOps.invert(drawn(TEMPLE)).getbbox()),
    "chalk": lambda: ImageOps.invert(drawn(TEMPLE, 2)),
    "marker": lambda: drawn(TEMPLE, 2, pen=14),
    "hairline": lambda: drawn(TEMPLE, 2, pen=1),
    "squared paper": lambda: photographed(on_squared_paper(drawn(TEMPLE, 1)), 2),
    "from the side": lambda: photographed(from_the_side(drawn(TEMPLE, 4)), 3),
    "filled, in a photo": lambda: photographed(drawn(TEMPLE, pen=0, fill="black"), 3),
}


@pytest.mark.parametrize("kind", ["filled", *(pytest.param(kind, marks=slow) for kind in list(PICTURES)[1:])])
def test_every_kind_of_picture_gives_the_rectangles_that_were_drawn(kind, tmp_path):
    PICTURES[kind]().save(tmp_path / "a.png", compress_level=1)
    assert_shows(tmp_path / "a.png", TEMPLE)


def test_a_photo_of_a_wobbly_drawing_gives_its_rectangles_and_leaves_its_rooms_empty():
    assert_shows(ROOT / "examples/sketches/castle.jpg", DRAWINGS["castle"])


@slow
def test_bricks_are_solid_a_window_is_a_hole_and_a_roof_becomes_steps(tmp_path):
    file = tmp_path / "a.png"
    drawn(DRAWINGS["wall"], 5).save(file)
    assert_shows(file, DRAWINGS["wall"])
    drawn([(0, 0, 6, 6), (2, 2, 4, 4)], 5).save(file)
    assert_shows(file, [(0, 0, 6, 2), (0, 2, 2, 4), (4, 2, 6, 4), (0, 4, 6, 6)])
    drawn([(0, 0, 6, 4), ((-1, 4), (7, 4), (3, 7.5))]).save(file)
    wall, *steps = traced(file)
    assert len(steps) > 4 and steps[0].bottom == wall.top and steps[0].width > wall.width
    assert [step.width for step in steps] == sorted((step.width for step in steps), reverse=True)


@pytest.mark.parametrize("seed", [11, *(pytest.param(seed, marks=slow) for seed in (1, 4, 14))])
def test_the_gaps_between_blocks_that_are_drawn_one_by_one_are_closed_and_are_no_blocks(seed, tmp_path):
    blocks = random_storeys(np.random.default_rng(seed))
    drawn_apart(blocks, seed, pen=2 + seed % 3).save(tmp_path / "a.jpg")
    assert_rest_on_each_other(assert_shows(tmp_path / "a.jpg", blocks, 0.6))


@slow
@pytest.mark.parametrize("style", [{"pen": 0, "fill": "black"}, {"fill": "orange"}])
def test_filled_blocks_may_be_drawn_apart_and_as_thin_as_a_bold_stroke(style, tmp_path):
    blocks = np.array(random_storeys(np.random.default_rng(1)))
    drawn(blocks + np.repeat([0.15, -0.15], 2), 1, **style).save(tmp_path / "a.png")
    assert_shows(tmp_path / "a.png", blocks, 0.6)


@slow
def test_a_line_for_the_ground_makes_no_room_solid_and_is_not_warned_of(tmp_path):
    image = drawn(tower := DRAWINGS["castle"][:12], 2)
    ImageDraw.Draw(image).line((40, 700, 960, 700), "black", 4)
    image.save(tmp_path / "a.png")
    assert_shows(tmp_path / "a.png", tower)


@slow
@pytest.mark.parametrize("name", [*BLOCKS_DRAWN, "sketch2.png", "sketch4.jpg"])
def test_the_papers_drawings_are_traced_whole_and_built(name, corpus):
    found = traced(corpus / "sketches" / name)
    assert len(found) == pytest.approx(BLOCKS_DRAWN.get(name, len(found)), rel=0.1)
    assert_rest_on_each_other(found)
    assert search_here(found)[0].overlap > 0.55


def test_a_plank_that_sags_is_one_rectangle_and_a_shape_with_an_inner_corner_is_more():
    plank = shapely.LineString([(0, 30), (150, 10), (300, 0), (450, 15)]).buffer(10, cap_style="flat")
    (found,) = rectangles(plank)
    assert (found.width, found.height) == pytest.approx((450, 20), rel=0.05)
    assert len(rectangles(shapely.box(0, 0, 450, 40).union(shapely.box(0, 0, 40, 90)))) == 2


def test_a_sloping_plank_rests_on_both_its_posts_and_not_on_a_block_between_them():
    posts = [shapely.box(0, 0, 30, 200), shapely.box(370, 8, 400, 240), shapely.box(180, 3, 220, 150)]
    shapes = [*posts, shapely.Polygon([(0, 208), (400, 252), (400, 272), (0, 228)])]
    left, right, block, plank = found = settled([Piece(*rectangles(s), s, n) for n, s in enumerate(shapes)])
    assert left.top == right.top == plank.bottom > block.top + 30
    assert_rest_on_each_other(found)


def saved_variously():
    grey = drawn(DRAWINGS["gallows"], pen=30).convert("L").resize((200, 160))
    ink, exif = ImageOps.invert(grey), Image.Exif()
    exif[0x0112] = 6
    clear = grey.point(lambda shade: int(shade > 127)).convert("P")
    clear.putpalette([0] * 6)
    yield grey, "PNG", {}
    yield Image.fromarray(np.asarray(grey).astype("u2") * 200 + 9000), "PNG", {}
    yield Image.fromarray(np.asarray(grey, dtype="f4") / 255), "TIFF", {}
    yield grey.rotate(90, expand=True), "JPEG", {"exif": exif, "quality": 95}
    for form in "PNG", "TIFF", "WEBP":
        yield grey.rotate(90, expand=True), form, {"exif": exif}
    yield grey, "PNG", {"exif": b"nonsense"}
    yield grey, "JPEG", {"progressive": True, "quality": 95}
    yield grey.convert("CMYK"), "JPEG", {"quality": 95}
    yield Image.merge("LA", [Image.new("L", grey.size, 0), ink]), "PNG", {}
    yield Image.merge("RGBA", [*Image.new("RGB", grey.size, "white").split(), ink]), "PNG", {}
    yield clear, "PNG", {"transparency": 1}
    yield grey.convert("1", dither=Image.Dither.NONE), "BMP", {}
    yield grey, "GIF", {}
    yield grey, "WEBP", {"lossless": True}


def test_a_picture_is_the_same_however_it_was_saved(tmp_path, monkeypatch):
    monkeypatch.setattr(decoding, "_LOADED", 100)
    monkeypatch.setattr(decoding, "_BAND", 7)
    pages = []
    for image, form, options in saved_variously():
        image.save(tmp_path / "a", form, **options)
        pages.append(picture._dark_on_light(decoding.read_shades(tmp_path / "a")) < 0.5)
    assert pages[0].sum() > 400
    assert all((page ^ pages[0]).sum() < pages[0].sum() / 5 for page in pages)


@pytest.mark.parametrize(
    "data, cause",
    [
        (b"", "empty"),
        (b"<svg/>", "not a picture"),
        (b"%!PS-Adobe-3.0 EPSF-3.0\n%%BoundingBox: 0 0 9 9\n", "not a picture"),
        *(
            (data[: len(data) * 2 // 3], "truncated or damaged|not a picture")
            for data in (
                bombs.saved(Image.radial_gradient("L").convert("RGB"), form) for form in decoding.FORMATS
            )
        ),
        (bombs.png(10_000, 10_000, rows=1), "10,000 × 10,000 pixels"),
        (bombs.png(1, 10**7, rows=1), "along a side"),
        (bombs.png(10**6, 10**6, rows=0), "too many pixels"),
        (bombs.chunks(60_000), "too many pieces"),
        (bombs.profiles(65), "packed texts"),
        (bombs.jpeg(13_000, 13_000), "52,000,000 pixels"),
        (bombs.jpeg(99, 99, scans=40), "progressive scans"),
        (bombs.webp(5000, 5000), "13,000,000 pixels"),
        (bombs.tiled(16_000), "16,000 × 16,000 pixels"),
        (bombs.png(900, 1), "no drawing shows"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_drawing_is_refused_with_its_name(data, cause, tmp_path):
    (tmp_path / "a.png").write_bytes(data)
    with pytest.raises(InputError, match=rf"a\.png: .*({cause})"):
        read(str(tmp_path / "a.png"), Parameters())


@slow
def test_open_lines_alone_are_refused(tmp_path):
    image = Image.new("L", (600, 400), 255)
    ImageDraw.Draw(image).line([(300, 350), (300, 50), (550, 50)], 0, 4)
    image.save(tmp_path / "a.png")
    with pytest.raises(InputError, match=r"a\.png: .*closed"):
        traced(tmp_path / "a.png")


@slow
def test_a_picture_of_too_many_lines_is_refused(tmp_path):
    image = Image.new("L", (900, 900), 255)
    for x, y in itertools.product(range(20, 880, 30), repeat=2):
        ImageDraw.Draw(image).rectangle((x, y, x + 18, y + 18), None, 0, 2)
    image.save(tmp_path / "a.png")
    with pytest.raises(InputError, match="400 lines"):
        traced(tmp_path / "a.png")


STRAYS = {
    "a leg of one line": (lambda canvas: canvas.line((500, 400, 500, 500), 0, 3), (500, 460)),
    "a faint line": (lambda canvas: canvas.line((100, 560, 300, 680), 170, 3), (200, 620)),
    "a line in a block": (lambda canvas: canvas.line((350, 300, 450, 300), 0, 3), (400, 300)),
    "a letter": (lambda canvas: canvas.ellipse((385, 40, 415, 70), None, 0, 3), (386, 55)),
    "a mark far away": (lambda canvas: canvas.line((940, 60, 965, 60), 0, 3), (950, 60)),
}


@pytest.mark.parametrize(
    "kind", ["a leg of one line", *(pytest.param(k, marks=slow) for k in list(STRAYS)[1:])]
)
def test_a_stroke_that_is_left_out_is_warned_of_and_is_red_in_the_tracing(kind, tmp_path):
    image, (draw, (x, y)) = Image.new("L", (1200, 700), 255), STRAYS[kind]
    canvas = ImageDraw.Draw(image)
    canvas.rectangle((200, 200, 600, 400), None, 0, 3)
    canvas.rectangle((260, 400, 320, 500), None, 0, 3)
    draw(canvas)
    image.save(tmp_path / "a.png")
    with pytest.warns(InputWarning, match=r"a\.png: 1 stroke .*% from the left.*tracing\.png"):
        brief = read(str(tmp_path / "a.png"), Parameters())
    tracing = Image.open(io.BytesIO(METHOD.pictures(brief)["tracing.png"]))
    (red, _, blue), (block_red, _, block_blue) = tracing.getpixel((x, y)), tracing.getpixel((290, 450))
    assert len(brief.rectangles) == 2 and red > blue + 100 and block_blue > block_red + 30


def test_a_polygon_is_cut_along_level_lines_whichever_way_it_lies():
    arch = shapely.Polygon([(0, 0), (1, 0), (1, 2), (3, 2), (3, 0), (4, 0), (4, 3), (0, 3)])
    assert sorted(split(arch)) == [(0, 0, 1, 2), (0, 2, 4, 3), (3, 0, 4, 2)]
    on_its_side = shapely.transform(arch, lambda points: points[:, ::-1])
    assert sorted(split(on_its_side)) == [(0, 0, 3, 1), (0, 3, 3, 4), (2, 1, 3, 3)]


def test_a_composite_has_exactly_the_height_asked_for_and_its_joints_over_supports():
    for height in 22, 65, 149, 300:
        assert max(block.top for block in composite(130, height, ((0, 130),)).blocks(0, 0)) == height
    assert composite(130, 30, ((0, 130),)) is None
    (row,) = composite(374, 22, ((0, 22), (195, 217), (352, 374))).rows
    assert [block.name for block in row] == ["RectBig", "RectMedium"]


def verdict(fitted):
    result = slingproof.stability(draft(body_of(block) for each in fitted for block in each.blocks))
    assert not result.overlapping
    return result.verdict


def test_a_drawing_of_real_blocks_is_built_of_them_and_what_would_tip_is_propped_on_its_heavy_side():
    assert [each.box for each in fit(GALLOWS)] == GALLOWS
    assert verdict(fit(GALLOWS)) == "unstable"
    *_, prop = fitted = repaired(GALLOWS, 5, 50, NEVER)
    assert (len(fitted), prop.box, verdict(fitted)) == (3, (184, 0, 206, 168), "stable")
    with pytest.raises(Rejected, match="max_props"):
        repaired(GALLOWS, 0, 50, NEVER)


def test_a_floating_rectangle_is_propped_up():
    assert (
        verdict(repaired([Rectangle(0, 0, 43, 43), Rectangle(100, 85, 268, 107)], 5, 50, NEVER)) == "stable"
    )


@pytest.mark.parametrize("seed", [0, 1, *(pytest.param(seed, marks=slow) for seed in range(2, 6))])
def test_random_polygons_are_built_to_stand_and_look_like_themselves(seed):
    shape = split(random_polygon(np.random.default_rng(seed)))
    fitted = repaired(shape, 12, 200, NEVER)
    assert verdict(fitted) == "stable"
    assert overlap(shape, [each.box for each in fitted]) > 0.75


def test_the_scales_and_the_similarity_follow_the_papers_formulas():
    found = scales([Rectangle(0, 0, 10, 100)], 12, 9.5)
    assert (found["max"], found["min"], found["mid"]) == pytest.approx((2.06, 2.1, 113.5 / 55))
    square = [Rectangle(0, 0, 4, 4)]
    assert similarity(square, [Rectangle(1, 1, 3, 3)]) == 0
    assert similarity(square, [*square, Rectangle(4, 0, 5, 4)]) == -25
    assert similarity(GALLOWS, [Rectangle(0, 0, 85, 168), GALLOWS[1]]) < -1


@pytest.mark.parametrize(
    "wanted, cause",
    [
        ({"max_blocks": 1}, "2 rectangles, and max_blocks is 1"),
        ({"scale": "max", "width": 1.0}, "does not fit a width of 1 m"),
        ({"scale": "max", "max_props": 0}, "max_props=0"),
    ],
)
def test_parameters_that_a_drawing_cannot_meet_are_named(wanted, cause):
    with pytest.raises(InputError, match=cause):
        search_here(GALLOWS, **wanted)


@slow
def test_the_command_makes_levels_that_stand_and_are_won(tmp_path):
    generate = functools.partial("generate sketch -o {} --jobs 1 {}".format, tmp_path)
    assert "--input" in run(generate(""), 2).stderr
    (result,) = objects(generate(f"--count 1 --input {ROOT}/examples/sketches/dog.png --set pigs=2"))
    level = slingproof.read_level(tmp_path / "level-001.xml")
    assert (tmp_path / "tracing.png").read_bytes().startswith(b"\x89PNG")
    assert len(level.pigs) == 2 and result["levels"][0]["facts"]["props"] > 0
    assert slingproof.stability(level, method="simulation").verdict == "stable"
    assert slingproof.replay(level, slingproof.read_shots(tmp_path / "level-001.shots")).verdict == "won"
