import numpy as np
import pytest

from matcorr_core import InputError, one_sample_test, serial_correlation_test
from tests.inference.calibrated.helpers import standardise, step_down, world


def lag_statistics(scores):
    """``scores`` holds one standardised series a row. Centring's bias is added back to each product."""
    bias = 1 / (np.isfinite(scores).sum(axis=1, keepdims=True) - 1)
    sums = [np.nansum(scores[:, lag:] * scores[:, :-lag] + bias, axis=0) for lag in range(1, 13)]
    return np.array([s.sum() / np.sqrt(np.sum(s**2)) for s in sums])


def test_a_ragged_panel_equals_a_loop_over_shuffles(rng):
    values, _ = world(rng, (2, 1))
    values[0, :, :20] = values[1, 2, 30:34] = np.nan
    scores = standardise(values).reshape(8, 60)
    orders = np.random.default_rng(7).permuted(np.tile(np.arange(60), (199, 1)), axis=1)
    null = np.array([lag_statistics(scores), *(lag_statistics(scores[:, order]) for order in orders)])
    result = serial_correlation_test(values, 199, 7)

    np.testing.assert_allclose(result.lags["statistic"], null[0])
    np.testing.assert_allclose(result.lags["pvalue"], step_down(null[0], null))
    assert result.statistic == pytest.approx(np.abs(null[0]).max())
    assert result.pvalue == result.lags["pvalue"].min()


def test_the_lag_is_found(rng):
    noise = rng.normal(size=(4, 5, 203))
    result = serial_correlation_test(noise[..., 3:] + 0.3 * noise[..., :-3], 999)
    assert result.lags.index[result.lags["pvalue"] <= 0.05].tolist() == [3]
    assert result.lags.loc[3, "autocorrelation"] == pytest.approx(0.3 / 1.09, abs=0.05)
    assert result.summary().endswith("Lags found       3")


def test_shared_shocks_fool_the_papers_test_alone(rng):
    values, _ = world(rng, (20, 1), industries=20, shared_shocks=2)
    assert one_sample_test(values, axis="periods", center=False).reject
    assert not serial_correlation_test(values, 199).reject


def test_centring_many_short_series_is_no_autocorrelation(rng):
    """Left in, the bias of -1/29 would put every statistic near -4."""
    values = rng.normal(size=(60, 30, 90))
    values[..., :60] = np.nan
    assert abs(serial_correlation_test(values, 99).lags["statistic"].mean()) < 1


def test_short_series_are_announced_or_refused(rng):
    values = rng.normal(size=(1, 2, 40))
    values[0, 0, 10:] = np.nan
    assert serial_correlation_test(values, 99).notes == ("Left out, without 24 periods: 1 series.",)
    values[0, 1, 20:] = np.nan
    with pytest.raises(InputError, match="has 20 periods; at least 24 are needed"):
        serial_correlation_test(values)
