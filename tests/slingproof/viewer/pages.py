"""Serves, works and reads a viewer's page."""

import contextlib
import itertools
import signal
import subprocess
import sys

import pytest
from playwright.sync_api import expect

import slingproof
from tests.slingproof.running import PATIENCE, ROOT, started

HOSTILE = "</script><b>&amp;<!--"
PAPER = slingproof.reduce(slingproof.read_formula(ROOT / "examples/paper.cnf"))
PHONE = {"viewport": {"width": 375, "height": 667}, "has_touch": True}
ON_ITS_SIDE = {"viewport": {"width": 667, "height": 375}}

expect.set_options(timeout=30_000)


@contextlib.contextmanager
def served(*words):
    """The address of `slingproof play`, which must end cleanly on Ctrl-C."""
    command = [sys.executable, "-m", "slingproof", "play", *words, "--no-browser"]
    with started(command, cwd=ROOT, stdout=subprocess.PIPE, text=True) as server:
        yield server.stdout.readline().split()[2]
        server.send_signal(signal.SIGINT)
        assert server.wait(PATIENCE) == 0


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()
    inside(page, "0")
    page.wait_for_selector("#live[aria-busy=false]")


def saved(page, folder):
    """The level and the shots that Save downloads."""
    if page.context.browser.browser_type.name != "chromium":
        pytest.skip("Playwright is not told of a stock Firefox's downloads")
    downloads = []
    page.on("download", lambda download: downloads.append(download))
    with page.expect_download(lambda download: download.suggested_filename == "level.json"):
        page.click("#save")
    for download in downloads:
        download.save_as(folder / download.suggested_filename)
    return slingproof.read_level(folder / "level.json"), slingproof.read_shots(folder / "shots.json")


def inside(page, expression):
    """The value of an expression over the page's `viewer` and `stage`, once it has been drawn."""
    return page.evaluate(
        f"""async () => {{
            await new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)));
            const {{ viewer, stage }} = await import("main.js");
            return {expression};
        }}"""
    )


def at_the_end(page):
    """The verdict and the pigs left, as the page shows them."""
    page.fill("#scrub", "1000")
    assert inside(page, "viewer.moment.over")
    outcome = page.locator("#outcome")
    return outcome.get_attribute("data-verdict"), int(outcome.get_attribute("data-pigs-left"))


def lit(page):
    return page.locator("#clauses li").evaluate_all("rows => rows.map(row => row.classList.contains('dead'))")


def on_screen(page, x, y):
    across, down = inside(page, f"stage.camera.toScreen({x}, {y})")
    box = page.locator("#canvas").bounding_box()
    return box["x"] + across, box["y"] + down


def pixels(page, colour):
    """How many of the stage's pixels have this colour of the theme."""
    return inside(
        page,
        f"""(({{ width, height }}) => {{
            const copy = new OffscreenCanvas(width, height).getContext("2d");
            copy.drawImage(stage.canvas, 0, 0);
            const [r, g, b] = stage.colours.{colour}.match(/\\d+/g);
            const wanted = new Uint32Array(Uint8Array.of(r, g, b, 255).buffer)[0];
            const all = new Uint32Array(copy.getImageData(0, 0, width, height).data.buffer);
            return all.filter((pixel) => pixel === wanted).length;
        }})(stage.canvas)""",
    )


def overlaps(boxes):
    """The pairs of these boxes, each given by its left, top, width and height, that cover each other."""
    return [
        (a, b)
        for a, b in itertools.combinations(boxes, 2)
        if all(a[axis] < b[axis] + b[axis + 2] and b[axis] < a[axis] + a[axis + 2] for axis in (0, 1))
    ]


def pigs_in_sight(page):
    return inside(
        page,
        """viewer.level.pigs.map(({ x, y }) => stage.camera.toScreen(x, y)).every(
            ([x, y]) => x > 0 && x < stage.camera.width && y > 0 && y < stage.camera.height)""",
    )
