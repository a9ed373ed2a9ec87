from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from matcorr_core import InputError, gmv_weights
from matcorr_core.analysis.analysis import analyse
from matcorr_core.analysis.portfolio import analyse_portfolio, weight_options
from matcorr_core.analysis.settings import Method
from matcorr_core.portfolio.estimate import estimate_covariance
from tests.portfolio.helpers import analysed, closed_form, two_groups

pytestmark = pytest.mark.filterwarnings("ignore::matcorr_core.MatcorrWarning")


@pytest.mark.parametrize(
    ("mode", "country", "estimator", "names"),
    [
        ("groups", None, "blended", ["North", "South"]),
        ("groups", "E", "pooled", ["E", "South"]),
        ("groups", "Atlantis", "ledoit_wolf", ["North", "South"]),
        ("countries", "A", "sample", ["A", "B"]),
        ("dates", "B", "blended", ["B (2000-01 to 2002-06)", "B (2002-07 to 2004-12)"]),
    ],
)
def test_the_weight_table_is_what_the_public_functions_give(rng, mode, country, estimator, names):
    analysis = analysed(two_groups(rng), mode, country=country, estimator=estimator, max_weight=0.4, excluded=["Food"])
    found = analyse_portfolio(analysis)
    table = found.weights_table.frame.set_index("Industry")
    assert "Food" not in table.index
    for name, (side, options) in zip(names, found.covariance_options, strict=True):
        covariance = estimate_covariance(analysis.fit.sides[side], **options)
        expected = gmv_weights(covariance, **weight_options(analysis.settings.portfolio))
        np.testing.assert_allclose(table[f"In {name}"], expected[table.index], atol=1e-10)
    assert len({table.name for table in found.tables}) == 5


def test_flagged_industries_are_marked(rng):
    analysis = analysed(two_groups(rng, periods=120))
    table = analyse_portfolio(analysis).weights_table.frame
    assert "Oil" in analysis.flagged_industries
    assert set(table["Industry"][table["Flagged"] == "Yes"]) == set(analysis.flagged_industries)


def test_the_papers_four_portfolios_follow_its_formulas(rng):
    analysis = analysed(two_groups(rng))
    table = analyse_portfolio(analysis).paper.tables[0].frame.set_index("Industry")
    north, south = analysis.paper.fits
    root_north, root_south = (np.diag(np.diag(fit.covariance) ** 0.5) for fit in (north, south))
    for heading, covariance in {
        "North, own variances": north.covariance,
        "South at North variances": root_north @ south.correlation @ root_north,
        "North at South variances": root_south @ north.correlation @ root_south,
        "South, own variances": south.covariance,
    }.items():
        weights = closed_form(covariance)
        np.testing.assert_allclose(table[heading], [*weights, np.abs(weights).sum()])
    assert table.index[-1] == "Gross exposure"


@pytest.mark.parametrize("method", [Method(remove_market=True, resamples=199), Method(ranks=True, resamples=199)])
def test_portfolios_use_raw_returns_whatever_the_tests_saw(rng, method):
    panel = two_groups(rng)
    raw, changed = (analyse_portfolio(analysed(panel, method=chosen)) for chosen in (None, method))
    for one, other in zip(raw.tables, changed.tables, strict=True):
        pd.testing.assert_frame_equal(one.frame.select_dtypes("number"), other.frame.select_dtypes("number"))
    assert any("market in them" in note for note in changed.notes) == method.remove_market


def test_a_singular_covariance_warns_in_the_table_and_costs_only_the_papers_comparison(rng):
    found = analyse_portfolio(analysed(two_groups(rng, range(30), periods=26), "countries"))
    assert found.warnings[0] in found.weights_table.caption
    assert "cannot be built here. The covariance of A is singular" in found.paper.sentence
    assert len(found.tables) == 4


def test_an_exclusion_may_be_deselected_but_not_unknown(rng):
    panel = two_groups(rng)
    settings = analysed(panel, excluded=["Oil"]).settings
    narrowed = replace(settings, selection=replace(settings.selection, industries=("Coal", "Food", "Banks")))
    assert analyse_portfolio(analyse(panel, narrowed)).comparison.industries == ("Coal", "Food", "Banks")
    with pytest.raises(InputError, match="no industry called Gold"):
        analyse_portfolio(analysed(panel, excluded=["Gold"]))
