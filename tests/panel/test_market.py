import numpy as np
import pytest

from matcorr_core import InputError, Panel, remove_market


def one_factor(rng, industries, periods=20_000):
    loadings = rng.uniform(0.8, 1.2, (industries, 1))
    return 0.01 + 0.05 * (loadings * rng.normal(size=periods) + rng.normal(size=(industries, periods)))


def net(values):
    return remove_market(Panel.from_array(values[None])).values[0]


@pytest.mark.parametrize("industries", [3, 5, 30])
def test_industries_that_share_only_the_market_are_uncorrelated_on_average(rng, industries):
    """Plain residuals would have correlations of -1/(k - 1), and a singular covariance."""
    correlations = np.corrcoef(net(one_factor(rng, industries)))
    assert abs(correlations[np.triu_indices(industries, 1)].mean()) < 0.1 / (industries - 1)
    assert np.linalg.eigvalsh(correlations)[0] > 0.8


def test_that_holds_while_industries_come_and_go(rng):
    values = one_factor(rng, 10)
    values[3:, :10_000] = np.nan
    residuals = net(values)
    np.testing.assert_array_equal(np.isnan(residuals), np.isnan(values))
    for part in (residuals[:3, :10_000], residuals[:3, 10_000:]):
        assert np.abs(np.corrcoef(part) - np.eye(3)).max() < 0.05


def test_means_and_what_the_market_does_not_explain_are_kept(rng):
    values = one_factor(rng, 30)
    values[:2] += 0.05 * rng.normal(size=20_000)
    residuals = net(values)
    assert np.corrcoef(residuals)[0, 1] == pytest.approx(0.5, abs=0.08)
    np.testing.assert_allclose(residuals.mean(axis=1), values.mean(axis=1))


def test_too_few_industries_are_announced_or_refused(rng):
    values = rng.normal(size=(3, 3, 40))
    values[1, 0, :10] = values[2] = np.nan
    result = remove_market(Panel.from_array(values))
    assert result.observed.sum(axis=(1, 2)).tolist() == [120, 90, 0]
    assert result.notes[0].startswith("Left out 20 returns of Country 2")
    with pytest.raises(InputError, match="at least 3 industries"):
        remove_market(Panel.from_array(values[:, :2]))


def test_a_bare_array_will_do(rng):
    values = rng.normal(size=(2, 4, 30))
    np.testing.assert_array_equal(remove_market(values).values, remove_market(Panel.from_array(values)).values)
