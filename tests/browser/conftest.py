import pytest
from playwright.sync_api import sync_playwright

from tests.browser.dashboard import QUIET_FLAGS, Tab, find_browser, serve

#: Tabs share a process, and so its compiled scripts. Nor are those parsed again for each stack trace of the driver's.
_COMPILE_ONCE = ("--process-per-site", "--js-flags=--no-enable-lazy-source-positions")


@pytest.fixture(scope="session")
def profile(tmp_path_factory):
    """One browser profile for all tests, so that Streamlit's scripts are compiled once. Each tab is a new session."""
    path = find_browser()
    if not path:
        pytest.skip("No Chromium or Chrome on the PATH. Install one, or set MATCORR_BROWSER to its program.")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch_persistent_context(
            tmp_path_factory.mktemp("profile"),
            executable_path=path,
            args=[*QUIET_FLAGS, *_COMPILE_ONCE],
            viewport={"width": 1280, "height": 900},
            reduced_motion="reduce",
        )


@pytest.fixture(scope="session")
def url(profile):
    with serve() as (address, _):
        # This tab keeps the shared process alive between tests.
        profile.new_page().goto(f"{address}/_stcore/health")
        yield address


@pytest.fixture
def tab(profile, url):
    before = list(profile.pages)
    opened = Tab(None, url, context=profile)
    yield opened
    for page in set(profile.pages) - set(before):
        page.close()
    assert opened.remote_requests == []
