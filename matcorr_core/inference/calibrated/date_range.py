"""Do these markets' correlations differ between two ranges of dates by more than noise?"""

from dataclasses import replace

import numpy as np
import pandas as pd

from matcorr_core.arrays import FloatArray, IntArray
from matcorr_core.errors import InputError
from matcorr_core.inference.calibrated.arrangements import neutral_order, relabellings
from matcorr_core.inference.calibrated.blocks import (
    anchored_starts,
    block_length,
    block_moments,
    block_starts,
    pooled_correlations,
)
from matcorr_core.inference.calibrated.correlations import FEWEST_PERIODS
from matcorr_core.inference.calibrated.estimates import Estimates
from matcorr_core.inference.calibrated.preparation import Sides
from matcorr_core.inference.calibrated.pvalues import ratio
from matcorr_core.inference.calibrated.result import CalibratedResult
from matcorr_core.panel import Panel, PanelLike, as_panel
from matcorr_core.text import count, listing

#: Each range fits its own market slopes, which absorb some of the noise that the shuffles keep.
_CAUTIOUS = (
    "Net of the market, the date-range test raises about half as many false alarms as its level, and so can miss a "
    "small change. Read a p-value just over the level as undecided."
)


def date_range_test(
    a: PanelLike,
    b: PanelLike,
    resamples: int = 9999,
    seed: int = 0,
    *,
    alpha: float = 0.05,
    adjustment: str = "family-wise",
    remove_market: bool = False,
    robust: bool = False,
) -> CalibratedResult:
    """Test whether the same markets, one or many, differ in their correlations between two ranges of dates.

    Each series is standardised within each range, so a change in volatility alone does not count. A block of
    periods has the score u = Σ x_i x_j - r_ij w, with w = Σ (x_i² + x_j²) / 2 and r pooled over both ranges.
    A pair's statistic is (r₁ - r₂) / √(Σ₁u² / (Σ₁w)² + Σ₂u² / (Σ₂w)²), and its null distribution comes from
    shuffling whole blocks between the ranges.

    A rejection shows that the two ranges differ by more than period-to-period noise. Correlations wander with the
    volatility of the market, so most ranges of real returns do. It does not show that the change will last, nor that
    it came on the date between the ranges, and the p-value is too small if that date was chosen from the data.
    To find a date, use `correlation_breaks`.

    Parameters
    ----------
    a, b : Panel or array shaped (countries, industries, periods)
        The same countries over dates that do not overlap. A series counts if it has 24 periods in each.
    resamples : int
        How many random shuffles to draw. If there are no more than that, all are used.
    seed : int
        The same seed gives the same answer.
    alpha : float
        The significance level.
    adjustment : {"family-wise", "false-discovery"}
        How the p-values of pairs and industries allow for there being many.
    remove_market : bool
        Compare what is left after each country's market. Sides that differ only in how strongly their
        industries follow the market then count as alike.
    robust : bool
        The ``correlations`` are then the plain averages of the countries' own, and pairs and intervals are about
        those. Blocks are counted from the start of each range, so that adding a period leaves them where they were.

    Returns
    -------
    CalibratedResult
        With ``pvalue``, ``reject``, the pairs found in ``support()``, and their ``intervals``.

    Raises
    ------
    InputError
        If the ranges overlap, are too short or hold different countries, a series is constant or a duplicate,
        a setting is impossible, or the work would not fit in memory.

    References
    ----------
    Westfall, P. H. and Young, S. S. (1993). Resampling-Based Multiple Testing. Wiley.

    Examples
    --------
    >>> import matcorr_core as mc
    >>> import numpy as np
    >>> rng = np.random.default_rng(0)
    >>> early, late = rng.normal(size=(2, 3, 4, 120))
    >>> early[:, 1] += early[:, 0]  # two industries moved together at first
    >>> result = mc.date_range_test(early, late, resamples=999)
    >>> result.reject
    True
    >>> result.support().loc["Industry 1"].tolist()
    [0, 1, 0, 0]
    """
    _require_disjoint(as_panel(a), as_panel(b))
    sides = _on_common_series(Sides.checked(a, b, plain=robust))
    sides.require_affordable(by_blocks=True)
    if remove_market:
        sides = sides.without_market().with_caveats(_CAUTIOUS)
    length = block_length(min(len(side.dates) for side in sides.panels))
    starts_of = anchored_starts if robust else block_starts
    first, second = (block_moments([side.values], starts_of(len(side.dates), length))[0] for side in sides.panels)
    periods = np.minimum(first.periods.sum(axis=1), second.periods.sum(axis=1))
    testable = sides.with_a_correlation(periods >= FEWEST_PERIODS)
    if not testable.any():
        raise InputError(
            f"No country has the same two industries for {count(FEWEST_PERIODS, sides.period)} in both "
            f"{sides.first.name} and {sides.second.name}. Widen the ranges, or move the date between them."
        )
    first, second = first.of_pairs(testable), second.of_pairs(testable)
    pooled = pooled_correlations(first, second)
    scores = np.hstack([first.scores(pooled), second.scores(pooled)])
    weights = np.hstack([first.squares, second.squares])
    order = neutral_order(scores.T)
    labels = relabellings(order < first.periods.shape[1], resamples, seed)
    scores, weights = scores[:, order], weights[:, order]

    def statistics(pairs: IntArray, labels: FloatArray) -> FloatArray:
        return ratio(*_difference_and_error(scores[pairs], weights[pairs], labels))

    errors = _difference_and_error(scores, weights, labels[:, :1])[1][:, 0]
    degrees = np.minimum(first.blocks, second.blocks) - 1
    ceilings = (first.blocks + second.blocks) ** 2 / (second.blocks**2 / first.blocks + first.blocks**2 / second.blocks)
    return CalibratedResult.from_resampling(
        sides,
        Estimates(testable, first.correlations, second.correlations, errors, degrees, ceilings),
        statistics,
        labels,
        method="Date-range test",
        null_hypothesis=(
            f"Correlations between industries differ between {sides.first.name} and {sides.second.name} by no more "
            f"than {sides.period}-to-{sides.period} noise. Correlations wander, so a larger difference need not last."
        ),
        alpha=alpha,
        adjustment=adjustment,
        resamples=resamples,
    )


def _difference_and_error(scores: FloatArray, weights: FloatArray, labels: FloatArray) -> tuple[FloatArray, FloatArray]:
    """For each labelling of the blocks. The scores sum to zero, so one range's sum gives the other's."""
    weight, squares = weights @ labels, scores**2 @ labels
    here, there = ratio(np.ones(1), weight), ratio(np.ones(1), weights.sum(axis=1, keepdims=True) - weight)
    other_squares = np.maximum(np.sum(scores**2, axis=1, keepdims=True) - squares, 0)
    return scores @ labels * (here + there), np.sqrt(squares * here**2 + other_squares * there**2)


def _require_disjoint(a: Panel, b: Panel) -> None:
    shared = a.dates.intersection(b.dates)
    if isinstance(a.dates, pd.DatetimeIndex) and len(shared):
        raise InputError(
            f"The ranges {a.span} and {b.span} share {count(len(shared), a.frequency.period)}. End one before the "
            "other starts or, for different markets over the same dates, use the period flip test."
        )


def _on_common_series(sides: Sides) -> Sides:
    """Only the series that both ranges have, or a market that joins late would pass for a change."""
    first, second = sides.panels
    unmatched = sorted(set(first.countries) ^ set(second.countries))
    if unmatched:
        raise InputError(
            f"Only one of {first.name} and {second.name} has {listing(unmatched)}. Select the same countries in "
            "both date ranges."
        )
    second = second.select(countries=first.countries)
    lengths = np.array([first.observed.sum(axis=2), second.observed.sum(axis=2)])
    short = (lengths.min(axis=0) < FEWEST_PERIODS) & lengths.any(axis=0)
    if not short.any():
        return sides.changed(first, second)
    note = (
        f"Left out, without {count(FEWEST_PERIODS, sides.period)} in both ranges: {count(int(short.sum()), 'series')} "
        f"of {listing(np.compress(short.any(axis=1), first.countries))}."
    )
    if sides.given:
        note += " The correlations shown rest on all the series that each range has."
    first, second = (replace(side, values=np.where(short[..., None], np.nan, side.values)) for side in (first, second))
    return sides.changed(first, second, note)
