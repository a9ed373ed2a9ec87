import numpy as np
import pytest

from matcorr_core import InputError
from matcorr_core.analysis.portfolio.sentences import weights_headline
from matcorr_core.portfolio import comparison
from matcorr_core.portfolio.covariance.estimate import Market
from matcorr_core.portfolio.settings import PortfolioSettings
from tests.portfolio.helpers import closed_form, dated, returns


def compare(first, second, **settings):
    panels = dated(first).select(name="North"), dated(second).select(name="South")
    markets = [Market(panel, panel) for panel in panels]
    return comparison.compare_portfolios(markets, PortfolioSettings(resamples=100, **settings))


def test_risk_and_the_cost_of_the_wrong_correlations_match_their_formulas(rng):
    north, south = returns(rng, 1), returns(rng, 1)
    found = compare(north, south, estimator="sample", long_only=False).portfolios[0]
    own, scale = np.cov(north[0]), north[0].std(axis=1, ddof=1)
    swapped, weights = np.corrcoef(south[0]) * np.outer(scale, scale), closed_form(own)
    np.testing.assert_allclose(found.weights, weights)
    # With no limits, every industry has the same covariance with the portfolio.
    np.testing.assert_allclose(found.risk_contributions, weights)
    assert found.volatility == pytest.approx((weights @ north[0]).std(ddof=1) * np.sqrt(12))
    assert found.equal_weight_volatility == pytest.approx(north[0].mean(axis=0).std(ddof=1) * np.sqrt(12))
    assert found.swapped_volatility == pytest.approx(np.sqrt(12 * weights @ swapped @ weights))
    assert found.rebuilt_volatility == pytest.approx(np.sqrt(12 / np.linalg.inv(swapped).sum()))


def test_volatility_comes_from_raw_returns_whatever_built_the_weights(rng):
    north = returns(rng, 1)
    found = compare(north, returns(rng, 1), estimator="pooled").portfolios[0]
    assert found.volatility == pytest.approx((found.weights @ north[0]).std(ddof=1) * np.sqrt(12))


@pytest.mark.parametrize("same", ["correlations", "volatilities"])
def test_what_both_sides_share_makes_none_of_the_difference(rng, same):
    north, south = returns(rng, 1), returns(rng, 1)
    rescaling = south.std(axis=2, keepdims=True) / north.std(axis=2, keepdims=True)
    found = compare(north, north * rescaling if same == "correlations" else south / rescaling, estimator="sample")
    assert np.abs(found.difference).max() > 0.05
    np.testing.assert_allclose(getattr(found, f"from_{same}"), 0, atol=1e-9)


def test_noise_that_both_sides_share_cancels_in_their_difference(rng):
    values = returns(rng)
    found = compare(values, 2 * values, long_only=False)
    assert np.ptp(found.portfolios[0].interval, axis=0).min() > 0.02
    np.testing.assert_allclose(found.difference_interval, 0, atol=1e-9)
    assert not found.beyond_noise.any()
    assert "get the same" in weights_headline(found)


def test_a_planted_difference_stands_out_and_swapping_sides_flips_it(rng):
    north, south = np.split(rng.normal(size=(6, 8, 120)) * 0.05, 2)
    assert weights_headline(compare(north, south)).startswith("No difference in weight between North and South")
    north[:, 2] *= 0.6
    found, swapped = compare(north, south), compare(south, north)
    assert np.flatnonzero(found.beyond_noise).tolist() == [2]
    assert weights_headline(found).startswith("The least risky portfolio gives Industry 3 ")
    np.testing.assert_allclose(swapped.difference_interval, -found.difference_interval[::-1], atol=1e-12)


def test_the_seed_decides_the_intervals_and_they_keep_to_the_limits(rng):
    sides = returns(rng), returns(rng)
    same, again, other = (compare(*sides, max_weight=0.3, seed=seed).portfolios[0].interval for seed in (1, 1, 2))
    assert np.array_equal(same, again)
    assert not np.array_equal(same, other)
    assert 0 <= same.min() < same.max() <= 0.3


def test_a_short_series_is_left_out_of_both_and_one_just_long_enough_is_resampled(rng):
    north = returns(rng, 1)
    north[0, 0, 11:] = north[0, 1, 12:] = np.nan
    found = compare(north, returns(rng, 1), long_only=False)
    assert found.industries == ("Industry 2", "Industry 3", "Industry 4", "Industry 5")
    assert np.isfinite(found.difference_interval).all()


def test_more_industries_than_periods_warn_or_refuse_and_the_remedy_works(rng):
    sides = returns(rng, 1, 40, 30), returns(rng, 1, 40, 30)
    assert "covariance of North is nearly singular" in compare(*sides).portfolios[0].warning
    with pytest.raises(InputError, match="covariance of North is singular.*Ledoit-Wolf"):
        compare(*sides, long_only=False, estimator="sample")
    assert compare(*sides, long_only=False, estimator="ledoit_wolf").portfolios[0].warning is None


def test_too_many_industries_get_weights_without_intervals(rng, monkeypatch):
    sides = returns(rng), returns(rng)
    expected = compare(*sides).difference
    monkeypatch.setattr(comparison, "_MOST_RESAMPLED_INDUSTRIES", 4)
    found = compare(*sides)
    np.testing.assert_allclose(found.difference, expected, atol=1e-12)
    assert "no intervals above 4 industries" in found.notes[0]
    assert "noise" not in weights_headline(found)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"max_weight": 0.15}, "5 industries capped at 15% reach only 75%"),
        ({"excluded": [f"Industry {number}" for number in range(1, 5)]}, "can both hold 1 industry.*Exclude fewer"),
        ({"confidence": 95}, "confidence level is 95"),
        ({"seed": -1}, "seed is -1"),
    ],
)
def test_bad_settings_are_explained(rng, settings, message):
    with pytest.raises(InputError, match=message):
        compare(returns(rng), returns(rng), **settings)


@pytest.mark.parametrize(("kept", "settings"), [(1, {}), (3, {"max_weight": 0.25})])
def test_a_refusal_names_the_market_that_lacks_the_industries(rng, kept, settings):
    south = returns(rng)
    south[:, kept:] = np.nan
    with pytest.raises(InputError, match="varying returns in South: .*Industry 4 and Industry 5") as refusal:
        compare(returns(rng), south, **settings)
    assert "Exclude" not in str(refusal.value)
