from dataclasses import asdict, replace

import numpy as np
import pytest

import matcorr_core as mc
from matcorr_core.analysis.compare.analysis import Analysis, analyse
from matcorr_core.analysis.compare.findings import Mark
from matcorr_core.analysis.compare.pair import pair_detail, pair_sentence
from matcorr_core.analysis.compare.tables import pairs_table
from matcorr_core.analysis.compare.truth import found_against_truth, has_known_truth
from matcorr_core.analysis.compare.verdict import verdict
from matcorr_core.analysis.describe import comparison_settings
from matcorr_core.analysis.settings import Thresholds
from matcorr_core.analysis.wording import SETTINGS
from matcorr_core.portfolio.settings import PortfolioSettings
from matcorr_core.sources.examples import PLANTED, simulated_world, us_industries
from tests.panels import blanked, quick_analysis, quick_settings, small_panel

PANEL = small_panel()


@pytest.fixture(scope="module")
def analysis():
    return quick_analysis(PANEL)


def test_the_analysis_gives_the_librarys_numbers(analysis):
    sides = PANEL.group("North"), PANEL.group("South")
    assert analysis.paper.statistic == mc.two_sample_test(*sides).statistic
    assert analysis.calibrated.pvalue == mc.country_permutation_test(*sides, resamples=499, robust=True).pvalue


@pytest.mark.parametrize(
    ("size", "mode", "method"),
    [
        (4, "groups", "Country permutation"),
        (3, "groups", "Period flip"),
        (4, "countries", "Period flip"),
        (4, "dates", "Date"),
    ],
)
def test_the_verdict_comes_from_the_test_that_fits(size, mode, method):
    assert verdict(quick_analysis(small_panel(size=size), mode)).calibrated.startswith(method)


def test_the_real_example_opens_as_two_date_ranges():
    assert quick_analysis(us_industries()).fit.selection.mode == "dates"


@pytest.mark.parametrize("order", [("North", "South"), ("South", "North")])
def test_the_headline_names_the_higher_side_in_either_order(order):
    panel = PANEL.with_groups({name: PANEL.groups[name] for name in order})
    analysis = quick_analysis(panel)
    assert analysis.names == order
    assert pairs_table(analysis.findings).frame.iloc[0, :3].tolist() == ["Banks", "Oil", "Confirmed: higher in North"]
    assert "than in" in verdict(analysis).headline
    assert "more closely in South" not in verdict(analysis).headline


def test_no_difference_is_never_called_equal():
    words = verdict(quick_analysis(small_panel(tie=0)))
    assert words.headline.startswith("No reliable difference was found between North and South")
    assert not {"equal", "same"} & set(f"{words.headline} {words.calibrated} {words.paper}".split())


def test_a_disagreement_is_explained_and_its_pairs_stay_in_the_published_view():
    # One country with a tie of its own is no difference between the groups, but the paper's test pools it in.
    values = small_panel(tie=0).values.copy()
    values[0, :2] += 0.15 * np.random.default_rng(1).normal(size=72)
    analysis = quick_analysis(replace(PANEL, values=values))
    assert (analysis.paper.reject, analysis.calibrated.reject) == (True, False)
    assert "ordinary differences between countries" in verdict(analysis).disagreement
    assert (analysis.findings.marks[0, 1], analysis.paper_findings.marks[0, 1]) == (Mark.NONE_FOUND, Mark.FIRST_HIGHER)
    assert analysis.paper_findings.title.endswith("the verdict confirms none of them")


def test_a_pair_that_rests_on_filled_gaps_is_not_testable():
    analysis = quick_analysis(blanked(PANEL, np.s_[:4, 0]))
    assert (analysis.findings.marks[0, 1:] == Mark.NOT_TESTABLE).all()
    assert pair_sentence(analysis, "Banks", "Oil").startswith("Not testable")
    assert pairs_table(analysis.findings).frame["Finding"].tolist()[-5:] == ["Not testable"] * 5


def test_thresholds_are_applied_to_the_same_fit(analysis):
    strict = Analysis(analysis.fit, replace(analysis.settings, thresholds=Thresholds(alpha=0.001, tau=1000)))
    assert analysis.findings.support.any()
    assert not strict.findings.support.any()
    assert not strict.paper_findings.support.any()


def test_a_pair_up_close_shows_each_countrys_own_correlation(analysis):
    detail = pair_detail(analysis.fit, "Banks", "Oil")
    assert detail.by_country[1].loc["Land 7", "correlation"] == pytest.approx(np.corrcoef(PANEL.values[7])[0, 1])
    assert detail.window == "36 months"


def test_every_setting_is_described(analysis):
    sections = {
        name: part for name, part in asdict(analysis.settings).items() if name in ("method", "thresholds", "portfolio")
    }
    assert {f"{name}.{field}" for name, part in sections.items() for field in part} == set(SETTINGS)
    rows = dict(comparison_settings(analysis).frame.to_numpy())
    assert (rows["Data"], rows["Random reshuffles"], rows["North"][:6]) == ("test.csv", "499", "Land 0")


def test_the_truth_is_scored_on_the_example_alone(analysis):
    example = quick_analysis(simulated_world())
    assert has_known_truth(example)
    assert not has_known_truth(analysis)
    found = pairs_table(example.findings).frame.query("Finding.str.startswith('Confirmed')")
    planted = (found["Industry"].isin(PLANTED) | found["With"].isin(PLANTED)).sum()
    assert f"confirms {planted} planted pairs, with {len(found) - planted} false" in found_against_truth(example)


def test_the_close_up_keeps_every_pair_found_and_nothing_else(analysis):
    findings = analysis.findings
    close_up = findings.where_found()
    assert close_up.support.any(axis=0).all()
    assert abs(close_up.support).sum() == abs(findings.support).sum()
    assert close_up.industries[:2] == ("Banks", "Oil")
    assert close_up.difference[0, 1] == findings.difference[0, 1]


def judged(panel, **thresholds):
    analysis = quick_analysis(panel)
    return Analysis(analysis.fit, replace(analysis.settings, thresholds=Thresholds(**thresholds)))


def test_few_reshuffles_under_the_false_discovery_rate_mislead_nobody():
    analysis = judged(small_panel(size=4), adjustment="false-discovery")
    words = verdict(analysis)
    assert "broad" not in words.calibrated
    assert "more closely in South" not in words.headline
    assert any("family-wise rule is stricter" in note for note in analysis.notes)


def test_a_level_that_cannot_be_reached_is_named_as_the_cause():
    analysis = judged(small_panel(size=4, tie=3), alpha=0.01)
    words = verdict(analysis)
    assert words.headline == "There is too little data to compare North and South at the 1% level."
    assert "cannot fall below 0.029" in words.calibrated
    assert "between" not in pair_sentence(analysis, "Banks", "Oil")


def test_an_industry_without_a_market_is_left_out_with_a_note():
    analysis = quick_analysis(blanked(blanked(PANEL, np.s_[:4, 5]), np.s_[4, :4]), remove_market=True)
    assert "Water" not in analysis.findings.industries
    assert analysis.notes[0].endswith("to tell a market: Water.")


def test_the_settings_table_holds_what_was_used():
    panel = small_panel(periods=48)
    settings = replace(quick_settings(panel, "countries"), portfolio=PortfolioSettings(country="Land 7"))
    rows = dict(comparison_settings(analyse(panel, settings)).frame.to_numpy())
    assert (rows["Portfolio for"], rows["Backtest: window in periods"]) == ("each side", "24")


def test_too_few_reshuffles_are_named_as_the_cause():
    words = verdict(analyse(PANEL, quick_settings(PANEL).changed(resamples=19, alpha=0.01)))
    assert words.headline == "19 reshuffles are too few to compare North and South at the 1% level."


def test_a_constant_series_is_left_out_with_a_note():
    values = PANEL.values.copy()
    values[3, 2] = 0.01
    analysis = quick_analysis(replace(PANEL, values=values))
    assert analysis.notes[0].endswith("no correlation: Retail in Land 3.")
    assert analysis.calibrated.pvalue == quick_analysis(blanked(PANEL, np.s_[3, 2])).calibrated.pvalue


def test_no_difference_says_what_could_have_been_missed():
    analysis = quick_analysis(small_panel(tie=0))
    pair, shift = analysis.calibrated.detectable_pair, analysis.calibrated.detectable_shift
    assert f"must differ by about {pair:.2f}, or all pairs by {shift:.2f}," in verdict(analysis).missed


def test_a_size_that_would_not_fit_in_memory_is_refused_before_any_work(monkeypatch):
    monkeypatch.setenv("MATCORR_MEMORY_GB", "0.0005")
    with pytest.raises(mc.InputError, match="Choose at most 4 industries"):
        quick_analysis(PANEL)
