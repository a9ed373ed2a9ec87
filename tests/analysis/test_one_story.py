"""Whatever the data and the kind of comparison, the sentence, the pictures and the tables say the same thing."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from matcorr_core import Panel
from matcorr_core.analysis.compare.analysis import analyse
from matcorr_core.analysis.compare.kinds import KINDS
from matcorr_core.analysis.compare.pair import pair_sentence
from matcorr_core.analysis.compare.sections import differences_section, published_section
from matcorr_core.analysis.compare.summary import summary
from matcorr_core.analysis.compare.verdict import verdict
from matcorr_core.analysis.settings import WithinSettings
from matcorr_core.analysis.within.observed import chosen_subject, observe
from matcorr_core.document.heatmap import Gradient
from matcorr_core.document.palette import MUTED
from matcorr_core.panel.suspects import SUSPECTS_KEPT
from tests.panels import INDUSTRIES, excel_correlations, quick_settings

COUNTRIES = [f"Land {letter}" for letter in "ABCDEFGHIJKL"]
PERIODS = 120


@st.composite
def analyses(draw):
    """Three groups with gaps and one wild return; no difference, one in a pair, a broad one, or both ways at once."""
    rng = np.random.default_rng(draw(st.integers(0, 10**6)))
    values = rng.normal(size=(12, 6, PERIODS)) + 0.7 * rng.normal(size=(12, 1, PERIODS))
    mode, planted = draw(st.sampled_from(list(KINDS))), draw(st.sampled_from(["none", "pair", "shift", "opposed"]))
    halves = {"groups": (np.s_[:5], np.s_[5:]), "countries": (np.s_[:1], np.s_[1:]), "dates": (np.s_[:], np.s_[:])}
    spans = (np.s_[:60], np.s_[60:]) if mode == "dates" else (np.s_[:], np.s_[:])
    side = draw(st.integers(0, 1))
    shock = 2 * rng.normal(size=(12, 1, PERIODS))
    ties = {"none": [], "pair": [(side, np.s_[:2])], "shift": [(side, np.s_[:])]}
    for tied, industries in ties.get(planted, [(0, np.s_[:2]), (1, np.s_[2:4])]):
        values[halves[mode][tied], industries, spans[tied]] += shock[halves[mode][tied], :, spans[tied]]
    values *= 0.02
    for _ in range(draw(st.integers(0, 12))):
        values[rng.integers(12), rng.integers(2, 6), : rng.choice([10, 30, PERIODS])] = np.nan
    values[draw(st.sampled_from([0, 11])), 0, 70] = draw(st.sampled_from([0.01, 3.0]))
    panel = Panel.from_array(
        values,
        countries=COUNTRIES,
        industries=INDUSTRIES,
        dates=pd.date_range("2010-01-31", periods=PERIODS, freq="ME"),
        groups=["North"] * 5 + ["South"] * 5 + ["East"] * 2,
        notes=[f"{SUSPECTS_KEPT}: in Land A or Land L."],
    )
    chosen = quick_settings(panel, mode)
    return analyse(panel, replace(chosen, method=replace(chosen.method, resamples=199)))


@settings(max_examples=60)
@given(analyses())
def test_one_story(analysis):
    own, published = differences_section(analysis), published_section(analysis)
    check_higher_agrees_with_its_numbers(analysis, own.tables[0].frame)
    check_higher_agrees_with_its_numbers(analysis, published.extras[0].frame)
    check_the_headline_agrees_with_its_numbers(analysis)
    check_a_pair_has_one_correlation(analysis, own)
    check_titles_agree_with_the_verdict(analysis, own)
    selected = {country for side in analysis.fit.sides for country in side.countries}
    assert set(re.findall(r"Land [A-L]", " ".join(own.warnings))) <= selected
    assert bool(own.warnings) == any(np.nanmax(side.values) == 3 for side in analysis.fit.sides)


def check_higher_agrees_with_its_numbers(analysis, pairs):
    for finding, first, second, difference in pairs.iloc[:, 2:6].to_numpy():
        if finding.endswith(f"higher in {analysis.names[0]}"):
            assert (first > second, difference > 0) == (True, True)
        elif "higher" in finding:
            assert (first < second, difference < 0) == (True, True)


def check_the_headline_agrees_with_its_numbers(analysis):
    words = verdict(analysis)
    first, second = map(float, re.search(r"(-?\d\.\d\d) in .*?, against (-?\d\.\d\d)", words.calibrated).groups())
    if f"more closely in {analysis.names[0]}" in words.headline:
        assert first >= second
        assert analysis.findings.support.min() == 0
    if f"more closely in {analysis.names[1]}" in words.headline:
        assert first <= second
        assert analysis.findings.support.max() == 0


def check_a_pair_has_one_correlation(analysis, section):
    fit, pairs = analysis.fit, section.tables[0].frame.set_index(["Industry", "With"])
    for position, side in enumerate(fit.sides):
        expected = excel_correlations(side)
        observed = observe(fit.panel, chosen_subject(fit.panel, fit.selection, WithinSettings(side.name)), None, False)
        on_correlations = observed.pairs_table().frame.set_index(["Industry", "With"])["Correlation"]
        lead, own = section.pictures[0], section.extras[1 + position]
        for pair, value in pairs[f"In {side.name}"].items():
            shown = [value, on_correlations[pair], cell(lead, lead.details[position].values, pair)]
            shown += [cell(picture, picture.values, pair) for picture in (own, observed.heatmap())]
            assert shown == pytest.approx([expected.loc[pair]] * 5, nan_ok=True)
        for found in summary(analysis)["calibrated"]["pairs"]:
            assert found["correlations"][position] == pytest.approx(expected.loc[*found["industries"]])
        assert f"{expected.loc['Banks', 'Oil']:z.2f}" in pair_sentence(analysis, "Banks", "Oil")
        assert f"mean correlation of {fit.mean_correlations[position]:z.2f}" in observed.headline


def cell(heatmap, values, pair):
    return values[heatmap.rows.index(pair[0]), heatmap.columns.index(pair[1])]


def check_titles_agree_with_the_verdict(analysis, section):
    words, (lead, industries) = verdict(analysis), section.pictures
    confirmed = section.tables[0].frame["Finding"].str.startswith("Confirmed").sum()
    assert words.headline.startswith("No reliable difference") != analysis.calibrated.reject
    if confirmed:
        assert sum(map(int, re.findall(r"(\d+) (?:pairs? |in )", lead.title))) == confirmed
        assert np.isin(lead.values, (0, 1)).sum() == 2 * confirmed
    else:
        assert isinstance(lead.scale, Gradient)
        assert lead.scale.colours == MUTED
        assert ("but no single pair" if analysis.calibrated.reject else "No pair of industries differs") in lead.title
    if not analysis.calibrated.reject:
        assert industries.title.startswith("No industry")
        assert "could have been missed" in words.missed
    assert ("bold" in industries.subtitle) == bool(industries.plots[0].y.bold)
