import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from benchmarks.calibration_cases import AWKWARD, Case, absent_series
from benchmarks.calibration_power import ranking_errors
from matcorr_core import InputError, Panel
from matcorr_core.inference.ranking import rank_countries
from tests.inference.calibrated.helpers import own_z, pairs_of, standardise, world


def in_order(table):
    return table.loc[sorted(table.index)]


def test_without_gaps_a_level_is_the_plain_mean_and_its_interval_comes_from_blocks(rng):
    values, _ = world(rng, (3, 1), periods=64)
    table = rank_countries(values, confidence=0.9)
    assert table["level"].is_monotonic_decreasing
    for scores, (_, row) in zip(standardise(values), in_order(table).iterrows(), strict=True):
        r = np.corrcoef(scores)
        pulls = [scores[i] * scores[j] - r[i, j] * (scores[i] ** 2 + scores[j] ** 2) / 2 for i, j in pairs_of(values)]
        blocks = np.mean(pulls, axis=0).reshape(8, 8).mean(axis=1)
        mean = np.mean([r[pair] for pair in pairs_of(values)])
        assert [row["level"], row["correlation"]] == pytest.approx([mean, mean])
        assert [row["lower"], row["upper"]] == pytest.approx(stats.t.interval(0.9, 7, mean, stats.sem(blocks)))
        assert (row["industries"], row["periods"]) == (4, 64)


def test_holding_only_the_industries_that_move_together_everywhere_wins_nothing(rng):
    loadings = np.array([2, 2, 2, 0.5, 0.5, 0.5])[:, None] * np.array([1, 1, 1, 1, 1.3])[:, None, None]
    values = loadings * rng.normal(size=(5, 1, 3000)) + rng.normal(size=(5, 6, 3000))
    whole = np.tanh(own_z(values)[0]).mean()
    values[0, 3:] = np.nan
    table = rank_countries(values)
    assert table["correlation"].idxmax() == "Country 1"
    assert table.index[0] == "Country 5"
    assert table.loc["Country 1", "level"] == pytest.approx(whole, abs=0.03)


def test_trading_only_in_turbulent_years_wins_little(rng):
    share = np.where(np.arange(600) < 200, 0.6, 0.3)
    values = np.sqrt(share) * rng.normal(size=(8, 1, 600)) + np.sqrt(1 - share) * rng.normal(size=(8, 5, 600))
    values[0, :, 200:] = np.nan
    row = rank_countries(values).loc["Country 1"]
    assert row["correlation"] > 0.55
    assert row["lower"] < 0.4 < row["upper"]


def test_countries_with_no_pair_in_common_keep_their_own_means(rng):
    values = rng.normal(size=(2, 4, 100)) + np.array([2, 0.3])[:, None, None] * rng.normal(size=(2, 1, 100))
    values[0, 2:] = values[1, :2] = np.nan
    table = rank_countries(values)
    np.testing.assert_allclose(table["level"], table["correlation"])


@settings(max_examples=10)
@given(seed=st.integers(0, 10**6))
def test_units_and_order_change_nothing(seed):
    rng = np.random.default_rng(seed)
    values, _ = world(rng, (4, 1), industries=5)
    values[rng.random(values.shape) < 0.15] = values[0, 1] = np.nan
    panel = Panel.from_array(values)
    table = rank_countries(panel)
    assert (table["lower"] < table["level"]).all()
    assert (table["level"] < table["upper"]).all()
    other = Panel.from_array(100 * values).select(countries=panel.countries[::-1], industries=panel.industries[::-1])
    pd.testing.assert_frame_equal(rank_countries(other), table)


def test_intervals_hold_for_countries_that_lack_industries():
    errors = ranking_errors(Case(AWKWARD, gaps=absent_series), worlds=1)
    assert errors["holds"] > 0.85


def test_too_little_is_left_out_or_refused(rng):
    values = rng.normal(size=(2, 3, 40))
    values[0, :, 20:] = np.nan
    assert rank_countries(values).index.tolist() == ["Country 2"]
    with pytest.raises(InputError, match="No country .* has two industries for 24 periods"):
        rank_countries(values[:1])
    with pytest.raises(InputError, match="confidence is 95"):
        rank_countries(values, 95)
