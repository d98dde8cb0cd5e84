"""The system's Chromium and Firefox, for the tests, the benchmarks and the manual's picture."""

import contextlib
import os
import shutil
from collections.abc import Iterator
from pathlib import Path

from playwright.sync_api import Browser, Error, Page, sync_playwright

from bench.measuring import Skipped

_NAMES = ("chromium", "chromium-browser", "google-chrome")
_QUIET = ["--disable-background-networking", "--disable-component-update", "--no-first-run"]


@contextlib.contextmanager
def chromium() -> Iterator[Browser]:
    path = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, _NAMES)), None)
    if path is None:
        raise Skipped("Chromium was not found; install it, or set CHROMIUM to its path")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=_QUIET)
        with contextlib.closing(browser):
            yield browser


@contextlib.contextmanager
def firefox() -> Iterator[Browser]:
    """A stock Firefox, which Playwright drives by WebDriver BiDi. It asks for reduced motion."""
    path = os.environ.get("FIREFOX") or shutil.which("firefox-esr") or shutil.which("firefox")
    if path is None:
        raise Skipped("Firefox was not found; install it, or set FIREFOX to its path")
    with sync_playwright() as playwright:
        browser = playwright.firefox.launch(
            channel="moz-firefox", executable_path=path, firefox_user_prefs={"ui.prefersReducedMotion": 1}
        )
        with contextlib.closing(browser):
            try:
                browser.new_context().close()
            except Error as error:  # Playwright 1.66 sends a command that Firefox 153 does not know
                raise Skipped(
                    f"this Playwright cannot drive this Firefox; try an older one: {error}"
                ) from None
            yield browser


@contextlib.contextmanager
def chromium_page(file: Path) -> Iterator[Page]:
    """A viewer's page, once it has been drawn."""
    with chromium() as browser:
        page = browser.new_page(viewport={"width": 1440, "height": 810})
        page.goto(file.resolve().as_uri())
        page.wait_for_selector("#outcome[data-verdict]")
        yield page
