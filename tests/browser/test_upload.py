"""Files as analysts have them reach a result without being edited."""

import pytest
from playwright.sync_api import expect

from tests.readers.helpers import index_workbook

pytestmark = pytest.mark.browser


def test_a_workbook_a_country_reaches_a_two_country_comparison(tab, tmp_path):
    names = {
        "Germany": ["DAX TELECOMM (XETRA)", "DAX INDUSTRIAL (XETRA)", "DAX CHIPS"],
        "Switzerland": ["SWX INDS GDS & SVS", "SWX TELECOM", "SWX SEMICONDUCTORS"],
    }
    for seed, (country, series) in enumerate(names.items()):
        (tmp_path / f"{country}.xlsx").write_bytes(index_workbook(country, series, seed)[0].data)
    tab.open("data").upload(*sorted(tmp_path.iterdir()))
    expect(tab.main).to_contain_text("2 countries, 4 industries, 60 months")

    tab.click("Rename or merge industries")
    tab.pick("Industries to rename or merge", "CHIPS").pick("Industries to rename or merge", "SEMICONDUCTORS")
    tab.click("Apply")
    expect(tab.main).to_contain_text("2 countries, 3 industries, 60 months")

    tab.go("Overview")
    expect(tab.main.locator("h4").first).to_contain_text("Switzerland")
    assert not tab.errors()


def test_tickers_get_their_labels_typed_in(tab, tmp_path):
    path = tmp_path / "prices.csv"
    path.write_text("Date,AAA FP Equity\n2020-01-31,10\n2020-02-28,15\n2020-03-31,12\n", encoding="utf-8")
    tab.open("data").upload(path)
    expect(tab.main).to_contain_text("names no industry")
    expect(tab.sidebar).to_contain_text("Simulated")

    table = tab.main.get_by_test_id("stDataFrame").first
    size = table.bounding_box()
    table.dblclick(position={"x": 0.85 * size["width"], "y": 0.75 * size["height"]}, delay=100)
    tab.page.locator("#portal textarea").fill("Hotels")
    tab.page.keyboard.press("Enter")
    tab.settle().click("Use these labels")
    expect(tab.main).to_contain_text("1 country, 1 industry, 2 months")
