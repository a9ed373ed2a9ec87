"""Measure the portfolios: their speed, the estimators on a file of returns, the intervals, or short histories.

The comparison of speeds needs PyPortfolioOpt, which nothing else does: ``pip install pyportfolioopt``.
"""

import argparse
import sys
import warnings
from importlib.util import find_spec

import numpy as np
import pandas as pd

import matcorr_core as mc
from benchmarks.harness import Scorecard, timed
from matcorr_core.arrays import FloatArray, to_correlation
from matcorr_core.portfolio.comparison import compare_portfolios
from matcorr_core.portfolio.covariance import moments as m
from matcorr_core.portfolio.covariance.estimate import Market
from matcorr_core.portfolio.settings import PortfolioSettings
from matcorr_core.sources.examples import simulated_world, us_industries
from matcorr_core.sources.world import WorldModel

WINDOW = 36
#: Countries a side, industries, periods, whether long only, and how many of the first side's industries start late.
INTERVAL_CASES = (
    (1, 10, 198, True, 0),
    (8, 10, 198, False, 0),
    (8, 10, 198, True, 0),
    (8, 10, 48, True, 0),
    (8, 30, 198, True, 0),
    (1, 10, 198, True, 3),
)


def rival_volatility(values: FloatArray) -> FloatArray:
    """The same five long-only portfolios, with PyPortfolioOpt for the weights and plain NumPy for the rest."""
    from pypfopt import EfficientFrontier
    from sklearn.covariance import ledoit_wolf

    countries, industries, periods = values.shape
    returns = np.empty((countries, 5, periods - WINDOW))
    for start in range(periods - WINDOW):
        past = values[..., start : start + WINDOW]
        centred = past - past.mean(axis=2, keepdims=True)
        whitened = np.hstack(list(centred / np.sqrt((centred**2).mean(axis=(0, 1)))))
        correlation = to_correlation(whitened @ whitened.T)
        for country in range(countries):
            sample, scale = np.cov(past[country]), past[country].std(axis=1, ddof=1)
            pooled = correlation * np.outer(scale, scale)
            weights = [np.full(industries, 1 / industries)]
            for covariance in (sample, ledoit_wolf(past[country].T)[0], pooled, (sample + pooled) / 2):
                weights.append(np.array([*EfficientFrontier(None, covariance).min_volatility().values()]))
            returns[country, :, start] = weights @ values[country, :, start + WINDOW]
    return returns.std(axis=2, ddof=1) * np.sqrt(12)


def time_against_rival(card: Scorecard, countries: int, industries: int) -> None:
    """Record the ratio of the two times, and that both did the same job."""
    values = WorldModel(countries=(countries, 0), industries=industries).draw(np.random.default_rng(0))
    answers: dict[str, FloatArray] = {}
    ours, theirs = timed(
        lambda: answers.update(ours=mc.backtest_gmv(values, WINDOW, long_only=True).volatility.to_numpy()),
        lambda: answers.update(theirs=rival_volatility(values)),
        repeats=2,
    )
    size = " × ".join(map(str, values.shape))
    card.record(f"{size}: backtest_gmv", ours, "s")
    card.record(f"{size}: faster than PyPortfolioOpt", theirs / ours, "times", at_least=5)
    gap = 100 * np.abs(answers["ours"] - answers["theirs"]).max()
    card.record(f"{size}: largest gap between the two in volatility", gap, "points", at_most=0.01)


def speed() -> int:
    """The example, as the Portfolio page runs it. One country gains least from solving many problems at once."""
    card = Scorecard("Long-only portfolios")
    panel = simulated_world()
    sides = [panel.group(name) for name in panel.groups]
    backtest, bootstrap = timed(
        lambda: mc.backtest_gmv(panel, WINDOW, long_only=True, cost_bps=10),
        lambda: compare_portfolios([Market(side, side) for side in sides], PortfolioSettings()),
        repeats=3,
    )
    card.record("The example: backtest", backtest, "s")
    card.record("The example: both portfolios with 500 resamples", bootstrap, "s", at_most=1)
    if not find_spec("pypfopt"):
        print("\nPyPortfolioOpt is not installed, so it was not timed.")
        return card.exit_code
    for countries, industries in ((1, 12), (10, 8), (4, 30)):
        time_against_rival(card, countries, industries)
    return card.exit_code


def estimators(path: str) -> int:
    """Print each strategy's mean volatility, and how often the blends beat Ledoit-Wolf."""
    panel = mc.read_panel(path)
    for long_only in (False, True):
        volatility = mc.backtest_gmv(panel, WINDOW, long_only=long_only).volatility
        volatility["learned"] = mc.backtest_gmv(panel, WINDOW, long_only=long_only, learn_blend=True).volatility.blended
        wins = volatility.lt(volatility["ledoit_wolf"], axis="index").sum()
        print(f"\n{'Long only' if long_only else 'Short sales allowed'}: {panel.describe()}")
        print(pd.DataFrame({"volatility": volatility.mean().map("{:.2%}".format), "beats ledoit_wolf in": wins}))
    return 0


def intervals(replications: int = 300) -> int:
    """Both sides have the same true weights, so every difference is noise."""
    card = Scorecard(f"Intervals for differences in weight, {replications} replications")
    for countries, industries, periods, long_only, late in INTERVAL_CASES:
        model = WorldModel((countries, countries), industries, periods, country_spread=0)
        covered, alarms = [], []
        for seed in range(replications):
            values = model.draw(np.random.default_rng(seed))
            values[:countries, :late, : 2 * periods // 3] = np.nan
            sides = [mc.Panel.from_array(half) for half in np.split(values, 2)]
            settings = PortfolioSettings(long_only=long_only, seed=seed)
            found = compare_portfolios([Market(side, side) for side in sides], settings)
            lower, upper = found.difference_interval
            covered.extend((lower * upper <= 0)[upper > lower])
            alarms.append(found.beyond_noise.any())
        case = f"{countries} × {industries} × {periods} a side, {late} late, {settings.limits.describe()}"
        card.record(f"{case}: 95% intervals that hold 0", 100 * float(np.mean(covered)), "%", at_least=90)
        card.record(f"{case}: any difference called beyond noise", 100 * float(np.mean(alarms)), "%", at_most=10)
    return card.exit_code


def unmended_covariance(returns: FloatArray) -> FloatArray:
    """Each volatility over its own months, and each correlation over the pair's."""
    sums = m.moments(m.deviations(returns, m.usable_series(returns, 2)))[None]
    return m.with_volatilities(m.correlations(sums).matrices, m.volatilities(sums))[0]


def histories(replications: int = 1000) -> int:
    """Hide the first 90 of 120 months of one real US industry in ten, and compare with the weights of all months."""
    rng, returns = np.random.default_rng(0), us_industries().values[0]
    rows = []
    for _ in range(replications):
        start = rng.integers(returns.shape[1] - 120)
        whole = pd.DataFrame(returns[rng.choice(len(returns), 10, replace=False), start : start + 120].T)
        short = whole.copy()
        short.iloc[:90, 0] = np.nan
        others = whole.iloc[:, 1:]
        is_calm = others.iloc[90:].std().mean() < 0.8 * others.std().mean()
        truth = whole.cov().to_numpy()
        best = mc.gmv_weights(truth, long_only=True)
        estimates = {
            "own months": unmended_covariance(short.to_numpy().T),
            "judged against the others": mc.estimate_covariance(short, "sample").to_numpy(),
        }
        for name, covariance in estimates.items():
            weights = mc.gmv_weights(covariance, long_only=True)
            added = np.sqrt((weights @ truth @ weights) / (best @ truth @ best)) - 1
            rows.append((is_calm, name, weights[0] - best[0], added))
    table = pd.DataFrame(rows, columns=["calm spell", "estimate", "extra weight", "added volatility"])
    cases = table.groupby(["calm spell", "estimate"])
    print(cases.mean().map("{:+.1%}".format).assign(draws=cases.size()))
    return 0


def main() -> int:
    """Run one measurement; the speed by default."""
    parser = argparse.ArgumentParser(description=__doc__)
    choices = parser.add_mutually_exclusive_group()
    choices.add_argument("--estimators", metavar="FILE", help="compare the estimators on this file of returns")
    choices.add_argument("--intervals", action="store_true", help="measure how often the intervals mislead")
    choices.add_argument("--histories", action="store_true", help="measure what a short history does to the weights")
    args = parser.parse_args()
    warnings.simplefilter("ignore", mc.MatcorrWarning)
    if args.estimators:
        return estimators(args.estimators)
    if args.intervals:
        return intervals()
    return histories() if args.histories else speed()


if __name__ == "__main__":
    sys.exit(main())
