"""Measure the portfolios: the backtest's speed, the estimators on a file of returns, or the bootstrap's intervals.

Timing needs PyPortfolioOpt, which nothing else does: ``pip install pyportfolioopt``.
"""

import argparse
import sys

import numpy as np
import pandas as pd

import matcorr_core as mc
from benchmarks.harness import Scorecard, best_seconds
from matcorr_core.arrays import FloatArray, to_correlation
from matcorr_core.portfolio.comparison import compare_portfolios
from matcorr_core.portfolio.covariance.estimate import Market
from matcorr_core.portfolio.settings import PortfolioSettings
from matcorr_core.sources.world import WorldModel

WINDOW = 36
#: Countries a side, industries, periods, and whether long only.
INTERVAL_CASES = ((1, 10, 198, True), (8, 10, 198, False), (8, 10, 198, True), (8, 10, 48, True), (8, 30, 198, True))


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
    ours, theirs = best_seconds(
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
    """One country gains least from solving many problems at once, so it is timed too."""
    card = Scorecard("Long-only walk-forward")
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
    for countries, industries, periods, long_only in INTERVAL_CASES:
        model = WorldModel((countries, countries), industries, periods, country_spread=0)
        covered, alarms = [], []
        for seed in range(replications):
            sides = [mc.Panel.from_array(half) for half in np.split(model.draw(np.random.default_rng(seed)), 2)]
            settings = PortfolioSettings(long_only=long_only, seed=seed)
            found = compare_portfolios([Market(side, side) for side in sides], settings)
            lower, upper = found.difference_interval
            covered.extend((lower * upper <= 0)[upper > lower])
            alarms.append(found.beyond_noise.any())
        case = f"{countries} × {industries} × {periods} a side, {settings.limits.describe()}"
        card.record(f"{case}: 95% intervals that hold 0", 100 * float(np.mean(covered)), "%", at_least=90)
        card.record(f"{case}: any difference called beyond noise", 100 * float(np.mean(alarms)), "%", at_most=10)
    return card.exit_code


def main() -> int:
    """Run one measurement; the speed by default."""
    parser = argparse.ArgumentParser(description=__doc__)
    choices = parser.add_mutually_exclusive_group()
    choices.add_argument("--estimators", metavar="FILE", help="compare the estimators on this file of returns")
    choices.add_argument("--intervals", action="store_true", help="measure how often the intervals mislead")
    args = parser.parse_args()
    return estimators(args.estimators) if args.estimators else intervals() if args.intervals else speed()


if __name__ == "__main__":
    sys.exit(main())
