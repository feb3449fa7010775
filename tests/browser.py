"""The system's Chromium, cut off from the network, for testing pages."""

import csv
import shutil

import pytest

DESKTOP, PHONE = 1280, 375

_NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
_OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


# Playwright holds an event loop while it lives, which must not outlast the module that uses it.
@pytest.fixture(scope="module")
def browser():
    """A Playwright browser that can reach nothing but files and 127.0.0.1."""
    executable = next(filter(None, map(shutil.which, _NAMES)), None)
    if executable is None:
        pytest.skip("needs Chromium on the PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=executable, args=_OFFLINE)
        yield chromium
        chromium.close()


@pytest.fixture
def open_page(browser):
    """Open an HTML file offline. A request, a dialog or a script's error fails the test."""
    context = browser.new_context(offline=True)
    problems = []

    def open_file(path, width=DESKTOP):
        page = context.new_page()
        page.set_viewport_size({"width": width, "height": 900})
        address = path.resolve().as_uri()
        page.on("request", lambda sent: sent.url == address or problems.append(sent.url))
        page.on("console", lambda said: said.type != "error" or problems.append(said.text))
        page.on("pageerror", lambda error: problems.append(str(error)))
        page.on("dialog", lambda dialog: (problems.append(dialog.message), dialog.dismiss()))
        page.goto(address)
        return page

    yield open_file
    context.close()
    assert problems == []


def scrolls_sideways(page):
    return page.evaluate("document.documentElement.scrollWidth > window.innerWidth")


def saved_csv(page, within):
    """The rows that the first button to save a table gives, read as Brazilian Excel would."""
    with page.expect_download() as download:
        page.locator(within).locator("button.save").first.click()
    content = download.value.path().read_bytes()
    assert content.startswith(b"\xef\xbb\xbf")
    return list(csv.reader(content.decode("utf-8-sig").splitlines(), delimiter=";"))
