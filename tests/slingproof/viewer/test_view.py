import itertools

import pytest
from msgspec.structs import replace
from playwright.sync_api import expect

import slingproof
from birdsim.errors import InputWarning
from birdsim.physics.replay import play
from birdsim.physics.scene import Scene
from slingproof import Body, Circle, Formula, Level, Material, Repeat, Shot
from slingproof.recording import budget
from slingproof.viewer import files
from tests.slingproof.running import ROOT
from tests.slingproof.viewer.pages import HOSTILE, PAPER, at_the_end, inside, lit, on_screen, overlaps, pixels

SMALL = slingproof.reduce(Formula(2, [[1, -2], [2]], names=[HOSTILE, "y"]))
TOWER = slingproof.read_level(ROOT / "examples/tower.json")


def test_every_assignment_ends_as_the_simulator_and_the_formula_say(visit, paper):
    page = visit(paper)
    assert not any(lit(page))
    assert at_the_end(page) == ("won", 0)
    for assignment in itertools.product((1, -1), (2, -2), (3, -3)):
        for literal in assignment:
            page.get_by_role("button", name=PAPER.formula.name(literal), exact=True).dispatch_event("click")
        played = slingproof.replay(PAPER.level, PAPER.shots(assignment))
        assert at_the_end(page) == (played.verdict, played.pigs_left)
        assert "In the simulation" in page.inner_text("#variables-note")
        assert lit(page) == [index not in PAPER.formula.falsified(assignment) for index in range(4)]
    page.click("#given")
    assert inside(page, "viewer.game.turns.map((turn) => turn.well)") == [None, 4, 0, 3]


def test_a_clause_lights_up_at_the_moment_its_pig_dies(visit, paper):
    page = visit(paper)
    death = next(
        e for e in slingproof.replay(PAPER.level, PAPER.shots([3, 1, -2])).events if e.kind == "died"
    )
    for _ in range(inside(page, "viewer.game.events.findIndex(({ kind }) => kind === 'died')") + 1):
        page.keyboard.press("]")
    assert inside(page, "viewer.time") == pytest.approx(death.time, abs=0.002)
    assert lit(page) == [pig == death.body for pig in PAPER.level.pigs]
    page.keyboard.press(",")
    inside(page, "0")
    assert not any(lit(page))


def test_pointing_shows_the_paths_that_lead_to_a_clause_or_from_a_literal(visit, paper):
    page = visit(paper)
    assert not pixels(page, "path")
    page.locator("#clauses li").nth(2).focus()
    assert pixels(page, "path") > 500
    ends = inside(page, "viewer.pointed.lines.map((line) => line.at(-1))")
    assert len(ends) == 3 * 3  # for each literal: its bird, its row, and the clause's column
    pig = next(body for body in PAPER.level.bodies if body.id == "clause3-pig")
    assert sum(abs(x - pig.x) < 0.3 and abs(y - pig.y) < 1 for x, y in ends) == 3
    page.get_by_role("button", name="¬x3").hover()
    assert inside(page, "viewer.pointed.pigs.map(({ id }) => id)") == ["clause1-pig", "clause4-pig"]


def test_the_camera_pans_zooms_follows_and_obeys_the_minimap(visit, paper):
    page = visit(paper)

    def camera():
        return inside(page, "[stage.camera.x, stage.camera.y, stage.camera.scale]")

    x, y, scale = home = camera()
    page.mouse.move(100, 300)
    page.mouse.down()
    page.mouse.move(150, 300)
    page.mouse.up()
    assert camera() == pytest.approx([x - 50 / scale, y, scale])
    page.keyboard.press("ArrowUp")
    page.mouse.wheel(0, -300)
    assert camera()[2] > 1.5 * scale
    page.mouse.wheel(0, -300)
    page.click("#minimap", position={"x": 5, "y": 5})
    assert camera()[0] < x - 15
    page.keyboard.press("0")
    assert camera() == pytest.approx(home)
    page.keyboard.press("f")
    page.fill("#scrub", "200")
    assert camera()[2] > scale
    assert pixels(page, "stone") > 50


def test_it_plays_and_pauses_from_the_keyboard(visit, paper):
    page = visit(paper)
    page.click("#watch")
    assert inside(page, "viewer.time") > 0
    page.focus("#canvas")
    page.keyboard.press("Space")
    assert inside(page, "viewer.time") == inside(page, "viewer.time")
    page.select_option("#speed", "128")
    page.click("#play")
    expect(page.locator("#outcome")).to_contain_text("Won")
    page.keyboard.press("3")
    assert inside(page, "viewer.game.turns.map((turn) => turn.well)") == [None, 0, 3, 5]


def test_it_fits_a_phone_and_has_a_dark_theme(visit, paper):
    page = visit(paper, viewport={"width": 340, "height": 700}, color_scheme="dark")
    assert page.evaluate("document.documentElement.scrollWidth") == 340
    dark = inside(page, "stage.colours.sky")
    assert pixels(page, "sky") > 10_000
    page.click("#theme")
    assert inside(page, "stage.colours.sky") != dark
    assert pixels(page, "sky") > 10_000


def test_names_stay_text(show):
    page = show(SMALL.level, SMALL.shots([1, 2]), title=HOSTILE)
    assert at_the_end(page) == ("won", 0)
    assert page.inner_text("h1") == page.inner_text("#variables button") == HOSTILE
    assert page.inner_text("#clauses .own") == f"{HOSTILE} ∨ ¬y"
    assert page.locator("b").count() == 0
    page = show(
        Level(bodies=[Body(id=HOSTILE + "\ud800", kind="pig", x=2, y=1, shape=Circle(1))]), [Shot(17, 14)]
    )
    expect(page.locator("#events")).to_contain_text(HOSTILE)
    page.mouse.move(*on_screen(page, 2, 1))
    expect(page.locator("#tip")).to_contain_text(HOSTILE)
    assert page.locator("b").count() == 0


def test_a_level_without_labels_gets_its_formula_from_probes(show):
    page = show(replace(SMALL.level, annotations={}))
    assert page.locator("#clauses li").all_inner_texts() == ["x1 ∨ ¬x2", "x2"]
    page.keyboard.press("1")
    assert at_the_end(page) == ("waiting", 1)


def test_labels_that_lie_light_no_clause(show):
    level = replace(
        SMALL.level, bodies=[body for body in SMALL.level.bodies if body.id != "pos2-clause2-ball"]
    )
    page = show(level, SMALL.shots([1, 2]))
    assert (at_the_end(page), lit(page)) == (("lost", 1), [True, False])


def test_bodies_end_where_the_simulator_leaves_them_even_if_the_film_runs_out(show, monkeypatch):
    shots = [Shot(30, 11), Shot(20, 14)]
    *_, last = play(Scene(TOWER), shots)
    for game in 10**6, 50:
        monkeypatch.setattr(files, "BUDGET", files.BUDGET._replace(game=game))
        page = show(TOWER, shots)
        assert at_the_end(page) == ("won", 0)
        assert ("not filmed" in page.inner_text("#caption")) == (game == 50)
        places = inside(page, "[...viewer.moment.bodies].map(([key, { x, y }]) => [key, [x, y]])")
        assert dict(places) == {
            key: pytest.approx(pose[:2], abs=0.002) for key, pose in last.state.poses.items()
        }


def test_a_restless_level_is_unknown_and_an_empty_one_opens(show):
    ball = Body(material="rubber", y=3, shape=Circle(0.3))
    bouncing = Level(materials={"rubber": Material(restitution=1)}, bodies=[ball])
    assert at_the_end(show(bouncing, [Shot(10, 1)]))[0] == slingproof.replay(bouncing).verdict == "unknown"
    assert show(Level(bodies=[], ground=None)).inner_text("#outcome") == "No pigs"


@pytest.mark.parametrize(
    ("name", "verdict", "layer", "colour", "absent"),
    [
        ("lean-to", "Stable", "Forces", "trail", "Collapse"),
        ("overhang", "Unstable", "Collapse", "bird", "Forces"),
    ],
)
def test_a_structure_has_layers_and_relations(show, name, verdict, layer, colour, absent):
    level = slingproof.read_level(ROOT / f"examples/{name}.json")
    page = show(level, [Shot(170, 1)])
    assert page.inner_text("#standing") == f"{verdict} (proved)."
    assert page.get_by_label(absent, exact=True).is_disabled()
    for label, ink in (layer, colour), ("Contacts", "path"), ("Support graph", "ink"):
        before = pixels(page, ink)
        page.get_by_label(label).check()
        assert pixels(page, ink) > before + 100
    page.get_by_label(layer).uncheck()
    a, b = level.bodies[2], level.bodies[0]
    for body in a, b:
        page.mouse.click(*on_screen(page, body.x, body.y))
    x, y = slingproof.relations(level)[a.id, b.id]
    expect(page.locator("#relation")).to_have_text(f"{a.id} ({x}, {y}) {b.id}")


@pytest.mark.parametrize(
    ("bird", "looks"),
    [("blue", ["blue"] * 3), ("yellow", ["yellow"]), ("black", ["black"]), ("white", ["white", "egg"])],
)
def test_a_special_bird_has_its_colour_and_its_name(show, bird, looks):
    page = show(replace(TOWER, birds=["red", bird]), [Shot(80, 3), Shot(60, 9, tap=0.8)])
    assert not pixels(page, looks[-1])
    inside(page, f"viewer.seek(viewer.game.starts[2] + {0.7 if bird == 'black' else 1.1})")
    present = inside(page, "[...viewer.moment.bodies.values()].map(({ look }) => look)")
    assert present[present.index("bird") + 1 :] == looks
    assert all(pixels(page, look) > 10 for look in looks)
    assert page.inner_text("#caption") == f"Shot 2: 60.0°, 9.0 m/s, {bird} bird, tapped at 0.80 s"


@pytest.mark.parametrize(("bird", "tap", "rings"), [("black", 0.8, 1), ("white", 0.8, 1), ("white", None, 0)])
def test_a_blast_leaves_a_ring(show, bird, tap, rings):
    page = show(replace(TOWER, birds=[bird]), [Shot(75, 6, tap)])
    assert not pixels(page, "tnt")
    at_the_end(page)
    assert (pixels(page, "tnt") > 100) == rings


def test_tnt_is_marked_and_its_blast_is_shown(show):
    level = slingproof.read_level(ROOT / "examples/deceptive/tnt.json")
    page = show(level, slingproof.solve(level, jobs=1).shots)
    (crate,) = (body for body in level.bodies if body.kind == "tnt")
    close = {"x": crate.x, "y": crate.y, "scale": 600}
    inside(page, f"stage.steer((camera) => Object.assign(camera, {close}))")
    assert pixels(page, "ink") > 10_000  # more than any outlines have
    page.click("#fit")
    assert at_the_end(page) == ("won", 0)
    assert pixels(page, "tnt") > 100


@pytest.mark.parametrize("zoom", [1, 2, 5])
def test_no_label_covers_another_and_the_minimap_covers_no_pig(visit, paper, zoom):
    page = visit(paper)
    assert "stopper" in inside(page, "viewer.level.forms.map(({ gadget }) => gadget)")
    assert page.is_hidden("#minimap")
    for corner in (0.93, 0.1), (0.93, 0.9), (0.5, 0.5):
        inside(
            page,
            f"""stage.steer((camera) => {{
                camera.approach(camera.framing(stage.whole));
                camera.zoom({zoom});
                const [x, y] = camera.toScreen(viewer.level.pigs[0].x, viewer.level.pigs[0].y);
                camera.pan({corner[0]} * camera.width - x, {corner[1]} * camera.height - y);
            }})""",
        )
        labels = inside(page, "stage.labels")
        assert labels and not overlaps(labels)
        map_ = [page.locator("#minimap").bounding_box()[side] for side in ("x", "y", "width", "height")]
        for pig in PAPER.level.bodies:
            if pig.kind == "pig" and page.is_visible("#minimap"):
                assert not overlaps([map_, [*on_screen(page, pig.x, pig.y), 1, 1]])


def test_a_high_lob_stays_in_the_picture(show):
    page = show(TOWER, [Shot(88, TOWER.slingshot.max_speed)])
    home = inside(page, "stage.camera.scale")
    inside(page, "viewer.seek(viewer.game.starts[1] + 1.4)")
    bird = "[...viewer.moment.bodies.values()].find(({ look }) => look === 'bird')"
    assert 0 < inside(page, f"stage.camera.toScreen({bird}.x, {bird}.y)[1]") < 100
    at_the_end(page)
    assert inside(page, "stage.camera.scale") == pytest.approx(home)


def test_a_page_without_shots_has_no_result(show):
    page = show(TOWER)
    page.click("#play")
    assert at_the_end(page) == ("waiting", 1)
    assert "Lost" not in page.inner_text("#outcome")


def test_forces_have_values_and_a_scale(show):
    level = slingproof.read_level(ROOT / "examples/lean-to.json")
    page, forces = show(level), slingproof.stability(level).forces
    listed = page.locator("#forces td:last-child").all_text_contents()
    assert [float(each.split()[0].replace("−", "-")) for each in listed] == [
        pytest.approx(force.y, rel=0.01, abs=1e-5) for force in forces
    ]
    labels = inside(page, "stage.labels")
    assert len(labels) > len(forces) / 2 and not overlaps(labels)
    (pig,) = (body for body in level.bodies if body.kind == "pig")
    assert not overlaps([*labels, [*inside(page, f"stage.camera.toScreen({pig.x}, {pig.y})"), 1, 1]])
    page.get_by_label("Forces").uncheck()
    assert not inside(page, "stage.labels")


def test_scrubbing_back_restores_every_body(visit, paper):
    page = visit(paper)
    state = "[[...viewer.moment.bodies].map(([key, { x, y }]) => [key, x, y]).sort(), viewer.pigsLeft]"
    seen = {}
    for place in "0", "450", "1000", "450", "0":
        page.fill("#scrub", place)
        assert seen.setdefault(place, inside(page, state)) == inside(page, state)


def test_a_game_beyond_the_budget_claims_no_outcome(show, monkeypatch):
    monkeypatch.setattr(budget, "WHOLE_GAME", 1)
    monkeypatch.setattr(budget, "EXCERPT", 1)
    with pytest.warns(InputWarning, match="1 of its 2 shots"):
        page = show(SMALL.level, SMALL.shots([1, 2]))
    assert at_the_end(page) == ("cut", 1)
    assert "1 of the game’s 2 shots" in page.inner_text("#cut-note")
    expect(page.locator("#cut-note")).to_be_in_viewport(ratio=1)


def test_a_long_formula_is_listed_by_pages(show, monkeypatch):
    monkeypatch.setattr(files, "BUDGET", files.Budget(0, 0, 0, to_the_end=True))
    page = show(slingproof.reduce(Formula(251, [[1]] * 1100 + [[-251]])).level)
    page.select_option("#clauses-page", label="1,101 to 1,101 of 1,101")
    page.select_option("#variables-page", index=1)
    assert page.locator("#clauses li").all_inner_texts() == ["¬x251"]
    page.focus("#clauses li")
    expect(page.locator("#variables .pointed")).to_have_text("¬x251")


def test_a_run_that_is_finer_than_a_pixel_is_seen(show):
    run = Body(kind="terrain", shape=Circle(0.5), repeat=Repeat(100_000, dx=1, dy=-1))
    wide = [replace(run, x=2 * index) for index in range(2000)]
    assert pixels(show(Level(ground=None, bodies=wide)), "terrain") > 3000


def test_an_embedded_page_fits_a_figure_and_takes_its_theme_from_the_address(visit, paper):
    page = visit(f"{paper.as_uri()}?embed&theme=dark", viewport={"width": 700, "height": 450})
    assert page.evaluate("[document.body.scrollWidth, document.body.scrollHeight]") == [700, 450]
    for part in "#canvas", "#play", "#clauses li:last-child":
        expect(page.locator(part)).to_be_in_viewport(ratio=1)
    assert page.evaluate("getComputedStyle(document.documentElement).colorScheme") == "dark"


def test_the_theme_outlasts_a_reload(visit, paper):
    page = visit(paper)
    page.click("#theme")
    page.reload()
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")
