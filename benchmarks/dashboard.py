"""The dashboard on the simulated example, in a real browser: its start, first answers, redraws and memory."""

import sys
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import psutil
from playwright.sync_api import Browser, sync_playwright

from benchmarks.harness import Scorecard
from matcorr_app.views.frame.sidebar import PAGES
from tests.browser.dashboard import QUIET_FLAGS, Tab, find_browser, serve

_STARTS, _REDRAWS, _TABS = 9, 12, 10
#: Under a driver, the browser parses Plotly again for each stack trace, unless it has kept the positions in the source.
_WITHOUT_REPARSING = "--js-flags=--no-enable-lazy-source-positions"
#: The least that any dashboard with a Plotly chart must do, under the same settings.
_BARE_SERVER = """
import os, sys
from streamlit.web import cli

script = os.path.join(os.environ["MATCORR_CACHE_DIR"], "bare.py")
with open(script, "w") as file:
    file.write("import streamlit as st; st.plotly_chart({'data': [{'type': 'heatmap', 'z': [[1, 2], [3, 4]]}]})")
flags = ["--server.port", sys.argv[2], "--server.headless=true", "--browser.serverAddress=127.0.0.1"]
cli.main(["run", script, *flags])
"""
_PICTURE = ".heatmaplayer image"
#: Clicks a button, and resolves with the milliseconds until the heatmap has been drawn again.
_REDRAW = """button => new Promise(resolve => {
    const chart = () => document.querySelector('.heatmaplayer image')?.getAttribute('href');
    const before = chart(), start = performance.now();
    const look = () => chart() && chart() != before ? resolve(performance.now() - start) : requestAnimationFrame(look);
    for (const step of ['pointerdown', 'pointerup']) button.dispatchEvent(new PointerEvent(step, {bubbles: true}));
    button.click();
    look();
})"""
#: Follows a link, and resolves with the milliseconds until that page shows a headline of its own.
_ANSWER = """(link, title) => new Promise(resolve => {
    const start = performance.now();
    const headline = () => document.querySelector('[data-testid="stMain"] [data-stale="false"] h4')?.innerText;
    const before = headline(), sameAnswer = title == 'Compare';
    const look = () => document.querySelector('h1')?.innerText == title && headline()
        && (headline() != before || sameAnswer) ? resolve(performance.now() - start) : requestAnimationFrame(look);
    link.click();
    look();
})"""


def main() -> int:
    """Print the figures."""
    card = Scorecard("The dashboard on the simulated example")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_browser(), args=QUIET_FLAGS)
        with playwright.chromium.launch(
            executable_path=find_browser(), args=[*QUIET_FLAGS, _WITHOUT_REPARSING]
        ) as other:
            _first_visits(card, browser, other)
        with serve() as (url, server):
            tab = Tab(browser, url).open()
            for title in ("Overview", "Compare"):
                _redraws(card, tab.go(title), title)
            _memory(card, tab, psutil.Process(server.pid))
    return card.exit_code


def _first_visits(card: Scorecard, browser: Browser, without_reparsing: Browser) -> None:
    """Each start has a new server and a browser with an empty cache."""
    starts, bare_starts, plain_starts, answers = [], [], [], defaultdict(list)
    for _ in range(_STARTS):
        with _started(browser, (sys.executable, "-c", _BARE_SERVER)) as (tab, seconds):
            bare_starts.append(seconds)
        with _started(without_reparsing, (sys.executable, "-m", "matcorr_app")) as (tab, seconds):
            plain_starts.append(seconds)
        with _started(browser, (sys.executable, "-m", "matcorr_app")) as (tab, seconds):
            starts.append(seconds)
            for title in list(PAGES)[1:]:
                link = tab.settle().sidebar.get_by_role("link", name=title)
                answers[title].append(link.evaluate(_ANSWER, title) / 1000)
    card.record("From starting the server to the first picture", starts, "s", at_most=4)
    card.record("The same for a Streamlit page of one 2 × 2 heatmap, without matcorr", bare_starts, "s")
    card.record("The first against the second", np.divide(starts, bare_starts), "×")
    card.record("The first, without the parsing that the benchmark's driver causes", plain_starts, "s")
    for title, times in answers.items():
        card.record(f"{title}: from the first click to its answer", times, "s", at_most=1.5)


@contextmanager
def _started(browser: Browser, command: tuple[str, ...]) -> Iterator[tuple[Tab, float]]:
    """A tab on a new server, and the seconds until it showed a picture."""
    tab = Tab(browser, "")
    began = time.perf_counter()
    # An installed package is compiled once, and not at every start.
    with serve(command, environment={"PYTHONDONTWRITEBYTECODE": ""}) as (tab.url, _):
        tab.page.goto(tab.url, wait_until="commit")
        tab.page.wait_for_function(f"document.querySelector('{_PICTURE}')")
        yield tab, time.perf_counter() - began
        tab.context.close()


def _redraws(card: Scorecard, tab: Tab, title: str) -> None:
    tab.click("Advanced")
    buttons = [tab.page.get_by_text(level, exact=True) for level in ("1%", "5%")]
    seconds = []
    for turn in range(_REDRAWS):
        seconds.append(buttons[turn % 2].evaluate(_REDRAW) / 1000)
        tab.settle()
    card.record(f"{title}: from a new level to the redrawn heatmap", seconds, "s", at_most=0.5)
    tab.page.keyboard.press("Escape")


def _memory(card: Scorecard, first: Tab, server: psutil.Process) -> None:
    others = (Tab(None, first.url, context=first.context).open() for _ in range(_TABS - 1))
    for tab in (first, *others):
        for title in PAGES:
            tab.go(title)
    first.go("Overview").click("Export").download("report")
    megabytes = server.memory_info().rss / 1e6
    card.record("Server memory after a report, with ten tabs that each saw every page", megabytes, "MB", at_most=500)


if __name__ == "__main__":
    sys.exit(main())
