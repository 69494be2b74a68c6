import pytest

from scripts.benchmarks.browser import chromium


@pytest.fixture(scope="module")
def browser():
    with chromium() as running:
        yield running


@pytest.fixture
def visit(browser):
    """Opens a page. Any error, breach of the page's policy or request fails the test."""
    context = browser.new_context(viewport={"width": 1360, "height": 960}, offline=True)
    faults = []
    context.on("weberror", lambda error: faults.append(error.error))
    context.on("console", lambda message: faults.append(message.text))
    context.on("request", lambda each: each.is_navigation_request() or faults.append(each.url))

    def opened(path, before=None):
        page = context.new_page()
        if before:
            page.add_init_script(before)
        page.goto(path.as_uri())
        page.locator("#count", has_text="first").wait_for()
        return page

    yield opened
    context.close()
    assert not faults
