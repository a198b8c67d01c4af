"""Fixtures for tests in a real Chromium.

`page` is a fresh page of 1280 × 720; `new_page(**options)` makes more, with Playwright's context options.
`kept_page` makes one that lasts for a whole file, so that Chromium compiles MathJax and the theme only once.
A test fails if one of its pages reports an error or asks for anything beyond this machine.
"""

import os
import shutil
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import pytest

HEADLESS = ["chromium-headless-shell", "chrome-headless-shell"]  # the same engine, with no toolbars to draw
COMMANDS = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome"]
INSTALLED = [
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    "/Applications/Chromium.app/Contents/MacOS/Chromium",
    *(
        Path(os.environ[folder], "Google", "Chrome", "Application", "chrome.exe")
        for folder in ("PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA")
        if folder in os.environ
    ),
]
FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
]


@pytest.hookimpl(tryfirst=True)  # before `-m` selects
def pytest_collection_modifyitems(items):
    for item in items:
        if Path(__file__).parent in item.path.parents:
            item.add_marker(pytest.mark.browser)


def unavailable(reason):
    if os.environ.get("TSLEARN_REQUIRE_BROWSER") == "1":
        pytest.fail(f"TSLEARN_REQUIRE_BROWSER=1, but {reason}", pytrace=False)
    pytest.skip(f"Browser tests skipped: {reason}")


def find_chromium(playwright, preferred=()):
    if chosen := os.environ.get("TSLEARN_CHROMIUM"):
        if not shutil.which(chosen):
            pytest.fail(f"TSLEARN_CHROMIUM is {chosen!r}, which is not a program.", pytrace=False)
        return shutil.which(chosen)
    for candidate in [*preferred, *COMMANDS, *INSTALLED, playwright.chromium.executable_path]:
        if found := shutil.which(str(candidate)):
            return found
    return unavailable("no Chromium or Chrome was found. Install one, or set TSLEARN_CHROMIUM to its path.")


def is_local(url):
    parts = urlsplit(url)
    if parts.scheme in ("data", "blob", "about"):
        return True
    return parts.hostname in ("127.0.0.1", "localhost", "::1") or (parts.scheme, parts.netloc) == ("file", "")


# Playwright keeps an event loop running in this thread, which would break later tests that run
# notebooks. Module scope stops it as soon as each file of browser tests is done.
@pytest.fixture(scope="module")
def browser():
    try:
        from playwright.sync_api import sync_playwright
    except ImportError:
        unavailable("the playwright package is not installed.")
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=find_chromium(playwright, HEADLESS), args=FLAGS)
        yield chromium
        chromium.close()


@pytest.fixture(scope="module")
def reported():
    return []


@pytest.fixture(autouse=True)
def problems(reported):
    """The errors and outside requests of this test's pages. A test that expects one removes it."""
    yield reported
    reported.clear()


@contextmanager
def watched_pages(browser, problems):
    contexts = []

    def block(route):
        problems.append(f"outside request: {route.request.url}")
        route.abort()

    def block_socket(socket):  # A routed socket connects to nothing unless it is told to.
        problems.append(f"outside request: {socket.url}")

    def note_console(message):
        url = message.location.get("url", "")
        if message.type == "error" and not url.endswith("/favicon.ico"):
            problems.append(f"console error: {message.text} ({url})")

    def make(**options):
        context = browser.new_context(**{"viewport": {"width": 1280, "height": 720}} | options)
        contexts.append(context)
        context.route(lambda url: not is_local(url), block)
        context.route_web_socket(lambda url: not is_local(url), block_socket)
        context.on("console", note_console)
        context.on("weberror", lambda event: problems.append(f"page error: {event.error}"))
        return context.new_page()

    yield make
    for context in contexts:
        context.close()


@pytest.fixture
def new_page(browser, problems):
    with watched_pages(browser, problems) as make:
        yield make


@pytest.fixture(scope="module")
def kept_page(browser, reported):
    with watched_pages(browser, reported) as make:
        yield make


@pytest.fixture
def page(new_page):
    return new_page()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    problems = getattr(item, "funcargs", {}).get("problems", [])
    try:
        result = yield
    except Exception as error:
        for problem in problems:
            error.add_note(problem)
        raise
    if problems:
        pytest.fail("\n".join(problems), pytrace=False)
    return result
