from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import matcorr_core as mc
from matcorr_core.analysis.compare.kinds.dates import between_dates
from matcorr_core.analysis.compare.selection import default_selection
from matcorr_core.analysis.settings import Method, Thresholds, WithinSettings
from matcorr_core.analysis.within.observed import chosen_subject, observe, subjects
from matcorr_core.analysis.within.published import Published, fit_one_sample
from matcorr_core.analysis.within.serial import detectable_link, serial_section
from tests.panels import blanked, small_panel

PANEL = small_panel()
SELECTION = default_selection(PANEL)


def observed(panel, *choice):
    return observe(panel, chosen_subject(panel, SELECTION, WithinSettings(*choice)), None, False)


def published(seen, axis="industries"):
    return Published(seen, axis, fit_one_sample(seen.side, Method(), axis), Thresholds())


def test_any_side_group_or_country_can_be_chosen():
    panel = PANEL.with_groups({"East": PANEL.countries[:3], "Land 9": PANEL.countries[3:]})
    assert list(subjects(panel, SELECTION))[:6] == ["North", "South", "All countries", "East", "Land 9", "Land 0"]
    assert subjects(panel, SELECTION)["Land 9 (1 country)"].countries == ("Land 9",)
    assert chosen_subject(PANEL, SELECTION, WithinSettings("Atlantis", "1066-10")).start == "2010-01"


@pytest.mark.parametrize(("end", "warned"), [("2014-12", False), ("2012-12", True)])
def test_one_country_over_any_dates_is_what_pandas_gives(end, warned):
    seen = observed(PANEL, "Land 3", "2012-01", end)
    expected = pd.DataFrame(PANEL.values[3].T, PANEL.dates, PANEL.industries).loc["2012-01":end].corr()
    for industry, other, correlation in seen.pairs_table().frame.to_numpy():
        assert correlation == pytest.approx(expected.loc[industry, other])
    assert dict(seen.industries_table().frame.to_numpy()) == pytest.approx(((expected.sum() - 1) / 5).to_dict())
    assert any("only 12 months" in warning for warning in seen.warnings) == warned


def test_a_pair_says_how_many_countries_stand_behind_it():
    table = observed(blanked(PANEL, np.s_[:3, 1])).pairs_table().frame.set_index(["Industry", "With"])
    assert (table.loc[("Banks", "Oil"), "Countries"], table.loc[("Banks", "Tech"), "Countries"]) == (2, 5)


def test_filled_correlations_say_so_in_their_own_heading():
    test = published(observed(blanked(PANEL, np.s_[:3, 2:])))
    assert "Correlation (filled)" in test.pairs_table().frame
    assert test.correlation_heatmap().subtitle.startswith("Correlation (filled).")


def test_a_flagged_pair_without_a_rejection_is_not_the_title():
    test = published(observed(replace(PANEL, values=np.random.default_rng(5).normal(size=PANEL.shape))))
    assert test.support.any()
    assert test.sign_heatmap().title.startswith("The published test finds no reliable correlation")


@pytest.mark.parametrize("carried", [0, 0.5])
def test_the_lags_chart_agrees_with_its_headline(carried):
    values = PANEL.values.copy()
    values[..., 1:] += carried * PANEL.values[..., :-1]
    seen = observed(replace(PANEL, values=values))
    section = serial_section(seen, mc.serial_correlation_test(seen.side, 499))
    assert ("1 month earlier" in section.sentences[0]) == bool(carried)
    assert ("Confirmed" in [mark.name for mark in section.pictures[0].legend]) == bool(carried)


@pytest.mark.parametrize(
    ("countries", "name"), [(PANEL.countries, "All countries"), (PANEL.countries[:2], "Land 0 and Land 1")]
)
def test_a_range_loses_its_name_with_its_dates(countries, name):
    ranges = between_dates(countries, ("2010-01", "2012-12"), ("2013-01", "2015-12"))
    assert chosen_subject(PANEL, ranges, WithinSettings()).name == "2010-01 to 2012-12"
    assert chosen_subject(PANEL, ranges, WithinSettings("2010-01 to 2012-12", "2011-01", "2015-12")).name == name


def test_a_link_of_the_size_that_could_be_missed_is_found_about_four_times_in_five(rng):
    size = detectable_link(mc.serial_correlation_test(rng.normal(size=(2, 5, 150)), 199))
    noise = rng.normal(size=(100, 2, 5, 153))
    found = [mc.serial_correlation_test(draw[..., 3:] + size * draw[..., :-3], 199).reject for draw in noise]
    assert np.mean(found) == pytest.approx(0.8, abs=3 * (0.8 * 0.2 / 100) ** 0.5)
