from dataclasses import replace

import numpy as np
import pytest

from matcorr_core.analysis.changes.changes import changes_between
from matcorr_core.portfolio.world.portfolio import world_portfolio
from tests.panels import blanked, quick_analysis, quick_settings, small_panel

TIED, PLAIN = small_panel(), small_panel(tie=0)


def changes(before, now, mode=None):
    return changes_between(before, quick_settings(before, mode), now, quick_settings(now, mode))


def correl(panel, group):
    """Excel's CORREL of the first two industries, averaged over a group's countries."""
    return np.mean([np.corrcoef(country[:2])[0, 1] for country in panel.group(group).values])


@pytest.fixture(scope="module")
def appeared():
    return changes(PLAIN, TIED)


def test_the_same_data_changes_nothing():
    same = changes(PLAIN, PLAIN)
    verdict, pairs, _, trades = (section.sentences[0] for section in same.sections)
    assert verdict.startswith("The verdict stands. No reliable difference")
    assert (pairs, trades) == ("No pair is confirmed, as before.", "The world portfolio is the same as before.")
    assert not any(section.contents for section in same.sections)
    assert (same.summary["comparison"]["verdict_changed"], same.summary["portfolio"]["turnover"]) == (False, 0)


def test_trades_that_only_a_late_country_causes_are_named_both_ways():
    late, weights = blanked(PLAIN, np.s_[0, :, -1]), world_portfolio(PLAIN).weights.loc["Land 0"]
    sold, bought = changes(PLAIN, late).sections[-1].warnings[0], changes(late, PLAIN).sections[-1].warnings[0]
    assert sold.startswith(f"{weights.sum():.1%} of the portfolio is sold only because it lacks usable returns")
    assert bought.startswith(f"{weights.sum():.1%} of the portfolio is bought in holdings that lacked")
    assert f"{weights.idxmax()} in Land 0" in sold
    assert not changes(PLAIN, TIED).sections[-1].warnings


def test_a_new_difference_changes_the_verdict_and_names_its_pair(appeared):
    verdict, pairs, *_ = appeared.sections
    assert verdict.sentences[0].startswith("The verdict has changed.")
    assert verdict.sentences[1].startswith("Before: No reliable difference")
    assert "1 pair newly confirmed" in pairs.sentences[0]
    (row,) = pairs.tables[0].frame.to_dict("records")
    assert row == {
        "Pair": "Banks and Oil",
        "Change": "Newly confirmed",
        "Difference before": pytest.approx(correl(PLAIN, "North") - correl(PLAIN, "South")),
        "Difference now": pytest.approx(correl(TIED, "North") - correl(TIED, "South")),
        "Adjusted p before": quick_analysis(PLAIN).calibrated.pair_pvalues.loc["Banks", "Oil"],
        "Adjusted p now": quick_analysis(TIED).calibrated.pair_pvalues.loc["Banks", "Oil"],
    }


@pytest.mark.parametrize(
    ("now", "change"),
    [(PLAIN, "No longer confirmed"), (replace(TIED, values=TIED.values[::-1]), "Confirmed the other way")],
)
def test_a_pair_that_goes_or_turns(now, change):
    (pair,) = changes(TIED, now).summary["comparison"]["pairs"]
    assert (pair["industries"], pair["change"]) == (("Banks", "Oil"), change)


def test_sides_that_are_named_after_their_dates_do_not_change_the_verdict():
    one = PLAIN.select(countries=["Land 0"])
    assert not changes(one.select(end="2015-11"), one, "dates").summary["comparison"]["verdict_changed"]


def test_the_trades_lead_from_the_earlier_weights_to_the_new():
    before = TIED.select(end="2015-09", countries=TIED.countries[:9])
    found = changes(before, TIED)
    table = found.sections[-1].tables[0].frame.set_index(["Country", "Industry"])
    then, now = (world_portfolio(panel, window).weights.stack() for panel, window in ((before, 46), (TIED, 60)))
    then = then.reindex(now.index, fill_value=0)
    np.testing.assert_allclose(table["Weight before"], then[table.index], atol=1e-9)
    np.testing.assert_allclose(table["Weight now"], now[table.index], atol=1e-9)
    np.testing.assert_allclose(table["Trade"], (now - then)[table.index], atol=1e-9)
    assert found.summary["portfolio"]["turnover"] == pytest.approx((now - then).abs().sum() / 2, abs=1e-3)


def test_the_level_is_the_mean_correlation_of_the_last_window(appeared):
    def level(panel):
        pairs = np.triu_indices(6, 1)
        return np.mean([np.corrcoef(country[:, -36:])[pairs] for country in panel.values])

    found = appeared.summary["correlation"]
    assert (found["before"]["latest"], found["now"]["latest"]) == pytest.approx((level(PLAIN), level(TIED)))
    assert f"Before the update it was {level(PLAIN):.2f}" in appeared.sections[2].sentences[1]


def test_data_that_was_too_short_says_so():
    found = changes(TIED.select(end="2010-06"), TIED)
    assert found.summary["comparison"] is None
    assert "too few months" in found.sections[0].warnings[0]


def test_a_side_that_is_new_has_no_earlier_verdict():
    found = changes(TIED.select(countries=TIED.countries[1:]), TIED, "countries")
    assert found.summary["comparison"] is None
    assert "did not hold both Land 0 and Land 1" in found.sections[0].warnings[0]
