import pytest

from matcorr_core.sources.us_industries import us_industries


def test_the_example_is_a_complete_monthly_panel_of_one_country():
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
