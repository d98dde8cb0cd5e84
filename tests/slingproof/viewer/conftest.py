"""The pages are tested in Chromium, which CI must have, and among the slow tests in Firefox too."""

import os
import re

import pytest

import slingproof
from bench.browser import chromium, firefox
from bench.measuring import Skipped
from tests.slingproof.viewer.pages import PAPER

_REFUSED = "the server responded with a status of 4"  # Chromium logs what the page goes on to explain


@pytest.fixture(scope="module", params=[chromium, pytest.param(firefox, marks=pytest.mark.slow)])
def browser(request):
    try:
        with request.param() as launched:
            yield launched
    except Skipped as reason:
        (pytest.fail if os.environ.get("CI") and request.param is chromium else pytest.skip)(str(reason))


@pytest.fixture
def complaints():
    """What the pages wrote to the console, threw, or tried to fetch. A test takes out what it expects."""
    seen = []
    yield seen
    assert not seen


@pytest.fixture
def visit(browser, complaints):
    contexts = []

    def opened(place, **options):
        address = place if isinstance(place, str) else place.as_uri()
        own = (re.match(r"http://[^/]*/|[^?#]*", address)[0], "data:", "blob:")
        if browser.browser_type.name == "chromium":
            options["reduced_motion"] = "reduce"
        elif options.get("has_touch"):
            pytest.skip("Playwright emulates touch only in Chromium")
        contexts.append(browser.new_context(**options))
        page = contexts[-1].new_page()
        page.on("console", lambda message: _REFUSED in message.text or complaints.append(message.text))
        page.on("pageerror", lambda error: complaints.append(str(error)))
        page.on("request", lambda request: request.url.startswith(own) or complaints.append(request.url))
        page.goto(address)
        page.wait_for_selector("#outcome[data-verdict]", state="attached")
        return page

    yield opened
    for context in contexts:
        context.close()


@pytest.fixture
def show(visit, tmp_path):
    def shown(level, shots=(), **options):
        slingproof.view(level, tmp_path / "page.html", shots, **options)
        return visit(tmp_path / "page.html")

    return shown


@pytest.fixture(scope="session")
def paper(tmp_path_factory):
    path = tmp_path_factory.mktemp("view") / "paper.html"
    slingproof.view(PAPER.level, path, PAPER.shots([3, 1, -2]))
    return path
