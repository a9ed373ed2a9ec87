import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from matcorr_core.portfolio.covariance import moments as m
from tests.portfolio.helpers import returns


def sums_of(values):
    return m.moments(m.deviations(values, m.usable_series(values, 2)))


def test_complete_returns_give_numpys_covariance_even_if_it_is_singular(rng):
    values = returns(rng, 2, 30, 20)
    sums = sums_of(values)
    found = m.with_volatilities(m.correlations(sums).matrices, m.volatilities(sums))
    np.testing.assert_allclose(found, [np.cov(country) for country in values], atol=1e-15)


def test_a_late_start_does_not_pass_for_a_low_correlation(rng):
    values = rng.normal(size=(1, 1, 4000)) + rng.normal(size=(1, 3, 4000))
    values[0, 0, :3000] = np.nan
    sums = sums_of(values)
    assert m.correlations(sums).matrices[0, 0, 1] == pytest.approx(np.corrcoef(values[0, :2, 3000:])[0, 1], abs=0.005)
    assert m.volatilities(sums)[0, 0] == pytest.approx(np.nanstd(values[0, 0], ddof=1))


def test_a_pair_never_seen_together_takes_the_mean_of_the_others(rng):
    values = returns(rng, 1, 3, 100)
    values[0, 0, :50] = values[0, 1, 50:] = np.nan
    (matrix,), (unknown,), _ = m.correlations(sums_of(values))
    assert np.argwhere(unknown).tolist() == [[0, 1], [1, 0]]
    assert matrix[0, 1] == pytest.approx(matrix[2, :2].mean())


def test_correlations_that_contradict_one_another_are_moved(rng):
    shock = rng.normal(size=20)
    gap = np.full(20, np.nan)
    values = np.block([[shock, shock, gap], [shock, gap, shock], [gap, shock, -shock]])[None]
    found = m.correlations(sums_of(values))
    assert found.moved[0] > 0.5
    assert np.linalg.eigvalsh(found.matrices[0])[0] > 0.05


@given(st.integers(0, 999), st.floats(0.05, 0.7))
def test_any_gaps_give_a_valid_correlation_matrix(seed, share):
    rng = np.random.default_rng(seed)
    values = returns(rng, 3, 12, 24)
    values[rng.random(values.shape) < share] = np.nan
    matrices = m.correlations(sums_of(values)).matrices
    np.testing.assert_allclose(matrices, matrices.mT, atol=1e-14)
    np.testing.assert_allclose(np.diagonal(matrices, axis1=1, axis2=2), 1)
    assert np.linalg.eigvalsh(matrices).min() > 0
