import http.client
import json
import math
import threading
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

import slingproof
from slingproof.server.app import MAX_UPLOAD
from slingproof.server.examples import EXAMPLES
from slingproof.server.loading import subject_in
from slingproof.server.session import Session
from tests.slingproof.running import ROOT, run
from tests.slingproof.viewer.pages import (
    HOSTILE,
    ON_ITS_SIDE,
    PHONE,
    at_the_end,
    inside,
    lit,
    on_screen,
    overlaps,
    pixels,
    press,
    saved,
    served,
)

FORMULA = "(x | y) & (~x | y) & (x | ~y)"


@pytest.fixture(scope="module")
def address():
    with served("-e", FORMULA) as address:
        yield address


def test_entrances_undo_hint_finish_and_reset(visit, address):
    page = visit(address)
    page.mouse.click(
        *on_screen(page, *inside(page, "[viewer.logic.literals[1].x, viewer.logic.literals[1].y - 1]"))
    )
    expect(page.locator("#birds")).to_have_text("1 bird left")
    assert (at_the_end(page), lit(page)) == (("waiting", 2), [False, True, False])
    press(page, "Hint")
    assert "clauses 1 and 3 cannot" in page.inner_text("#advice")
    press(page, "¬y")
    assert at_the_end(page) == ("lost", 1)
    press(page, "Undo")
    assert at_the_end(page) == ("waiting", 2)
    press(page, "Reset")
    press(page, "x")
    press(page, "Hint")
    assert page.inner_text("#advice").startswith("Try y.")
    press(page, "Fire")
    assert at_the_end(page) == ("won", 0)
    press(page, "Reset")
    press(page, "Finish")
    assert at_the_end(page) == ("won", 0)


def test_a_dragged_shot_follows_its_preview_and_replays_from_the_saved_file(visit, address, tmp_path):
    page, level = visit(address), slingproof.read_level(ROOT / "examples/tower.json")
    page.evaluate(
        """([text, name]) => {
            const dataTransfer = new DataTransfer();
            dataTransfer.items.add(new File([text], name));
            document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
        }""",
        [(ROOT / "examples/tower.json").read_text(), HOSTILE],
    )
    expect(page.locator("h1")).to_have_text(HOSTILE)
    page.wait_for_selector("#outcome[data-verdict]")
    x, y = on_screen(page, level.slingshot.x, level.slingshot.y)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x - 66, y + 38)
    page.mouse.up()
    expect(page.locator("#birds")).to_have_text("1 bird left")
    copy, shots = saved(page, tmp_path)
    assert copy == level
    (shot,) = shots
    assert (shot.angle, shot.speed) == pytest.approx((30, 11), abs=0.5)
    assert at_the_end(page) == ("won", slingproof.replay(level, shots).pigs_left)
    preview = inside(page, "(await import('sling.js')).parabola(viewer.level, viewer.game.last.shot)")
    flown = inside(
        page,
        "[...viewer.game.at(viewer.game.starts[1] + 0.5).bodies.values()].map(({ x, y }) => [x, y]).at(-1)",
    )
    assert min(abs(u - flown[0]) + abs(v - flown[1]) for u, v in preview) < 0.2


def test_a_typed_formula_opens_and_a_bad_one_is_explained(visit, address):
    page = visit(address)
    page.click("#open")
    page.fill("#source", "(a | ")
    page.click("#build")
    expect(page.locator("#open-error")).to_contain_text("column 5")
    page.fill("#source", "p cnf 1 2\n1 0\n-1 0")
    page.click("#build")
    expect(page.locator("#clauses li")).to_have_text(["x1", "¬x1"])
    press(page, "Finish")
    assert page.inner_text("#advice").startswith("No values work.")


def request(address, path="/", body=None, **headers):
    """As the server's own page would send it, but for these headers."""
    place = urlsplit(address)
    headers = {"Host": place.netloc, "Origin": address.rstrip("/")} | {
        name.replace("_", "-"): value for name, value in headers.items()
    }
    connection = http.client.HTTPConnection(place.hostname, place.port, timeout=60)
    try:
        sent = {name: value for name, value in headers.items() if value}
        connection.request("GET" if body is None else "POST", path, body, sent)
        response = connection.getresponse()
        return response.status, response.read().decode()
    finally:
        connection.close()


def test_other_hosts_and_origins_are_refused(address):
    assert request(address, Origin=None)[0] == request(address, "/tables", "x")[0] == 200
    assert request(address, Host=f"other.invalid:{urlsplit(address).port}", Origin=None)[0] == 403
    for origin in "http://other.invalid", "http://127.0.0.1", "null", None:
        assert request(address, "/tables", "x", Origin=origin)[0] == 403


def test_oversized_requests_are_refused(address):
    assert request(address, "/tables", "", Content_Length=str(MAX_UPLOAD + 1))[0] == 413
    assert request(address, "/tables/1/shots", " " * 5000)[0] == 413


def test_no_file_is_served_or_read_by_its_name(address):
    for path in "/pyproject.toml", "/static/app.py", "/../pyproject.toml", "/tables/99":
        assert request(address, path)[0] == 404
    status, answer = request(address, "/tables?name=examples/tower.json", "{")
    assert (status, json.loads(answer)["error"].split(",")[0]) == (400, "examples/tower.json")


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("[", "the request"),
        ('{"after": -1, "shot": {"angle": 1, "speed": 1}}', "no turn -1"),
        ('{"after": 0, "shot": {"angle": 1, "speed": 999}}', "999"),
        ('{"after": 0, "shot": {"angle": null, "speed": 1}}', "angle"),
    ],
)
def test_a_bad_shot_is_explained(address, body, cause):
    status, answer = request(address, "/tables/1/shots", body)
    assert status == 400
    assert cause in json.loads(answer)["error"]


def test_a_busy_port_and_bad_input_are_errors(address):
    assert "cannot listen" in run(f"play --no-browser --port {urlsplit(address).port}", 2).stderr
    assert "nothing.cnf: cannot read" in run("play --no-browser nothing.cnf", 2).stderr


def opened(visit, address, name, **options):
    page = visit(address, **options)
    with page.expect_navigation():
        page.set_input_files("#file", ROOT / "examples" / name)
    page.wait_for_selector("#outcome[data-verdict]")
    return page


def test_a_hint_carries_its_tap_and_the_tap_can_be_made_in_flight(visit, address):
    page = opened(visit, address, "deceptive/tap-time.json")
    press(page, "Hint")
    tap = float(page.input_value("#tap"))
    assert f"with a tap after {tap:.2f} s" in page.inner_text("#advice")
    assert pixels(page, "accent") > 100  # its place on the parabola
    press(page, "Fire")
    assert at_the_end(page) == ("won", 0)
    assert page.input_value("#tap") == ""
    press(page, "Undo")
    assert float(page.input_value("#tap")) == tap
    x, y = on_screen(page, *inside(page, "[viewer.level.slingshot.x, viewer.level.slingshot.y]"))
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x - 30, y + 10)
    page.mouse.up()
    expect(page.locator("#undo")).to_be_enabled()
    assert inside(page, "viewer.game.last.shot.tap") is None  # a dragged shot does not get the old tap
    press(page, "Reset")
    press(page, "Hint")
    page.fill("#tap", "")
    press(page, "Fire")
    assert at_the_end(page) == ("lost", 1)
    assert page.is_disabled("#tap-now")

    inside(page, "viewer.seek(viewer.game.duration - 0.01)")
    expect(page.locator("#tap-now")).to_be_enabled()
    page.keyboard.press("a")
    expect(page.locator("#advice")).to_contain_text("Too late")
    expect(page.locator("#tap-now")).to_be_disabled()
    inside(page, f"(viewer.seek(viewer.game.starts[1] + {tap} - 0.004), viewer.speed = 0, viewer.play(true))")
    page.click("#canvas")
    expect(page.locator("#caption")).to_contain_text("yellow bird, tapped at")
    assert inside(page, "viewer.game.last.shot.tap") == pytest.approx(tap, abs=0.011)
    assert at_the_end(page) == ("won", 0)


def test_on_a_phone_the_bird_can_be_pulled_to_full_strength_in_the_clear(visit, address):
    page = opened(visit, address, "tower.json", viewport={"width": 375, "height": 740})
    sling = slingproof.read_level(ROOT / "examples/tower.json").slingshot
    x, y = on_screen(page, sling.x, sling.y)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(10, y)
    assert float(page.input_value("#strength")) == sling.max_speed


def test_a_typed_lob_is_previewed_to_its_top_and_the_camera_holds_still_for_a_drag(visit, address):
    page = opened(visit, address, "tower.json")
    page.fill("#angle", "88")
    page.fill("#strength", page.get_attribute("#strength", "max"))
    assert inside(page, "stage.sling.line.every((point) => stage.camera.toScreen(...point)[1] > 0)")
    x, y = on_screen(page, *inside(page, "stage.perch"))
    scale = inside(page, "stage.camera.scale")
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x - 40, y)
    assert inside(page, "stage.camera.scale") == scale and abs(float(page.input_value("#angle"))) < 2


def test_on_a_phone_no_field_covers_another(visit, address):
    page = opened(visit, address, "hut.xml", viewport=PHONE["viewport"])
    assert page.is_visible("#tap")
    spills = "parts => parts.filter((part) => part.scrollWidth > part.clientWidth).length"
    assert not page.locator(".aim, .aim label").evaluate_all(spills)


def test_on_its_side_a_phone_labels_every_clause_and_the_bird_covers_no_literal(visit, address):
    page = visit(address, **ON_ITS_SIDE)
    assert "variable" in page.inner_text("#advice") and "clause" in page.inner_text("#advice")
    assert inside(page, "stage.targets.filter((each) => 'clause' in each).length") == 3
    inside(page, "stage.steer((camera) => camera.zoom(2 / camera.scale))")
    x, y = inside(page, "stage.camera.toScreen(...stage.perch)")
    assert not overlaps([*inside(page, "stage.labels"), [x - 8, y - 8, 16, 16]])


def test_a_shot_is_typed_fired_and_undone_without_leaving_its_field(visit, address):
    page = opened(visit, address, "tower.json")
    page.fill("#angle", "")
    page.keyboard.type("-10.5\n")
    expect(page.locator("#birds")).to_have_text("1 bird left")
    assert inside(page, "viewer.game.last.shot.angle") == -10.5
    page.keyboard.press("u")
    expect(page.locator("#birds")).to_have_text("2 birds left")


def wells(page):
    return inside(page, "viewer.game.turns.slice(1).map(({ well }) => well)")


def test_a_click_beside_the_slingshot_takes_the_entrance(visit, address):
    page = visit(address)
    inside(page, "stage.steer((camera) => camera.zoom(4 / camera.scale))")
    sling = on_screen(page, *inside(page, "[viewer.level.slingshot.x, viewer.level.slingshot.y]"))
    mouth = on_screen(page, *inside(page, "[viewer.logic.literals[0].x, viewer.logic.literals[0].y - 1]"))
    assert math.dist(sling, mouth) < 32
    page.mouse.click(*sling)
    page.mouse.click(*mouth)
    expect(page.locator("#birds")).to_have_text("1 bird left")
    assert wells(page) == [0]


def test_after_a_miss_the_hint_counts_the_birds_and_nothing_moves_under_the_pointer(visit, address):
    page = visit(address)
    places = "parts => parts.map((part) => part.getBoundingClientRect().toJSON())"
    parts = page.locator("#canvas, #live button:visible, .side button:visible, #clauses li")
    before = parts.evaluate_all(places)
    press(page, "x")
    page.fill("#angle", "170")
    press(page, "Fire")
    press(page, "Hint")
    assert page.inner_text("#advice").startswith("Too few birds")
    at_the_end(page)
    assert parts.evaluate_all(places) == before


def test_space_pauses_after_a_click_and_a_second_bird_at_a_variable_does_nothing(visit, address):
    page = visit(address)
    page.select_option("#speed", "0.1")
    press(page, "x")
    assert inside(page, "viewer.playing")
    page.keyboard.press("Space")
    assert (inside(page, "viewer.playing"), wells(page)) == (False, [0])
    press(page, "¬x")
    at_the_end(page)
    assert "its one ball is spent" in page.inner_text("#caption")
    assert page.locator("#variables [aria-pressed=true]").all_inner_texts() == ["x"]
    assert set(page.locator("#clauses .chosen").all_inner_texts()) == {"x"}


def test_digits_fire_and_a_reload_keeps_the_game(visit, address):
    page = visit(address)
    page.keyboard.press("2")
    expect(page.locator("#birds")).to_have_text("1 bird left")
    page.wait_for_selector("#live[aria-busy=false]")
    page.keyboard.press("Shift+Digit1")
    expect(page.locator("#birds")).to_have_text("0 birds left")
    assert wells(page) == [2, 1]
    page.reload()
    expect(page.locator("#birds")).to_have_text("0 birds left")
    assert wells(page) == [2, 1]


def test_a_negative_speed_and_an_old_address_get_plain_words(visit, address):
    page = visit(address)
    page.fill("#strength", "")
    page.locator("#strength").press_sequentially("-1")
    press(page, "Fire")
    assert page.inner_text("#advice").startswith("The speed must lie between 0 and")
    page.goto(f"{address}tables/99")
    assert "no longer open" in page.inner_text("p")
    page.click("a")
    page.wait_for_selector("#outcome[data-verdict]")


@pytest.mark.slow
def test_the_page_notices_a_restart(visit):
    with served("-e", "x & y") as address:
        page = visit(address)
        press(page, "x")
    with served("-e", "a | b | c", "--port", str(urlsplit(address).port)):
        press(page, "y")
        assert "restarted" in page.inner_text("#advice")
        assert wells(page) == [0]
        page.reload()
        expect(page.locator("#advice")).to_contain_text("new game")
        assert wells(page) == []


def test_an_edited_formula_without_values_says_so_at_any_point(visit, address):
    page = visit(address)
    assert slingproof.parse_formula(page.input_value("#typed")) == slingproof.parse_formula(FORMULA)
    page.click("#edit")
    expect(page.locator("#typed")).to_be_focused()
    page.fill("#typed", "(x | ")
    page.keyboard.press("Enter")
    expect(page.locator("#typed-error")).to_contain_text("column 5")
    page.fill("#typed", f"{FORMULA} & (~x | ~y)")
    page.click("#rebuild")
    expect(page.locator("#answer")).to_be_visible()
    page.wait_for_selector("#live[aria-busy=false]")
    for literal in "x", "y":
        press(page, literal)
        press(page, "Hint")
        assert page.inner_text("#advice").startswith("No values work.")
    assert at_the_end(page) == ("lost", 1)
    assert page.inner_text(".narration").startswith("No values work.")  # not after the shot's sentence


def test_every_example_can_be_read_and_one_opens_from_the_menu(visit, address):
    assert all(subject_in(example.content, example.title) for example in EXAMPLES)
    page = visit(address)
    page.click("#open")
    page.get_by_role("button", name="A lean-to").click()
    expect(page.locator("h1")).to_have_text("A lean-to")


def test_a_slow_request_can_be_cancelled_in_the_page(visit, address):
    page = visit(address)
    page.evaluate(
        """() => {
            const real = fetch;
            const stalled = ({ signal }) => new Promise((_, fail) => signal.addEventListener("abort", fail));
            window.fetch = (path, options) => path.includes("hint") ? stalled(options) : real(path, options);
        }"""
    )
    page.click("#hint")
    page.click("#stop")
    expect(page.locator("#advice")).to_have_text("Cancelled.")
    press(page, "x")
    assert wells(page) == [0]


def test_cancelling_ends_the_solver(monkeypatch):
    session, begun = (
        Session(slingproof.read_level(ROOT / "examples/tower.json"), "", 0, None),
        threading.Event(),
    )

    def endless(level, progress, **_):
        begun.set()
        while True:
            progress("Planning", 0, 1)

    monkeypatch.setattr(slingproof, "solve", endless)
    threading.Thread(target=lambda: begun.wait(60) and session.cancel()).start()
    with pytest.raises(TimeoutError):
        session.hint(0)
    assert session.fire(0, slingproof.Shot(30, 11))["index"] == 1


def test_a_finger_fires_drags_and_pinches(visit, address):
    page = visit(address, **PHONE)
    page.touchscreen.tap(
        *on_screen(page, *inside(page, "[viewer.logic.literals[2].x, viewer.logic.literals[2].y - 1]"))
    )
    expect(page.locator("#birds")).to_have_text("1 bird left")
    assert wells(page) == [2]
    at_the_end(page)
    device = page.context.new_cdp_session(page)

    def swipe(*ways):
        for kind, end in ("touchStart", 0), ("touchMove", 1):
            points = [{"x": way[end][0], "y": way[end][1], "id": finger} for finger, way in enumerate(ways)]
            device.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
            inside(page, "0")
        device.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    x, y = on_screen(page, *inside(page, "[viewer.level.slingshot.x, viewer.level.slingshot.y]"))
    swipe([(x, y), (x - 30, y + 30)])
    expect(page.locator("#birds")).to_have_text("0 birds left")
    assert inside(page, "viewer.game.last.shot.angle") == pytest.approx(45, abs=2)
    at_the_end(page)
    scale = inside(page, "stage.camera.scale")
    swipe([(170, 220), (120, 220)], [(210, 220), (260, 220)])
    assert inside(page, "stage.camera.scale") > 2 * scale


def test_the_aiming_line_follows_a_games_own_flight(show):
    level = slingproof.read_level(ROOT / "examples/hut.xml", game="stock")
    page = show(level, [slingproof.Shot(75, 0.7 * level.slingshot.max_speed)])
    line = inside(page, "(await import('sling.js')).parabola(viewer.level, viewer.game.last.shot)")
    top = max(inside(page, "[...viewer.game.last.tracks.get(viewer.game.last.arrivals[0].key)]")[2::4])
    assert max(y for _, y in line) == pytest.approx(top, abs=0.05)
