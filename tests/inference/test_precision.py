import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from matcorr_core import one_sample_test, two_sample_test
from matcorr_core.inference.paper.precision import lasso_each_on_rest
from tests.inference import plain_loops as plain


@pytest.mark.parametrize("whitening", ["banded", "sample", "none"])
def test_entries_equal_one_lasso_an_industry_on_the_returns(rng, whitening):
    a, b = plain.returns(rng, (12, 40, 30), cross=0.7), plain.returns(rng, (9, 40, 30), cross=-0.3)
    (rho1, variance1), (rho2, variance2) = (
        plain.partial_correlations(plain.whitened_rows(x, whitening)) for x in (a, b)
    )
    one, two = one_sample_test(a, whitening=whitening, partial=True), two_sample_test(a, b, whitening, partial=True)
    # Coordinate descent stops at a tolerance, so this is looser than the checks of the closed forms.
    assert_allclose(one.entry_statistics, rho1**2 / variance1, atol=1e-4)
    assert_allclose(two.entry_statistics, (rho1 - rho2) ** 2 / (variance1 + variance2), atol=1e-4)


def test_a_chain_is_correlated_throughout_but_partially_only_between_neighbours(rng):
    x = plain.returns(rng, (40, 5, 100), serial=0, cross=0.6)
    partial = one_sample_test(x, partial=True)
    assert np.array_equal(partial.support(), np.eye(5, k=1) + np.eye(5, k=-1))
    assert partial.effects.iloc[1, 2] == pytest.approx(0.6 / (1 + 0.6**2), abs=0.05)
    assert np.array_equal(one_sample_test(x).support(), 1 - np.eye(5))
    assert "partial correlation" in partial.method


@given(st.integers(0, 2**32), st.integers(2, 30), st.floats(0.01, 0.5))
def test_the_lasso_meets_its_optimality_conditions(seed, size, penalty):
    rng = np.random.default_rng(seed)
    correlation = np.corrcoef(rng.normal(size=(size, 3)) @ rng.normal(size=(3, 25)) + rng.normal(size=(size, 25)))
    coefficients = lasso_each_on_rest(correlation, penalty)
    gradient, active = correlation - correlation @ coefficients, coefficients != 0
    assert not active.diagonal().any()
    assert np.abs(gradient[~np.eye(size, dtype=bool)]).max() <= penalty + 1e-6
    assert_allclose(gradient[active], penalty * np.sign(coefficients[active]), atol=1e-6)
