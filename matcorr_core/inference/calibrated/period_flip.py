"""Do these particular markets differ?"""

import numpy as np

from matcorr_core.errors import InputError
from matcorr_core.inference.calibrated.arrangements import sign_flips
from matcorr_core.inference.calibrated.blocks import block_length, block_moments, pooled_correlations
from matcorr_core.inference.calibrated.estimates import Estimates
from matcorr_core.inference.calibrated.preparation import FEWEST_PERIODS, Sides
from matcorr_core.inference.calibrated.pvalues import ratio
from matcorr_core.inference.calibrated.result import CalibratedResult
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
) -> CalibratedResult:
    """Test whether two sets of markets, as few as one each, have the same correlations over the same dates.

    Each series is standardised. With d the difference between the sides' cross-product matrices in a block of
    periods, and r the correlation pooled over both, the block's score is u = d_ij - r_ij (d_ii + d_jj) / 2.
    A pair's statistic is Σu / √Σu², and its null distribution comes from random signs on whole blocks.

    The verdict is about these markets alone. It does not say that their grouping is the cause. It warns if
    one side has three times as many countries as the other, or more.

    Parameters
    ----------
    a, b : Panel or array shaped (countries, industries, periods)
        A pair is testable if both sides have it in the same 24 periods.
    resamples, seed, alpha, adjustment, remove_market
        As in `country_permutation_test`.
    """
    sides = Sides.checked(a, b).on_common_dates()
    if remove_market:
        sides = sides.without_market()
    first, second = block_moments([side.values for side in sides.panels], block_length(len(sides.first.dates)))
    overlap = first.periods.sum(axis=1)
    testable = overlap >= FEWEST_PERIODS
    if not testable.any():
        raise InputError(
            f"{sides.first.name} and {sides.second.name} have no pair of industries in common for more than "
            f"{count(int(overlap.max()), sides.period)}; at least {FEWEST_PERIODS} are needed for any test. "
            "Widen the date window, or choose countries that share two industries."
        )
    first, second = first.of_pairs(testable), second.of_pairs(testable)
    pooled = pooled_correlations(first, second)
    scores = first.scores(pooled) - second.scores(pooled)
    spread = np.sqrt(np.sum(scores**2, axis=1))
    # Σu is the difference in correlation times the harmonic mean of the sides' sums of squares.
    errors = spread * (1 / first.squares.sum(axis=1) + 1 / second.squares.sum(axis=1)) / 2
    scores, blocks = ratio(scores, spread[:, None]), first.blocks
    return CalibratedResult.from_resampling(
        sides.with_caveats(_lopsided_caveat(sides)),
        Estimates(testable, first.correlations, second.correlations, errors, blocks - 1, blocks),
        lambda pairs, signs: scores[pairs] @ signs,
        sign_flips(scores.shape[1], resamples, seed),
        method="Period flip test",
        null_hypothesis=f"Industries have the same correlations in {sides.first.name} as in {sides.second.name}.",
        alpha=alpha,
        adjustment=adjustment,
    )


def _lopsided_caveat(sides: Sides) -> str | None:
    fewer, more = sorted(np.count_nonzero(side.observed.any(axis=(1, 2))) for side in sides.panels)
    if more < _LOPSIDED * fewer:
        return None
    return (
        f"With {count(int(fewer), 'country')} against {more}, the period flip test can raise twice as many false "
        "alarms as its level, or more. Trust only a p-value well under it, or compare sides of similar size."
    )
