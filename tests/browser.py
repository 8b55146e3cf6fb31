"""Pages opened in the system's Chromium or Firefox, which may reach nothing but local files.

with chromium() as browser, open_page(browser, path) as visit:
    visit.page.click("text=Zoom in")
    assert visit.errors == visit.requests == []
"""

import os
import shutil
import socket
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import pytest
from marionette_driver.marionette import Marionette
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


def _program(names):
    """Only outside CI may it be absent."""
    if program := next(filter(None, map(shutil.which, names)), None):
        return program
    reason = f"no {names[0]} on the PATH"
    return pytest.fail(reason) if os.environ.get("CI") else pytest.skip(reason)


@contextmanager
def firefox(downloads):
    """Through Mozilla's own driver, since playwright drives only its own build. It can look up no host."""
    preferences = {
        "network.dns.disabled": True,
        "network.proxy.type": 0,
        "browser.download.folderList": 2,
        "browser.download.dir": str(downloads),
    }
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    program, log = _program(("firefox", "firefox-esr")), str(downloads / "firefox.log")
    driver = Marionette(
        app="fxdesktop", bin=program, port=port, headless=True, prefs=preferences, gecko_log=log
    )
    try:
        driver.start_session()
        driver.set_window_rect(width=1400, height=1000)
        yield driver
    finally:
        driver.cleanup()


@contextmanager
def chromium():
    program = _program(PROGRAMS)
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
