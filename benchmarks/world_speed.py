"""The world portfolio: its walk forward against skfolio's, and its redraws and memory on the simulated example.

skfolio is no dependency of matcorr. Install it for this benchmark alone: pip install skfolio
"""

import sys
import warnings

import numpy as np
import pandas as pd
import psutil
from playwright.sync_api import sync_playwright

import matcorr_core as mc
from benchmarks.harness import Scorecard, peak_megabytes, timed
from matcorr_core.sources.examples import simulated_world
from matcorr_core.sources.world import WorldModel
from tests.browser.dashboard import QUIET_FLAGS, Tab, find_browser, serve

WINDOW, REBALANCINGS = 60, 24
COUNTRY_CAP, INDUSTRY_CAP = 0.06, 0.15

#: Leaves a box, which submits it, and resolves with the milliseconds until the heatmap has been drawn again.
_REDRAW = """box => new Promise(resolve => {
    const chart = () => document.querySelector('.heatmaplayer image')?.getAttribute('href');
    const before = chart(), start = performance.now();
    const look = () => chart() && chart() != before ? resolve(performance.now() - start) : requestAnimationFrame(look);
    box.blur();
    look();
})"""


def main() -> int:
    """Print the figures."""
    card = Scorecard("The world portfolio")
    _against_skfolio(card)
    card.record("The example's walk forward under caps: memory", peak_megabytes(_walk_example), "MB", at_most=1000)
    _redraws(card)
    return card.exit_code


def _against_skfolio(card: Scorecard) -> None:
    values = WorldModel(countries=(15, 15), industries=10, periods=WINDOW + REBALANCINGS).draw(np.random.default_rng(0))
    walks = {}

    def ours(rivals: list[str] | None) -> None:
        walk = mc.backtest_world(values, WINDOW, rivals=rivals, max_country=COUNTRY_CAP, max_industry=INDUSTRY_CAP)
        walks["ours"] = walk.returns["ledoit_wolf"].to_numpy()

    def theirs() -> None:
        walks["theirs"] = _skfolio_returns(values)

    whole, one_rival, skfolio = timed(lambda: ours(None), lambda: ours(["ledoit_wolf"]), theirs, repeats=3)
    card.record("skfolio's Ledoit-Wolf portfolio of 300 holdings, a rebalancing", 1e3 * skfolio / REBALANCINGS, "ms")
    card.record(
        "matcorr's, with its own portfolio and forecast on top", skfolio / one_rival, "times faster", at_least=20
    )
    card.record("All five portfolios and the forecast", skfolio / whole, "times faster")
    difference = 1e4 * np.abs(walks["ours"] - walks["theirs"]).max()
    card.record("Largest difference from skfolio's returns", difference, "basis points", at_most=1)


def _skfolio_returns(values: np.ndarray) -> np.ndarray:
    from skfolio.model_selection import WalkForward, cross_val_predict
    from skfolio.moments import LedoitWolf
    from skfolio.optimization import MeanRisk
    from skfolio.prior import EmpiricalPrior

    countries, industries, periods = values.shape
    groups = {f"H{c}x{i}": [f"C{c}", f"I{i}"] for c in range(countries) for i in range(industries)}
    caps = [f"C{c} <= {COUNTRY_CAP}" for c in range(countries)] + [f"I{i} <= {INDUSTRY_CAP}" for i in range(industries)]
    prior = EmpiricalPrior(covariance_estimator=LedoitWolf())
    model = MeanRisk(prior_estimator=prior, groups=groups, linear_constraints=caps)
    returns = pd.DataFrame(values.reshape(-1, periods).T, columns=list(groups))
    with warnings.catch_warnings(action="ignore"):
        return np.asarray(cross_val_predict(model, returns, cv=WalkForward(test_size=1, train_size=WINDOW)).returns)


def _walk_example() -> None:
    mc.backtest_world(simulated_world(), max_country=0.04, max_industry=0.1)


def _redraws(card: Scorecard) -> None:
    example = simulated_world()
    held = np.argwhere(example.observed[:, :, -1])
    holdings = "\n".join(
        f"{example.countries[country]}\t{example.industries[industry]}\t1" for country, industry in held
    )
    with serve() as (url, server), sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_browser(), args=QUIET_FLAGS)
        tab = Tab(browser, url).open("world")
        _change(card, tab, psutil.Process(server.pid), "Country cap", ["6", "5", "4", "3", "7"])
        tab.click("Add your holdings").page.locator("textarea").fill(holdings)
        tab.click("Use these holdings").click("Weights")
        _change(card, tab, psutil.Process(server.pid), "Turnover limit", ["10", "20", "30", "40", "50"])


def _change(card: Scorecard, tab: Tab, server: psutil.Process, limit: str, percents: list[str]) -> None:
    box = tab.page.get_by_label(f"{limit}, %", exact=True)
    times, before = [], sum(server.cpu_times()[:2])
    for percent in percents:
        box.fill(percent)
        times.append(box.evaluate(_REDRAW) / 1000)
        tab.settle()
    spent = (sum(server.cpu_times()[:2]) - before) / len(times)
    card.record(f"The example: from a new {limit.lower()} to the redrawn grid", times, "s", at_most=1)
    card.record(f"The example: the server's processor time for a new {limit.lower()}", spent, "s")


if __name__ == "__main__":
    sys.exit(main())
