"""Headless Chromium with no network."""

import shutil

import pytest
from playwright.sync_api import sync_playwright

QUIET = "gpu quic background-networking component-update sync"


@pytest.fixture(scope="module")
def browser():
    if not (path := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("There is no chromium on the PATH. On Debian: apt-get install chromium")
    with sync_playwright() as driver:
        flags = [f"--disable-{each}" for each in QUIET.split()]
        yield driver.chromium.launch(executable_path=path, args=flags)


@pytest.fixture
def opened(browser, tmp_path):
    context = browser.new_context(offline=True, viewport={"width": 1366, "height": 768})
    page, faults = context.new_page(), []
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", faults.append)
    page.on(
        "request",
        lambda sent: sent.url.startswith(("file:", "data:", "blob:")) or faults.append(sent),
    )

    def open_page(html):
        (tmp_path / "view.html").write_text(html, "utf-8")
        page.goto((tmp_path / "view.html").as_uri())
        page.frames[-1].wait_for_selector("body[data-ready]")
        return page

    yield open_page
    assert [frame.evaluate("window.ran") for frame in page.frames] == [None] * len(page.frames)
    assert not faults
    context.close()
