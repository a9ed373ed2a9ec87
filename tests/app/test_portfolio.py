from dataclasses import replace

import pytest

from matcorr_app.views.portfolio import backtest
from matcorr_core.analysis.portfolio import fit as portfolio_fit
from matcorr_core.panel.suspects import SUSPECTS_KEPT
from tests.app.opening import open_page
from tests.panels import small_panel


@pytest.fixture
def page():
    """On data with one suspect value, of which every view must warn."""
    values = small_panel().values.copy()
    values[9, 5, 0] = -0.95
    return open_page("portfolio", replace(small_panel(), values=values, notes=(f"{SUSPECTS_KEPT}.",)))


def view(page, name):
    page.segmented_control(key="portfolio").set_value(name).run()
    assert not page.exception
    assert not page.error
    assert page.warning[0].value.startswith(SUSPECTS_KEPT)
    return page.dataframe[0].value


def test_limits_reach_the_weights_and_survive_a_change_of_view(page):
    page.number_input(key="portfolio.max_weight").set_value(22.0).run()
    page.multiselect(key="portfolio.excluded").select("Tech").run()
    page.selectbox(key="portfolio.country").select("Land 1").run()
    assert "Gross exposure" in list(view(page, "The published test")["Industry"])
    assert list(view(page, "Risk")["Portfolio"]) == ["Land 1", "North"]
    weights = view(page, "Weights")
    assert (len(weights), weights["In Land 1"].max()) == (5, 0.22)


def test_the_published_views_earlier_address_still_opens_it(page):
    page.query_params["portfolio"] = "The paper's comparison"
    assert "Gross exposure" in list(page.run().dataframe[0].value["Industry"])
    assert "Difference" in view(page, "Weights")


def test_a_cap_that_cannot_be_met_gets_one_message_and_can_be_lifted(page):
    page.number_input(key="portfolio.max_weight").set_value(11.0).run()
    (message,) = page.error
    assert message.value.replace("\\", "").startswith("6 industries capped at 11% reach only 66%.")
    page.number_input(key="portfolio.max_weight").set_value(None).run()
    assert not page.error


def test_only_a_choice_that_matters_reruns_the_backtest_or_the_weights(page, monkeypatch):
    calls = []

    def counted(function):
        return lambda *args: calls.append(function.__name__) or function(*args)

    monkeypatch.setattr(backtest, "analyse_backtest", counted(backtest.analyse_backtest))
    monkeypatch.setattr(portfolio_fit, "compare_portfolios", counted(portfolio_fit.compare_portfolios))
    everyone = view(page, "Backtest")
    page.selectbox(key="portfolio.backtest_country").select("Land 7").run()
    assert not page.dataframe[0].value.equals(everyone)
    page.number_input(key="portfolio.window").set_value(40).run()
    view(page, "Weights")
    assert calls == ["analyse_backtest"] * 2
