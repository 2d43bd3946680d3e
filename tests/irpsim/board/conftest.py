import os
import shutil

import pytest

QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
]


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import expect, sync_playwright

    executable = (
        os.environ.get("IRPSIM_CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")
    )
    if not executable:
        pytest.skip("Chromium is not on the PATH, and IRPSIM_CHROMIUM is not set")
    expect.set_options(timeout=60_000)  # only so that a broken run ends
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=executable, args=QUIET)


@pytest.fixture
def visit(browser):
    """Opens a board. A script's error, a breach of its policy or a request elsewhere fails the test."""
    context, trouble = browser.new_context(timezone_id="Pacific/Auckland"), []
    context.set_default_timeout(60_000)

    def open_page(board, width=1400):
        def keep_local(route):
            trouble.append(route.request.url)
            route.abort()

        page = context.new_page()
        page.set_viewport_size({"width": width, "height": 900})
        page.route(lambda url: not url.startswith(board.address), keep_local)
        page.on(
            "console",
            lambda message: "Content Security Policy" in message.text and trouble.append(message.text),
        )
        page.on("pageerror", lambda error: trouble.append(error.stack))
        page.goto(board.address)
        page.wait_for_selector("#verdict:not(:empty)")
        return page

    yield open_page
    context.close()
    assert trouble == []
