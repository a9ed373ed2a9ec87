from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from matcorr_core import InputError, gmv_weights
from matcorr_core.analysis.compare.analysis import analyse
from matcorr_core.analysis.portfolio.fit import side_returns
from matcorr_core.analysis.portfolio.paper import paper_portfolios, raw_paper_test
from matcorr_core.analysis.portfolio.weights import analyse_portfolio, weight_options
from matcorr_core.portfolio.covariance.estimate import estimate_covariance
from tests.panels import blanked, small_panel
from tests.portfolio.helpers import analysed

pytestmark = pytest.mark.filterwarnings("ignore::matcorr_core.MatcorrWarning")


@pytest.mark.parametrize(
    ("mode", "country", "estimator", "names"),
    [
        ("groups", None, "blended", ["North", "South"]),
        ("groups", "Land 7", "pooled", ["Land 7", "South"]),
        ("groups", "Atlantis", "ledoit_wolf", ["North", "South"]),
        ("countries", "Land 0", "sample", ["Land 0", "Land 1"]),
        ("dates", "Land 1", "blended", ["Land 1 (2010-01 to 2012-12)", "Land 1 (2013-01 to 2015-12)"]),
    ],
)
def test_the_weight_table_is_what_the_public_functions_give(mode, country, estimator, names):
    analysis = analysed(small_panel(), mode, country=country, estimator=estimator, max_weight=0.4, excluded=["Tech"])
    found = analyse_portfolio(analysis)
    table = found.weights_table.frame.set_index("Industry")
    assert "Tech" not in table.index
    for name, (side, options) in zip(names, found.covariance_options, strict=True):
        covariance = estimate_covariance(side_returns(analysis.fit, side), **options)
        expected = gmv_weights(covariance, **weight_options(analysis.settings.portfolio))
        np.testing.assert_allclose(table[f"In {name}"], expected[table.index], atol=1e-10)
        risk = found.risk_table.frame.groupby("Portfolio").get_group(name)
        np.testing.assert_allclose(risk["Weight"], expected[risk["Industry"]], atol=1e-10)
    assert len({table.name for table in tables(found)}) == 5


def paper(analysis):
    return paper_portfolios(analysis, raw_paper_test(analysis.fit))


def tables(found):
    return (found.weights_table, found.summary_table, found.risk_table, found.cost_table, paper(found.analysis).table)


def test_flagged_industries_are_marked():
    analysis = analysed(small_panel())
    table = analyse_portfolio(analysis).weights_table.frame
    assert 0 < len(analysis.flagged_industries) < 6
    assert set(table["Industry"][table["Flagged"] == "Yes"]) == set(analysis.flagged_industries)


@pytest.mark.parametrize("method", [{"remove_market": True}, {"ranks": True}])
def test_portfolios_use_raw_returns_whatever_the_tests_saw(method):
    panel = small_panel()
    raw, changed = (analyse_portfolio(analysed(panel, method=chosen)) for chosen in (None, method))
    for one, other in zip(tables(raw), tables(changed), strict=True):
        pd.testing.assert_frame_equal(one.frame.select_dtypes("number"), other.frame.select_dtypes("number"))
    assert any("market in them" in note for note in changed.notes) == ("remove_market" in method)


def test_a_singular_covariance_warns_in_the_table_and_costs_only_the_papers_comparison():
    found = analyse_portfolio(analysed(small_panel(industries=range(30), periods=26), "countries"))
    assert len(found.warnings) == 2
    assert "close to singular" in found.weights_table.caption
    with pytest.raises(InputError, match="cannot be built here. The covariance of Land 0 is singular"):
        paper(found.analysis)


def test_an_exclusion_may_be_deselected_but_not_unknown():
    panel = small_panel()
    settings = analysed(panel, excluded=["Oil"]).settings
    narrowed = replace(settings, selection=replace(settings.selection, industries=("Steel", "Tech", "Banks")))
    assert analyse_portfolio(analyse(panel, narrowed)).comparison.industries == ("Steel", "Tech", "Banks")
    with pytest.raises(InputError, match="no industry called Gold"):
        analyse_portfolio(analysed(panel, excluded=["Gold"]))


def test_a_country_confined_to_anothers_few_industries_is_told_what_it_would_hold_alone():
    panel = blanked(small_panel(), np.s_[1, 2:])
    found = analyse_portfolio(analysed(panel, "countries"))
    assert "2 of the 6 industries: Banks and Oil. Left out: 4 with too few returns in Land 1." in found.explanation[-1]
    assert "on 2 of the 6 industries" in found.weights_table.caption

    alone = gmv_weights(estimate_covariance(panel.select(countries=["Land 0"])), long_only=True)
    beside = found.weights_table.frame.set_index("Industry")["In Land 0"]
    name = (beside - alone).idxmax()
    (warning,) = found.warnings
    assert f"On all 6 of its own it would put {alone.iloc[2:].sum():.0%} in the others" in warning
    assert f"give {name} {alone[name]:.1%}, not {beside[name]:.1%}" in warning


def test_a_country_beside_its_own_group_keeps_what_only_the_other_group_lacks():
    found = analyse_portfolio(analysed(blanked(small_panel(), np.s_[5:, 1]), country="Land 0"))
    assert "Oil" in found.comparison.industries


@pytest.mark.parametrize(("mode", "late", "said"), [("groups", 30, True), ("groups", 6, False), ("dates", 30, False)])
def test_markets_measured_in_different_times_are_told_apart_from_two_date_ranges(mode, late, said):
    found = analyse_portfolio(analysed(blanked(small_panel(), np.s_[5:, :, :late]), mode))
    spans = "North has returns from 2010-01 to 2015-12 and South from 2012-07 to 2015-12"
    assert found.explanation[-1].startswith(spans if said else "Both portfolios")
