import io

import openpyxl
import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser


def test_pasted_holdings_become_trades_and_the_backtest_can_be_cancelled(tab):
    tab.open("world").click("Add your holdings")
    tab.page.locator("textarea").fill("Market 01\tFood\t60%\nMarket 30\tRetail\t40%")
    tab.click("Use these holdings")
    limit = tab.page.get_by_label("Turnover limit, %", exact=True)
    limit.fill("20")
    limit.press("Enter")
    expect(tab.main.get_by_text("Trading 20.0% of the portfolio")).to_be_visible()
    _, data = tab.settle().download("world-trades-xlsx")
    rows = list(openpyxl.load_workbook(io.BytesIO(data)).active.iter_rows(min_row=5, values_only=True))
    assert [row[3] + row[4] for row in rows] == pytest.approx([row[5] for row in rows])
    assert sum(row[5] for row in rows) == pytest.approx(1)

    tab.main.get_by_text("Backtest", exact=True).click()
    expect(tab.main.get_by_text("s to go")).to_be_visible()
    tab.main.get_by_role("button", name="Cancel").click()
    expect(tab.main.get_by_text("The backtest was cancelled.")).to_be_visible()
    assert tab.errors() == []
