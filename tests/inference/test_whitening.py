import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from matcorr_core.inference.paper.whitening import ORDERED, column_gram, fit_whitener
from matcorr_core.inference.paper.whitening.banding import banded_covariance
from matcorr_core.inference.paper.whitening.roots import flip_flop
from tests.inference import plain_loops as plain

R_VALUES = json.loads((Path(__file__).parent / "fixtures" / "r_values.json").read_text(encoding="utf-8"))


def test_the_banded_estimate_equals_rs():
    case = R_VALUES["banded_cholesky"]
    x = np.array(case["x"])
    assert_allclose(
        banded_covariance(column_gram(x - x.mean(axis=0)), case["bandwidth"]), case["covariance"], atol=1e-12
    )


def test_the_iterated_estimate_equals_rs():
    x, case = np.array(R_VALUES["matrices"]["x"]), R_VALUES["flip_flop"]
    # R stops iterating sooner, which is all that the tolerance allows for.
    expected = np.kron(case["row_covariance"], case["column_covariance"])
    assert_allclose(np.kron(*flip_flop(x - x.mean(axis=0))), expected, atol=1e-6)


@given(st.integers(0, 2**32), st.sampled_from(list(ORDERED)), st.lists(st.integers(0, 12), min_size=1, max_size=4))
def test_estimates_from_the_gram_matrix_equal_regressions_on_the_returns(seed, whitening, bandwidths):
    series = plain.returns(np.random.default_rng(seed)).reshape(-1, 14)
    variances, covariance = ORDERED[whitening]
    expected = [plain.regress_in_turn(series, k, on_residuals=whitening == "banded") for k in bandwidths]
    assert_allclose(variances(column_gram(series), bandwidths), [pair[1] for pair in expected], rtol=1e-9)
    assert_allclose(covariance(column_gram(series), bandwidths[0]), expected[0][0], atol=1e-12)


def test_bic_finds_the_true_order(rng):
    noise = rng.standard_normal((40, 20, 62))
    assert fit_whitener(noise, "banded").bandwidth == 0
    assert fit_whitener(noise[..., 2:] + 0.6 * noise[..., :-2], "banded").bandwidth == 2
    assert fit_whitener(plain.returns(rng, (40, 20, 60), serial=0.8) - 0.01, "autoregressive").bandwidth == 1


@pytest.mark.parametrize("whitening", ["sample", "iterated"])
def test_centred_series_are_whitened_exactly_on_what_is_left(rng, whitening):
    x = plain.returns(rng)
    x -= x.mean(axis=2, keepdims=True)
    covariance = column_gram(x) if whitening == "sample" else flip_flop(x)[1]
    root = fit_whitener(x, whitening).root
    assert_allclose(root @ covariance @ root, np.eye(14) - 1 / 14, atol=1e-10)
    assert_allclose(root.sum(axis=0), 0, atol=1e-9)


@pytest.mark.parametrize("whitening", ORDERED)
def test_bic_passes_over_bandwidths_that_leave_no_residual(rng, whitening):
    x = plain.returns(rng, (30, 6, 14))
    x[:, :, 1] = x[:, :, 0]
    assert fit_whitener(x, whitening).bandwidth == 0
