from itertools import product

import numpy as np
import pytest

from matcorr_core import InputError, period_flip_test
from tests.inference.calibrated.helpers import (
    dated,
    pairs_of,
    period_terms,
    smallest_pvalue_bounds,
    standardise,
    step_down,
    tail_share,
    upper,
    whiten,
    world,
)


def block_scores(a, b, i, j, length):
    terms = np.zeros((a.shape[2], 2, 2))
    for period in range(a.shape[2]):
        sides = [period_terms(side, i, j, period) for side in (a, b)]
        if sides[0] is not None and sides[1] is not None:
            terms[period] = sides
    pooled = terms[..., 0].sum() / terms[..., 1].sum()
    products, squares = (terms[:, 0] - terms[:, 1]).T
    return (products - pooled * squares).reshape(-1, length).sum(axis=1)


def damped_scores(a, b, i, j, length):
    """The slope in the scale is taken numerically. Both sides must have the pair in every period."""

    def damped(side, scale):
        def terms(xy, q):
            return np.array([scale * xy / (1 + 1.5 * scale * q), scale * q / (1 + 1.5 * scale * q), q])

        return np.transpose([period_terms(side, i, j, period, terms) for period in range(side.shape[2])])

    sides = []
    for side in (a, b):
        products, squares, undamped = damped(side, 1)
        rescaled_products, rescaled_squares, _ = damped(side, 1 + 1e-7)
        slope = np.mean(rescaled_products - products.sum() / squares.sum() * rescaled_squares) / 1e-7
        sides.append([products - slope * (undamped - 1), squares])
    pooled = np.divide(*np.sum(sides, axis=(0, 2)))
    products, squares = np.subtract(*sides)
    return (products - pooled * squares).reshape(-1, length).sum(axis=1)


def test_a_ragged_panel_equals_a_loop_over_every_flip(rng):
    a, b = world(rng, (2, 1), periods=36, planted=(0, 1), planted_boost=8)
    a[0, 0, :10] = a[1, 2] = b[0, 3, 5:9] = np.nan
    scores = np.array([block_scores(standardise(a), standardise(b), i, j, 3) for i, j in pairs_of(a)])
    null = np.array(list(product([1, -1], repeat=12))) @ scores.T / np.linalg.norm(scores, axis=1)
    result = period_flip_test(a, b)

    assert result.arrangements == 2**11
    np.testing.assert_allclose(upper(result.entry_statistics), null[0])
    expected = step_down(null[0], null)
    assert result.pairs_pvalue == pytest.approx(expected.min())
    np.testing.assert_allclose(upper(result.pair_pvalues), np.maximum(expected, result.pvalue))


def test_the_robust_verdict_equals_a_loop_over_whitened_and_damped_terms(rng):
    a, b = world(rng, (2, 1), periods=30, planted=(0, 1), planted_boost=3)
    a[1, 0, :4] = a[1, 2] = np.nan
    first, second = (standardise(whiten(side)) for side in (a, b))
    scores = np.array([damped_scores(first, second, i, j, 3) for i, j in pairs_of(a)])
    null = np.array(list(product([1, -1], repeat=10))) @ scores.T / np.linalg.norm(scores, axis=1)
    null = null[:512]  # flipping every sign changes nothing
    null[0] *= np.sqrt(1 - 1 / 10)
    shifts = np.abs(null.mean(axis=1))
    result = period_flip_test(a, b, robust=True)

    assert result.shift_pvalue == tail_share(shifts, shifts[0])
    lowest, highest = smallest_pvalue_bounds(np.abs(null).max(axis=1), shifts)
    assert lowest < result.pvalue <= highest


def test_a_pair_that_no_single_country_has_for_long_enough_has_no_plain_correlation(rng):
    a, b = world(rng, (2, 1), industries=2, periods=40)
    a[0, :, :20] = a[1, :, 20:] = np.nan
    assert period_flip_test(a, b, 99).testable.iloc[0, 1]
    with pytest.raises(InputError, match="do not each hold a country with enough periods"):
        period_flip_test(a, b, 99, robust=True)


def test_one_country_a_side_compares_pearsons_correlations(rng):
    a, b = world(rng, (1, 1))
    for side, correlations in zip((a, b), period_flip_test(a, b, 99).correlations, strict=True):
        np.testing.assert_allclose(correlations, np.corrcoef(side[0]))


def test_a_market_does_not_differ_from_itself_in_other_units(rng):
    a, _ = world(rng, (2, 1))
    result = period_flip_test(a, 100 * a, 99)
    assert (result.statistic, result.pvalue) == (0, 1)


def test_only_common_dates_are_compared(rng):
    a, b = world(rng, (1, 1))
    result = period_flip_test(dated(a, "A"), dated(b, "B", "2002-01-31"), 99)
    assert result.notes == ("Only the 48 months in which both sides have returns are compared.",)
    assert result.statistic == pytest.approx(period_flip_test(a[..., 12:], b[..., :48], 99).statistic)


def test_too_little_overlap_says_how_much_is_needed(rng):
    a, b = world(rng, (1, 1), industries=2)
    with pytest.raises(InputError, match="12 months in common; at least 24 are needed.* date-range test"):
        period_flip_test(dated(a, "A"), dated(b, "B", "2005-01-31"))
    a[0, 0, :20] = b[0, 1, 40:] = np.nan
    with pytest.raises(InputError, match="more than 20 periods; at least 24 are needed"):
        period_flip_test(a, b)


def test_an_interval_ends_where_the_test_of_that_difference_would_reject(rng):
    a, b = world(rng, (1, 1), periods=64)
    result = period_flip_test(a, b, 999)
    scores = block_scores(standardise(a), standardise(b), 0, 1, 4)
    for bound in result.intervals:
        shifted = scores - 4 * bound.iloc[0, 1]
        assert abs(shifted.sum()) / np.linalg.norm(shifted) == pytest.approx(result.critical_value)
