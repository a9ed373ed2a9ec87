from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from matcorr_core import InputError
from matcorr_core.inference.calibrated.pvalues import combined_pvalue
from matcorr_core.inference.time import down_markets
from matcorr_core.inference.time.down_markets import down_market_test
from matcorr_core.sources.world import WorldModel
from tests.inference.time import plain_loops as plain


@pytest.mark.parametrize("ragged", [False, True])
def test_it_equals_plain_loops(rng, ragged):
    values = plain.ragged_world(rng, 81) if ragged else WorldModel((2, 0), 4, 70).draw(rng)
    result = down_market_test(values, 39, 5)
    falling = result.falling.to_numpy()
    down, up = plain.own_correlations(values[..., falling]), plain.own_correlations(values[..., ~falling])
    counted = ~np.isnan(down + up)
    signs = np.where(np.random.default_rng(5).random((40, values.shape[2]), dtype=np.float32) < 0.5, -1, 1)
    signs[0] = 1
    differences = np.array([plain.z_differences(values, sign, counted) for sign in signs])
    t = differences / np.sqrt(np.mean(differences**2, axis=0))

    assert result.statistic == pytest.approx(np.abs(t[0]).max(), rel=1e-4)
    assert result.shift == pytest.approx(t[0].mean(), abs=1e-4)
    assert result.pvalue == combined_pvalue(np.abs(t).max(axis=1), np.abs(t.mean(axis=1)))
    for table, own in zip(result.correlations, (down, up), strict=True):
        expected = np.nanmean(np.where(counted, own, np.nan), axis=0)
        np.testing.assert_allclose(table.to_numpy()[np.triu_indices(4, 1)], expected)


def test_industries_that_join_the_market_in_a_fall_come_first(rng):
    market = rng.normal(0, 0.04, 600)
    values = market + rng.normal(0, 0.04, (2, 6, 600))
    values[:, [1, 4]] += 2 * np.minimum(market, 0)
    result = down_market_test(values, 199)
    table = result.industries
    assert result.reject
    assert result.shift > 0
    assert set(table.index[:2]) == {"Industry 2", "Industry 5"}
    assert (table["pvalue"].iloc[:2] <= 0.05).all()
    assert (table["pvalue"] >= result.pvalue).all()
    falling = result.correlations[0]["Industry 2"].drop("Industry 2")
    assert table.loc["Industry 2", "falling"] == pytest.approx(falling.mean())
    assert result.mean_correlations == pytest.approx(tuple(table[["falling", "rising"]].mean()))
    assert not result.at_level(0.001).reject


def test_only_a_narrow_rejection_is_called_undecided(rng):
    result = replace(down_market_test(rng.normal(0, 0.05, (1, 3, 60)), 19), pvalue=0.04)
    assert "undecided" in result.summary()
    assert result.at_level(0.2).level_caveat is None
    assert result.at_level(0.01).level_caveat is None


def test_turning_every_return_over_swaps_falling_and_rising(rng):
    values = plain.ragged_world(rng, 120)
    one, other = down_market_test(values, 99), down_market_test(-values, 99)
    assert other.pvalue == one.pvalue
    assert other.shift == pytest.approx(-one.shift, abs=1e-4)
    pd.testing.assert_frame_equal(other.correlations[0], one.correlations[1])


def test_the_number_of_pairs_held_at_once_does_not_matter(rng, monkeypatch):
    values = plain.ragged_world(rng, 120)
    whole = down_market_test(values, 299)
    monkeypatch.setattr(down_markets, "_HELD", 1)
    monkeypatch.setattr(down_markets, "CHUNK", 1)
    pd.testing.assert_frame_equal(down_market_test(values, 299).industries, whole.industries)


def test_a_pair_with_too_few_periods_is_not_testable(rng):
    values = rng.normal(0, 0.05, (1, 4, 100))
    values[0, 3, :70] = np.nan
    result = down_market_test(values, 19)
    assert result.notes == ("Not testable, without 24 falling and 24 rising periods: 3 pairs.",)
    assert result.correlations[0]["Industry 4"].isna().sum() == 3
    assert "Industry 4" not in result.industries.index


def test_bad_input_says_what_is_needed(rng):
    values = rng.normal(0, 0.05, (1, 3, 100))
    with pytest.raises(InputError, match="47, where at least 48"):
        down_market_test(values[..., :47])
    values[0, 2] = values[0, 1]
    with pytest.raises(InputError, match="duplicate"):
        down_market_test(values)
