"""The dashboard on the simulated example: fitting, redrawing in a real browser, the report, and memory."""

import statistics
import sys

import psutil
from playwright.sync_api import sync_playwright

import matcorr_core as mc
from benchmarks.harness import Scorecard, best_seconds
from matcorr_app.views.frame.sidebar import PAGES
from matcorr_core.analysis.compare.analysis import analyse
from matcorr_core.analysis.compare.selection import default_selection
from matcorr_core.analysis.settings import Settings
from matcorr_core.analysis.whole import gather_sections
from matcorr_core.export.report import report_html
from matcorr_core.sources.examples import simulated_world
from tests.browser.dashboard import QUIET_FLAGS, Tab, find_browser, serve

#: Clicks a button, and resolves with the milliseconds until the heatmap has been drawn again.
_REDRAW = """button => new Promise(resolve => {
    const chart = () => document.querySelector('.heatmaplayer image')?.getAttribute('href');
    const before = chart(), start = performance.now();
    const look = () => chart() && chart() != before ? resolve(performance.now() - start) : requestAnimationFrame(look);
    for (const step of ['pointerdown', 'pointerup']) button.dispatchEvent(new PointerEvent(step, {bubbles: true}));
    button.click();
    look();
})"""


def main() -> int:
    """Print the figures."""
    card = Scorecard("The dashboard on the simulated example")
    _library(card)
    with serve() as (url, server), sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_browser(), args=QUIET_FLAGS)
        tab = Tab(browser, url).open()
        for title in ("Overview", "Compare"):
            _redraws(card, tab.go(title), title, psutil.Process(server.pid))
        for title in PAGES:
            tab.go(title)
        tab.go("Overview").click("Export").download("report")
        memory = psutil.Process(server.pid).memory_info().rss
        card.record("Server memory after every page and the report", memory / 1e6, "MB", at_most=500)
    return card.exit_code


def _library(card: Scorecard) -> None:
    world = simulated_world()
    sides, settings = [world.group(name) for name in world.groups], Settings(default_selection(world))

    def paper_tests() -> None:
        mc.two_sample_test(sides[0], sides[1])
        for side in sides:
            mc.one_sample_test(side)

    def report() -> None:
        analysis = analyse(world, settings)
        report_html(analysis, gather_sections(analysis, backtest=False))

    paper, whole, written = best_seconds(paper_tests, lambda: analyse(world, settings), report, repeats=3)
    card.record("The paper's one- and two-sample tests, with bandwidth choice", paper, "s", at_most=1)
    card.record("The paper's and the calibrated comparison", whole, "s", at_most=1)
    card.record("The report, from the data to the file", written, "s", at_most=5)


def _redraws(card: Scorecard, tab: Tab, title: str, server: psutil.Process) -> None:
    tab.click("Advanced")
    tau = tab.page.locator(".st-key-thresholds-tau")
    changes = {
        "level": [tab.page.get_by_text(level, exact=True) for level in ("1%", "5%")],
        "threshold": [tau.get_by_test_id(f"stNumberInputStep{way}") for way in ("Up", "Down")],
    }
    for name, buttons in changes.items():
        times, before = [], sum(server.cpu_times()[:2])
        for button in buttons * 4:
            times.append(button.evaluate(_REDRAW) / 1000)
            tab.settle()
        card.record(f"{title}: from a new {name} to the redrawn heatmap", statistics.median(times), "s", at_most=0.5)
        spent = (sum(server.cpu_times()[:2]) - before) / len(times)
        card.record(f"{title}: the server's processor time for a new {name}", spent, "s")
    tab.page.keyboard.press("Escape")


if __name__ == "__main__":
    sys.exit(main())
