import numpy as np
import pytest
from sklearn.covariance import LedoitWolf

from matcorr_core.portfolio.world import covariance
from tests.portfolio.world.plain import plain_covariance, rows_of, world


def full(estimate):
    return np.diag(estimate.own) + estimate.loadings @ estimate.loadings.T


def plain_shrinkage(returns, target_of, shared_noise_of):
    """Ledoit and Wolf's recipe, one pair of holdings at a time."""
    x = returns - returns.mean(axis=1, keepdims=True)
    size, periods = x.shape
    sample = x @ x.T / periods
    target, noise, shared = sample.copy(), 0.0, 0.0
    for i, j in np.ndindex(size, size):
        errors = x[i] * x[j] - sample[i, j]
        noise += np.mean(errors**2)
        shared += np.mean(errors**2) if i == j else shared_noise_of(x, sample, i, j)
        if i != j:
            target[i, j] = target_of(x, sample, i, j)
    share = (noise - shared) / ((target - sample) ** 2).sum() / periods
    assert 0 < share < 1
    return share * target + (1 - share) * sample


@pytest.fixture(params=[(6, 3, 14), (4, 3, 60)], ids=["more holdings than periods", "fewer"])
def returns(request):
    return rows_of(world(*request.param))


def test_the_estimate_follows_its_description(returns):
    assert full(covariance.world_covariance(returns)) == pytest.approx(plain_covariance(returns), abs=1e-14)


def test_ledoit_wolf_is_scikit_learns(returns):
    assert full(covariance.ledoit_wolf(returns)) == pytest.approx(LedoitWolf().fit(returns.T).covariance_, abs=1e-14)


def test_constant_correlation_follows_the_2004_paper(returns):
    mean = np.corrcoef(returns)[np.triu_indices(len(returns), 1)].mean()

    def shared_noise(x, s, i, j):
        def theta(k):
            return np.mean((x[k] ** 2 - s[k, k]) * (x[i] * x[j] - s[i, j]))

        return mean / 2 * (np.sqrt(s[j, j] / s[i, i]) * theta(i) + np.sqrt(s[i, i] / s[j, j]) * theta(j))

    expected = plain_shrinkage(returns, lambda x, s, i, j: mean * np.sqrt(s[i, i] * s[j, j]), shared_noise)
    assert full(covariance.constant_correlation(returns)) == pytest.approx(expected, abs=1e-14)


def test_single_index_follows_the_2003_paper(returns):
    market = returns.mean(axis=0) - returns.mean()
    variance, with_market = np.mean(market**2), returns @ market / len(market)

    def target(x, s, i, j):
        return with_market[i] * with_market[j] / variance

    def shared_noise(x, s, i, j):
        slope = (with_market[j] * x[i] + with_market[i] * x[j] - target(x, s, i, j) * market) / variance
        return np.mean(slope * market * x[i] * x[j]) - target(x, s, i, j) * s[i, j]

    assert full(covariance.single_index(returns)) == pytest.approx(
        plain_shrinkage(returns, target, shared_noise), abs=1e-14
    )


@pytest.mark.parametrize("name", covariance.STRATEGIES)
@pytest.mark.parametrize("signs", [[1], [1, 1], [1, -1]], ids=["alone", "twins", "opposites"])
def test_every_estimate_is_positive_definite_on_degenerate_returns(name, signs):
    returns = np.outer(signs, rows_of(world())[0])
    assert np.linalg.eigvalsh(full(covariance.STRATEGIES[name].estimate(returns))).min() > 0
