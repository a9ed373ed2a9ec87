import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from matcorr_core import Panel, one_sample_test
from matcorr_core.errors import WhiteningWarning
from matcorr_core.inference.paper.whitening import METHODS
from tests.inference import plain_loops as plain


@pytest.mark.parametrize("axis", ["industries", "periods"])
@pytest.mark.parametrize("gaps", [False, True])
@pytest.mark.parametrize("center", [False, True])
@pytest.mark.parametrize("whitening", [*METHODS, "known"])
def test_entries_equal_a_plain_loop(rng, whitening, center, gaps, axis):
    x = plain.returns(rng, gaps=gaps)
    asked = used = plain.ar1(x.shape[2 if axis == "industries" else 1], 0.6) if whitening == "known" else whitening
    if axis == "periods" and whitening in ("banded", "autoregressive"):
        used = "sample"
    expected = plain.one_sample_entries(plain.whitened_rows(x, used, center, axis))
    result = one_sample_test(x, axis, asked, center)
    assert_allclose(result.entry_statistics, expected, rtol=0, atol=1e-8)
    assert result.statistic == pytest.approx(expected.max())


def test_blocks_of_countries_add_up(rng):
    x = plain.returns(rng, (23, 4, 200))
    known = plain.ar1(200, 0.6)
    expected = plain.one_sample_entries(plain.whitened_rows(x, known))
    assert_allclose(one_sample_test(x, whitening=known).entry_statistics, expected, rtol=0, atol=1e-8)


@pytest.mark.parametrize(("fill", "weight"), [("equal", 0.5), ("regression", 0.79), ("constrained", 0.553)])
def test_each_weighting_fills_as_the_paper_says(rng, fill, weight):
    x = plain.returns(rng, gaps=True)
    result = one_sample_test(x, fill=fill)
    assert_allclose(result.entry_statistics, one_sample_test(plain.fill(x, weight)).entry_statistics, atol=1e-8)
    assert result.filled_share == np.isnan(x).mean()
    assert f"{weight:g} of the country's" in result.notes[0]


@pytest.mark.parametrize("whitening", ["banded", "none"])
def test_ranks_equal_a_plain_loop_even_with_ties(rng, whitening):
    x = plain.returns(rng).round(2)
    expected = plain.one_sample_entries(plain.normal_scores(plain.whitened_rows(x, whitening, center=False)))
    result = one_sample_test(x, whitening=whitening, center=False, ranks=True)
    assert_allclose(result.entry_statistics, expected, rtol=0, atol=1e-8)
    assert "then ranks" in result.summary()


def test_one_wild_return_hides_a_correlation_but_not_from_ranks(rng):
    x = plain.returns(rng, (10, 2, 30), serial=0, cross=0.5)
    x[0, 0, 0] = 1e3
    assert not one_sample_test(x, whitening="none", center=False).reject
    assert one_sample_test(x, whitening="none", center=False, ranks=True).reject


def test_pvalue_and_critical_value_are_the_papers(rng):
    result = one_sample_test(plain.returns(rng, cross=0))
    shift = 4 * math.log(6) - math.log(math.log(6))
    assert result.pvalue == pytest.approx(
        1 - math.exp(-math.exp((shift - result.statistic) / 2) / (8 * math.pi) ** 0.5)
    )
    assert result.critical_value == pytest.approx(shift - math.log(8 * math.pi) - 2 * math.log(math.log(1 / 0.95)))


def test_a_tiny_pvalue_is_not_rounded_to_zero(rng):
    assert 0 < one_sample_test(plain.returns(rng, (30, 6, 20), cross=0.8)).pvalue < 1e-30


def test_support_holds_the_planted_pairs_with_their_signs(rng):
    x = rng.standard_normal((20, 30, 40))
    x[:, 1] += x[:, 0]
    x[:, 3] -= x[:, 2]
    expected = np.zeros((30, 30), dtype=int)
    expected[[0, 1], [1, 0]], expected[[2, 3], [3, 2]] = 1, -1
    result = one_sample_test(x)
    assert np.array_equal(result.support(tau=8), expected)
    assert not result.support(tau=1e3).to_numpy().any()
    assert result.mean_correlations.iloc[0] == pytest.approx(result.correlation.iloc[0, 1:].mean())


def test_says_when_the_test_and_the_support_disagree(rng):
    result = one_sample_test(plain.returns(rng))
    assert result.support_caveat() is None
    assert "rejects, yet marks no pair" in result.support_caveat(tau=1e3)
    assert "marks a pair, yet does not reject" in result.at_level(1e-200).support_caveat()


def test_one_country_is_not_whitened_and_the_user_is_told(rng):
    x = plain.returns(rng, (1, 6, 14))
    with pytest.warns(WhiteningWarning, match="6 series for 14 periods") as caught:
        result = one_sample_test(x)
    assert caught[0].filename == __file__
    assert (result.whitening, result.notes) == ("none", (str(caught[0].message),))
    assert result.statistic == one_sample_test(x, whitening="none").statistic


def test_empty_countries_and_periods_are_left_out_with_a_note(rng):
    x = plain.returns(rng)
    x[2], x[:, :, 5] = np.nan, np.nan
    result = one_sample_test(Panel.from_array(x, dates=pd.date_range("2020-01-31", periods=14, freq="ME")))
    assert result.statistic == pytest.approx(one_sample_test(np.delete(np.delete(x, 2, 0), 5, 2)).statistic)
    assert "Country 3" in result.notes[0]
    assert "2020-06" in result.notes[1]


def test_centring_a_short_window_is_flagged_on_the_periods_axis(rng):
    short = rng.standard_normal((50, 30, 8))
    centred, raw = one_sample_test(short, "periods"), one_sample_test(short, "periods", center=False)
    assert centred.reject
    assert "turn centring off" in centred.notes[0]
    assert (raw.reject, raw.notes) == (False, ())
    assert one_sample_test(rng.standard_normal((10, 10, 80)), "periods").notes == ()


@given(st.integers(0, 2**32), st.sampled_from(METHODS), st.floats(1e-4, 1e4), st.floats(-1, 1))
def test_units_means_and_order_do_not_matter(seed, whitening, scale, shift):
    rng = np.random.default_rng(seed)
    x, order = plain.returns(rng), rng.permutation(6)
    x.flags.writeable = False
    expected = one_sample_test(x, whitening=whitening).entry_statistics.to_numpy()[np.ix_(order, order)]
    moved = scale * (x[::-1, order] + shift)
    assert_allclose(one_sample_test(moved, whitening=whitening).entry_statistics, expected, atol=1e-6)
