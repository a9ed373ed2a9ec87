import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from matcorr_core.panel import Panel
from matcorr_core.panel.coverage import WELL_COVERED, limitation, shortfall, well_covered


def test_a_full_panel_is_left_alone():
    panel = Panel.from_array(np.ones((3, 3, 30)))
    assert well_covered(panel) is panel


def test_a_thin_country_a_thin_industry_and_thin_early_years_go():
    values = np.ones((8, 8, 100))
    values[0, :, :80] = values[2:, 3] = values[3:, :, :10] = np.nan
    part = well_covered(Panel.from_array(values))
    assert part.shape == (7, 7, 90)
    assert part.is_complete
    assert "10 periods outside 11 to 100, Country 1 and Industry 4" in part.notes[-1]


def test_every_group_keeps_a_country():
    values = np.ones((5, 3, 60))
    values[:2, :2] = np.nan
    assert set(well_covered(Panel.from_array(values, groups=list("aabbb"))).groups) == {"a", "b"}


@given(st.integers(0, 1000))
def test_what_stays_is_well_covered_and_no_smaller_than_the_full_core(seed):
    rng = np.random.default_rng(seed)
    values = np.ones((10, 10, 80))
    for country in range(7, 10):
        values[country, :, : rng.integers(70)] = np.nan
    values[:, 7:][rng.random((10, 3)) < 0.5] = np.nan
    observed = well_covered(Panel.from_array(values)).observed
    assert min(observed.mean(axis=(1, 2)).min(), observed.mean(axis=(0, 2)).min()) >= WELL_COVERED
    assert observed.sum() >= 7 * 7 * 80


def test_too_little_data_is_told():
    values = np.random.default_rng(0).normal(0, 0.05, (2, 4, 30))
    assert (shortfall(Panel.from_array(values)), limitation(Panel.from_array(values))) == ("", "")
    assert "two industries" in shortfall(Panel.from_array(values[:, :1]))
    assert "at least 5 periods" in shortfall(Panel.from_array(values[..., :4]))
    assert "needs 24" in limitation(Panel.from_array(values[..., :23]))
    assert "needs 48" in limitation(Panel.from_array(values[:1]))
    values[0, :2], values[1, 2:] = np.nan, np.nan
    assert "in common" in limitation(Panel.from_array(values))
