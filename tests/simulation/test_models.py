import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

from matcorr_core import InputError
from matcorr_core.arrays import to_correlation
from matcorr_core.simulation.models import NOISES, Population, model_covariance, symmetric_root
from matcorr_core.simulation.scenario import MEASURES, Scenario
from tests.inference.plain_loops import ar1

LAWS = {
    "normal": stats.norm(),
    "t3": stats.t(3, scale=3**-0.5),
    "laplace": stats.laplace(scale=0.5**0.5),
    "gamma": stats.gamma(4, loc=-2, scale=0.5),
}


@pytest.mark.parametrize("noise", NOISES)
def test_noise_follows_scipys_law_of_mean_0_and_variance_1(rng, noise):
    law, draws = LAWS[noise], NOISES[noise](rng, (200_000,))
    assert (law.mean(), law.var()) == pytest.approx((0, 1))
    assert stats.kstest(draws, law.cdf).pvalue > 0.001
    assert (draws > law.ppf(0.999)).mean() == pytest.approx(0.001, rel=0.3)


def test_draws_have_the_kronecker_covariance(rng):
    a, b = model_covariance(rng, 3, 2), ar1(4, 0.8)
    returns, white = Population(100_000, a, symmetric_root(b)).draw(rng, "normal")
    assert_allclose(np.cov(returns.reshape(-1, 12).T), np.kron(a, b), atol=0.04)
    assert_allclose(np.cov(white.reshape(-1, 12).T), np.kron(a, np.eye(4)), atol=0.04)


def test_the_two_models(rng):
    first, second = model_covariance(rng, 10, 1), model_covariance(rng, 10, 2)
    assert_allclose(to_correlation(first), np.kron(np.eye(2), np.full((5, 5), 0.5)) + 0.5 * np.eye(10))
    assert_allclose(to_correlation(second), ar1(10, 0.5))
    assert 0.5 <= first.diagonal().min() < first.diagonal().max() <= 2.5


@pytest.mark.parametrize(
    ("samples", "measure", "noise", "pairs", "low", "high", "serial"),
    [
        (1, "power", "normal", 4, 2, 4, [0.4]),
        (1, "power", "t3", 4, 3, 5, [0.4]),
        (1, "support", "normal", 25, 5, 5, [0.8]),
        (1, "fixed-support", "normal", 25, *[0.12 / math.sqrt(math.log(50) / 500)] * 2, [0.8]),
    ],
)
def test_one_sample_alternatives_are_as_the_paper_writes(rng, samples, measure, noise, pairs, low, high, serial):
    (population,), _ = Scenario(samples, measure, 10, 50, 50, noise).truth(rng)
    change = population.between_industries - np.eye(50)
    # A = I + U / (1 + δ) with δ = 1.05 + λmin(U), which can be solved for 1 + δ.
    scale = 2.05 / (1 - np.linalg.eigvalsh(change)[0])
    sizes = np.abs(change[np.abs(change) > 1e-12]) * scale / math.sqrt(math.log(50) / 500)
    assert len(sizes) == 2 * pairs
    assert low - 1e-9 <= sizes.min() <= sizes.max() <= high + 1e-9
    assert_allclose(population.period_root @ population.period_root, ar1(50, serial[0]), atol=1e-9)


def test_two_samples_differ_in_their_inverses_for_power_and_in_themselves_for_support(rng):
    def covariances(measure):
        populations, support = Scenario(2, measure, 10, 50, 20).truth(rng)
        for population, coefficient in zip(populations, (0.8, 0.9), strict=True):
            assert_allclose(population.period_root @ population.period_root, ar1(20, coefficient), atol=1e-9)
        return *(population.between_industries for population in populations), support

    first, second, _ = covariances("size")
    assert np.array_equal(first, second)
    first, second, _ = covariances("power")
    assert (np.abs(np.linalg.inv(first) - np.linalg.inv(second)) > 1e-9).sum() == 10
    first, second, support = covariances("support")
    assert np.array_equal(to_correlation(first) != to_correlation(second), support)
    assert support.sum() == 50


@given(st.sampled_from([1, 2]), st.sampled_from(MEASURES), st.integers(1, 5), st.integers(8, 23), st.integers(5, 30))
def test_every_truth_is_positive_definite(samples, measure, countries, industries, periods):
    populations, _ = Scenario(samples, measure, countries, industries, periods).truth(np.random.default_rng(periods))
    assert [np.linalg.eigvalsh(each.between_industries)[0] > 0 for each in populations] == [True] * samples


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ((3, "size", 10, 50, 50), "3 is no choice of samples. Choose from 1, 2"),
        ((1, "size", 10, 50, 50, "cauchy"), "'cauchy' is no choice of noise"),
        ((1, "size", 0, 50, 50), "cannot run with 0 countries. Choose 1 or more"),
        ((1, "size", 10, 1, 50), "cannot run with 1 industry. Choose 2 or more"),
        ((2, "power", 10, 3, 50), "3 industries. Choose 4 or more"),
        ((1, "support", 10, 7, 50), "7 industries. Choose 8 or more"),
        ((1, "size", 10, 50, 4), "4 periods. Choose 5 or more"),
    ],
)
def test_settings_that_make_no_sense(fields, message):
    with pytest.raises(InputError, match=message):
        Scenario(*fields)
