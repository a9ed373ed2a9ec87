import numpy as np
import pytest
from sklearn.covariance import LedoitWolf, ledoit_wolf_shrinkage

from matcorr_core import InputError, MatcorrWarning, one_sample_test
from matcorr_core.portfolio.covariance.estimate import CovarianceEstimate, Market, estimate_covariance
from tests.portfolio.helpers import dated, returns


def estimate(own, pool, estimator, share=0.5):
    market = Market(dated(own).select(name="Here"), dated(pool))
    return CovarianceEstimate(market, market.available, estimator, share, np.arange(own.shape[2]) // 6)


def test_a_groups_sample_covariance_is_the_mean_of_its_countries(rng):
    values = returns(rng)
    expected = np.mean([np.cov(country) for country in values], axis=0)
    np.testing.assert_allclose(estimate(values, values, "sample").covariance(), expected)


def test_ledoit_wolf_is_scikit_learns_on_the_unbiased_scale(rng):
    values = returns(rng)
    expected = LedoitWolf().fit(values[0].T).covariance_ * 60 / 59
    np.testing.assert_allclose(estimate(values[:1], values, "ledoit_wolf").covariance(), expected)


def test_pooled_is_the_papers_correlation_at_bandwidth_0_with_the_countrys_volatilities(rng):
    values = returns(rng, 14)
    scale = values[0].std(axis=1, ddof=1)
    pooled = one_sample_test(values, bandwidth=0).fits[0].correlation * np.outer(scale, scale)
    np.testing.assert_allclose(estimate(values[:1], values, "pooled").covariance(), pooled)
    blended = estimate(values[:1], values, "blended", 0.3).covariance()
    np.testing.assert_allclose(blended, 0.3 * pooled + 0.7 * np.cov(values[0]))


def test_a_resample_is_the_estimate_from_the_blocks_drawn(rng):
    values = returns(rng, periods=18)
    drawn = (values - values.mean(axis=2, keepdims=True))[..., [*range(6), *range(6), *range(12, 18)]]
    found = estimate(values, values, "sample").resampled(np.array([[2.0, 0.0, 1.0]]))
    np.testing.assert_allclose(found[0], (drawn @ drawn.mT).mean(axis=0) / 17)


def test_a_pair_that_no_country_holds_is_announced(rng):
    values = returns(rng, 2)
    assert not list(estimate(values, values, "blended").notes())
    values[0, 0] = values[1, 1] = np.nan
    *_, lone, apart = estimate(values, values, "blended").notes()
    assert "only one country has Industry 1 and Industry 2" in lone
    assert "stands in for 1 pair of industries" in apart


@pytest.mark.parametrize(
    ("name", "share", "message"), [("robust", 0.5, "no covariance called"), ("blended", 2, "is 2")]
)
def test_bad_choices_are_explained(rng, name, share, message):
    with pytest.raises(InputError, match=message):
        estimate(*[returns(rng)] * 2, name, share).covariance()


def test_the_public_estimate_is_labelled_and_warns_of_what_it_leaves_out(rng):
    values = returns(rng)
    values[1, 0] = np.nan
    with pytest.warns(MatcorrWarning, match="returns in Country 2: Industry 1"):
        found = estimate_covariance(values, "sample", country="Country 2")
    assert list(found.index) == list(found.columns) == [f"Industry {number}" for number in range(2, 6)]
    np.testing.assert_allclose(found, np.cov(values[1, 1:]))
    with pytest.raises(InputError, match="Fewer than 2 industries"):
        estimate_covariance(values, country="Country 2", industries=["Industry 1", "Industry 2"])


def test_an_estimator_is_known_by_its_label_and_a_country_is_not_taken_for_one(rng):
    values = returns(rng)
    assert estimate_covariance(values, "Ledoit-Wolf").equals(estimate_covariance(values, "ledoit_wolf"))
    with pytest.raises(InputError, match="write country='Country 2'"):
        estimate_covariance(values, "Country 2")


def test_ledoit_wolfs_intensity_is_scikit_learns_when_there_are_gaps(rng):
    values = returns(rng, 1)
    values[0, :, 10:14] = values[0, 1, 30] = np.nan
    centred = values[0] - np.nanmean(values[0], axis=1, keepdims=True)
    expected = ledoit_wolf_shrinkage(np.nan_to_num(np.delete(centred, np.s_[10:14], axis=1)).T, assume_centered=True)
    shrunk, sample = (estimate_covariance(values, name).iloc[0, 2] for name in ("ledoit_wolf", "sample"))
    assert 1 - shrunk / sample == pytest.approx(expected, rel=1e-3)
