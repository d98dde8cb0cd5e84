"""The manual as a site: built once, and opened from disk in Chromium."""

import html
import importlib
import os
import re
import subprocess
import sys
from urllib.parse import unquote, urlsplit

import pytest
from playwright.sync_api import expect

from bench.browser import chromium
from bench.measuring import Skipped
from scripts.live_figures import GAMES
from scripts.surface import PACKAGES, commands
from tests.slingproof.running import ROOT

pytestmark = pytest.mark.slow

PATIENCE = 60_000  # ms


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    subprocess.run([sys.executable, "-m", "mkdocs", "build", "--quiet", "-d", folder], cwd=ROOT, check=True)
    return folder


@pytest.fixture(scope="module")
def browser():
    try:
        with chromium() as launched:
            yield launched
    except Skipped as reason:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(str(reason))


@pytest.fixture
def visit(site, browser):
    """Fails a test whose pages throw, or ask for anything that the site does not have."""
    faults, own = [], (site.as_uri(), "data:", "blob:")
    with browser.new_context(offline=True, reduced_motion="reduce", color_scheme="light") as context:
        page = context.new_page()
        page.set_default_timeout(PATIENCE)
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", lambda message: message.type != "error" or faults.append(message.text))
        page.on("request", lambda request: request.url.startswith(own) or faults.append(request.url))

        def opened(name):
            page.goto((site / name).as_uri())
            return page

        yield opened
    assert not faults


def pages_of(site):
    """The 404 page is only for a server, and the viewer's pages have their own tests."""
    files = (each for each in site.rglob("*.html") if each.name != "404.html" and each.parent.name != "live")
    return {file: file.read_text(encoding="utf-8") for file in files}


def test_every_link_leads_somewhere_and_nothing_is_loaded_from_elsewhere(site):
    pages, followed = pages_of(site), 0
    ids = {file: set(re.findall(r' id="([^"]*)"', text)) for file, text in pages.items()}
    for file, text in pages.items():
        for tag, address in re.findall(r'<(\w+)[^>]* (?:href|src|data-page)="([^"]*)"', text):
            parts = urlsplit(html.unescape(address))
            if parts.netloc:
                assert tag == "a", (file, address)
                continue
            target = (file.parent / unquote(parts.path)).resolve() if parts.path else file
            assert target.is_file() and target.is_relative_to(site.resolve()), (file, address)
            assert not parts.fragment or parts.fragment in ids[target], (file, address)
            followed += 1
    assert followed > 1000


def test_a_quiet_build_fails_on_a_broken_link(tmp_path):
    (tmp_path / "docs").mkdir()
    (tmp_path / "docs/index.md").write_text("[gone](gone.md)")
    (tmp_path / "hook.py").write_text("from scripts.site import on_startup")
    (tmp_path / "mkdocs.yml").write_text("site_name: Test\nstrict: true\nhooks: [hook.py]")
    command = [sys.executable, "-m", "mkdocs", "build", "--quiet", "-f", tmp_path / "mkdocs.yml"]
    built = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    assert built.returncode and "'gone.md'" in built.stderr


def test_the_reference_has_every_public_name_and_every_option(site):
    entries = "".join(file.read_text(encoding="utf-8") for file in site.glob("api-*.html"))
    for package in map(importlib.import_module, PACKAGES):
        for name in package.__all__:
            assert f' id="{getattr(package, name).__module__}.{name}"' in entries
    options = (site / "options.html").read_text(encoding="utf-8")
    assert all(line.split()[-1] in options for line in commands() if " --" in line)


def test_no_formula_or_figure_is_left_as_its_source(site):
    for file, text in pages_of(site).items():
        prose = re.sub(r"<(code|script).*?</\1>", "", text, flags=re.DOTALL)
        assert not re.search(r"arithmatex|<!-- live|\$|\\[a-z]{2}", prose), file
    assert {file.stem for file in site.glob("live/*")} == set(GAMES)


@pytest.mark.parametrize(
    ("start", "query", "found"),
    [
        ("index.html", "Farkas", "4-stability.html"),
        ("lessons/2-in-np.html", "write_dimacs", "api-slingproof"),
    ],
)
def test_search_works_from_disk(visit, start, query, found):
    page = visit(start)
    page.get_by_role("textbox", name="Search").press_sequentially(query)
    page.locator(f".md-search-result__link[href*='{found}']").first.click()
    expect(page).to_have_url(re.compile(found), timeout=PATIENCE)


@pytest.mark.parametrize("lesson", sorted(file.stem for file in ROOT.glob("docs/lessons/[0-9]*.md")))
def test_each_lesson_has_a_live_viewer(visit, lesson):
    frames = visit(f"lessons/{lesson}.html").locator("iframe").all()
    assert frames
    for frame in frames:
        frame.scroll_into_view_if_needed()
        frame.content_frame.locator("#outcome[data-verdict]").wait_for(state="attached")


def test_a_copied_example_has_no_prompts_or_output(visit):
    page = visit("python.html")
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.get_by_title("Copy to clipboard").nth(1).click()
    copied = page.evaluate("navigator.clipboard.readText()")
    assert [line for line in copied.splitlines() if line] == [
        "import sympy",
        'x, y = sympy.symbols("x y")',
        "slingproof.to_pysat((x ^ y) & y).clauses",
    ]


def test_dark_mode_reaches_the_figures_and_the_next_page(visit):
    page = visit("index.html")
    page.get_by_title("Switch to dark mode").click()
    for opened in page, visit("lessons/2-in-np.html"):
        expect(opened.locator("body")).to_have_attribute("data-md-color-scheme", "slate")
        figure = opened.frame_locator("iframe").locator("html")
        expect(figure).to_have_attribute("data-theme", "dark", timeout=PATIENCE)


def test_the_plank_tips_once_its_centre_is_past_the_edge(visit):
    page = visit("lessons/4-stability.html")
    plank, board = page.locator(".plank"), page.locator(".plank .board")
    expect(plank).to_have_attribute("data-verdict", "stable")
    expect(plank).to_contain_text("f₁ = 0.29 W")
    page.get_by_role("slider").fill("0")
    expect(plank).to_have_attribute("data-verdict", "unknown")
    board.hover()
    box = board.bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] + 0.75 * box["width"], box["y"])
    expect(plank).to_have_attribute("data-verdict", "unstable")
    expect(plank).to_contain_text("f₁ = −1.00 W")
    fraction = page.locator("math mfrac > *")
    assert fraction.nth(0).bounding_box()["y"] < fraction.nth(1).bounding_box()["y"]
