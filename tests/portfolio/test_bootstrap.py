import numpy as np
import pandas as pd
import pytest
from scipy import stats

from matcorr_core.portfolio.bootstrap import Confidence, draw_blocks, period_blocks


def test_markets_share_the_blocks_of_the_dates_that_they_share():
    first, second = period_blocks([pd.RangeIndex(0, 150), pd.RangeIndex(50, 216)])
    np.testing.assert_array_equal(first[50:], second[:100])
    np.testing.assert_array_equal(first, np.arange(150) // 6)
    np.testing.assert_allclose(draw_blocks([first, second], 100, 0).sum(axis=1), 36, atol=1e-3)


def test_two_date_ranges_are_each_redrawn_from_their_own_blocks():
    first, second = period_blocks([pd.RangeIndex(0, 27), pd.RangeIndex(27, 91)])
    assert (set(first), set(second)) == (set(range(9)), set(range(9, 25)))
    draws = draw_blocks([first, second], 100, 0)
    np.testing.assert_allclose(draws[:, :9].sum(axis=1), 9, atol=1e-3)
    np.testing.assert_allclose(draws[:, 9:].sum(axis=1), 16, atol=1e-3)


def test_the_interval_for_a_mean_is_students(rng):
    sample = rng.normal(size=12)
    resampled = rng.normal(sample.mean(), sample.std() / np.sqrt(12), (400_000, 1))
    expected = stats.ttest_1samp(sample, 0).confidence_interval(0.9)
    assert Confidence(0.9, 12).interval(resampled)[:, 0] == pytest.approx(expected, abs=0.005)


def test_the_largest_of_many_differences_must_clear_a_higher_bar(rng):
    difference = np.array([2.4, 4.0, *np.zeros(28)])
    resampled, confidence = difference + rng.normal(size=(2000, 30)), Confidence(0.95, 50)
    assert (confidence.interval(resampled)[0, :2] > 0).all()
    assert np.flatnonzero(difference > confidence.noise(difference, resampled)).tolist() == [1]
