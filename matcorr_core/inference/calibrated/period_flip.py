"""Do these particular markets differ?"""

import math

import numpy as np

from matcorr_core.arrays import BoolArray, FloatArray, IntArray
from matcorr_core.errors import InputError
from matcorr_core.inference.calibrated.arrangements import sign_flips
from matcorr_core.inference.calibrated.blocks import (
    BlockMoments,
    block_length,
    block_moments,
    block_starts,
    damped_moments,
    pooled_correlations,
)
from matcorr_core.inference.calibrated.correlations import FEWEST_PERIODS
from matcorr_core.inference.calibrated.estimates import Estimates
from matcorr_core.inference.calibrated.preparation import Sides
from matcorr_core.inference.calibrated.pvalues import Tally, pair_members, ratio
from matcorr_core.inference.calibrated.result import CalibratedResult
from matcorr_core.inference.calibrated.steadying import whitened
from matcorr_core.inference.calibrated.verdict import Verdict
from matcorr_core.panel import PanelLike
from matcorr_core.text import count

#: From this ratio of countries on, the scores are too skewed for random signs to imitate.
_LOPSIDED = 3


def period_flip_test(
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
    """Test whether two sets of markets, as few as one each, have the same correlations over the same dates.

    Each series is standardised. With d the difference between the sides' cross-product matrices in a block of
    periods, and r the correlation pooled over both, the block's score is u = d_ij - r_ij (d_ii + d_jj) / 2.
    A pair's statistic is Σu / √Σu², and its null distribution comes from random signs on whole blocks.

    The verdict is about these markets alone. It does not say that their grouping is the cause. Unless ``robust``,
    it warns if one side has three times as many countries as the other, or more.

    Parameters
    ----------
    a, b : Panel or array shaped (countries, industries, periods)
        A pair is testable if both sides have it in the same 24 periods.
    resamples : int
        How many random sets of signs to draw. If there are no more than that, all are used.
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
        A stronger verdict, which `compare` and the dashboard use. Returns are first whitened, and each product is
        divided by 1 + 1.5 (x² + y²)/2, so the level holds under autocorrelation and for sides of any size. The
        ``correlations`` are the plain averages of the countries' own, and pairs and intervals are about those.

    Returns
    -------
    CalibratedResult
        With ``pvalue``, ``reject``, the pairs found in ``support()``, and their ``intervals``.

    Raises
    ------
    InputError
        If the sides have too few periods in common, a series is constant or a duplicate, a setting is impossible,
        or the work would not fit in memory.

    References
    ----------
    Westfall, P. H. and Young, S. S. (1993). Resampling-Based Multiple Testing. Wiley.

    Examples
    --------
    >>> import matcorr_core as mc
    >>> import numpy as np
    >>> rng = np.random.default_rng(0)
    >>> a, b = rng.normal(size=(2, 1, 4, 240))  # one country a side
    >>> a[:, 1] += a[:, 0]  # on the first side, two industries move together
    >>> result = mc.period_flip_test(a, b, resamples=999, robust=True)
    >>> result.reject
    True
    >>> result.support().loc["Industry 1"].tolist()
    [0, 1, 0, 0]
    """
    sides = Sides.checked(a, b, plain=robust, whitened=robust).on_common_dates()
    sides.require_affordable(by_blocks=True)
    if remove_market:
        sides = sides.without_market()
    periods = len(sides.first.dates)
    starts = block_starts(periods, block_length(periods))
    estimates, scores = _estimates_and_scores(sides, starts)
    signs = sign_flips(scores.shape[1], resamples, seed)
    verdict, readings = None, []
    if robust:
        tally = _damped_tally(sides, starts, estimates.testable, signs)
        verdict = Verdict.of_pairs(tally.maxima, None if remove_market else tally.shifts)
        readings = [tally.observed]
    else:
        sides = sides.with_caveats(_lopsided_caveat(sides))
    return CalibratedResult.from_resampling(
        sides,
        estimates,
        lambda pairs, signs: scores[pairs] @ signs,
        signs,
        method="Period flip test",
        null_hypothesis=f"Industries have the same correlations in {sides.first.name} as in {sides.second.name}.",
        alpha=alpha,
        adjustment=adjustment,
        resamples=resamples,
        verdict=verdict,
        readings=readings,
    )


def _estimates_and_scores(sides: Sides, starts: IntArray) -> tuple[Estimates, FloatArray]:
    first, second = block_moments([side.values for side in sides.panels], starts)
    testable = _testable(sides, first.periods.sum(axis=1))
    first, second = first.of_pairs(testable), second.of_pairs(testable)
    scores, spread = _unit_scores(first, second)
    # Σu is the difference in correlation times the harmonic mean of the sides' sums of squares.
    errors = spread * (1 / first.squares.sum(axis=1) + 1 / second.squares.sum(axis=1)) / 2
    return Estimates(testable, first.correlations, second.correlations, errors, first.blocks - 1, first.blocks), scores


def _testable(sides: Sides, overlap: FloatArray) -> BoolArray:
    testable = sides.with_a_correlation(overlap >= FEWEST_PERIODS)
    if testable.any():
        return testable
    if overlap.max() < FEWEST_PERIODS:
        shortfall = f"have no pair of industries in common for more than {count(int(overlap.max()), sides.period)}"
    else:
        shortfall = f"do not each hold a country with enough {sides.period}s of the same two industries"
    raise InputError(
        f"{sides.first.name} and {sides.second.name} {shortfall}; at least {FEWEST_PERIODS} are needed for any test. "
        "Widen the date window, or choose countries that share two industries."
    )


def _unit_scores(first: BlockMoments, second: BlockMoments) -> tuple[FloatArray, FloatArray]:
    """Each pair's u over √Σu², and that root."""
    pooled = pooled_correlations(first, second)
    scores = first.scores(pooled) - second.scores(pooled)
    spread = np.sqrt(np.sum(scores**2, axis=1))
    return ratio(scores, spread[:, None]), spread


def _damped_tally(sides: Sides, starts: IntArray, testable: BoolArray, signs: FloatArray) -> Tally:
    """The same statistics on whitened returns and damped products.

    Correlations wander a little from one block into the next, and random signs do not imitate that. So the observed
    statistics are scaled by √(1 - 1/B) for B blocks, the usual allowance of cluster-robust errors. What wanders
    is the market's share, so none is needed once that is removed.
    """
    if not sides.market_removed:
        signs = signs.copy()
        signs[:, 0] *= math.sqrt(1 - 1 / len(signs))
    first, second = damped_moments([whitened(side.values) for side in sides.panels], starts)
    scores, _ = _unit_scores(first.of_pairs(testable), second.of_pairs(testable))
    members = pair_members(len(sides.first.industries), testable)
    return Tally.of(lambda pairs, signs: scores[pairs] @ signs, signs, members)


def _lopsided_caveat(sides: Sides) -> str | None:
    fewer, more = sorted(np.count_nonzero(side.observed.any(axis=(1, 2))) for side in sides.panels)
    if more < _LOPSIDED * fewer:
        return None
    return (
        f"With {count(int(fewer), 'country')} against {more}, the period flip test can raise twice as many false "
        "alarms as its level, or more. Trust only a p-value well under it, or compare sides of similar size."
    )
