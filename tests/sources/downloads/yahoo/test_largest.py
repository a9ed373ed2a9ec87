from yfinance import EquityQuery

from matcorr_core.panel.countries import country_code
from matcorr_core.sources.downloads.yahoo.job import YahooJob
from matcorr_core.sources.downloads.yahoo.largest import domestic_stocks, largest_stocks
from matcorr_core.sources.downloads.yahoo.service import MARKETS, PAGE_SIZE, SECTORS
from tests.sources.downloads.stand_in import NOT_FOUND
from tests.sources.downloads.yahoo_replies import Stock


def test_cross_listings_are_passed_over_the_thin_ones_without_a_request(server):
    server.yahoo.add(
        Stock("APC.DE", "Technology", 3e12, turnover=2e-6, home="United States", books="USD"),
        Stock("ASME.DE", "Technology", 3e11, home="Netherlands"),
        Stock("IFX.DE", "Technology", 5e9),
        Stock("TINY.DE", "Technology", 1e8),
    )
    job = YahooJob()
    stocks = largest_stocks(job, ["DEU"], 2, until=1)
    assert [list(stock.values()) for stock in stocks] == [
        ["SAP.DE", "Germany", "Technology"],
        ["IFX.DE", "Germany", "Technology"],
    ]
    assert server.count("APC.DE") == server.count("TINY.DE") == 0
    assert "ASME.DE" in job.notes[1]
    assert "Basic Materials in Germany (0)" in job.notes[2]


def test_a_company_counts_once_by_its_most_traded_class(server):
    server.yahoo.add(
        Stock("VOW.DE", size=6e10, turnover=1e-4, company="Volkswagen AG"),
        Stock("VOW3.DE", size=5e10, company="Volkswagen AG"),
    )
    assert domestic_stocks(YahooJob(), "DEU", "Energy", 2) == (["VOW3.DE"], [])


def test_books_in_pounds_show_a_home_and_books_in_dollars_need_a_profile(server):
    # In pence taken for pounds, the thin listing would seem to trade a hundred times more.
    server.yahoo.add(Stock("HBR.L", size=1e9), Stock("0R1M.L", size=5e11, turnover=1e-6, books="USD"))
    assert domestic_stocks(YahooJob(), "GBR", "Energy", 3) == (["BP.L", "HBR.L"], [])
    assert (server.count("quoteSummary/BP.L"), server.count("HBR.L")) == (1, 0)


def test_foreign_shares_that_london_lists_in_their_own_currency_are_not_british(server):
    japanese = [Stock(f"JP{number}.L", size=4e13, currency="JPY", home="Japan") for number in range(40)]
    server.yahoo.add(
        *japanese, Stock("USD.L", size=2e10, currency="USD"), Stock("EUR.L", currency="EUR", home="Ireland")
    )
    assert domestic_stocks(YahooJob(), "GBR", "Energy", 3) == (["USD.L", "BP.L"], ["EUR.L"])
    assert server.count("/JP") == 0


def test_a_page_full_of_cross_listings_leads_to_the_next(server):
    server.yahoo.add(*(Stock(f"X{number}.DE", "Technology", 1e12, turnover=0) for number in range(PAGE_SIZE)))
    assert domestic_stocks(YahooJob(), "DEU", "Technology", 1) == (["SAP.DE"], [])


def test_a_stock_whose_home_is_not_known_is_not_taken(server):
    server.yahoo.add(Stock("CVX", size=1e9), Stock("NOHOME", size=1e11, home=""))
    server.fail("quoteSummary/XOM", NOT_FOUND)
    job = YahooJob()
    assert domestic_stocks(job, "USA", "Energy", 3) == (["CVX"], ["NOHOME"])
    assert [failure.item for failure in job.failures] == ["The profile of XOM"]


def test_yfinance_knows_every_sector_and_places_every_exchange_in_its_country():
    known = EquityQuery("eq", ["region", "us"]).valid_values
    by_country = {country_code(region): set(exchanges) for region, exchanges in known["exchange"].items()}
    assert set(SECTORS) == set(known["sector"])
    assert [code for code, market in MARKETS.items() if not set(market.exchanges) <= by_country[code]] == []
