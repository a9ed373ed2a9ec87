"""Portfolios and backtests in sentences."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from matcorr_core.portfolio.comparison import Comparison
from matcorr_core.portfolio.covariance.estimators import LABELS
from matcorr_core.portfolio.equal_variances import EqualVariances
from matcorr_core.portfolio.optimise.risk import gross_exposure
from matcorr_core.text import count

#: Less than this shows as 0.0%.
_INVISIBLE = 0.0005


def weights_sentence(comparison: Comparison) -> str:
    """The largest difference in weight, and whether it is more than noise."""
    first, second = comparison.portfolios
    sizes, found = np.abs(comparison.difference), int(comparison.beyond_noise.sum())
    if sizes.max() < _INVISIBLE:
        return f"Within these limits, {first.name} and {second.name} get the same minimum-variance portfolio."
    top = int((sizes * comparison.beyond_noise if found else sizes).argmax())
    gives = (
        f"The least risky portfolio gives {comparison.industries[top]} a weight of {first.weights[top]:z.1%} in "
        f"{first.name} against {second.weights[top]:z.1%} in {second.name}"
    )
    if not comparison.has_intervals:
        return f"{gives}, the largest difference."
    if not found:
        return f"{gives}, but no difference in weight stands out from noise."
    if found == 1:
        return f"{gives}, the one difference that stands out from noise."
    return f"{gives}, the largest of {found} differences that stand out from noise."


def cost_sentence(comparison: Comparison) -> str:
    """What the wrong correlations cost, in the direction where they cost most."""
    cheap, dear = sorted(comparison.portfolios, key=lambda portfolio: portfolio.cost)
    if dear.cost < _INVISIBLE / 10:
        return f"Mistaking the correlations of {dear.name} for those of {cheap.name}, or the reverse, adds no risk."
    return (
        f"If the industries of {dear.name} moved together like those of {cheap.name}, its weights would have a "
        f"volatility of {dear.swapped_volatility:.2%} a year, where {dear.rebuilt_volatility:.2%} was within reach."
    )


def equal_variances_sentence(paper: EqualVariances) -> str:
    """The weight that the correlations alone move most, at the first side's variances."""
    (first, second), (one, other) = paper.names, paper.weights[0]
    top = int(np.abs(one - other).argmax())
    return (
        f"At the variances of {first}, correlations alone move {paper.industries[top]} most: {one[top]:z.1%} in "
        f"{first} against {other[top]:z.1%} in {second}, with gross exposures of {gross_exposure(one):.0%} and "
        f"{gross_exposure(other):.0%}."
    )


def backtest_sentence(means: pd.Series, countries: Sequence[str]) -> str:
    """The strategy with the lowest mean volatility, whichever it is."""
    best = str(means.idxmin())
    where = f"in {countries[0]}" if len(countries) == 1 else f"in {count(len(countries), 'country')}"
    if best == "equal":
        return (
            f"Out of sample {where}, nothing beat equal weights: they had a volatility of {means[best]:.2%} a year, "
            f"against {means.drop(best).min():.2%} at best."
        )
    name = LABELS[best] if best == "ledoit_wolf" else best
    return (
        f"Out of sample {where}, the {name} covariance gave the lowest volatility: {means[best]:.2%} a year, "
        f"against {means['equal']:.2%} for equal weights."
    )
