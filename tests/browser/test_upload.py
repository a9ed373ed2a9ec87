"""Files as analysts have them reach a result without being edited."""

import pytest
from playwright.sync_api import expect

from tests.panels import small_panel, written
from tests.readers.helpers import index_workbook
from tests.readers.made_up import POLISH, bars, csv_file, month_ends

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


def test_unknown_fields_are_shown_with_their_roles_and_another_can_be_chosen(tab, tmp_path):
    for seed, name in enumerate(["banki", "paliwa"]):
        (tmp_path / f"wig_{name}.csv").write_bytes(csv_file(bars(seed, month_ends(61)), header=POLISH).data)
    tab.open("data").upload(*sorted(tmp_path.iterdir()))
    expect(tab.main).to_contain_text("1 country, 2 industries, 60 months")
    first = bars(0, month_ends(61))
    closes, opens = (100 * first[field].iloc[-1] / first[field].iloc[0] for field in ("Close", "Open"))
    expect(tab.main).to_contain_text(f"{closes:.0f} in banki")

    tab.pick("B: Otwarcie", "The values to read")
    expect(tab.main).to_contain_text(f"{opens:.0f} in banki")
    assert not tab.errors()


def test_an_upload_that_was_undone_is_not_read_with_the_next(tab, tmp_path):
    first, second = (written(small_panel(tie=tie), tmp_path / f"tie-{tie}.csv") for tie in (0, 1))
    tab.open("data").click("Two countries").upload(first).click("Undo").upload(second)
    expect(tab.main).to_contain_text("Loaded tie-1.csv.")
    expect(tab.main).not_to_contain_text("tie-0.csv")
