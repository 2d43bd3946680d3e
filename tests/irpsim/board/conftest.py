import pytest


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
