import pytest
from playwright.sync_api import sync_playwright

from tests.browser.dashboard import QUIET_FLAGS, Tab, find_browser, serve


@pytest.fixture(scope="session")
def browser():
    if not (path := find_browser()):
        pytest.skip("No Chromium or Chrome on the PATH. Install one, or set MATCORR_BROWSER to its program.")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET_FLAGS)


@pytest.fixture(scope="session")
def url(browser):
    with serve() as (address, _):
        yield address


@pytest.fixture
def tab(browser, url):
    opened = Tab(browser, url)
    yield opened
    opened.context.close()
    assert opened.remote_requests == []
