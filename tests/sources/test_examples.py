import numpy as np
import pytest
from scipy.stats import kurtosis

from matcorr_core.panel.sectors import FRENCH_30
from matcorr_core.sources.examples import PLANTED, simulated_world, us_industries
from matcorr_core.sources.world import WorldModel


def mean_correlations(values):
    return np.mean([np.corrcoef(country) for country in values], axis=0)


def test_the_example_has_the_papers_shape_and_is_seeded():
    world = simulated_world()
    assert (world.shape, world.span, world.simulated) == ((43, 30, 198), "2001-07 to 2017-12", True)
    assert [len(members) for members in world.groups.values()] == [22, 21]
    assert simulated_world.__wrapped__().fingerprint == world.fingerprint


def test_the_example_is_as_awkward_as_real_markets():
    world = simulated_world()
    assert (~world.observed.any(axis=2)).any(), "industries are missing"
    assert (~world.observed[:, :, 0].any(axis=1)).any(), "countries start late"
    series = world.values[world.observed.all(axis=2)]
    assert np.median(kurtosis(series, axis=1)) > 1, "tails are heavy"
    assert np.corrcoef(series[::40]).mean() > 0.15, "countries share shocks"
    size = np.abs(series).mean(axis=0)
    assert np.corrcoef(size[1:], size[:-1])[0, 1] > 0.3, "volatility clusters"


def test_only_planted_industries_differ_between_the_groups(rng):
    values = WorldModel((400, 400), industries=6, periods=300, planted=(0,)).draw(rng)
    difference = mean_correlations(values[:400]) - mean_correlations(values[400:])
    assert difference[0, 1:].min() > np.abs(difference[1:, 1:]).max()
    assert set(PLANTED) < set(simulated_world().industries)


def test_industries_are_named_in_words_and_french_s_labels_still_select_them():
    world = simulated_world()
    assert {"Retail", "Household goods", "Electrical equipment"} < set(world.industries)
    assert world.select(industries=FRENCH_30).industries == world.industries
    assert us_industries().select(industries=["NoDur", "Money"]).industries == ("Non-durables", "Finance")


def test_the_us_example_is_a_complete_monthly_panel_of_one_country():
    panel = us_industries()
    assert panel.describe() == "1 country, 12 industries, 819 months (1949-01 to 2017-03)"
    assert panel.countries == ("United States",)
    assert panel.is_complete
    assert panel.dates.is_month_end.all()
    assert "French" in panel.source
    assert not panel.simulated


def test_returns_are_decimals_under_the_right_names():
    first_month = us_industries().select(industries=["Non-durables", "Energy", "Finance"], end="1949-01")
    # The first row of the data set in linearmodels: NoDur, Enrgy and Money.
    assert first_month.values.ravel() == pytest.approx([0.0367, -0.0383, -0.0086])
