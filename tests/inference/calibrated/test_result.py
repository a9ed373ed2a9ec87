"""What the three calibrated comparisons have in common."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal

from matcorr_core import InputError, MatcorrWarning, country_permutation_test, date_range_test, period_flip_test
from matcorr_core.inference.calibrated import ADJUSTMENTS
from tests.inference.calibrated.helpers import dated, own_z, upper, world

pytestmark = pytest.mark.parametrize("test", [country_permutation_test, period_flip_test, date_range_test])


def ragged(seed, gaps):
    rng = np.random.default_rng(seed)
    sides = world(rng, (7, 7), planted=(0, 1), planted_boost=rng.uniform(1, 4))
    return [np.where(rng.random(side.shape) < gaps, np.nan, side) for side in sides]


@pytest.mark.filterwarnings("ignore:Net of the market")
@settings(max_examples=10)
@given(seed=st.integers(0, 10**6), gaps=st.sampled_from([0, 0.2]), remove_market=st.booleans(), robust=st.booleans())
def test_swapping_the_sides_only_flips_the_signs(test, seed, gaps, remove_market, robust):
    a, b = ragged(seed, gaps)
    result, swapped = (
        test(*sides, 199, seed, remove_market=remove_market, robust=robust) for sides in ((a, b), (b, a))
    )
    assert (swapped.pvalue, swapped.shift_sign) == (result.pvalue, -result.shift_sign)
    np.testing.assert_allclose(swapped.entry_statistics, -result.entry_statistics)
    np.testing.assert_array_equal(swapped.support(), -result.support())
    np.testing.assert_array_equal(swapped.pair_pvalues, result.pair_pvalues)
    np.testing.assert_array_equal(swapped.industries["pvalue"], result.industries["pvalue"])
    np.testing.assert_allclose(swapped.intervals[0], -result.intervals[1])


@settings(max_examples=10)
@given(
    seed=st.integers(0, 10**6),
    alpha=st.sampled_from([0.01, 0.05, 0.2]),
    adjustment=st.sampled_from(ADJUSTMENTS),
    robust=st.booleans(),
)
def test_verdict_pairs_and_intervals_agree(test, seed, alpha, adjustment, robust):
    sides = ragged(seed, 0.1)
    result = test(*sides, 199, robust=robust).at_level(alpha).with_adjustment(adjustment)
    assert_frame_equal(result.support(), test(*sides, 199, alpha=alpha, adjustment=adjustment, robust=robust).support())
    support, difference = upper(result.support()), upper(result.difference)
    lower, higher = map(upper, result.intervals)
    assert result.reject or not support.any()
    assert result.pairs_found == np.count_nonzero(support)
    assert np.all((lower <= difference) & (difference <= higher))
    assert np.all(lower[support > 0] >= 0)
    assert np.all(higher[support < 0] <= 0)
    assert np.all((lower * higher)[support == 0] <= 0)


@settings(max_examples=10)
@given(seed=st.integers(0, 10**6))
def test_robust_results_are_about_the_average_of_each_countrys_own_correlation(test, seed):
    a, b = ragged(seed, 0.05)
    a[..., :15] = a[0, 1] = b[1, :, :20] = np.nan
    result = test(a, b, 199, robust=True)
    first, second = (np.nanmean(np.tanh(own_z(side)), axis=0) for side in (a, b))
    np.testing.assert_allclose(upper(result.correlations[0]), first)
    np.testing.assert_allclose(upper(result.correlations[1]), second)
    assert np.all(upper(result.entry_statistics) * (first - second) >= 0)
    assert result.shift_sign * (first - second).mean() >= 0
    assert np.all(
        np.abs(upper(result.entry_statistics)) <= np.abs(first - second) / upper(result.standard_errors) + 1e-9
    )


def test_a_notebook_shows_labels_as_text(test, rng):
    a, b = world(rng, (4, 4))
    later = "2010-01-31" if test is date_range_test else "2001-01-31"
    html = test(dated(a, "<img src=x>", countries="PQRS"), dated(b, "R&D", later, "PQRS"), 99)._repr_html_()
    assert "&lt;img src=x&gt;" in html
    assert "R&amp;D" in html
    assert "<img" not in html


def test_too_much_work_is_refused_at_once(test, rng, monkeypatch):
    monkeypatch.setenv("MATCORR_MEMORY_GB", "0.001")
    with pytest.raises(InputError, match="would take about .* GB"):
        test(*world(rng, (4, 4), industries=40))


def test_the_seed_decides_the_draws_and_the_order_of_countries_does_not(test):
    a, b = ragged(3, 0.1)
    result = test(a, b, 199, 5)
    assert_frame_equal(test(a, b, 199, 5).pair_pvalues, result.pair_pvalues, check_exact=True)
    assert_frame_equal(test(100 * a[::-1], 100 * b[::-1], 199, 5).pair_pvalues, result.pair_pvalues)
    assert not test(a, b, 199, 6).pair_pvalues.equals(result.pair_pvalues)


def test_one_planted_pair_is_found_and_named_so(test, rng):
    a, b = rng.normal(size=(2, 8, 12, 120))
    a[:, 1] += 0.5 * a[:, 0]
    a[:, 3] -= 0.5 * a[:, 2]
    result = test(a, b, 999)
    assert result.pattern == "pairs"
    assert (result.pairs_found, result.support().iloc[0, 1], result.support().iloc[3, 2]) == (2, 1, -1)
    lower, higher = (bound.iloc[0, 1] for bound in result.intervals)
    assert 0 < lower < 0.5 / np.sqrt(1.25) < higher < 0.9
    assert "2 of 66 (family-wise)" in result.summary()


@pytest.mark.filterwarnings("ignore:Net of the market")
def test_a_stronger_market_is_a_broad_shift_until_it_is_removed(test, rng):
    a, b = rng.normal(size=(2, 8, 12, 120))
    a, b = a + 0.9 * rng.normal(size=(8, 1, 120)), b + 0.5 * rng.normal(size=(8, 1, 120))
    assert test(a, b, 999).pattern == "both"
    net = test(a, b, 999, remove_market=True)
    assert not net.reject
    assert "net of each country's market" in net.null_hypothesis


def test_price_levels_get_a_warning(test, rng):
    a, b = rng.normal(size=(2, 4, 3, 60))
    with pytest.warns(MatcorrWarning, match="Returns in the second sample have a correlation of 0.[89]") as caught:
        result = test(a, b.cumsum(axis=2), 99)
    assert result.notes == (str(caught[0].message),)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"resamples": 0}, "resamples is 0"),
        ({"resamples": 99.5}, "whole number"),
        ({"seed": -1}, "seed is -1"),
        ({"alpha": 5}, "significance level is 5"),
        ({"adjustment": "holm"}, "family-wise or false-discovery"),
    ],
)
def test_bad_settings_are_refused(test, rng, options, message):
    with pytest.raises(InputError, match=message):
        test(*world(rng, (4, 4)), **{"resamples": 99} | options)


def test_bad_data_is_refused(test, rng):
    a, b = world(rng, (4, 4))
    with pytest.raises(InputError, match="at least 24 are needed"):
        test(a[..., :23], b[..., :23])
    a[0, 1] = 0.01
    with pytest.raises(InputError, match="Industry 2 in Country 1 has the same return"):
        test(a, b)
