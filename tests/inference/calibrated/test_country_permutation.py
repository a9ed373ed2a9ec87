from itertools import combinations

import numpy as np
import pytest
from scipy import stats

from matcorr_core import InputError, country_permutation_test
from matcorr_core.inference.calibrated import calibrated_test
from tests.inference.calibrated.helpers import dated, own_z, pairs_of, step_down, tail_share, upper, world


def every_split(z, size):
    """SciPy's t for each way to choose the first side."""
    chosen = [list(split) for split in combinations(range(len(z)), size)]
    return np.array([stats.ttest_ind(z[split], np.delete(z, split, axis=0)).statistic for split in chosen])


def test_every_pvalue_equals_an_enumeration_with_scipys_t(rng):
    a, b = world(rng, planted=(0, 1), planted_boost=4)
    null = every_split(own_z(np.concatenate([a, b])), 5)
    observed = null[0]
    result = country_permutation_test(a, b)

    assert result.arrangements == 126
    np.testing.assert_allclose(upper(result.entry_statistics), observed)
    assert result.statistic == pytest.approx(np.abs(observed).max())
    assert result.pairs_pvalue == tail_share(np.abs(null).max(axis=1), np.abs(observed).max())
    assert result.shift_pvalue == tail_share(np.abs(null.mean(axis=1)), abs(observed.mean()))
    assert result.reject
    np.testing.assert_allclose(upper(result.pair_pvalues), np.maximum(step_down(observed, null), result.pvalue))

    alone = [tail_share(np.abs(column), abs(column[0])) for column in null.T]
    expected = np.maximum(stats.false_discovery_control(alone), result.pvalue)
    np.testing.assert_allclose(upper(result.with_adjustment("false-discovery").pair_pvalues), expected)

    rows = np.array([null[:, [industry in pair for pair in pairs_of(a)]].mean(axis=1) for industry in range(4)]).T
    rows /= np.sqrt(np.mean(rows**2, axis=0))
    np.testing.assert_allclose(result.industries["pvalue"], np.maximum(step_down(rows[0], rows), result.pvalue))


def test_standard_errors_and_intervals_are_those_of_scipys_t_test(rng):
    a, b = world(rng)
    first, second = own_z(a), own_z(b)
    plain = stats.ttest_ind(first, second)
    # An error in z becomes one in correlations by the slope of tanh between the two means.
    errors = (first.mean(0) - second.mean(0)) / plain.statistic / np.cosh(first.mean(0)) / np.cosh(second.mean(0))
    result = country_permutation_test(a, b, adjustment="false-discovery")

    np.testing.assert_array_equal(upper(result.degrees_of_freedom), plain.df)
    np.testing.assert_allclose(upper(result.standard_errors), errors)
    assert not result.reject
    margins = stats.t.isf(0.05 / 6 / 2, plain.df) * errors
    np.testing.assert_allclose(upper(result.intervals[0]), np.minimum(upper(result.difference) - margins, 0))
    np.testing.assert_allclose(upper(result.intervals[1]), np.maximum(upper(result.difference) + margins, 0))


@pytest.mark.parametrize("robust", [False, True])
def test_the_verdict_is_exact_over_all_splits(rng, robust):
    """Whatever the data, k of the 35 splits of 4 against 4 have a p-value of at most k/35."""
    values = np.concatenate(world(rng, (4, 4)))
    splits = [[0, *others] for others in combinations(range(1, 8), 3)]
    sides = [(values[split], np.delete(values, split, axis=0)) for split in splits]
    pvalues = [country_permutation_test(a, b, robust=robust).pvalue for a, b in sides]
    np.testing.assert_allclose(sorted(pvalues), np.arange(1, 36) / 35)


def test_random_draws_approach_the_enumeration(rng):
    a, b = world(rng, (8, 7))
    exact, drawn = country_permutation_test(a, b), country_permutation_test(a, b, 3999)
    assert (exact.arrangements, drawn.arrangements) == (6435, 4000)
    # Four standard errors of a share of 4,000.
    np.testing.assert_allclose(upper(drawn.pair_pvalues), upper(exact.pair_pvalues), atol=0.032)


def test_absent_series_are_left_out_and_thin_pairs_are_not_testable(rng):
    a, b = world(rng, (5, 5))
    a[0, 1] = b[1, 2] = b[:3, 3] = np.nan
    result = country_permutation_test(a, b)
    testable = np.array([3 not in pair for pair in pairs_of(a)])
    first, second = own_z(a)[:, testable], own_z(b)[:, testable]

    np.testing.assert_array_equal(upper(result.testable), testable)
    expected = stats.ttest_ind(first, second, nan_policy="omit").statistic
    np.testing.assert_allclose(upper(result.entry_statistics)[testable], expected)
    np.testing.assert_allclose(upper(result.correlations[0])[testable], np.tanh(np.nanmean(first, axis=0)))
    for frame in (result.entry_statistics, result.pair_pvalues, result.difference, *result.intervals):
        assert np.isnan(upper(frame)[~testable]).all()
    assert not upper(result.support())[~testable].any()
    assert result.industries.iloc[3].isna().all()


def test_missing_a_crisis_is_not_a_difference(rng):
    """Correlations are 0.8 for 60 months and then 0.2, everywhere. Most of one side starts after that."""
    share = np.where(np.arange(200) < 60, 0.8, 0.2)
    values = np.sqrt(share) * rng.normal(size=(24, 1, 200)) + np.sqrt(1 - share) * rng.normal(size=(24, 5, 200))
    a, b = values[:12], values[12:]
    a[1:, :, :60] = np.nan
    assert np.tanh(own_z(a).mean()) - np.tanh(own_z(b).mean()) < -0.13

    result = country_permutation_test(a, b, 999)
    assert abs(upper(result.difference).mean()) < 0.04
    assert not result.reject
    assert "misses some periods" in result.notes[0]


def test_a_country_without_a_pair_is_named(rng):
    a, b = world(rng)
    a[2, :, 20:] = np.nan
    result = country_permutation_test(dated(a, "A"), dated(b, "B"))
    assert result.notes == ("Left out of A, without 24 months of two industries: A2.",)
    assert result.pvalue == country_permutation_test(np.delete(a, 2, axis=0), b).pvalue


def test_too_few_countries_names_the_test_that_would_work(rng):
    a, b = (dated(side, name) for side, name in zip(world(rng, (5, 3)), "AB", strict=True))
    with pytest.raises(InputError, match="at least 4 countries a side, and B has 3. .* period flip test"):
        country_permutation_test(a, b)
    assert calibrated_test(a, b, resamples=99).method == "Period flip test"


def test_gaps_that_leave_no_testable_pair_lead_to_the_period_flip(rng):
    a, b = world(rng, (4, 4))
    assert calibrated_test(dated(a, "A"), dated(b, "B")).method == "Country permutation test"
    a[:2, :2] = a[2:, 2:] = np.nan
    with pytest.raises(InputError, match="24 periods in at least 3 countries .* period flip test"):
        country_permutation_test(a, b)
    result = calibrated_test(dated(a, "A"), dated(b, "B"), resamples=99)
    assert result.method == "Period flip test"
    assert "too few countries for the permutation test" in result.notes[0]


def test_a_level_that_cannot_be_reached_is_said(rng):
    result = country_permutation_test(*world(rng, (4, 4), planted=(0, 1), planted_boost=10))
    assert result.reject
    assert result.level_caveat is None
    strict = result.at_level(0.01)
    assert "cannot fall below 0.029" in strict.summary()
    assert (upper(strict.intervals[1]) == 2).all()
    assert strict.level_caveat.endswith("bring more data.")
    assert not strict.too_few_resamples


def test_too_few_resamples_are_not_blamed_on_the_data(rng):
    a, b = world(rng, (8, 8), planted=(0, 1), planted_boost=10)
    result = country_permutation_test(a, b, 19, alpha=0.01)
    assert result.too_few_resamples
    assert result.level_caveat == (
        "With 19 resamples the p-value cannot fall below 0.050, so nothing can be found at the 1% level. "
        "Choose 99 or more resamples."
    )
    assert country_permutation_test(a, b, 99, alpha=0.01).level_caveat is None
