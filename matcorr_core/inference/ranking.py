"""Rank countries by how closely their industries move together, fairly to those that lack some industries or dates."""

import math

import numpy as np
import pandas as pd

from matcorr_core.arrays import FloatArray, observed_mean
from matcorr_core.errors import InputError
from matcorr_core.inference.calibrated.correlations import (
    FEWEST_PERIODS,
    as_squares,
    common_periods,
    have_a_pair,
    own_correlations,
    standardised,
)
from matcorr_core.inference.calibrated.gaps import additive_fit, period_pulls, weighted_z
from matcorr_core.inference.calibrated.pvalues import ratio
from matcorr_core.inference.inputs import as_sample
from matcorr_core.panel import PanelLike
from matcorr_core.panel.validation import require_size
from matcorr_core.text import count


def rank_countries(panel: PanelLike, confidence: float = 0.95) -> pd.DataFrame:
    """Rank countries by the mean correlation between their industries, like for like.

    A plain mean flatters a country that holds only industries that move together everywhere, or that traded only
    in turbulent years. So each correlation is first corrected for how high all countries' ran in the periods behind
    it, and then fitted as the country's level plus the pair's own effect. With no gaps, the level is the plain mean.

    Parameters
    ----------
    panel : Panel or array shaped (countries, industries, periods)
    confidence : float
        Of each interval by itself. It allows for the noise of the country's own history, measured on long blocks
        of periods, and for not knowing the industries that it lacks.

    Returns
    -------
    DataFrame
        A row for each country that has two industries for 24 periods, the highest first: the ``level`` with its
        ``lower`` and ``upper`` bound, the plain mean ``correlation``, and its numbers of ``industries`` and
        ``periods``.

    Raises
    ------
    InputError
        If no country has two industries for 24 periods, or ``confidence`` is not between 0 and 1.

    References
    ----------
    The fit is the additive two-way layout, by weighted least squares; docs/markets.md has the details.

    Examples
    --------
    >>> import matcorr_core as mc
    >>> import numpy as np
    >>> rng = np.random.default_rng(0)
    >>> markets = np.array([0.5, 2, 1])[:, None, None] * rng.normal(size=(3, 1, 600))
    >>> panel = mc.Panel.from_array(markets + rng.normal(size=(3, 5, 600)), countries=["Chile", "Peru", "Spain"])
    >>> mc.rank_countries(panel)["level"].round(1).to_dict()
    {'Peru': 0.8, 'Spain': 0.5, 'Chile': 0.2}
    """
    from scipy.special import stdtrit

    if not 0 < confidence < 1:
        raise InputError(f"The confidence is {confidence}. Choose one between 0 and 1, such as 0.95.")
    sample = as_sample(panel)
    require_size(sample, periods=FEWEST_PERIODS)
    own = own_correlations(sample.values)
    usable = have_a_pair(own)
    if not usable.any():
        raise InputError(
            f"No country in {sample.name} has two industries for {count(FEWEST_PERIODS, sample.frequency.period)}. "
            "Widen the date window or load a longer history."
        )
    values, own = sample.values[usable], own[usable]
    known = as_squares(1.0 - np.isnan(own), len(sample.industries))
    levels, residuals = _levels_and_residuals(values, own)
    in_use = np.isfinite(values) & (known.sum(axis=2, keepdims=True) > 0)
    counted = in_use.sum(axis=1) > 1
    noise, degrees = np.transpose(
        [_block_variance(pulls[seen]) for pulls, seen in zip(_pulls(values, own), counted, strict=True)]
    )
    margins = stdtrit(degrees, (1 + confidence) / 2) * np.sqrt(noise + _absent_industries_variance(residuals, known))
    table = {
        "level": levels,
        "lower": np.maximum(levels - margins, -1),
        "upper": np.minimum(levels + margins, 1),
        "correlation": np.nanmean(own, axis=1),
        "industries": known.any(axis=2).sum(axis=1),
        "periods": counted.sum(axis=1),
    }
    countries = pd.Index(sample.countries, name="country")[usable]
    return pd.DataFrame(table, index=countries).sort_values("level", ascending=False, kind="stable")


def _levels_and_residuals(values: FloatArray, own: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Each country's level, and what the fit leaves of each of its pairs: 0 where it lacks the pair."""
    weighted = weighted_z(values, own)
    corrected = np.where(np.isnan(own), np.nan, np.tanh(weighted.z))
    means = observed_mean(corrected, axis=1)
    # Fitted around the means, so that countries with no pair in common, which nothing compares, keep theirs.
    deviations = np.nan_to_num(corrected - means)
    by_country, by_pair = additive_fit(deviations, weighted.weights)
    residuals = np.where(np.isnan(own), 0, deviations - np.add.outer(by_country, by_pair))
    return np.clip(means[:, 0] + by_country, -1, 1), residuals


def _pulls(values: FloatArray, own: FloatArray) -> FloatArray:
    """What each period adds to the error in each country's mean correlation."""
    pairs = np.isfinite(own).sum(axis=1, keepdims=True)
    weights = ratio(1.0 - np.isnan(own), common_periods(values) * pairs)
    return period_pulls(standardised(values), own, weights)


def _block_variance(pulls: FloatArray) -> tuple[float, int]:
    """The variance of the sum, and its degrees of freedom. Blocks are long, because calm and wild spells are."""
    blocks = math.isqrt(len(pulls))
    sums = [block.sum() for block in np.array_split(pulls, blocks)]
    return blocks * float(np.var(sums, ddof=1)), blocks - 1


def _absent_industries_variance(residuals: FloatArray, known: FloatArray) -> FloatArray:
    """How far a level from m of the p industries can lie from that of all: 4σ² (1/m - 1/p).

    σ² is the variance of what one industry in one country adds to each of its pairs. The squares of a country's
    m mean residuals have the expected sum σ² (m - 2)² / (m - 1), less the share that the pairs' effects absorb.
    """
    countries, industries, _ = known.shape
    held = known.any(axis=2).sum(axis=1)
    means = ratio(as_squares(residuals, industries).sum(axis=2), known.sum(axis=2))
    expected = np.sum((held - 2) ** 2 / (held - 1)) * (1 - 1 / countries)
    variance = np.sum(means**2) / expected if expected else 0.0
    return 4 * variance * (1 / held - 1 / known.any(axis=(0, 2)).sum())
