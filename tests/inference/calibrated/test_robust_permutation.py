from itertools import combinations

import numpy as np
import pytest
from scipy import stats

from matcorr_core import MatcorrWarning, country_permutation_test
from matcorr_core.inference.calibrated.gaps import additive_fit
from tests.inference.calibrated.helpers import (
    pairs_of,
    smallest_pvalue_bounds,
    steady_z,
    step_down,
    tail_share,
    upper,
    world,
)


def shrunk_t(first, second, common_variance):
    squares = sum(((side - side.mean(axis=0)) ** 2).sum(axis=0) for side in (first, second))
    variance = (squares + 10 * common_variance) / (len(first) + len(second) - 2 + 10)
    return (first.mean(axis=0) - second.mean(axis=0)) / np.sqrt(variance * (1 / len(first) + 1 / len(second)))


def test_the_verdict_equals_a_loop_over_every_split(rng):
    a, b = world(rng, industries=5, planted=(0, 1))
    z = steady_z(np.concatenate([a, b]))
    net = z - z.mean(axis=1, keepdims=True)
    common_variance = net.var(axis=0, ddof=1).mean()
    splits = [list(split) for split in combinations(range(9), 5)]
    shifts = np.abs([stats.ttest_ind(z[split], np.delete(z, split, axis=0)).statistic.mean() for split in splits])
    null = np.array([shrunk_t(net[split], np.delete(net, split, axis=0), common_variance) for split in splits])
    rows = np.array([null[:, [industry in pair for pair in pairs_of(a)]].sum(axis=1) for industry in range(5)]).T
    rows /= np.sqrt(np.mean(rows**2, axis=0))
    of_net = np.abs(null).max(axis=1), np.sum(null**2, axis=1), np.abs(rows).max(axis=1)
    result = country_permutation_test(a, b, robust=True)

    assert result.shift_pvalue == tail_share(shifts, shifts[0])
    for pvalue, statistics in ((result.net_pvalue, of_net), (result.pvalue, (*of_net, shifts))):
        lowest, highest = smallest_pvalue_bounds(*statistics)
        assert lowest < pvalue <= highest
    np.testing.assert_allclose(result.industries["net_pvalue"], np.maximum(step_down(rows[0], rows), result.pvalue))


def test_levels_are_those_of_a_weighted_regression_on_dummies(rng):
    table, weights = rng.normal(size=(5, 4)), rng.random((5, 4))
    weights[0, :2] = weights[3, 3] = 0
    dummies = np.hstack([np.repeat(np.eye(5), 4, axis=0), np.tile(np.eye(4), (5, 1))])
    roots = np.sqrt(weights).ravel()
    fitted = dummies @ np.linalg.lstsq(dummies * roots[:, None], table.ravel() * roots)[0]
    by_row, by_column = additive_fit(table, weights)
    np.testing.assert_allclose(np.add.outer(by_row, by_column).ravel(), fitted)
    assert by_column.mean() == pytest.approx(0)


def test_a_difference_hidden_by_unlike_countries_is_found_net_of_their_levels(rng):
    """Countries follow their markets to very different degrees. On one side, industry 1 does so a little more."""
    loadings = np.tile(np.linspace(0.4, 1.6, 10)[:, None, None], (2, 1, 8, 1))
    loadings[0, :, 0] *= 1.35
    a, b = loadings * rng.normal(size=(2, 10, 1, 400)) + rng.normal(size=(2, 10, 8, 400))
    assert not country_permutation_test(a, b, 999).reject

    result = country_permutation_test(a, b, 999, robust=True)
    assert (result.pattern, result.pairs_found) == ("net", 0)
    assert result.net_industries[0] == "Industry 1"
    assert "Carried by" in result.summary()
    assert result.at_level(0.0005).net_industries == ()


def test_missing_a_crisis_shows_in_the_plain_numbers_but_confirms_nothing(rng):
    """Correlations are 0.8 for 60 months and then 0.2, everywhere. One pair does differ, so the verdict rejects."""
    share = np.where(np.arange(200) < 60, 0.8, 0.2)
    values = np.sqrt(share) * rng.normal(size=(24, 1, 200)) + np.sqrt(1 - share) * rng.normal(size=(24, 5, 200))
    a, b = values[:12], values[12:]
    a[:, 1] = 0.8 * a[:, 0] + 0.6 * rng.normal(size=(12, 200))
    a[1:, :, :60] = np.nan
    result = country_permutation_test(a, b, 999, robust=True)

    alike = np.array([1 not in pair for pair in pairs_of(a)])
    assert result.support().iloc[0, 1] == 1
    assert (upper(result.difference)[alike] < -0.1).all()
    assert not upper(result.support())[alike].any()


def test_net_of_markets_made_of_different_industries_only_the_largest_pair_counts(rng):
    a, b = world(rng, industries=5)
    assert 0 < country_permutation_test(a, b, remove_market=True, robust=True).net_pvalue <= 1
    a[0, 1] = np.nan
    assert np.isnan(country_permutation_test(a, b, remove_market=True, robust=True).net_pvalue)


def test_two_industries_leave_nothing_net_of_the_level(rng):
    a, b = rng.normal(size=(2, 6, 2, 100))
    a[:, 1] += a[:, 0]
    result = country_permutation_test(a, b, robust=True)
    assert (result.pattern, result.shift_sign, result.net_pvalue, result.net_industries) == ("both", 1, 1, ())


def test_price_levels_still_get_a_warning(rng):
    a, b = rng.normal(size=(2, 4, 3, 60))
    with pytest.warns(MatcorrWarning, match="The verdict allows for that.* not levels"):
        country_permutation_test(a, b.cumsum(axis=2), robust=True)
