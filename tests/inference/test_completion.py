import numpy as np
import pytest
from hypothesis import given

from matcorr_core.inference.paper.completion import fill_gaps
from tests.panel.test_panel import CUBES

NAN = np.nan


@pytest.mark.parametrize(
    ("weighting", "expected"),
    [("equal", 0.5 * 3 + 0.5 * 15), ("regression", 0.79 * 3 + 0.21 * 15), ("constrained", 0.553 * 3 + 0.447 * 15)],
)
def test_a_gap_blends_its_country_and_its_industry(weighting, expected):
    one_period = np.array([[NAN, 2, 4], [10, 0, 0], [20, 0, 0]])[..., None]
    assert fill_gaps(one_period, weighting)[0, 0, 0] == pytest.approx(expected)


def test_what_exists_stands_in_for_what_does_not():
    one_period = np.array([[NAN, NAN, NAN], [1, 3, NAN], [5, 11, NAN]])[..., None]
    assert fill_gaps(one_period)[..., 0].tolist() == [[3, 7, 5], [1, 3, 2], [5, 11, 8]]


@given(CUBES)
def test_filling_changes_no_return_and_leaves_only_empty_periods(values):
    filled, observed = fill_gaps(values), ~np.isnan(values)
    np.testing.assert_array_equal(filled[observed], values[observed])
    np.testing.assert_array_equal(np.isnan(filled).any(axis=(0, 1)), ~observed.any(axis=(0, 1)))
