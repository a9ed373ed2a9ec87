from dataclasses import FrozenInstanceError

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from matcorr_core import InputError, MatcorrWarning, Panel
from matcorr_core.inference.calibrated.arrangements import sign_flips
from matcorr_core.inference.calibrated.pvalues import combined_pvalue
from matcorr_core.inference.time import preparation
from matcorr_core.inference.time.breaks import LEVEL_MAY_RETURN, correlation_breaks
from matcorr_core.inference.time.scores import PatternScores, level_scores, scan_blocks, without_volatility
from matcorr_core.sources.world import WorldModel
from tests.inference.time import plain_loops as plain


def blocks_of(periods):
    return np.split(np.arange(periods), scan_blocks(periods)[1:])


def with_market(rng, strengths, countries=4, industries=5):
    noise = rng.normal(0, 0.03, (countries, industries, len(strengths)))
    return noise + strengths * rng.normal(0, 0.03, (countries, 1, len(strengths)))


def test_scores_equal_plain_loops_on_ragged_data(rng):
    values = plain.ragged_world(rng)
    scaled = without_volatility(values)
    np.testing.assert_allclose(scaled, [[plain.without_volatility(s) for s in country] for country in values])
    level = plain.period_means(plain.residuals(scaled, "level"))
    np.testing.assert_allclose(level_scores(scaled)[0].values[0], level - level.mean(), atol=1e-12)
    pattern = np.vstack([np.where(chunk.present, chunk.values, np.nan) for chunk in PatternScores(scaled)])
    np.testing.assert_allclose(pattern, plain.net_of_level(plain.residuals(scaled, "pattern")), atol=1e-12)


def test_the_influence_of_a_block_is_what_turning_it_over_and_centring_again_does(rng):
    scaled = without_volatility(plain.ragged_world(rng))
    blocks = blocks_of(80)
    signs = rng.choice([-1, 1], len(blocks))
    turned = plain.residuals(scaled, "level") * np.repeat(signs, [len(block) for block in blocks])
    series = plain.period_means(plain.recentred(turned))
    expected = [series[block].sum() for block in blocks]
    np.testing.assert_allclose(level_scores(scaled)[0].influence[0] @ signs, expected, atol=1e-12)


@pytest.mark.parametrize("kind", ["level", "pattern"])
def test_statistic_pvalue_and_date_equal_plain_loops(rng, kind):
    values = WorldModel((2, 0), 4, 90).draw(rng)
    parts = plain.residuals(without_volatility(values), kind)
    series = plain.period_means(parts)[None] if kind == "level" else plain.net_of_level(parts)
    blocks = blocks_of(90)
    squares = plain.scan_squares(series, blocks, sign_flips(len(blocks), 49, 3), margin=24)
    profile = plain.scan_squares(series, np.arange(90)[:, None], np.ones((90, 1)), margin=24)[0].sum(axis=1)

    scan = correlation_breaks(values, 49, 3)
    verdict = getattr(scan, kind)
    assert verdict.statistic == pytest.approx(np.sqrt(squares[0].max()), rel=1e-5)
    assert verdict.pvalue == combined_pvalue(squares.sum(axis=2).max(axis=1), squares.max(axis=(1, 2)))
    alone = scan.at_level(verdict.pvalue).breaks.query("kind == @kind")
    assert alone["date"].tolist() == [25 + profile.argmax()]


@pytest.mark.parametrize(("frequency", "stretch"), [("ME", 90), ("W-FRI", 150), ("B", 400)])
def test_a_rise_and_a_fall_in_the_level_are_both_dated(rng, frequency, stretch):
    dates = pd.date_range("2001-01-01", periods=3 * stretch, freq=frequency)
    panel = Panel.from_array(with_market(rng, np.repeat([0.2, 2, 0.6], stretch)), dates=dates)
    scan = correlation_breaks(panel, 199, alpha=0.01)
    breaks = scan.breaks[scan.breaks["kind"] == "level"]
    assert list(scan.breaks) == ["kind", "date", "earliest", "latest", "pvalue"]
    assert len(breaks) == 2
    assert (breaks["earliest"] <= dates[[stretch, 2 * stretch]]).all()
    assert (breaks["latest"] >= dates[[stretch, 2 * stretch]]).all()
    assert sorted(scan.steps[breaks.index]) == [1, 2]
    assert LEVEL_MAY_RETURN in scan.notes


def test_two_pairs_that_swap_places_break_the_pattern_and_not_the_level(rng):
    values = with_market(rng, np.full(200, 0.5))
    values[:, :2, :100] += rng.normal(0, 0.05, (4, 1, 100))
    values[:, 2:4, 100:] += rng.normal(0, 0.05, (4, 1, 100))
    scan = correlation_breaks(values, 199, alpha=0.01)
    assert (scan.level.reject, scan.pattern.reject) == (False, True)
    assert scan.breaks["kind"].tolist() == ["pattern"]
    earliest, latest = scan.breaks.loc[0, ["earliest", "latest"]]
    assert earliest <= 101 <= latest < earliest + 24


def test_countries_with_other_correlations_that_enter_are_no_break(rng):
    late = with_market(rng, np.full(200, 3.0))
    late[..., :100] = np.nan
    scan = correlation_breaks(np.vstack([with_market(rng, np.zeros(200)), late]), 199)
    assert scan.breaks.empty
    assert list(scan.breaks) == ["kind", "date", "earliest", "latest", "pvalue"]
    assert "no break found" in scan.summary()


def test_another_level_gives_what_a_new_scan_would(rng):
    values = with_market(rng, np.repeat([0.2, 1.5, 1], 70))
    scan = correlation_breaks(values, 99)
    for alpha in (0.005, 0.6):
        pd.testing.assert_frame_equal(scan.at_level(alpha).breaks, correlation_breaks(values, 99, alpha=alpha).breaks)
    assert 0 == len(scan.at_level(0.005).breaks) < len(scan.breaks) < len(scan.at_level(0.6).breaks)
    assert (scan.at_level(0.6).breaks.query("kind == 'level'")["pvalue"] >= scan.level.pvalue).all()
    with pytest.raises(FrozenInstanceError):
        scan.alpha = 0.1


@settings(max_examples=6)
@given(seed=st.integers(0, 10_000))
def test_units_means_and_the_order_of_countries_and_industries_do_not_matter(seed):
    rng = np.random.default_rng(seed)
    values = plain.ragged_world(rng)
    changed = values[::-1, ::-1] * rng.uniform(0.1, 10, (3, 4, 1)) + rng.normal(0, 0.01, (3, 4, 1))
    one, other = (correlation_breaks(data, 49) for data in (values, changed))
    assert other.level.statistic == pytest.approx(one.level.statistic, rel=1e-4)
    assert other.pattern.statistic == pytest.approx(one.pattern.statistic, rel=1e-4)


def test_the_size_of_a_chunk_does_not_matter(rng, monkeypatch):
    values = plain.ragged_world(rng)
    whole = correlation_breaks(values, 49, alpha=0.99).breaks
    monkeypatch.setattr(preparation, "_CHUNK", 1)
    assert len(whole)
    pd.testing.assert_frame_equal(correlation_breaks(values, 49, alpha=0.99).breaks, whole)


def test_two_industries_have_a_level_and_no_pattern(rng):
    scan = correlation_breaks(with_market(rng, np.repeat([0, 2], 60), industries=2), 99)
    assert scan.level.reject
    assert np.isnan(scan.pattern.pvalue)
    assert not scan.pattern.reject
    assert "A pattern needs three" in scan.summary()


def test_what_is_left_out_is_noted_and_dates_stay_true(rng):
    values = with_market(rng, np.repeat([0, 3], 80))
    values[..., :20] = np.nan
    values[1, 0, :150] = np.nan
    scan = correlation_breaks(values, 99)
    assert "without 24 periods: 1 series of Country 2" in scan.notes[0]
    assert "Left out: 20 periods" in scan.notes[1]
    assert abs(scan.breaks.query("kind == 'level'")["date"].iloc[0] - 81) <= 3


def test_only_a_narrow_break_in_the_pattern_is_called_undecided(rng):
    scan = correlation_breaks(WorldModel((2, 0), 4, 60).draw(rng), 199)
    assert 0.005 < scan.pattern.pvalue < 0.6
    assert "undecided" in scan.at_level(scan.pattern.pvalue).summary()
    assert "undecided" not in scan.at_level(0.99).summary()
    assert "undecided" not in scan.at_level(0.005).summary()


def test_smoothed_returns_are_warned_of(rng):
    with pytest.warns(MatcorrWarning, match="too many false alarms"):
        scan = correlation_breaks(rng.normal(0, 0.01, (1, 3, 100)).cumsum(axis=2), 19)
    assert "too many false alarms" in scan.notes[0]


def test_bad_input_says_what_is_needed(rng):
    values = rng.normal(0, 0.05, (1, 3, 100))
    with pytest.raises(InputError, match="59, where at least 60"):
        correlation_breaks(values[..., :59])
    with pytest.raises(InputError, match="only 1 industry"):
        correlation_breaks(values[:, :1])
    with pytest.raises(InputError, match="number of resamples"):
        correlation_breaks(values, 5)
    with pytest.raises(InputError, match="significance level"):
        correlation_breaks(values, 19, alpha=5)
    values[0, :2, :50] = np.nan
    with pytest.raises(InputError, match="more than 50 periods in common; at least 60"):
        correlation_breaks(values)
