import pytest

from tests.app.opening import open_page
from tests.portfolio.world.plain import world


@pytest.fixture
def page():
    return open_page("world", world(periods=30))


def click(page, label):
    next(button for button in page.button if button.label == label).click().run()


def paste(page, text):
    page.text_area[0].set_value(text)
    click(page, "Use these holdings")


def view(page, name):
    page.segmented_control(key="world").set_value(name).run()
    assert not page.exception
    assert not page.error
    return page.dataframe[0].value


def test_holdings_and_limits_reach_every_view(page):
    paste(page, "Japan Energy 60%\nFrance Utilities 40%")
    page.number_input(key="world.limits.max_turnover").set_value(30.0).run()
    page.multiselect(key="world.limits.excluded").select("India").run()
    page.selectbox(key="world-market").select("Brazil")
    page.number_input(key="world-floor").set_value(25.0)
    click(page, "Set this limit")
    assert view(page, "Trades")["Trade"].abs().sum() == pytest.approx(0.6)
    by_country = view(page, "Weights").groupby("Country")["Weight"].sum()
    assert "India" not in by_country
    assert by_country["Brazil"] > 0.25 - 1e-9
    assert "The turnover limit (30%)" in list(view(page, "Limits")["Limit"])
    assert "Today's share of risk" in view(page, "Risk")
    assert "Today's holdings" in page.dataframe[-1].value
    assert len(view(page, "Backtest")) == 5
    click(page, "Remove")
    assert page.session_state["settings"].world.limits.floors == ()


def test_a_clash_or_bad_holdings_give_one_message_and_lose_nothing(page):
    paste(page, "Japan,Energy,1")
    paste(page, "Peru,Energy,1")
    assert ["names no country that the data has" in error.value for error in page.error] == [True]
    assert page.session_state["settings"].world.holdings.positions == (("Japan", "Energy", 1.0),)
    page.number_input(key="world.limits.max_country").set_value(20.0).run()
    assert ["Raise the cap on each country to 25" in error.value for error in page.error] == [True]
    page.number_input(key="world.limits.max_country").set_value(25.0).run()
    assert not page.error


@pytest.mark.parametrize(("name", "term"), [("Weights", "**holding**"), ("Limits", "**binds**")])
def test_a_view_ends_with_its_script_and_then_its_own_method(page, name, term):
    page.segmented_control(key="world").set_value(name).run()
    script, method = [block for block in page.main if block.type in ("expander", "status")][-2:]
    assert (script.label, method.label) == ("Reproduce in Python", "How this is computed")
    assert term in method.markdown[0].value
