import pytest
from playwright.sync_api import expect

from tests.browser.test_journey import click_cell
from tests.panels import written
from tests.regions import regional_panel

pytestmark = pytest.mark.browser


def test_a_click_on_two_regions_opens_them_on_compare(tab, tmp_path):
    tab.open("data").upload(written(regional_panel(market=1.5), tmp_path / "regions.csv"))
    tab.go("Markets").click("Groups")
    click_cell(tab, "Americas", "Europe")
    expect(tab.main.locator("h1")).to_have_text("Compare")
    expect(tab.main).to_contain_text("more closely in Europe than in Americas")
    expect(tab.go("Markets").main.locator("h1")).to_have_text("Markets")
    assert tab.errors() == []
