from itertools import combinations

import numpy as np
import pytest

from matcorr_core import InputError, date_range_test
from tests.inference.calibrated.helpers import dated, pairs_of, period_terms, standardise, step_down, upper, world


def statistic(blocks, chosen):
    """``blocks`` holds the sums of products and of squares, shaped (blocks, pairs, 2)."""
    pooled = blocks[..., 0].sum(axis=0) / blocks[..., 1].sum(axis=0)
    correlations, variance = [], 0
    for products, squares in (blocks[chosen].T, np.delete(blocks, chosen, axis=0).T):
        correlations.append(products.sum(axis=1) / squares.sum(axis=1))
        variance += np.sum((products - pooled[:, None] * squares) ** 2, axis=1) / squares.sum(axis=1) ** 2
    return (correlations[0] - correlations[1]) / np.sqrt(variance)


def test_a_ragged_panel_equals_a_loop_over_every_shuffle(rng):
    a, b = world(rng, (3, 3), industries=3, periods=24, planted=(0, 1), planted_boost=8)
    a[1, 2] = b[1, 2] = np.nan
    scores = np.concatenate([standardise(a), standardise(b)], axis=2)
    terms = np.array([[period_terms(scores, i, j, period) for i, j in pairs_of(a)] for period in range(48)])
    blocks = terms.reshape(16, 3, 3, 2).sum(axis=1)
    null = np.array([statistic(blocks, [0, *others]) for others in combinations(range(1, 16), 7)])
    result = date_range_test(a, b)

    assert result.arrangements == len(null)
    np.testing.assert_allclose(upper(result.entry_statistics), null[0])
    expected = step_down(null[0], null)
    assert result.pairs_pvalue == pytest.approx(expected.min())
    np.testing.assert_allclose(upper(result.pair_pvalues), np.maximum(expected, result.pvalue))


@pytest.mark.parametrize("later", [30, 31, 32, 33])
def test_a_further_period_moves_no_edge_of_the_robust_blocks(rng, later):
    a, b = world(rng, (1, 1), industries=3, periods=33)
    sides, blocks = [standardise(a), standardise(b[..., :later])], []
    for scores in sides:
        periods = scores.shape[2]
        terms = np.array([[period_terms(scores, i, j, period) for i, j in pairs_of(a)] for period in range(periods)])
        blocks += [block.sum(axis=0) for block in np.split(terms, range(3, periods - 2, 3))]
    result = date_range_test(a, b[..., :later], 19, robust=True)
    np.testing.assert_allclose(upper(result.entry_statistics), statistic(np.array(blocks), list(range(11))))


def test_a_change_in_volatility_changes_nothing(rng):
    a, b = world(rng, (2, 2))
    calm, wild = date_range_test(a, b, 199), date_range_test(a, b * rng.uniform(2, 5, (2, 4, 1)), 199)
    np.testing.assert_allclose(wild.entry_statistics, calm.entry_statistics)
    assert wild.pvalue == calm.pvalue


def test_a_country_that_joins_late_is_left_out_of_both_ranges(rng):
    a, b = world(rng, (3, 3))
    a[2] = np.nan
    result = date_range_test(a, b, 199)
    assert result.notes == ("Left out, without 24 periods in both ranges: 4 series of Country 3.",)
    np.testing.assert_allclose(result.entry_statistics, date_range_test(a[:2], b[:2], 199).entry_statistics)


def test_long_ranges_have_more_shuffles_than_an_integer_holds(rng):
    assert date_range_test(*world(rng, (1, 1), periods=400), 99).arrangements == 100


def test_ranges_must_be_apart_and_of_the_same_countries(rng):
    a, b = world(rng, (1, 1))
    early = dated(a, "Early", countries=["Chile"])
    with pytest.raises(InputError, match="share 12 months.* period flip test"):
        date_range_test(early, dated(b, "Late", "2005-01-31", ["Chile"]))
    with pytest.raises(InputError, match="Only one of Early and Late has Chile and Peru"):
        date_range_test(early, dated(b, "Late", "2010-01-31", ["Peru"]))
    b[..., 20:] = np.nan
    with pytest.raises(InputError, match="24 periods in both"):
        date_range_test(a, b)
