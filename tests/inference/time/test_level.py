import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from matcorr_core import InputError, Panel
from matcorr_core.inference.calibrated import group_correlations
from matcorr_core.inference.time.level import correlation_history
from tests.inference.time import plain_loops as plain


def test_it_equals_plain_loops_on_ragged_data(rng):
    values = plain.ragged_world(rng)
    values[2, :, 60:] = np.nan
    windows = [plain.own_correlations(values[..., end - 36 : end]) for end in range(36, 81)]
    expected = [np.arctanh(plain.mean_of_pairs(windows[-1]))]
    for later, earlier in zip(windows[:0:-1], windows[-2::-1], strict=True):
        after, before = plain.mean_of_pairs(later + 0 * earlier), plain.mean_of_pairs(earlier + 0 * later)
        expected.insert(0, expected[0] - np.arctanh(after) + np.arctanh(before))

    history = correlation_history(values)
    np.testing.assert_allclose(history.line, np.tanh(expected))
    np.testing.assert_allclose(history.unlinked, [plain.mean_of_pairs(window) for window in windows])
    assert history.countries.tolist() == [np.isfinite(window).any(axis=1).sum() for window in windows]
    assert history.line.index.tolist() == list(range(36, 81))
    assert history.percentile == pytest.approx(100 * np.mean(np.array(expected[:-1]) < expected[-1]))


def test_the_latest_value_is_the_mean_of_the_correlations_shown_everywhere_else(rng):
    panel = Panel.from_array(plain.ragged_world(rng))
    table = group_correlations(panel.select(start=45)).to_numpy()
    assert correlation_history(panel).latest == pytest.approx(table[np.triu_indices(4, 1)].mean())


@settings(max_examples=10)
@given(start=st.integers(2, 8), length=st.integers(4, 10), seed=st.integers(0, 1000))
def test_a_country_that_enters_and_leaves_does_not_move_the_line(start, length, seed):
    """Returns that repeat every 12 periods have one correlation in every window of 24, which only counts when full."""
    rng = np.random.default_rng(seed)
    values = np.tile(rng.normal(0, 0.03, (2, 4, 12)), 16)
    values[1] += np.tile(rng.normal(0, 0.2, 12), 16)
    values[1, :, : 12 * start] = np.nan
    values[1, :, 12 * (start + length) :] = np.nan
    history = correlation_history(values, 24)
    assert np.ptp(history.unlinked) > 0.2
    assert np.ptp(history.line) < 1e-9


def test_a_history_that_cannot_be_linked_is_left_out_with_a_note(rng):
    values = rng.normal(0, 0.05, (2, 3, 200))
    values[0, :, 80:] = values[1, :, :120] = np.nan
    history = correlation_history(values)
    assert history.line.index[0] == 144
    assert "starts in 144" in history.notes[0]


@pytest.mark.parametrize(("others_end", "line_ends"), [(170, 182), (150, 200)])
def test_one_country_speaks_for_three_only_once_it_is_long_alone(rng, others_end, line_ends):
    values = rng.normal(0, 0.05, (3, 3, 200))
    values[1:, :, others_end:] = np.nan
    history = correlation_history(values)
    assert history.line.index[-1] == line_ends
    assert any("ends in 182" in note for note in history.notes) == (line_ends == 182)


def test_a_series_that_stands_still_for_a_window_has_no_correlation_there(rng):
    values = rng.normal(0, 0.05, (1, 3, 100))
    values[0, 2, 60:] = 0
    assert correlation_history(values).latest == pytest.approx(np.corrcoef(values[0, :2, -36:])[0, 1])


@pytest.mark.parametrize(
    ("frequency", "periods", "window"), [("ME", 200, 36), ("W-FRI", 200, 52), ("B", 600, 252), ("ME", 30, 24)]
)
def test_the_usual_window_follows_the_frequency(rng, frequency, periods, window):
    dates = pd.date_range("2001-01-01", periods=periods, freq=frequency)
    history = correlation_history(Panel.from_array(rng.normal(0, 0.02, (1, 3, periods)), dates=dates))
    assert history.window == window
    assert history.line.index[0] == dates[window - 1]
    assert np.isnan(history.percentile) == (periods == 30)


@pytest.mark.parametrize("window", [23, 101, 36.5])
def test_an_impossible_window_is_refused(rng, window):
    with pytest.raises(InputError, match="from 24 to 100"):
        correlation_history(rng.normal(0, 0.05, (1, 3, 100)), window)
