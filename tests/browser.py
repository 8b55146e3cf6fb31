"""Pages opened in the system's Chromium, which may reach nothing but local files.

with chromium() as browser, open_page(browser, path) as visit:
    visit.page.click("text=Zoom in")
    assert visit.errors == visit.requests == []
"""

import os
import shutil
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import pytest
from playwright.sync_api import Page, sync_playwright

PROGRAMS = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
LOCAL = ("file:", "data:", "blob:")


@dataclass
class Visit:
    """An open page, its console errors and exceptions, and the requests that were aborted."""

    page: Page
    errors: list[str] = field(default_factory=list)
    requests: list[str] = field(default_factory=list)


@contextmanager
def chromium():
    """A headless browser. Only outside CI may it be absent."""
    program = next(filter(None, map(shutil.which, PROGRAMS)), None)
    if program is None:
        reason = "no chromium on the PATH"
        pytest.fail(reason) if os.environ.get("CI") else pytest.skip(reason)
    with sync_playwright() as playwright:
        # Chromium's sandbox refuses to start as root; playwright then passes --no-sandbox.
        browser = playwright.chromium.launch(
            executable_path=program, args=FLAGS, chromium_sandbox=os.geteuid() != 0
        )
        try:
            yield browser
        finally:
            browser.close()


@contextmanager
def open_page(browser, path, fragment="", width=1400, height=1000):
    """Load the file at `path`; `fragment` includes its #."""
    context = browser.new_context(viewport={"width": width, "height": height}, service_workers="block")
    try:
        visit = Visit(context.new_page())

        def refuse(route):
            visit.requests.append(route.request.url)
            route.abort()

        context.route(lambda url: not url.startswith(LOCAL), refuse)
        visit.page.on(
            "console", lambda message: message.type == "error" and visit.errors.append(message.text)
        )
        visit.page.on("pageerror", lambda error: visit.errors.append(str(error)))
        visit.page.goto(Path(path).resolve().as_uri() + fragment)
        yield visit
    finally:
        context.close()
